//! Draws that differ in their textures, uniforms, modelview, bones or place in a buffer go to the device as
//! the parts of one, and each still gets its own values.

use rigl_front::{Address, Settings, gl};
use rigl_hal::{PartIndexing, TEXTURE_TABLE_ENTRIES};
use rigl_vk::Features;

use crate::rig::{Gl, SIZE};

/// The picture is a grid of this many cells each way, with one draw for each.
const SIDE: usize = 8;
const CELLS: usize = SIDE * SIDE;
const CELL_WIDTH: f32 = 2.0 / SIDE as f32;
/// A cell is two triangles, and then empty ones that make its draw a large one.
const CELL_VERTICES: usize = 258;
const TEXTURES: usize = 5;

fn texel(texture: usize) -> [u8; 4] {
    [50 * texture as u8, 255, 0, 255]
}

fn tint(cell: usize) -> [u8; 4] {
    [255, 4 * cell as u8, 255, 255]
}

fn corner(cell: usize) -> [f32; 2] {
    [cell % SIDE, cell / SIDE].map(|it| it as f32 * CELL_WIDTH - 1.0)
}

fn cell_vertices([x, y]: [f32; 2]) -> impl Iterator<Item = [f32; 2]> {
    let quad = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];
    (quad.into_iter().chain(std::iter::repeat([0, 0])))
        .map(move |[u, v]| [x + u as f32 * CELL_WIDTH, y + v as f32 * CELL_WIDTH])
        .take(CELL_VERTICES)
}

fn solid_texture(gl: &mut Gl, name: usize, texel: [u8; 4]) {
    let (format, kind) = (gl::RGBA, gl::UNSIGNED_BYTE);
    gl.bind_texture(gl::TEXTURE_2D, name as u32);
    gl.tex_image_2d(gl::TEXTURE_2D, 0, 4, 1, 1, 0, format, kind, &texel);
}

fn store<T: bytemuck::Pod>(gl: &mut Gl, target: u32, name: u32, values: &[T]) {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    gl.bind_buffer(target, name);
    gl.buffer_data(target, bytes.len() as isize, bytes, gl::STATIC_DRAW);
}

/// With each cell's vertices in one buffer, and after them those of a cell at the origin.
fn scene(disabled: Features) -> Gl {
    let mut gl = Gl::disabling(disabled, Settings::default(), true);
    (0..TEXTURES).for_each(|index| solid_texture(&mut gl, index + 1, texel(index)));
    gl.enable(gl::TEXTURE_2D);
    let corners = (0..CELLS).map(corner).chain([[0.0; 2]]);
    let vertices: Vec<_> = corners.flat_map(cell_vertices).collect();
    store(&mut gl, gl::ARRAY_BUFFER, 1, &vertices);
    let indices: Vec<_> = (0..vertices.len() as u16).collect();
    store(&mut gl, gl::ELEMENT_ARRAY_BUFFER, 2, &indices);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
    gl
}

/// Each stage takes a value from a parameter: the cell's place, and its tint.
fn use_programs(gl: &mut Gl) {
    let sources = [
        (
            gl::VERTEX_PROGRAM_ARB,
            "!!ARBvp1.0 ADD result.position, vertex.position, program.env[3]; END",
        ),
        (
            gl::FRAGMENT_PROGRAM_ARB,
            "!!ARBfp1.0 TEMP t; TEX t, {0, 0, 0, 1}, texture[0], 2D;
             MUL result.color, t, program.env[1]; END",
        ),
    ];
    for (target, text) in sources {
        let format = gl::PROGRAM_FORMAT_ASCII_ARB;
        gl.program_string_arb(target, format, text.len() as i32, text.as_bytes());
        gl.enable(target);
    }
}

fn set_parameters(gl: &mut Gl, cell: usize) {
    let ([x, y], tint) = (corner(cell), tint(cell).map(|it| f32::from(it) / 255.0));
    gl.program_env_parameter4f_arb(gl::VERTEX_PROGRAM_ARB, 3, x, y, 0.0, 0.0);
    gl.program_env_parameter4fv_arb(gl::FRAGMENT_PROGRAM_ARB, 1, &tint);
}

