//! Which context is current on the calling thread.

use std::{
    cell::Cell,
    ffi::c_void,
    mem::ManuallyDrop,
    sync::{Arc, OnceLock},
};

use rigl_front::Api;
use rigl_hal::GpuResult;
use rigl_platform::{Binding, Busy, Context, Current, Surface, System};

use crate::{current, ffi::guard, gl::HostMemory};

// It has no destructor. Rust would run that before the program's exit handlers, which call GL.
thread_local! {
    static BINDING: ManuallyDrop<Cell<Option<Binding>>> =
        const { ManuallyDrop::new(Cell::new(None)) };
}

/// What is current on the calling thread. It is not `Send`, so it cannot leave that.
pub fn this_thread() -> Current<'static> {
    // SAFETY: a thread-local with no destructor lasts as long as its thread.
    let binding = unsafe { &*BINDING.with(std::ptr::from_ref) };
    Current {
        gl: current::cell(),
        binding,
    }
}

pub fn binding() -> Option<Binding> {
    this_thread().binding()
}

/// Runs `command` on the current context. `None` if there is none, or if the command panics.
#[inline(always)]
pub fn with_current<T>(command: impl FnOnce(&mut rigl_front::Context) -> T) -> Option<T> {
    Current::run_in(current::cell(), command)
}

/// Tries one of the front end's shortcuts, which are worth sparing the cell's round trip.
#[inline(always)]
pub fn try_shortcut(shortcut: impl FnOnce(&mut rigl_front::Context) -> bool) -> bool {
    // SAFETY: only this thread reaches the cell, and a shortcut calls nothing that could.
    let state = unsafe { &mut *current::cell().as_ptr() };
    state
        .as_deref_mut()
        .and_then(|state| guard(|| shortcut(state)))
        == Some(true)
}

/// Ends a frame, and shows it.
pub fn swap(surface: &Surface) -> GpuResult {
    let swapped = this_thread().swap(surface);
    crate::x11::follow_capture_key(surface);
    swapped
}

/// A context whose pointers are the process's own.
pub fn new_context(
    system: &System,
    api: Api,
    share: Option<&Context>,
    debug: bool,
) -> Arc<Context> {
    Context::new(system, api, share, Box::new(HostMemory), debug)
}

/// On an error, what was current stays so.
pub fn make_current(new: Option<Binding>) -> Result<(), Busy> {
    if new.is_some() {
        release_when_thread_ends();
        crate::exit::finish_when_thread_ends();
    }
    this_thread().make_current(new)
}

/// A pthread key's destructor runs when a thread ends, but not when the process exits.
fn release_when_thread_ends() {
    extern "C" fn release(_: *mut c_void) {
        guard(|| make_current(None));
    }
    static KEY: OnceLock<Option<libc::pthread_key_t>> = OnceLock::new();
    let key = KEY.get_or_init(|| {
        let mut key = 0;
        // SAFETY: the library is never unloaded, so the destructor stays valid.
        (unsafe { libc::pthread_key_create(&mut key, Some(release)) } == 0).then_some(key)
    });
    if let Some(key) = *key {
        // SAFETY: the key exists. Its value is never read: it only has to be other than null.
        unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
    }
}
