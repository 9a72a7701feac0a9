//! The three APIs that rigl offers.

use crate::{
    error::{GlError, GlResult, require},
    gl,
};

/// A kind of GL context.
// The discriminants are the bits of the command tables' API sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Api {
    /// Desktop OpenGL.
    #[default]
    Gl = 1,
    /// OpenGL ES 1.1.
    Gles1 = 2,
    /// OpenGL ES 2.0.
    Gles2 = 4,
}

impl Api {
    /// The major and minor version that rigl offers, if it offers this API.
    pub fn version(self) -> Option<(u32, u32)> {
        match self {
            Self::Gl => Some((2, 1)),
            Self::Gles1 => Some((1, 1)),
            Self::Gles2 => Some((2, 0)),
        }
    }

    /// Checks an enum that a command was given. The APIs share their commands, so this is what
    /// keeps desktop GL's enums out of ES.
    #[inline]
    pub fn check_enum(self, value: u32) -> GlResult {
        const ES_VERSIONS: fn(u32) -> u8 = include!(concat!(env!("OUT_DIR"), "/es_enums.rs"));
        let is_known = self == Self::Gl || ES_VERSIONS(value) & self as u8 != 0;
        // Mesa answers this query in ES 2.0, and code that is shared with desktop GL makes it.
        let is_tolerated = value == gl::MAX_CLIP_PLANES;
        require(
            is_known || is_tolerated,
            GlError::enumerant("this context's API has no such enum"),
        )
    }
}