/// Draws the cells in a scattered order, checks their colours, and returns the device's draws.
fn draw_grid(gl: &mut Gl, is_tinted: bool, draw: fn(&mut Gl, usize)) -> u64 {
    gl.clear(gl::COLOR_BUFFER_BIT);
    let before = gl.traces().counts.device_draws;
    for cell in (0..CELLS).map(|it| (it * 27 + 40) % CELLS) {
        gl.bind_texture(gl::TEXTURE_2D, (cell % TEXTURES + 1) as u32);
        draw(gl, cell);
    }
    for (index, pixel) in gl.picture().into_iter().enumerate() {
        let cell = index / SIZE * SIDE / SIZE * SIDE + index % SIZE * SIDE / SIZE;
        let [red, green, blue, alpha] = texel(cell % TEXTURES);
        let green = if is_tinted { tint(cell)[1] } else { green };
        assert_eq!(pixel, [red, green, blue, alpha], "cell {cell}");
    }
    gl.traces().counts.device_draws - before
}

const COUNT: i32 = CELL_VERTICES as i32;
const AT_ORIGIN: i32 = CELLS as i32 * COUNT;

/// Whether it needs the programs, and how it draws a cell.
type Way = (bool, fn(&mut Gl, usize));

const WAYS: [Way; 7] = [
    (false, |gl, cell| {
        let [x, y] = corner(cell);
        gl.rectf(x, y, x + CELL_WIDTH, y + CELL_WIDTH);
    }),
    (false, |gl, cell| {
        gl.draw_arrays(gl::TRIANGLES, cell as i32 * COUNT, COUNT)
    }),
    (false, |gl, cell| {
        let first_index = Address((cell * CELL_VERTICES * size_of::<u16>()) as u64);
        gl.draw_elements(gl::TRIANGLES, COUNT, gl::UNSIGNED_SHORT, first_index);
    }),
    (false, |gl, cell| {
        let first_vertex = Address((cell * CELL_VERTICES * size_of::<[f32; 2]>()) as u64);
        gl.vertex_pointer(2, gl::FLOAT, 0, first_vertex);
        gl.draw_elements(gl::TRIANGLES, COUNT, gl::UNSIGNED_SHORT, Address::NULL);
        gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
    }),
    (false, |gl, cell| {
        let [x, y] = corner(cell);
        gl.push_matrix();
        gl.translatef(x, y, 0.0);
        gl.draw_arrays(gl::TRIANGLES, AT_ORIGIN, COUNT);
        gl.pop_matrix();
    }),
    (false, |gl, cell| {
        let [x, y] = corner(cell);
        gl.enable(gl::MATRIX_PALETTE_ARB);
        gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
        gl.current_palette_matrix_arb(2);
        gl.load_identity();
        gl.translatef(x, y, 0.0);
        gl.matrix_indexubv_arb(1, &[2]);
        gl.draw_arrays(gl::TRIANGLES, AT_ORIGIN, COUNT);
        gl.disable(gl::MATRIX_PALETTE_ARB);
    }),
    (true, |gl, cell| {
        set_parameters(gl, cell);
        gl.draw_arrays(gl::TRIANGLES, AT_ORIGIN, COUNT);
    }),
];

const IN_IMMEDIATE_MODE_WITH_PARAMETERS: Way = (true, |gl, cell| {
    set_parameters(gl, cell);
    gl.rectf(0.0, 0.0, CELL_WIDTH, CELL_WIDTH);
});

