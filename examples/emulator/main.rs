//! A small emulator. A 32-bit guest draws a skinned, textured tentacle with OpenGL ES 1.1 by
//! calling commands by name. rigl renders on the host's own Vulkan device, and the host composites
//! the frame with commands of its own.
//!
//!     cargo run --release --example emulator -- --png OUT

mod compositor;
mod game;
mod host;
mod machine;

use std::{fs::File, path::PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::Parser;
use rigl::{Api, Context, ContextOptions, Device, DeviceOptions, Surface, SurfaceFormat};

use self::{
    host::Host,
    machine::{Machine, Ram},
};

#[derive(Parser)]
#[command(about = "Runs an OpenGL ES 1.1 guest on the host's own Vulkan device")]
pub struct Arguments {
    /// Where to write the host's window
    #[arg(long, value_name = "OUT", default_value = "emulator.png")]
    png: PathBuf,
    /// How many times the guest's resolution to render at
    #[arg(long, default_value_t = 2)]
    scale: u32,
}

fn emulate(host: &Host, device: &Device) -> Result<Vec<u8>> {
    let ram = Ram::new();
    let screen = Surface::exported(device, SurfaceFormat::default(), game::SCREEN)?;
    let mut context = Context::new(
        device,
        ContextOptions::default()
            .api(Api::Gles1)
            .memory(ram.clone()),
    )?;
    context.set_surface(Some(&screen))?;

    let mut machine = Machine::new(context, ram);
    game::run(&mut machine)?;
    machine.context.swap_buffers()?;
    compositor::composite(
        host,
        device,
        screen.take_frame().context("the swap made no frame")?,
    )
}

/// Returns whether the validation layer was there to watch.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (host, device) = Host::open(&DeviceOptions::from_env()?.scale(arguments.scale))?;
    let (pixels, name) = (emulate(&host, &device), device.name().to_owned());
    // All of rigl's objects go before the Vulkan device that they are on.
    drop(device);
    let (pixels, messages) = (pixels?, host.close());
    let complaints = messages.as_deref().unwrap_or_default().join("\n");
    ensure!(
        complaints.is_empty(),
        "the validation layer says:\n{complaints}"
    );

    let (path, [width, height]) = (arguments.png.display(), compositor::WINDOW);
    let file = File::create(&arguments.png).with_context(|| format!("cannot create {path}"))?;
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(&pixels)?;
    println!("wrote {path}, drawn on {name}");
    Ok(messages.is_some())
}

fn main() -> Result<()> {
    let was_validated = run(&Arguments::parse())?;
    println!(
        "the validation layer {}",
        if was_validated {
            "was silent"
        } else {
            "is not installed"
        }
    );
    Ok(())
}
