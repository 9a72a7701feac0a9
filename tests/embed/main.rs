//! What an emulator does with rigl, on a real Vulkan device under the validation layer.

mod by_name;
#[allow(dead_code)]
#[path = "../../examples/emulator/main.rs"]
mod emulator;
mod examples;
#[path = "../../crates/rigl-front/tests/front/guest/mod.rs"]
mod guest;
mod harness;
mod memory;
mod save_states;
mod scale;
mod tentacle;
#[cfg(target_os = "linux")]
mod threads;
