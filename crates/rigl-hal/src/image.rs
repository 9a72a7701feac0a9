//! Images, and the commands that move their texels.

use crate::{Filter, Format, ImageId};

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
