//! Which context is current on the calling thread.

use std::sync::{Arc, atomic::Ordering};

use rigl_front::{Api, advice};
use rigl_hal::GpuResult;
use rigl_platform::{Binding, Busy, Context, Current, Surface, System};

use crate::{
    ffi::guard,
    gl::HostMemory,
    os::{self, float_modes, thread},
};

/// What is current on the calling thread. It is not `Send`, so it cannot leave that.
pub fn this_thread() -> Current<'static> {
    Current {
        gl: thread::gl(),
        binding: thread::binding(),
    }
}

pub fn binding() -> Option<Binding> {
    this_thread().binding()
}

/// Runs `command` on the current context. `None` if there is none, or if the command panics.
#[inline(always)]
pub fn with_current<T>(command: impl FnOnce(&mut rigl_front::Context) -> T) -> Option<T> {
    float_modes::with_default(|| Current::run_in(thread::gl(), command))
}

/// Tries one of the front end's shortcuts, which are worth sparing the cell's round trip.
#[inline(always)]
pub fn try_shortcut(shortcut: impl FnOnce(&mut rigl_front::Context) -> bool) -> bool {
    if !float_modes::allow_shortcuts() {
        return false;
    }
    // SAFETY: only this thread reaches the cell, and a shortcut calls nothing that could.
    let state = unsafe { &mut *thread::gl().as_ptr() };
    state
        .as_deref_mut()
        .and_then(|state| guard(|| shortcut(state)))
        == Some(true)
}

/// Ends a frame, and shows it.
pub fn swap(surface: &Surface) -> GpuResult {
    let swapped = this_thread().swap(surface);
    os::follow_capture_key(surface);
    swapped
}

/// A context whose pointers are the process's own.
pub fn new_context(
    system: &System,
    api: Api,
    share: Option<&Context>,
    debug: bool,
) -> Arc<Context> {
    let expects_gl_3 = &system.device.implementation.expects_gl_3;
    expects_gl_3.store(advice::has_missed_gl_3(), Ordering::Relaxed);
    Context::new(system, api, share, Box::new(HostMemory), debug)
}

/// On an error, what was current stays so.
pub fn make_current(new: Option<Binding>) -> Result<(), Busy> {
    if new.is_some() {
        thread::prepare_for_context();
    }
    this_thread().make_current(new)
}
