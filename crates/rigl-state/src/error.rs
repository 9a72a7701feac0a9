//! GL errors (2.5).

use rigl_hal::GpuError;

use crate::gl;

/// An error code for `glGetError`, and a reason for the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{}: {reason}", self.code_name())]
pub struct GlError {
    pub code: u32,
    pub reason: &'static str,
}

pub type GlResult<T = ()> = Result<T, GlError>;

impl GlError {
    pub const fn enumerant(reason: &'static str) -> Self {
        Self {
            code: gl::INVALID_ENUM,
            reason,
        }
    }

    pub const fn value(reason: &'static str) -> Self {
        Self {
            code: gl::INVALID_VALUE,
            reason,
        }
    }

    pub const fn operation(reason: &'static str) -> Self {
        Self {
            code: gl::INVALID_OPERATION,
            reason,
        }
    }

    pub const fn framebuffer(reason: &'static str) -> Self {
        Self {
            code: gl::INVALID_FRAMEBUFFER_OPERATION,
            reason,
        }
    }

    pub const fn overflow(reason: &'static str) -> Self {
        Self {
            code: gl::STACK_OVERFLOW,
            reason,
        }
    }

    pub const fn underflow(reason: &'static str) -> Self {
        Self {
            code: gl::STACK_UNDERFLOW,
            reason,
        }
    }

    pub const fn out_of_memory(reason: &'static str) -> Self {
        Self {
            code: gl::OUT_OF_MEMORY,
            reason,
        }
    }

    pub const fn table_too_large(reason: &'static str) -> Self {
        Self {
            code: gl::TABLE_TOO_LARGE,
            reason,
        }
    }

    pub fn code_name(&self) -> &'static str {
        match self.code {
            gl::INVALID_ENUM => "GL_INVALID_ENUM",
            gl::INVALID_VALUE => "GL_INVALID_VALUE",
            gl::INVALID_OPERATION => "GL_INVALID_OPERATION",
            gl::INVALID_FRAMEBUFFER_OPERATION => "GL_INVALID_FRAMEBUFFER_OPERATION",
            gl::STACK_OVERFLOW => "GL_STACK_OVERFLOW",
            gl::STACK_UNDERFLOW => "GL_STACK_UNDERFLOW",
            gl::TABLE_TOO_LARGE => "GL_TABLE_TOO_LARGE",
            _ => "GL_OUT_OF_MEMORY",
        }
    }
}

pub const UNKNOWN_PARAMETER: GlError = GlError::enumerant("no such parameter");

#[inline]
pub fn require(condition: bool, error: GlError) -> GlResult {
    if condition { Ok(()) } else { Err(error) }
}

/// `OUT_OF_MEMORY` is the only error after which GL lets results be undefined.
impl From<GpuError> for GlError {
    #[cold]
    fn from(error: GpuError) -> Self {
        Self::out_of_memory(match error {
            GpuError::OutOfMemory => "the device is out of memory",
            GpuError::DeviceLost => "the Vulkan device was lost",
            GpuError::SurfaceLost => "the window is gone",
            GpuError::Failed(cause) => {
                log::error!("{cause}");
                "the device failed"
            }
        })
    }
}

impl From<std::collections::TryReserveError> for GlError {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::out_of_memory("the host is out of memory")
    }
}

/// A zeroed vector whose size the program chose, so that failure must not abort.
pub fn try_zeroed<T: bytemuck::Pod>(length: usize) -> GlResult<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(length)
        .map_err(|()| GlError::out_of_memory("the host is out of memory"))
}
