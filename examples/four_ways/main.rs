//! Skins one rig four ways, and writes the pictures side by side: the fixed-function palette,
//! GLSL 1.20, ES 2.0 with NV_non_square_matrices, and an assembly program.
//!
//!     cargo run --example four_ways -- [OUT.png]

mod rig;

use std::fs::File;

use anyhow::{Context as _, Result, ensure};
use rig::Way;
use rigl::{Context, ContextOptions, Device, DeviceOptions, Surface, SurfaceFormat, gl};

const SIZE: u32 = 256;
const ROW_BYTES: usize = 4 * SIZE as usize;

fn render(device: &Device, way: Way) -> Result<Vec<u8>> {
    let surface = Surface::offscreen(device, SurfaceFormat::default(), [SIZE; 2])?;
    let mut gl = Context::new(device, ContextOptions::default().api(way.api()))?;
    gl.set_surface(Some(&surface))?;
    gl.clear_color(0.1, 0.12, 0.16, 1.0);
    way.draw(&mut gl);
    let mut pixels = vec![0; ROW_BYTES * SIZE as usize];
    gl.read_pixels(
        0,
        0,
        SIZE as i32,
        SIZE as i32,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &mut pixels,
    );
    ensure!(gl.get_error() == gl::NO_ERROR, "{way:?} raised a GL error");
    Ok(pixels)
}

fn main() -> Result<()> {
    let path = std::env::args().nth(1).unwrap_or("four_ways.png".into());
    let device = Device::new(&DeviceOptions::from_env()?)?;
    let pictures = Way::ALL
        .iter()
        .map(|&way| render(&device, way))
        .collect::<Result<Vec<_>>>()?;
    let mut sheet = Vec::new();
    for row in (0..SIZE as usize).rev() {
        pictures
            .iter()
            .for_each(|picture| sheet.extend(&picture[row * ROW_BYTES..][..ROW_BYTES]));
    }
    let file = File::create(&path).with_context(|| format!("cannot create {path}"))?;
    let mut encoder = png::Encoder::new(file, SIZE * pictures.len() as u32, SIZE);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(&sheet)?;
    println!("wrote {path}");
    Ok(())
}
