//! Which matrix the matrix commands change.

use super::PaletteIndex;
use crate::{
    decode::{GlEnum, numbered},
    error::GlError,
    gl,
    limits::{
        MAX_MATRIX_STACK_DEPTH, MAX_PALETTE_STACK_DEPTH, MAX_PROGRAM_MATRICES, MAX_VERTEX_UNITS,
    },
};

const MODELVIEWS: [u32; MAX_VERTEX_UNITS] = [
    gl::MODELVIEW,
    gl::MODELVIEW1_ARB,
    gl::MODELVIEW2_ARB,
    gl::MODELVIEW3_ARB,
];

const MATRIX0_ARB: u32 = 0x88C0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixMode {
    Modelview(u8),
    Projection,
    Texture,
    Color,
    Palette,
    Program(u8),
    /// NV_vertex_program's name for a program matrix.
    Tracking(u8),
}

impl GlEnum for MatrixMode {
    const UNKNOWN: GlError = GlError::enumerant("no such matrix mode");

    fn from_gl(raw: u32) -> Option<Self> {
        match raw {
            gl::PROJECTION => Some(Self::Projection),
            gl::TEXTURE => Some(Self::Texture),
            gl::COLOR => Some(Self::Color),
            gl::MATRIX_PALETTE_ARB => Some(Self::Palette),
            _ => match MODELVIEWS.iter().position(|&name| name == raw) {
                Some(unit) => Some(Self::Modelview(unit as u8)),
                None => {
                    let index = |first| numbered(raw, first, MAX_PROGRAM_MATRICES).map(|i| i as u8);
                    (index(MATRIX0_ARB).map(Self::Program))
                        .or(index(gl::MATRIX0_NV).map(Self::Tracking))
                }
            },
        }
    }

    fn to_gl(self) -> u32 {
        match self {
            Self::Modelview(unit) => MODELVIEWS[usize::from(unit)],
            Self::Projection => gl::PROJECTION,
            Self::Texture => gl::TEXTURE,
            Self::Color => gl::COLOR,
            Self::Palette => gl::MATRIX_PALETTE_ARB,
            Self::Program(index) => MATRIX0_ARB + u32::from(index),
            Self::Tracking(index) => gl::MATRIX0_NV + u32::from(index),
        }
    }
}

/// One stack: a [`MatrixMode`] together with the active texture unit or the current palette entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelectedMatrix {
    Modelview(usize),
    Projection,
    Texture(usize),
    Color,
    Palette(PaletteIndex),
    Program(usize),
}

impl MatrixMode {
    /// The most matrices that a stack of this kind holds.
    pub fn max_depth(self) -> usize {
        match self {
            Self::Palette => MAX_PALETTE_STACK_DEPTH,
            _ => MAX_MATRIX_STACK_DEPTH,
        }
    }
}
