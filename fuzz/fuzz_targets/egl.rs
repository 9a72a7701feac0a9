//! Calls of a guest's EGL, and then a forgery of the state that they have led to.
//!
//! The `rigl` crate has no back end but Vulkan's, so this target needs a device.

#![no_main]

#[path = "../../tests/embed/guest_egl.rs"]
#[allow(dead_code)]
mod guest_egl;

use std::sync::LazyLock;

use rigl::{Device, DeviceOptions};
use rigl_fuzz::guest::{self, random::Dice};

static DEVICE: LazyLock<Device> = LazyLock::new(|| Device::new(&DeviceOptions::default()).unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((forgery, calls)) = data.split_at_checked(4) {
        let mut guest = guest_egl::EglGuest::new(&DEVICE);
        guest.check_random_calls(calls);
        let state = guest.egl.save_state().unwrap();
        guest.check_forgery(&state, &mut Dice(forgery));
    }
});
