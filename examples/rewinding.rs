//! Measures what rewinding costs: a checkpoint in each of 600 frames, beside 64 MiB of textures.
//!
//!     cargo run --release --example rewinding

use std::time::{Duration, Instant};

use anyhow::Result;
use rigl::{
    Address, Api, Checkpoint, Context, ContextOptions, Device, DeviceOptions, Pictures, Surface,
    SurfaceFormat, gl,
};

const FRAMES: u32 = 600;
const SCREEN: [u32; 2] = [480, 320];
/// Each is 256 KiB of noise.
const TEXTURES: u32 = 256;
const SIDE: i32 = 256;
const SPRITES: usize = 100;
/// In each frame the game writes a square of this side to one texture.
const PATCH: i32 = 32;

fn noise(length: i32) -> Vec<u8> {
    Vec::from_iter(std::iter::repeat_with(|| fastrand::u8(..)).take(length as usize))
}

fn load(device: &Device) -> Result<Context> {
    let mut gl = Context::new(device, ContextOptions::default().api(Api::Gles1))?;
    gl.set_surface(Some(&Surface::offscreen(
        device,
        SurfaceFormat::default(),
        SCREEN,
    )?))?;
    for name in 1..=TEXTURES {
        gl.bind_texture(gl::TEXTURE_2D, name);
        gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
        let (format, texels) = (gl::RGBA, noise(4 * SIDE * SIDE));
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            format as i32,
            SIDE,
            SIDE,
            0,
            format,
            gl::UNSIGNED_BYTE,
            &texels,
        );
    }
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    for array in [gl::VERTEX_ARRAY, gl::TEXTURE_COORD_ARRAY] {
        gl.enable_client_state(array);
    }
    gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
    gl.tex_coord_pointer(2, gl::FLOAT, 0, Address::NULL);
    gl.enable(gl::TEXTURE_2D);
    Ok(gl)
}

/// Sprites that all move, so that most of the picture changes.
fn play(gl: &mut Context, frame: u32) -> Result<()> {
    gl.bind_texture(gl::TEXTURE_2D, 1 + frame % TEXTURES);
    let patch = noise(4 * PATCH * PATCH);
    gl.tex_sub_image_2d(
        gl::TEXTURE_2D,
        0,
        0,
        0,
        PATCH,
        PATCH,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &patch,
    );
    let sprite = |_| {
        let [x, y] = [(); 2].map(|()| 2.0 * fastrand::f32() - 1.1);
        [x, y, x + 0.2, y, x, y + 0.2, x + 0.2, y + 0.2]
    };
    let corners = Vec::from_iter((0..SPRITES).flat_map(sprite));
    let bytes: &[u8] = bytemuck::cast_slice(&corners);
    gl.buffer_data(
        gl::ARRAY_BUFFER,
        bytes.len() as isize,
        bytes,
        gl::DYNAMIC_DRAW,
    );
    gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
    for sprite in 0..SPRITES as u32 {
        gl.bind_texture(gl::TEXTURE_2D, 1 + (frame + sprite) % TEXTURES);
        gl.draw_arrays(gl::TRIANGLE_STRIP, 4 * sprite as i32, 4);
    }
    gl.swap_buffers()?;
    // The time of drawing is not that of saving.
    gl.finish();
    Ok(())
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push(start.elapsed());
    result
}

fn summary(times: &mut [Duration]) -> String {
    times.sort();
    let (median, worst) = (times[times.len() / 2], times[times.len() - 1]);
    format!("{median:.2?} in the median, and {worst:.2?} at worst")
}

/// On Linux. Elsewhere it is 0.
fn resident_mebibytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|it| it.strip_prefix("VmRSS:"));
    let kibibytes = line.and_then(|it| it.split_whitespace().next()?.parse::<f64>().ok());
    kibibytes.unwrap_or(0.0) / 1024.0
}

/// Returns the checkpoints, so that no later measurement gets their memory for free.
fn measure(gl: &mut Context, pictures: Pictures) -> Result<Vec<Checkpoint>> {
    let (mut first, mut saves, mut rewinds) = (Vec::new(), Vec::new(), Vec::new());
    let mut past = vec![timed(&mut first, || gl.checkpoint(pictures))?];
    let before = resident_mebibytes();
    for frame in 0..FRAMES {
        play(gl, frame)?;
        past.push(timed(&mut saves, || gl.checkpoint(pictures))?);
    }
    let grown = resident_mebibytes() - before;
    for (frame, checkpoint) in (0..FRAMES).zip(&past).rev() {
        timed(&mut rewinds, || gl.rewind(checkpoint))?;
        play(gl, frame)?;
    }
    println!("{pictures:?}: the first checkpoint takes {:.2?}", first[0]);
    println!(
        "  {FRAMES} more take {}, and {grown:.0} MiB together",
        summary(&mut saves)
    );
    println!("  going back by one takes {}", summary(&mut rewinds));
    Ok(past)
}

fn main() -> Result<()> {
    let device = Device::new(&DeviceOptions::from_env()?)?;
    let mut contexts = [load(&device)?, load(&device)?];
    let mut kept = Vec::new();
    for (gl, pictures) in contexts.iter_mut().zip([Pictures::LeftOut, Pictures::Kept]) {
        (0..TEXTURES).try_for_each(|frame| play(gl, frame))?;
        kept.push(measure(gl, pictures)?);
    }
    let mut times = Vec::new();
    let bytes = timed(&mut times, || contexts[0].save_state())?;
    timed(&mut times, || contexts[0].restore_state(&bytes))?;
    let size = bytes.len() >> 20;
    println!(
        "A whole state has {size} MiB, and takes {:.2?} to save and {:.2?} to restore",
        times[0], times[1]
    );
    Ok(())
}
