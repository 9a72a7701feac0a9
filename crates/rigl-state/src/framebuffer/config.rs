//! The buffers that a window system provides (4.2.1).

use rigl_hal::Format;

use crate::{
    gl,
    pixel::{Base, InternalFormat},
};

/// The buffers that a drawable has. Colour has 8 bits in each channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DrawableConfig {
    pub alpha: bool,
    /// 0, 16 or 24. With stencil, 16 becomes 24.
    pub depth_bits: u8,
    /// 0 or 8.
    pub stencil_bits: u8,
    pub accumulation: bool,
    /// 0 or 1 for no multisampling. Others become the nearest count that the device has.
    pub samples: u32,
    pub double_buffered: bool,
}

impl DrawableConfig {
    pub fn color_format(&self) -> InternalFormat {
        if self.alpha {
            InternalFormat::RGBA8
        } else {
            InternalFormat::RGB8
        }
    }

    pub fn depth_stencil_format(&self) -> Option<InternalFormat> {
        let (name, base, storage) = match (self.depth_bits, self.stencil_bits) {
            (0, 0) => return None,
            (0, _) => (gl::STENCIL_INDEX8, Base::Stencil, Format::DepthStencil),
            (..=16, 0) => (gl::DEPTH_COMPONENT16, Base::Depth, Format::Depth16),
            (_, 0) => (gl::DEPTH_COMPONENT24, Base::Depth, Format::DepthStencil),
            _ => (
                gl::DEPTH24_STENCIL8,
                Base::DepthStencil,
                Format::DepthStencil,
            ),
        };
        Some(InternalFormat::new(name, base, storage))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Front,
    Back,
}

/// What GL is told of an accumulation buffer. Its values are floats, which are finer.
pub const ACCUMULATION_BITS: u32 = 16;
