//! The ways in which an image can store its texels.

use crate::{Aspect, Aspects};

/// Colour texels cross the interface as stored, in host byte order. A channel that a format lacks
/// reads as 0, or as 1 if it is alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Rgba8,
    /// Decoded when it is sampled or blitted from, and encoded when it is blitted to.
    Rgba8Srgb,
    Rgba16,
    Rgba16Float,
    Rgba32Float,
    R8,
    Rg8,
    R16,
    Rg16,
    R16Float,
    Rg16Float,
    R32Float,
    Rg32Float,
    Depth16,
    /// At least 24 bits of depth, and 8 of stencil.
    DepthStencil,
    /// The same with a float for depth, if the device has that.
    FloatDepthStencil,
    Bgra8,
    /// This and the next three are shorts, and name their fields from the highest bit.
    Rgb565,
    Bgra4444,
    Rgba5551,
    Argb1555,
    /// With one bit of alpha.
    Bc1,
    Bc2,
    Bc3,
    Bc1Srgb,
    Bc2Srgb,
    Bc3Srgb,
    Bc4,
    Bc5,
    Bc4Signed,
    Bc5Signed,
}

impl Format {
    /// In the order of their numbers.
    pub const ALL: [Self; 31] = {
        use Format::*;
        [
            Rgba8,
            Rgba8Srgb,
            Rgba16,
            Rgba16Float,
            Rgba32Float,
            R8,
            Rg8,
            R16,
            Rg16,
            R16Float,
            Rg16Float,
            R32Float,
            Rg32Float,
            Depth16,
            DepthStencil,
            FloatDepthStencil,
            Bgra8,
            Rgb565,
            Bgra4444,
            Rgba5551,
            Argb1555,
            Bc1,
            Bc2,
            Bc3,
            Bc1Srgb,
            Bc2Srgb,
            Bc3Srgb,
            Bc4,
            Bc5,
            Bc4Signed,
            Bc5Signed,
        ]
    };

    /// The size of a block of 4×4 texels, if the format has those. They cross the interface as they
    /// are, so a region starts and ends at a block or at its level's edge.
    pub fn block_bytes(self) -> Option<usize> {
        use Format::*;
        match self {
            Bc1 | Bc1Srgb | Bc4 | Bc4Signed => Some(8),
            Bc2 | Bc3 | Bc2Srgb | Bc3Srgb | Bc5 | Bc5Signed => Some(16),
            _ => None,
        }
    }

    /// Whether it exists to hold pixels as programs pack them.
    pub fn is_packed(self) -> bool {
        use Format::*;
        matches!(self, Bgra8 | Rgb565 | Bgra4444 | Rgba5551 | Argb1555)
    }

    /// Such an image is never drawn or blitted to. One of blocks is not blitted from either, and is
    /// undefined until it is written.
    pub fn is_texture_only(self) -> bool {
        self.is_packed() || self.block_bytes().is_some()
    }

    pub fn is_float_32(self) -> bool {
        matches!(self, Self::R32Float | Self::Rg32Float | Self::Rgba32Float)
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
            Self::DepthStencil | Self::FloatDepthStencil => Aspects::DEPTH | Aspects::STENCIL,
            _ => Aspects::COLOR,
        }
    }

    /// The size of one aspect of a texel as it crosses the interface, or for blocks as decoded.
    pub fn texel_bytes(self, aspect: Aspect) -> usize {
        use Format::*;
        match self {
            _ if aspect == Aspect::Stencil => 1,
            R8 => 1,
            Rg8 | R16 | R16Float | Rgb565 | Bgra4444 | Rgba5551 | Argb1555 => 2,
            Rgba16 | Rgba16Float | Rg32Float => 8,
            Rgba32Float => 16,
            _ => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormatSet(u64);

impl FormatSet {
    pub fn contains(self, format: Format) -> bool {
        self.0 >> format as u32 & 1 != 0
    }
}

impl FromIterator<Format> for FormatSet {
    fn from_iter<I: IntoIterator<Item = Format>>(formats: I) -> Self {
        Self((formats.into_iter()).fold(0, |bits, format| bits | 1 << format as u32))
    }
}
