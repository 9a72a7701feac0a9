//! Calls by name from a guest. None may panic, and one that fails may change nothing.

#![no_main]

use rigl_fuzz::{
    forgery::without_texels,
    guest::{random::check_calls, script::APIS},
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [api, choices @ ..] = data {
        let (api, _) = APIS[usize::from(*api) % APIS.len()];
        rigl_fuzz::with_device(|device| check_calls(device, api, choices, 100, without_texels));
    }
});
