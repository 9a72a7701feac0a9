//! Why saving or restoring failed.

use rigl_hal::GpuError;

use crate::{error::GlError, gl};

/// Why a state could not be saved or restored. The running contexts are as they were.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not start as a save state does.
    #[error("this is not a rigl save state")]
    NotASnapshot,
    /// A later release of rigl wrote it.
    #[error("the save state has format {version}, which needs a newer rigl")]
    Newer {
        /// The format's version.
        version: u32,
    },
    /// Its end is missing.
    #[error("the save state is cut short")]
    Truncated,
    /// Its checksum or its length is wrong.
    #[error("the save state has been altered")]
    Altered,
    /// It is whole, but holds a value that GL or this device does not allow.
    #[error("the save state holds what is not allowed, at {0}")]
    Invalid(String),
    /// The contexts are not like those that were saved, or cannot be saved as they are.
    #[error("{0}")]
    Mismatch(&'static str),
    /// The buffer that it was to be written to is smaller than it.
    #[error("the save state needs a buffer of {needed} bytes")]
    BufferTooSmall {
        /// Its size.
        needed: usize,
    },
    /// The device ran out of memory or was lost.
    #[error("{0}")]
    Device(&'static str),
}

impl From<GlError> for SnapshotError {
    fn from(GlError { code, reason }: GlError) -> Self {
        if code == gl::OUT_OF_MEMORY {
            Self::Device(reason)
        } else {
            Self::Invalid(reason.into())
        }
    }
}

impl From<GpuError> for SnapshotError {
    fn from(error: GpuError) -> Self {
        GlError::from(error).into()
    }
}
