//! Selecting the colour buffers for writing (4.2.1) and for reading (4.3.2).

use rigl_hal::MAX_COLOR_TARGETS;

use super::drawable::Side;
use crate::{
    decode::numbered,
    error::{GlError, GlResult},
    gl,
};

/// The enums that the program chose. Each framebuffer has its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection {
    pub draw: [u32; MAX_COLOR_TARGETS],
    pub read: u32,
}

impl Selection {
    pub(super) fn only(buffer: u32) -> Self {
        Self { draw: std::array::from_fn(|i| if i == 0 { buffer } else { gl::NONE }), read: buffer }
    }

    pub(super) fn of_window(double_buffered: bool) -> Self {
        Self::only(if double_buffered { gl::BACK } else { gl::FRONT })
    }
}

impl Default for Selection {
    fn default() -> Self {
        Self::only(gl::NONE)
    }
}

/// What such an enum names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ColorBuffer {
    None,
    Side(Side),
    BothSides,
    Attachment(usize),
    /// A right or auxiliary buffer, which no framebuffer has.
    Absent,
}

impl ColorBuffer {
    pub fn from_gl(raw: u32) -> GlResult<Self> {
        Ok(match raw {
            gl::NONE => Self::None,
            gl::FRONT | gl::FRONT_LEFT => Self::Side(Side::Front),
            gl::BACK | gl::BACK_LEFT => Self::Side(Side::Back),
            gl::LEFT | gl::FRONT_AND_BACK => Self::BothSides,
            gl::RIGHT | gl::FRONT_RIGHT | gl::BACK_RIGHT | gl::AUX0..=gl::AUX3 => Self::Absent,
            _ => match numbered(raw, gl::COLOR_ATTACHMENT0, 32) {
                Some(index @ ..MAX_COLOR_TARGETS) => Self::Attachment(index),
                Some(_) => Self::Absent,
                None => return Err(GlError::enumerant("no such colour buffer")),
            },
        })
    }

    /// The one side that this stands for. Reading from both reads the front.
    pub fn side(self) -> Option<Side> {
        match self {
            Self::Side(side) => Some(side),
            Self::BothSides => Some(Side::Front),
            _ => None,
        }
    }
}
