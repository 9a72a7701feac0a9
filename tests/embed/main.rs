//! What an emulator does with rigl, on a real Vulkan device under the validation layer.

mod by_name;
mod checkpoints;
mod egl;
#[allow(dead_code)]
#[path = "../../examples/emulator/main.rs"]
mod emulator;
mod examples;
#[path = "../../crates/rigl-front/tests/front/guest/mod.rs"]
mod guest;
mod guest_egl;
mod harness;
mod hosting;
mod memory;
mod save_states;
mod scale;
mod scaled_textures;
mod tentacle;
mod texture_packs;
#[cfg(target_os = "linux")]
mod threads;
