//! The buffers that a window system provides (4.2.1).

use rigl_hal::Format;

use crate::{
    gl,
    pixel::{Base, InternalFormat},
};

/// Which APIs convert colours to sRGB as they draw. Desktop GL does only while `FRAMEBUFFER_SRGB`
/// is on, and ES has no such switch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SrgbUse {
    #[default]
    None,
    DesktopGl,
    All,
}

/// The buffers that a drawable has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DrawableConfig {
    /// Colour is said to have 5, 6 and 5 bits, for programs that accept no other config. It is
    /// stored with 8 all the same.
    pub rgb565: bool,
    pub alpha: bool,
    pub srgb: SrgbUse,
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
    /// Red, green and blue, as the program is told.
    pub fn color_bits(&self) -> [u8; 3] {
        if self.rgb565 { [5, 6, 5] } else { [8; 3] }
    }

    pub fn color_format(&self) -> InternalFormat {
        match (self.alpha, self.srgb != SrgbUse::None) {
            (true, false) => InternalFormat::RGBA8,
            (false, false) => InternalFormat::RGB8,
            (true, true) => InternalFormat {
                name: gl::SRGB8_ALPHA8,
                ..InternalFormat::RGBA8
            },
            (false, true) => InternalFormat {
                name: gl::SRGB8,
                ..InternalFormat::RGB8
            },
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
