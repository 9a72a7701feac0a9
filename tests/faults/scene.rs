//! A small GL program that makes the back end allocate each kind of object. It draws with one
//! shader, as the tests run it hundreds of times.

use std::sync::Arc;

use rigl_front::{
    Address, Api, Context, ContextOptions, Drawable, DrawableConfig, NoMemory, Settings, entry::*,
    gl,
};
use rigl_hal::GpuResult;

const SIDE: i32 = 8;
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
/// Enough that a draw fetches them from a buffer on the device.
const VERTICES: usize = 3000;

/// A step can be run again after an error. It says whether what it has read back is right.
pub type Step = fn(&mut Context) -> bool;

/// The first steps leave their uploads to the submission of a later one.
pub const STEPS: [Step; 6] = [
    define_texture,
    define_mesh,
    draw_textured,
    replace_texture_in_use,
    count_samples,
    resolve,
];

pub fn open(gpu: Arc<rigl_vk::Device>) -> GpuResult<Context> {
    let device = rigl_front::Device::new(gpu, Settings::default());
    let drawable = Drawable::offscreen(&device, DrawableConfig::default(), [SIDE as u32; 2])?;
    let (share_group, memory) = (Arc::default(), Box::new(NoMemory));
    let options = ContextOptions {
        api: Api::Gl,
        share_group,
        memory,
        debug: false,
    };
    let mut cx = Context::new(&device, options);
    cx.set_drawables(Some(drawable.clone()), Some(drawable));
    Ok(cx)
}

/// Runs every step, none of which may go wrong.
pub fn run(gpu: Arc<rigl_vk::Device>) {
    let mut cx = open(gpu).unwrap();
    for (index, step) in STEPS.iter().enumerate() {
        assert_eq!(
            (step(&mut cx), get_error(&mut cx)),
            (true, gl::NO_ERROR),
            "in step {index}"
        );
    }
}

pub fn shows(cx: &mut Context, color: [u8; 4]) -> bool {
    let mut pixels = [[7; 4]; (SIDE * SIDE) as usize];
    read_pixels(
        cx,
        0,
        0,
        SIDE,
        SIDE,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        pixels.as_flattened_mut().into(),
    );
    pixels.iter().all(|&pixel| pixel == color)
}

fn draw_mesh(cx: &mut Context) {
    bind_framebuffer(cx, gl::FRAMEBUFFER, 0);
    clear_color(cx, 1.0, 0.0, 0.0, 1.0);
    clear(cx, gl::COLOR_BUFFER_BIT);
    draw_arrays(cx, gl::TRIANGLES, 0, VERTICES as i32);
}

/// It is larger than a chunk of the ring.
fn define_texture(cx: &mut Context) -> bool {
    let (target, texels) = (gl::TEXTURE_2D, vec![GREEN; 1024 * 257]);
    let texels = texels.as_flattened().into();
    tex_parameteri(cx, target, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    tex_parameteri(cx, target, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
    tex_image_2d(
        cx,
        target,
        0,
        4,
        1024,
        257,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        texels,
    );
    enable(cx, target);
    true
}

/// The last triangle covers the surface, and the rest have no area.
fn define_mesh(cx: &mut Context) -> bool {
    let mut positions = vec![[0.0_f32; 2]; VERTICES - 3];
    positions.extend([[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]);
    buffer_positions(cx, &positions);
    true
}

/// Makes them the vertex array, in a buffer.
pub fn buffer_positions(cx: &mut Context, positions: &[[f32; 2]]) {
    let bytes: &[u8] = bytemuck::cast_slice(positions);
    bind_buffer(cx, gl::ARRAY_BUFFER, 1);
    buffer_data(
        cx,
        gl::ARRAY_BUFFER,
        bytes.len() as isize,
        bytes.into(),
        gl::STATIC_DRAW,
    );
    vertex_pointer(cx, 2, gl::FLOAT, 0, Address(0));
    enable_client_state(cx, gl::VERTEX_ARRAY);
}

fn draw_textured(cx: &mut Context) -> bool {
    (0..4).for_each(|_| draw_mesh(cx));
    shows(cx, GREEN)
}

fn replace_texture_in_use(cx: &mut Context) -> bool {
    draw_mesh(cx);
    tex_sub_image_2d(
        cx,
        gl::TEXTURE_2D,
        0,
        0,
        0,
        1,
        1,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        (&BLUE).into(),
    );
    draw_mesh(cx);
    shows(cx, BLUE)
}

fn count_samples(cx: &mut Context) -> bool {
    let mut samples = 0;
    begin_query(cx, gl::SAMPLES_PASSED, 1);
    draw_mesh(cx);
    end_query(cx, gl::SAMPLES_PASSED);
    get_query_objectiv(cx, 1, gl::QUERY_RESULT, (&mut samples).into());
    samples > 0 && samples <= SIDE * SIDE
}

fn resolve(cx: &mut Context) -> bool {
    bind_renderbuffer(cx, gl::RENDERBUFFER, 1);
    renderbuffer_storage_multisample(cx, gl::RENDERBUFFER, 4, gl::RGBA8, SIDE, SIDE);
    bind_framebuffer(cx, gl::FRAMEBUFFER, 1);
    framebuffer_renderbuffer(
        cx,
        gl::FRAMEBUFFER,
        gl::COLOR_ATTACHMENT0,
        gl::RENDERBUFFER,
        1,
    );
    clear_color(cx, 0.0, 1.0, 0.0, 1.0);
    clear(cx, gl::COLOR_BUFFER_BIT);
    bind_framebuffer(cx, gl::DRAW_FRAMEBUFFER, 0);
    blit_framebuffer(
        cx,
        0,
        0,
        SIDE,
        SIDE,
        0,
        0,
        SIDE,
        SIDE,
        gl::COLOR_BUFFER_BIT,
        gl::NEAREST,
    );
    bind_framebuffer(cx, gl::FRAMEBUFFER, 0);
    shows(cx, GREEN)
}
