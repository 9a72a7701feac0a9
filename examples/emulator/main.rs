//! A small emulator. A 32-bit guest starts through its own EGL, and draws a skinned, textured
//! tentacle with OpenGL ES 1.1 by calling commands by name. rigl renders on the host's own Vulkan
//! device, and the host composites the frame with commands of its own.
//!
//!     cargo run --release --example emulator -- --window
//!     cargo run --release --example emulator -- --png OUT --frames 30 --keys r+zz

mod compositor;
mod game;
mod host;
mod machine;
mod player;
mod window;

use std::{fs::File, path::PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::Parser;
use rigl::{Device, DeviceOptions};

use self::{
    host::Host,
    player::{KEYS, Player},
};

#[derive(Parser)]
#[command(about = "Runs an OpenGL ES 1.1 guest on the host's own Vulkan device", after_help = KEYS)]
pub struct Arguments {
    /// Where to write the host's window at the end
    #[arg(long, value_name = "OUT", default_value = "emulator.png")]
    png: PathBuf,
    /// Go on in a window, which takes the keys below
    #[arg(long)]
    window: bool,
    /// How many times the guest's resolution to render at, from 1 to 8
    #[arg(long, default_value_t = 2.0)]
    scale: f32,
    /// Turn the screen clockwise by so many quarters
    #[arg(long, value_name = "QUARTERS", default_value_t = 0)]
    rotate: usize,
    /// Write the guest's textures to this folder
    #[arg(long, value_name = "DIR")]
    dump_textures: Option<PathBuf>,
    /// Replace them from this folder
    #[arg(long, value_name = "DIR")]
    texture_pack: Option<PathBuf>,
    /// Run so many frames
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
    /// Then go back by so many
    #[arg(long, value_name = "N", default_value_t = 0)]
    rewind: usize,
    /// Then press these keys
    #[arg(long, default_value = "", allow_hyphen_values = true)]
    keys: String,
}

fn emulate(host: &Host, device: &Device, arguments: &Arguments) -> Result<Vec<u8>> {
    let mut player = Player::start(device, arguments.rotate, arguments.texture_pack.clone())?;
    (0..arguments.frames).try_for_each(|_| player.advance())?;
    player.go_back(arguments.rewind)?;
    arguments
        .keys
        .chars()
        .try_for_each(|key| player.press(key))?;
    let show = |player: &mut Player| compositor::composite(host, device, player.picture()?);
    if arguments.window {
        window::play(&mut player, show)?;
    }
    show(&mut player)
}

/// Returns whether the validation layer was there to watch.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let mut options = DeviceOptions::from_env()?.fractional_scale(arguments.scale);
    if let Some(folder) = &arguments.dump_textures {
        options = options.dump_textures(folder);
    }
    let (host, device) = Host::open(&options)?;
    let (pixels, name) = (emulate(&host, &device, arguments), device.name().to_owned());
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
