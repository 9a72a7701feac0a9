//! Errors, and their translation from Vulkan's.

use ash::vk;
use rigl_hal::{GpuError, GpuResult};

use crate::os::{HOW_TO_GET_DEVICE, HOW_TO_GET_LOADER, HOW_TO_GET_VALIDATION};

/// Why no device could be opened. The messages say what to install.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DeviceError {
    #[error("the Vulkan loader is missing ({0}); {HOW_TO_GET_LOADER}")]
    NoLoader(String),
    #[error("the system has only Vulkan 1.0, and rigl needs 1.1; update the GPU's driver")]
    OldLoader,
    #[error("there is no Vulkan device; {HOW_TO_GET_DEVICE}")]
    NoDevice,
    #[error("no Vulkan device is usable: {0}; {HOW_TO_GET_DEVICE}")]
    NoUsableDevice(String),
    #[error("no Vulkan device matches `{selector}`; the devices are {devices}")]
    NoMatch { selector: String, devices: String },
    #[error("the Khronos validation layer is missing; {HOW_TO_GET_VALIDATION}")]
    NoValidationLayer,
    #[error("the host's Vulkan device was made without features that rigl needs: {0}")]
    NotEnabled(String),
    #[error("{variable} is `{value}`, but has to be {expected}")]
    BadVariable {
        variable: &'static str,
        value: String,
        expected: String,
    },
    #[error("Vulkan failed to start: {0}")]
    Failed(#[from] GpuError),
}

pub(crate) trait OrGpuError<T> {
    fn or_gpu_error(self) -> GpuResult<T>;
}

impl<T> OrGpuError<T> for Result<T, vk::Result> {
    fn or_gpu_error(self) -> GpuResult<T> {
        self.map_err(gpu_error)
    }
}

impl<T> OrGpuError<T> for gpu_allocator::Result<T> {
    fn or_gpu_error(self) -> GpuResult<T> {
        use gpu_allocator::AllocationError as Error;
        self.map_err(|error| match error {
            Error::OutOfMemory | Error::FailedToMap(_) => GpuError::OutOfMemory,
            // The allocator has no case for this result of `vkAllocateMemory`.
            Error::Internal(cause) if cause.contains("OUT_OF_HOST_MEMORY") => GpuError::OutOfMemory,
            other => GpuError::Failed(other.to_string()),
        })
    }
}

pub(crate) fn gpu_error(result: vk::Result) -> GpuError {
    match result {
        vk::Result::ERROR_OUT_OF_HOST_MEMORY
        | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
        | vk::Result::ERROR_OUT_OF_POOL_MEMORY
        | vk::Result::ERROR_FRAGMENTED_POOL
        | vk::Result::ERROR_TOO_MANY_OBJECTS => GpuError::OutOfMemory,
        vk::Result::ERROR_DEVICE_LOST => GpuError::DeviceLost,
        vk::Result::ERROR_SURFACE_LOST_KHR => GpuError::SurfaceLost,
        other => GpuError::Failed(format!("Vulkan returned {other:?}")),
    }
}

/// The caller broke a rule of the interface.
#[cold]
pub(crate) fn misuse(fault: &str) -> GpuError {
    GpuError::Failed(fault.to_owned())
}

pub(crate) fn require(rule: bool, fault: &str) -> GpuResult {
    if rule { Ok(()) } else { Err(misuse(fault)) }
}
