//! EGL 1.4, on X11, Wayland and the surfaceless platform. The comments cite its specification.

mod config;
mod context;
mod dispatch;
mod display;
mod image;
mod native;
mod surface;
mod sync;
mod texture;
mod vendor;

use std::cell::Cell;

use khronos_egl::{self as egl, Boolean, Error, Int};
use rigl_egl::{gpu_error, require};

use self::display::Display;
use crate::ffi::guard;

type Attributes = crate::ffi::Attributes<Int, { egl::NONE }>;

/// A display, config, context or surface. 0 is none.
type Handle = usize;

thread_local! {
    static LAST_ERROR: Cell<Option<Error>> = const { Cell::new(None) };
}

extern "C" fn get_error() -> Int {
    LAST_ERROR
        .take()
        .map_or(egl::SUCCESS, |error| error.native())
}

/// Runs the body of an EGL function. After an error, the result is false or none.
fn report<T: Default>(body: impl FnOnce() -> Result<T, Error>) -> T {
    let outcome = guard(body).unwrap_or(Err(Error::BadAlloc));
    LAST_ERROR.set(outcome.as_ref().err().copied());
    outcome
        .inspect_err(|error| log::warn!("an EGL call failed with {error:?}"))
        .unwrap_or_default()
}

/// The same, for a function that needs an initialised display and returns a handle.
fn create(display: Handle, body: impl FnOnce(&Display) -> Result<Handle, Error>) -> Handle {
    report(|| body(&*Display::find(display)?))
}

/// The same, for one that returns whether it succeeded.
fn call(display: Handle, body: impl FnOnce(&Display) -> Result<(), Error>) -> Boolean {
    report(|| body(&*Display::find(display)?).map(|()| egl::TRUE))
}
