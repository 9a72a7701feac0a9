//! The per-vertex commands' shortcuts do the whole command, or nothing.

use rigl_front::{Api, Settings, entry::shortcut, gl};

use crate::harness::{Gl, HEAP};

#[test]
fn a_shortcut_sets_an_attribute() {
    let gl = &mut Gl::new();
    assert!(shortcut::color3ub(&mut gl.front, 255, 0, 51));
    assert_eq!(gl.floats(gl::CURRENT_COLOR), [1.0, 0.0, 0.2, 1.0]);
    assert!(shortcut::tex_coord2fv(&mut gl.front, (&[2.0, 3.0]).into()));
    assert_eq!(gl.floats(gl::CURRENT_TEXTURE_COORDS), [2.0, 3.0, 0.0, 1.0]);
}

#[test]
fn begin_has_a_shortcut_only_while_nothing_changes() {
    let gl = &mut Gl::new();
    let changes: [fn(&mut Gl); 6] = [
        |gl| gl.translatef(1.0, 0.0, 0.0),
        |gl| gl.enable(gl::BLEND),
        |gl| gl.bind_texture(gl::TEXTURE_2D, 1),
        |gl| gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_WRAP_S, gl::CLAMP as i32),
        |gl| {
            gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
            gl.load_identity();
        },
        |gl| gl.draw_buffer(gl::NONE),
    ];
    for change in changes {
        gl.triangle();
        assert!(shortcut::begin(&mut gl.front, gl::QUADS));
        assert!(!shortcut::begin(&mut gl.front, gl::QUADS));
        gl.end();
        assert!(!shortcut::begin(&mut gl.front, gl::LINES));
        change(gl);
        assert!(!shortcut::begin(&mut gl.front, gl::QUADS));
    }
}

#[test]
fn shortcuts_can_be_turned_off() {
    let no_fast_paths = "vertex-shortcuts".parse().unwrap();
    let gl = &mut Gl::with(
        Api::Gl,
        Settings {
            no_fast_paths,
            ..Settings::default()
        },
    );
    assert!(!shortcut::color3ub(&mut gl.front, 255, 0, 51));
    assert_eq!(gl.floats(gl::CURRENT_COLOR), [1.0; 4]);
}

#[test]
fn errors_lists_and_the_programs_memory_are_left_to_the_entry_point() {
    let gl = &mut Gl::new();
    assert!(!shortcut::multi_tex_coord2f(
        &mut gl.front,
        gl::TEXTURE0 + 99,
        2.0,
        3.0
    ));
    assert!(!shortcut::tex_coord2fv(&mut gl.front, (&[2.0]).into()));
    gl.heap.set(&[2.0f32, 3.0]);
    assert!(!shortcut::tex_coord2fv(&mut gl.front, HEAP.into()));
    gl.new_list(1, gl::COMPILE_AND_EXECUTE);
    assert!(!shortcut::tex_coord2f(&mut gl.front, 2.0, 3.0));
    gl.end_list();
    assert_eq!(gl.floats(gl::CURRENT_TEXTURE_COORDS), [0.0, 0.0, 0.0, 1.0]);
    assert!(!shortcut::color3ub(
        &mut Gl::with(Api::Gles1, Settings::default()).front,
        0,
        0,
        0
    ));
}

#[test]
fn an_environment_parameter_has_a_shortcut_once_it_has_been_set() {
    let gl = &mut Gl::new();
    let target = gl::VERTEX_PROGRAM_ARB;
    let try_to_set = |gl: &mut Gl, index| {
        shortcut::program_env_parameter4f_arb(&mut gl.front, target, index, 1.0, 2.0, 3.0, 4.0)
    };
    assert!(!try_to_set(gl, 5));
    gl.program_env_parameter4f_arb(target, 5, 0.0, 0.0, 0.0, 0.0);
    assert!(try_to_set(gl, 5) && !try_to_set(gl, u32::MAX));
    let mut value = [0.0_f32; 4];
    gl.get_program_env_parameterfv_arb(target, 5, &mut value);
    assert_eq!(value, [1.0, 2.0, 3.0, 4.0]);
    gl.begin(gl::POINTS);
    assert!(!try_to_set(gl, 5));
}

