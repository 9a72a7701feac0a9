//! WGL, as Windows' own `opengl32.dll` has it, and its extensions.
//!
//! GDI's `ChoosePixelFormat`, `SwapBuffers` and their kin call the functions of the same names
//! here. The extensions' texts give their errors. Microsoft's give none, so those are chosen alike.

mod bitmap;
mod buffer_region;
mod choice;
mod context;
mod drawable;
mod exports;
mod font_bitmaps;
mod font_outlines;
mod format;
mod lookup;
mod outline;
mod pbuffer;
mod render_texture;
mod swap;
mod window;

use std::{
    collections::BTreeMap,
    ffi::{c_int, c_void},
    ptr,
    sync::{
        Arc, Once,
        atomic::{AtomicUsize, Ordering},
    },
};

use parking_lot::Mutex;
use rigl_hal::GpuError;
use rigl_platform::System;
use windows_sys::{Win32::Foundation as win32, core::BOOL};

use self::drawable::Dc;
pub use self::{context::Current, lookup::EXTENSIONS_IN_GL};
use crate::{
    ffi::guard,
    os::{self, float_modes},
};

type Attributes = crate::ffi::Attributes<c_int, 0>;

/// The values are those of `GetLastError`.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[repr(u32)]
enum Error {
    #[error("the context is current to a thread")]
    Busy = win32::ERROR_BUSY,
    #[error("there is no such device context")]
    DcNotFound = win32::ERROR_DC_NOT_FOUND,
    #[error("rigl has met a fault of its own")]
    Internal = win32::ERROR_INTERNAL_ERROR,
    #[error("an attribute or a value is not valid")]
    InvalidData = win32::ERROR_INVALID_DATA,
    #[error("a handle is not valid")]
    InvalidHandle = win32::ERROR_INVALID_HANDLE,
    #[error("that cannot be done now")]
    InvalidOperation = win32::ERROR_INVALID_OPERATION,
    #[error("an argument is not valid")]
    InvalidParameter = win32::ERROR_INVALID_PARAMETER,
    #[error("the pixel format is missing, or does not suit")]
    InvalidPixelFormat = win32::ERROR_INVALID_PIXEL_FORMAT,
    #[error("there is no such profile")]
    InvalidProfile = 0x2096,
    #[error("there is no such version of OpenGL")]
    InvalidVersion = 0x2095,
    #[error("memory has run out, or the device has failed")]
    NoResources = win32::ERROR_NO_SYSTEM_RESOURCES,
    #[error("rigl cannot start")]
    NotReady = win32::ERROR_NOT_READY,
    #[error("that is not implemented")]
    NotSupported = win32::ERROR_NOT_SUPPORTED,
    #[error("there is no such function")]
    ProcNotFound = win32::ERROR_PROC_NOT_FOUND,
}

impl From<GpuError> for Error {
    fn from(error: GpuError) -> Self {
        match error {
            GpuError::SurfaceLost => Self::InvalidHandle,
            _ => Self::NoResources,
        }
    }
}

impl From<rigl_platform::Busy> for Error {
    fn from(_: rigl_platform::Busy) -> Self {
        Self::Busy
    }
}

fn require(rule: bool, error: Error) -> Result<(), Error> {
    if rule { Ok(()) } else { Err(error) }
}

/// Runs the body of a function. After an error that returns 0 or null, and `GetLastError` says why.
fn call<T: Default>(body: impl FnOnce() -> Result<T, Error>) -> T {
    let outcome = float_modes::with_default(|| guard(body));
    outcome
        .unwrap_or(Err(Error::Internal))
        .unwrap_or_else(|error| {
            log::debug!("a call of WGL has failed: {error}");
            // SAFETY: this has no preconditions.
            unsafe { win32::SetLastError(error as u32) };
            T::default()
        })
}

/// As [`call`], for a function that says only whether it has succeeded.
fn status(body: impl FnOnce() -> Result<(), Error>) -> BOOL {
    call(|| body().map(|()| win32::TRUE))
}

fn unimplemented() -> BOOL {
    static TOLD: Once = Once::new();
    status(|| {
        TOLD.call_once(|| log::error!("GL in metafiles is not implemented"));
        Err(Error::NotSupported)
    })
}

fn system() -> Result<&'static System, Error> {
    os::system::get().ok_or(Error::NotReady)
}

/// An `HGLRC`, an `HPBUFFERARB` or a buffer region.
type Handle = *mut c_void;

/// Objects by their handles. No handle is given twice, also not for another kind of object.
struct Handles<T>(Mutex<BTreeMap<usize, Arc<T>>>);

impl<T> Handles<T> {
    const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    fn insert(&self, object: Arc<T>) -> Handle {
        static NEXT: AtomicUsize = AtomicUsize::new(0x1_0000);
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        self.0.lock().insert(number, object);
        ptr::without_provenance_mut(number)
    }

    fn get(&self, handle: Handle) -> Result<Arc<T>, Error> {
        let object = self.0.lock().get(&handle.addr()).cloned();
        object.ok_or(Error::InvalidHandle)
    }

    fn remove(&self, handle: Handle) -> Result<Arc<T>, Error> {
        let object = self.0.lock().remove(&handle.addr());
        object.ok_or(Error::InvalidHandle)
    }
}
