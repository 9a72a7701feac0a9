//! What can go wrong outside GL's own commands.

use rigl_hal::GpuError;
use rigl_vk::DeviceError;

/// An error of a device, surface or context. GL's commands report theirs through
/// [`Context::get_error`](crate::Context::get_error).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No Vulkan device could be opened. The message says what to install.
    #[error("{0}")]
    NoDevice(String),
    /// An option or an environment variable has a value that makes no sense.
    #[error("{0}")]
    BadSetting(String),
    /// rigl does not offer this API.
    #[error("rigl does not offer this API")]
    UnsupportedApi,
    /// A surface or share group was made on another device.
    #[error("the object belongs to another device")]
    WrongDevice,
    /// The context has no surface.
    #[error("the context has no surface")]
    NoSurface,
    /// Memory ran out, or a surface is larger than the device allows.
    #[error("out of memory")]
    OutOfMemory,
    /// The device has failed for good.
    #[error("the Vulkan device was lost")]
    DeviceLost,
    /// The window is gone.
    #[error("the window is gone")]
    SurfaceLost,
    /// Anything else.
    #[error("{0}")]
    Other(String),
}

impl Error {
    pub(crate) fn from_gpu(error: GpuError) -> Self {
        match error {
            GpuError::OutOfMemory => Self::OutOfMemory,
            GpuError::DeviceLost => Self::DeviceLost,
            GpuError::SurfaceLost => Self::SurfaceLost,
            GpuError::Failed(cause) => Self::Other(cause),
        }
    }

    pub(crate) fn from_device(error: DeviceError) -> Self {
        match error {
            DeviceError::BadVariable { .. } => Self::BadSetting(error.to_string()),
            _ => Self::NoDevice(error.to_string()),
        }
    }
}