#[test]
fn a_vertex_is_drawn_once_whether_or_not_its_shortcut_takes_it() {
    let gl = &mut Gl::new();
    assert!(!shortcut::vertex2f(&mut gl.front, 0.0, 0.0));
    let mut taken = 0;
    gl.begin(gl::POINTS);
    for _ in 0..100 {
        match shortcut::vertex2f(&mut gl.front, 0.0, 0.0) {
            true => taken += 1,
            false => gl.vertex2f(0.0, 0.0),
        }
    }
    gl.end();
    // It declines whenever the storage has to grow.
    assert!((90..100).contains(&taken), "it took {taken}");
    assert_eq!(gl.notes().draws, [100]);
}

/// Makes a primitive as the driver does, and returns whether End took its shortcut.
fn primitive(gl: &mut Gl, mode: u32, vertices: i32) -> bool {
    if !shortcut::begin(&mut gl.front, mode) {
        gl.begin(mode);
    }
    for x in 0..vertices {
        if !shortcut::vertex2i(&mut gl.front, x, 0) {
            gl.vertex2i(x, 0);
        }
    }
    let is_quick = shortcut::end(&mut gl.front);
    if !is_quick {
        gl.end();
    }
    is_quick
}

#[test]
fn ended_primitives_are_drawn_before_any_change() {
    let changes: [fn(&mut Gl); 4] = [
        |gl| gl.enable(gl::BLEND),
        |gl| gl.color_mask(0, 1, 1, 1),
        |gl| gl.front.submit_draws("a swap"),
        |gl| {
            gl.front
                .copy_attributes(&mut Gl::new().front, gl::VIEWPORT_BIT | gl::POLYGON_BIT)
        },
    ];
    for change in changes {
        let gl = &mut Gl::new();
        gl.enable(gl::CULL_FACE);
        assert!((0..5).all(|_| primitive(gl, gl::QUADS, 4)));
        assert!(!shortcut::end(&mut gl.front), "there was no Begin");
        assert!(!shortcut::load_matrixf(&mut gl.front, (&[2.0; 16]).into()));
        change(gl);
        primitive(gl, gl::QUADS, 4);
        assert_eq!(gl.notes().draws, [30, 6]);
    }
}

#[test]
fn spare_vertices_and_strips_do_not_join_the_next_primitive() {
    let gl = &mut Gl::new();
    let primitives = [
        (gl::TRIANGLES, 3, true),
        (gl::TRIANGLES, 5, false),
        (gl::TRIANGLES, 4, false),
        (gl::QUADS, 4, true),
        (gl::TRIANGLE_STRIP, 3, false),
        (gl::TRIANGLE_STRIP, 3, false),
    ];
    for (mode, vertices, is_quick) in primitives {
        assert_eq!(primitive(gl, mode, vertices), is_quick);
    }
    assert_eq!(gl.notes().draws, [3 * 7]);
}

#[test]
fn a_long_list_of_separate_primitives_is_drawn_on_the_way_and_a_strip_whole() {
    const VERTICES: u32 = 300_001;
    let modes = [
        (gl::LINES, VERTICES / 2 * 2, true),
        (gl::TRIANGLES, VERTICES / 3 * 3, true),
        (gl::QUADS, VERTICES / 4 * 6, true),
        (gl::TRIANGLE_STRIP, (VERTICES - 2) * 3, false),
    ];
    for (mode, indices, is_divided) in modes {
        let gl = &mut Gl::new();
        primitive(gl, mode, VERTICES as i32);
        let notes = gl.notes();
        let are_short = notes.draws.iter().all(|&it| it < VERTICES / 10);
        let draws = (notes.draws.iter().sum(), are_short);
        assert_eq!(draws, (indices, is_divided));
        // Each vertex has its number as x, and a colour after its position.
        let vertices: &[[u8; 32]] = notes.shared_vertices.as_chunks().0;
        let numbers = vertices
            .iter()
            .map(|it| f32::from_ne_bytes(it.as_chunks().0[0]) as usize);
        assert!(numbers.eq(0..vertices.len()));
        assert_eq!(vertices.len() > VERTICES as usize / 2, is_divided);
    }
}

#[test]
fn more_primitives_than_a_batch_holds_are_each_drawn_once() {
    let gl = &mut Gl::new();
    (0..5000).for_each(|_| _ = primitive(gl, gl::QUADS, 4));
    let draws = gl.notes().draws;
    assert!(draws.len() > 1 && draws.len() < 10, "{draws:?}");
    assert_eq!(draws.iter().sum::<u32>(), 6 * 5000);
}
