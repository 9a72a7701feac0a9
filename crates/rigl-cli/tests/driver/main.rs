//! The driver on Wayland, and where programs and window systems do the unexpected.

#[allow(dead_code, reason = "shared with the tests of the command")]
#[path = "../run/c_api.rs"]
mod c_api;
#[allow(dead_code, reason = "shared with the tests of the command")]
#[path = "../run/harness.rs"]
mod harness;
#[allow(dead_code, reason = "shared with the tests of the command")]
#[path = "../run/x11.rs"]
mod x11;

mod cache;
mod egl;
mod endings;
mod loader;
mod lost_device;
mod program;
mod swapchains;
mod wayland;
mod windows;
