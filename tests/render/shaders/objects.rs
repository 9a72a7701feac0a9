//! Shader and program objects: lifetimes, errors and queries.

use rigl::{Address, Context, ContextOptions, ShareGroup, gl};

use super::PLAIN_VERTEX;
use crate::harness::{CLEAR, Canvas, GREEN, RED};

const TINTED: &str = "uniform vec4 tint; void main() { gl_FragColor = tint; }";

#[test]
fn a_source_may_come_in_pieces_with_and_without_lengths() {
    let mut gl = Canvas::new();
    let pieces =
        [&b"void maXX"[..], b"in() {\r\n\0", b"  nothing; }"].map(|text| gl.heap.put(text));
    let shader = gl.create_shader(gl::VERTEX_SHADER);
    gl.shader_source(shader, 3, &pieces, &[7, -1, 12]);
    gl.compile_shader(shader);
    assert_eq!(
        gl.info_log(shader),
        "0:2(3): error: `nothing` is not declared\n"
    );

    gl.shader_source(shader, 2, &[pieces[1], Address::NULL], Address::NULL);
    gl.raised(gl::INVALID_OPERATION);
    let (mut length, mut text) = (0, [9; 12]);
    gl.get_shader_source(shader, 12, &mut length, &mut text);
    assert_eq!((length, &text), (11, b"void main()\0"));
}

#[test]
fn a_deleted_program_and_its_shaders_last_while_it_is_in_use() {
    let mut gl = Canvas::new();
    let (program, mut shader) = (gl.program("", TINTED), 0);
    gl.get_attached_shaders(program, 1, Address::NULL, &mut shader);
    gl.delete_shader(shader);
    gl.delete_program(program);
    let tint = gl.location(program, "tint");
    gl.uniform4f(tint, 0.0, 1.0, 0.0, 1.0);
    gl.fill();
    assert_eq!([gl.is_program(program), gl.is_shader(shader)], [1, 1]);
    gl.use_program(0);
    assert_eq!([gl.is_program(program), gl.is_shader(shader)], [0, 0]);
    assert_eq!(gl.centre(), GREEN);
}

#[test]
fn a_failed_link_keeps_the_program_in_use_and_a_good_one_replaces_it() {
    let mut gl = Canvas::new();
    let program = gl.program("", TINTED);
    let tint = gl.location(program, "tint");
    let second_main = gl.shader(gl::FRAGMENT_SHADER, TINTED);
    gl.attach_shader(program, second_main);
    gl.link_program(program);
    assert!(gl.info_log(program).contains("defined in two shaders"));
    gl.uniform4f(tint, 1.0, 0.0, 0.0, 1.0);
    gl.fill();
    assert_eq!(gl.centre(), RED);
    gl.use_program(program);
    gl.raised(gl::INVALID_OPERATION);

    gl.detach_shader(program, second_main);
    gl.link_program(program);
    gl.fill();
    assert_eq!(gl.centre(), CLEAR);
}

#[test]
fn a_uniform_takes_only_the_commands_of_its_type() {
    let mut gl = Canvas::new();
    let program = gl.program(
        "",
        "uniform ivec2 pair; uniform bvec3 flags; uniform sampler2D image; uniform float list[2];
        void main() { gl_FragColor = vec4(pair, flags.x, list[1]) * texture2D(image, vec2(0.0)); }",
    );
    let [pair, flags, image] = ["pair", "flags", "image"].map(|name| gl.location(program, name));
    gl.uniform2i(pair, 7, -8);
    gl.uniform3f(flags, -0.0, 0.5, -3.0);
    gl.uniform1i(image, 5);
    gl.uniform1f(-1, 0.0);
    gl.raised(gl::NO_ERROR);
    type Call<'a> = &'a dyn Fn(&mut Canvas);
    let mistakes: [(Call, u32); 7] = [
        (&|gl| gl.uniform2f(pair, 1.0, 1.0), gl::INVALID_OPERATION),
        (&|gl| gl.uniform3i(pair, 1, 1, 1), gl::INVALID_OPERATION),
        (&|gl| gl.uniform2iv(pair, 2, &[1; 4]), gl::INVALID_OPERATION),
        (&|gl| gl.uniform2iv(pair, -1, &[1; 4]), gl::INVALID_VALUE),
        (&|gl| gl.uniform1f(image, 1.0), gl::INVALID_OPERATION),
        (&|gl| gl.uniform1i(image, 1000), gl::INVALID_VALUE),
        (&|gl| gl.uniform1i(99, 1), gl::INVALID_OPERATION),
    ];
    for (mistake, error) in mistakes {
        mistake(&mut gl);
        gl.raised(error);
    }
    for (location, expected) in [(pair, [7, -8, 9]), (flags, [0, 1, 1]), (image, [5, 9, 9])] {
        let mut values = [9; 3];
        gl.get_uniformiv(program, location, &mut values);
        assert_eq!(values, expected);
    }
    for name in ["list[2]", "list[01]", "list[]", "pair[0]", "gl_FragColor"] {
        assert_eq!(gl.location(program, name), -1, "{name}");
    }
}