#[test]
fn each_part_has_its_own_values_and_a_device_that_indexes_draws_all_at_once() {
    let at_once = Features::FOR_CPUS | Features::GRADUAL_INDEXING;
    for disabled in [Features::empty(), at_once, at_once | Features::MULTI_DRAW] {
        let gl = &mut scene(disabled);
        let capabilities = gl.gpu.capabilities();
        let is_one_draw =
            capabilities.part_indexing == PartIndexing::AtOnce && capabilities.multi_draw;
        // So that a run that is meant to test indexing cannot pass on a device that has none.
        let is_asked_for = std::env::var("RIGL_DISABLE").is_ok_and(|it| it.contains("gradual"));
        assert!(is_one_draw || !is_asked_for || disabled != at_once);

        for (has_programs, draw) in WAYS.into_iter().chain([IN_IMMEDIATE_MODE_WITH_PARAMETERS]) {
            if has_programs {
                use_programs(gl);
            }
            // The first grid uploads the textures and the buffers. In any other, the timed review of
            // a general shader can end a batch.
            let [_, second, third] = [(); 3].map(|()| draw_grid(gl, has_programs, draw));
            let draws = second.min(third);
            assert_eq!(draws, if is_one_draw { 1 } else { CELLS as u64 });
        }
    }
}

#[test]
fn each_part_has_the_inverse_transposes_of_its_own_bones() {
    for disabled in [
        Features::empty(),
        Features::FOR_CPUS | Features::GRADUAL_INDEXING,
    ] {
        let gl = &mut scene(disabled);
        for capability in [gl::MATRIX_PALETTE_ARB, gl::LIGHTING, gl::LIGHT0] {
            gl.enable(capability);
        }
        gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
        gl.light_modelfv(gl::LIGHT_MODEL_AMBIENT, &[0.0; 4]);
        // Stretching z by a factor shortens the normal by it, which the material makes up for.
        draw_grid(gl, true, |gl, cell| {
            let ([x, y], stretch) = (corner(cell), 2.0 + cell as f32);
            let green = stretch * f32::from(tint(cell)[1]) / 255.0;
            gl.materialfv(gl::FRONT, gl::DIFFUSE, &[1e3, green, 0.0, 1.0]);
            gl.load_identity();
            gl.translatef(x, y, 0.0);
            gl.scalef(1.0, 1.0, stretch);
            gl.draw_arrays(gl::TRIANGLES, AT_ORIGIN, COUNT);
        });
    }
}

#[test]
fn shaders_that_draw_many_parts_give_way_to_those_that_read_them() {
    let gl = &mut scene(Features::FOR_CPUS);
    let indexes = gl.gpu.capabilities().part_indexing != PartIndexing::Never;
    let draws = |gl: &mut Gl| draw_grid(gl, false, WAYS[0].1);
    // Parts with no area count as any others, and cost a device little.
    for part in 0..if indexes { 40_000 } else { 400 } {
        gl.bind_texture(gl::TEXTURE_2D, 1 + part % 2);
        gl.rectf(0.0, 0.0, 0.0, 0.0);
    }
    // The worker takes what time it takes.
    let is_one_draw = (0..if indexes { 10_000 } else { 2 }).any(|_| draws(gl) == 1);
    assert_eq!(is_one_draw, indexes);
}

#[test]
fn more_textures_than_the_table_holds() {
    let gl = &mut scene(Features::FOR_CPUS | Features::GRADUAL_INDEXING);
    draw_grid(gl, false, WAYS[0].1);
    for name in 0..TEXTURE_TABLE_ENTRIES as usize {
        solid_texture(gl, 100 + name, [0; 4]);
        gl.rectf(0.0, 0.0, 0.0, 0.0);
    }
    draw_grid(gl, false, WAYS[0].1);
}

#[test]
fn a_run_keeps_the_contents_of_a_buffer_that_is_rewritten_or_deleted() {
    draw_grid(&mut scene(Features::empty()), false, |gl, cell| {
        let vertices: Vec<_> = cell_vertices(corner(cell)).collect();
        let name = 10 + cell as u32 / 2;
        store(gl, gl::ARRAY_BUFFER, name, &vertices);
        gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
        gl.draw_arrays(gl::TRIANGLES, 0, COUNT);
        if cell % 4 == 0 {
            gl.delete_buffers(1, &[name]);
        }
    });
}
