//! Images, and the commands that move their texels.

use crate::{Filter, ImageId};

/// How an image stores a texel. Colour texels cross the interface as stored, in host byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Rgba8,
    /// Decoded when sampled and blitted. Drawing stores values as given, as in GL 2.1.
    Rgba8Srgb,
    Rgba16,
    Rgba16Float,
    Rgba32Float,
    Depth16,
    /// At least 24 bits of depth, and 8 of stencil.
    DepthStencil,
    R8,
    Rg8,
    R16,
    Rg16,
    /// With one bit of alpha.
    Bc1,
    Bc2,
    Bc3,
    Bc1Srgb,
    Bc2Srgb,
    Bc3Srgb,
}

impl Format {
    /// The size of a block of 4×4 texels, if the format has those. They cross the interface as they
    /// are, so a region starts and ends at a block or at its level's edge.
    pub fn block_bytes(self) -> Option<usize> {
        match self {
            Self::Bc1 | Self::Bc1Srgb => Some(8),
            Self::Bc2 | Self::Bc3 | Self::Bc2Srgb | Self::Bc3Srgb => Some(16),
            _ => None,
        }
    }

    /// Such an image is never drawn to or blitted. One of blocks is undefined until it is written.
    pub fn is_texture_only(self) -> bool {
        matches!(self, Self::R8 | Self::Rg8 | Self::R16 | Self::Rg16)
            || self.block_bytes().is_some()
    }

    /// The size of one aspect of a box of texels as it crosses the interface.
    pub fn region_bytes(self, size: [u32; 3], aspect: Aspect) -> usize {
        let [width, height, depth] = size;
        let (units, unit_bytes) = match self.block_bytes() {
            Some(bytes) => ([width.div_ceil(4), height.div_ceil(4), depth], bytes),
            None => (size, self.texel_bytes(aspect)),
        };
        units.into_iter().fold(unit_bytes, |bytes, side| {
            bytes.saturating_mul(side as usize)
        })
    }

    pub fn aspects(self) -> Aspects {
        match self {
            Self::Depth16 => Aspects::DEPTH,
            Self::DepthStencil => Aspects::DEPTH | Aspects::STENCIL,
            _ => Aspects::COLOR,
        }
    }

    /// The size of one aspect of a texel as it crosses the interface, or for blocks as decoded.
    pub fn texel_bytes(self, aspect: Aspect) -> usize {
        match (aspect, self) {
            (Aspect::Stencil, _) | (_, Self::R8) => 1,
            (_, Self::Rg8 | Self::R16) => 2,
            (Aspect::Color, Self::Rgba16 | Self::Rgba16Float) => 8,
            (Aspect::Color, Self::Rgba32Float) => 16,
            (Aspect::Color | Aspect::Depth, _) => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aspect {
    Color,
    /// Crosses the interface as an `f32` from 0 to 1, whatever the format.
    Depth,
    /// Crosses the interface as a `u8`.
    Stencil,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Aspects: u8 {
        const COLOR = 1;
        const DEPTH = 2;
        const STENCIL = 4;
    }
}

/// There is no 1D shape: a 1D texture is a flat image of height 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Flat,
    Volume,
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageDescription {
    pub shape: Shape,
    pub format: Format,
    /// Width, height and depth of level 0. The depth is 1 unless the shape is a volume.
    pub size: [u32; 3],
    pub levels: u32,
    pub samples: u32,
}

/// A box within one level. The third coordinate is a volume's slice or a cube's face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageRegion {
    pub image: ImageId,
    pub level: u32,
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

/// Both regions lie within their images, and they do not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blit {
    pub from: ImageRegion,
    pub to: ImageRegion,
    pub mirror: [bool; 2],
    pub filter: Filter,
}
