//! WGL, as Windows' own `opengl32.dll` has it, and its extensions.
//!
//! GDI's `ChoosePixelFormat`, `SwapBuffers` and their kin call the functions of the same names
//! here. The extensions' texts give their errors. Microsoft's give none, so those are chosen alike.

mod bitmap;
mod buffer_region;
mod choice;
mod context;
mod drawable;
mod font_bitmaps;
mod font_outlines;
mod format;
mod layers;
mod metafiles;
mod outline;
mod pbuffer;
mod render_texture;
mod swap;
mod window;

use std::{
    collections::BTreeMap,
    ffi::{CStr, c_char, c_int, c_void},
    ptr,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use parking_lot::Mutex;
use rigl_hal::GpuError;
use rigl_platform::System;
use windows_sys::{Win32::Foundation as win32, core::BOOL};

pub use self::context::Current;
use self::drawable::Dc;
use crate::{
    ffi::{Function, Text, functions, guard},
    os::{self, float_modes},
};

const EXTENSIONS: &CStr = c"WGL_ARB_buffer_region WGL_ARB_create_context \
    WGL_ARB_create_context_profile WGL_ARB_extensions_string WGL_ARB_make_current_read \
    WGL_ARB_multisample WGL_ARB_pbuffer WGL_ARB_pixel_format WGL_ARB_render_texture \
    WGL_EXT_extensions_string WGL_EXT_swap_control ";

/// Older than WGL's own string, so programs look for it in GL's.
pub const EXTENSIONS_IN_GL: &[&str] = &["WGL_EXT_swap_control"];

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

extern "system" fn extensions_of_dc(dc: Dc) -> *const c_char {
    call(|| require(dc.is_valid(), Error::DcNotFound).map(|()| EXTENSIONS.as_ptr()))
}

extern "system" fn extensions() -> *const c_char {
    EXTENSIONS.as_ptr()
}

/// Unlike Windows' own, it needs no current context and also knows GL 1.1.
#[unsafe(export_name = "wglGetProcAddress")]
extern "system" fn get_proc_address(name: Text) -> Function {
    call(|| {
        let name = name.as_str();
        let of_wgl = functions! { name;
            "wglGetExtensionsStringARB" => extensions_of_dc,
            "wglGetExtensionsStringEXT" => extensions,
            "wglChoosePixelFormatARB" => choice::choose_by_attributes,
            "wglGetPixelFormatAttribivARB" => format::get_integers,
            "wglGetPixelFormatAttribfvARB" => format::get_floats,
            "wglCreateContextAttribsARB" => context::create_with_attributes,
            "wglMakeContextCurrentARB" => context::make_current_with_read,
            "wglGetCurrentReadDCARB" => context::current_read_dc,
            "wglCreatePbufferARB" => pbuffer::create,
            "wglDestroyPbufferARB" => pbuffer::destroy,
            "wglGetPbufferDCARB" => pbuffer::get_dc,
            "wglReleasePbufferDCARB" => pbuffer::release_dc,
            "wglQueryPbufferARB" => pbuffer::query,
            "wglBindTexImageARB" => pbuffer::bind_tex_image,
            "wglReleaseTexImageARB" => pbuffer::release_tex_image,
            "wglSetPbufferAttribARB" => pbuffer::set_attributes,
            "wglCreateBufferRegionARB" => buffer_region::create,
            "wglDeleteBufferRegionARB" => buffer_region::delete,
            "wglSaveBufferRegionARB" => buffer_region::save,
            "wglRestoreBufferRegionARB" => buffer_region::restore,
            "wglSwapIntervalEXT" => swap::set_interval,
            "wglGetSwapIntervalEXT" => swap::get_interval,
        };
        let mut found = [of_wgl, crate::gl::function(name)].into_iter();
        found.find(|it| !it.is_null()).ok_or(Error::ProcNotFound)
    })
}

/// Windows' software renderer has extensions of its own here. rigl has no such second renderer.
#[unsafe(export_name = "wglGetDefaultProcAddress")]
extern "system" fn get_default_proc_address(_: Text) -> Function {
    call(|| Err(Error::ProcNotFound))
}
