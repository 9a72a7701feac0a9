//! A remote client's GLX requests. None may panic, hang, or allocate what it has not sent.

#![no_main]

#[path = "../../crates/rigl-wire/tests/wire/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    rigl_fuzz::with_device(|device| exercise::run_requests(device, data));
});
