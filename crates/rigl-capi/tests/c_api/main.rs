//! The C API: its header, its example as a user builds it, and what the example leaves out.

mod calls;
mod emulating;
mod host_device;
#[cfg(target_os = "linux")]
mod installed;
#[cfg(target_os = "linux")]
#[path = "../../../../tests/embed/tentacle.rs"]
mod tentacle;
// `tests/windows/embed` has a window of Windows.
#[cfg(target_os = "linux")]
mod window;

use std::ffi::CStr;

use rigl_capi::*;

fn last_error() -> String {
    // SAFETY: it is a string, which lasts until this thread's next failure.
    unsafe { CStr::from_ptr(rigl_last_error()) }
        .to_string_lossy()
        .into()
}

#[track_caller]
fn made<T>(object: Option<T>) -> T {
    object.unwrap_or_else(|| panic!("{}", last_error()))
}

#[track_caller]
fn succeeds(result: RiglResult) {
    assert_eq!(result, RiglResult::Ok, "{}", last_error());
}

/// Calls a command by name, in a context whose memory is the host's or knows its bounds.
#[track_caller]
fn call(context: &RiglContext, name: &CStr, words: &[u64]) {
    // SAFETY: the name is a string, and the words are an array.
    succeeds(unsafe {
        rigl_call(
            Some(context),
            rigl_entry_point_find(name.as_ptr()),
            words.as_ptr(),
            words.len(),
            None,
            None,
        )
    });
}

/// A desktop GL context on this surface, whose left half it has made white.
fn half_white(device: &RiglDevice, surface: &RiglSurface) -> Box<RiglContext> {
    // SAFETY: there are no callbacks.
    let context = made(unsafe { rigl_context_create(Some(device), RIGL_API_GL, None, None) });
    succeeds(rigl_context_set_surface(Some(&context), Some(surface)));
    call(
        &context,
        c"glRecti",
        &[-1, -1, 0, 1_i64].map(|corner| corner as u64),
    );
    context
}

fn options(settings: &[(&CStr, &CStr)]) -> Box<RiglOptions> {
    let mut options = made(rigl_options_create(true));
    for (name, value) in settings {
        // SAFETY: both are strings.
        succeeds(unsafe { rigl_options_set(Some(&mut options), name.as_ptr(), value.as_ptr()) });
    }
    options
}