#[test]
fn active_uniforms_have_their_names_sizes_and_types() {
    let mut gl = Canvas::new();
    let source = "#version 120
        uniform mat4x3 bones[5]; uniform float idle;
        void main() { gl_Position = gl_ProjectionMatrix * bones[4][0].xyzz; }";
    let (program, mut count) = (gl.program(source, ""), 0);
    gl.get_programiv(program, gl::ACTIVE_UNIFORMS, &mut count);
    let describe = |index| {
        let (mut length, mut size, mut kind, mut name) = (0, 0, 0, [0; 32]);
        gl.get_active_uniform(
            program,
            index,
            32,
            &mut length,
            &mut size,
            &mut kind,
            &mut name,
        );
        (
            String::from_utf8_lossy(&name[..length as usize]).into_owned(),
            size,
            kind,
        )
    };
    let expected = [
        ("bones[0]".into(), 5, gl::FLOAT_MAT4x3),
        ("gl_ProjectionMatrix".into(), 1, gl::FLOAT_MAT4),
    ];
    assert_eq!(Vec::from_iter((0..count as u32).map(describe)), expected);
}

#[test]
fn samplers_of_two_types_cannot_share_a_unit() {
    let mut gl = Canvas::new();
    let program = gl.program(
        PLAIN_VERTEX,
        "uniform sampler2D flat; uniform samplerCube cube;
        void main() { gl_FragColor = texture2D(flat, vec2(0.0)) + textureCube(cube, vec3(1.0)); }",
    );
    gl.validate_program(program);
    assert!(gl.info_log(program).contains("different types"));
    gl.cover();
    gl.raised(gl::INVALID_OPERATION);
    let cube = gl.location(program, "cube");
    gl.uniform1i(cube, 1);
    gl.cover();
    assert_eq!(gl.centre(), [0, 0, 0, 255]);
}

#[test]
fn a_shader_near_the_limits_links_on_a_small_stack_and_draws() {
    let mut gl = Canvas::new();
    let (open, close) = (
        "if (gl_FragCoord.x > 0.0) ".repeat(190),
        " + gl_Color".repeat(990),
    );
    let source = format!("void main() {{ {open} gl_FragColor = gl_Color{close}; }}");
    gl.color4ubv(&GREEN);
    std::thread::scope(|scope| {
        let small = std::thread::Builder::new().stack_size(128 << 10);
        small
            .spawn_scoped(scope, || gl.program("", &source))
            .unwrap();
    });
    gl.fill();
    assert_eq!(gl.centre(), GREEN);
}

#[test]
fn choosing_a_program_again_shows_what_another_context_did_to_it() {
    let mut gl = Canvas::new();
    let group = ShareGroup::new(&gl.device);
    let [first, mut second] = [(); 2]
        .map(|()| Context::new(&gl.device, ContextOptions::default().share_group(&group)).unwrap());
    let surface = gl.surface.clone();
    *gl = first;
    gl.set_surface(Some(&surface)).unwrap();
    let program = gl.program("", TINTED);
    gl.fill();

    let tint = gl.location(program, "tint");
    second.use_program(program);
    second.uniform4f(tint, 0.0, 1.0, 0.0, 1.0);
    gl.use_program(program);
    gl.fill();
    assert_eq!(gl.centre(), GREEN);

    gl.use_program(0);
    gl.delete_program(program);
    assert_eq!(gl.is_program(program), 1);
    drop(second);
    assert_eq!(gl.is_program(program), 0);
}
