//! The rules of EGL 1.4 that hold on any window system: configs, and the attributes of contexts and
//! surfaces. The driver and the guest's EGL share them. The comments cite the specification.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod config;
mod context;
mod surface;

use khronos_egl::Error;
use rigl_hal::GpuError;

pub use self::{config::*, context::*, surface::*};

pub fn require(rule: bool, error: Error) -> Result<(), Error> {
    if rule { Ok(()) } else { Err(error) }
}

pub fn gpu_error(error: GpuError) -> Error {
    match error {
        GpuError::SurfaceLost => Error::BadNativeWindow,
        GpuError::DeviceLost => Error::ContextLost,
        GpuError::OutOfMemory | GpuError::Failed(_) => Error::BadAlloc,
    }
}
