//! How a shader sees an image.

use crate::{Compare, ImageId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    ClampToEdge,
    ClampToBorder,
    /// Needs [`Capabilities::mirror_clamp`](crate::Capabilities::mirror_clamp).
    MirrorClampToEdge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Zero,
    One,
}

impl Channel {
    /// The swizzle that changes nothing.
    pub const RGBA: [Self; 4] = [Self::Red, Self::Green, Self::Blue, Self::Alpha];

    /// What this selects from the result of a swizzle.
    pub fn after(self, swizzle: [Self; 4]) -> Self {
        swizzle.get(self as usize).copied().unwrap_or(self)
    }
}

/// None of the numbers is NaN, and each is within the device's limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub magnify: Filter,
    pub minify: Filter,
    /// `None` samples the first level only.
    pub mipmap: Option<Filter>,
    pub wrap: [Wrap; 3],
    pub lod_bias: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    pub anisotropy: f32,
    pub compare: Option<Compare>,
    /// Devices differ in whether the binding's swizzle applies to this, unless it is all 0 or all 1.
    pub border: [f32; 4],
    /// A cube is filtered across its edges. On some devices it always is.
    pub seamless: bool,
}

impl Sampler {
    pub const NEAREST: Self = Self {
        magnify: Filter::Nearest,
        minify: Filter::Nearest,
        mipmap: None,
        wrap: [Wrap::ClampToEdge; 3],
        lod_bias: 0.0,
        min_lod: 0.0,
        max_lod: 0.0,
        anisotropy: 1.0,
        compare: None,
        border: [0.0; 4],
        seamless: false,
    };
}

/// An image and its sampler, at bindings `2 * slot` and `2 * slot + 1` of set 1.
/// A depth image gives its depth, in red.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureBinding {
    pub slot: u32,
    pub image: ImageId,
    pub first_level: u32,
    pub levels: u32,
    /// Unless this is `None`, the image is seen as a flat one that has only this layer.
    pub layer: Option<u32>,
    pub swizzle: [Channel; 4],
    /// An sRGB image gives its values as they are stored.
    pub skips_decode: bool,
    pub sampler: Sampler,
}
