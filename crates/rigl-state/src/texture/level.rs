//! One image of a texture: a level, or one face of a cube's level.

use rigl_hal::{Aspect, Capabilities};
use rigl_shader::TextureTarget;

use super::{EncodedImage, EsFormat, ImageName, WHOLE_IMAGES_ONLY, dimensions, max_texture_size};
pub use crate::pixel::LevelTexels;
use crate::{
    decode::decode,
    error::{GlError, GlResult, require},
    limits::MAX_TEXTURE_BYTES,
    pixel::{InternalFormat, Pixels, pixel_count},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LevelShape {
    pub format: InternalFormat,
    /// Without the border, which is not stored.
    pub size: [u32; 3],
    /// The border's width along each axis.
    pub border: [u32; 3],
}

impl LevelShape {
    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    /// The memory that the image takes if it is not compressed.
    pub fn bytes(&self) -> usize {
        let texel_bytes = self.format.layout(self.format.aspects()[0]).pixel_bytes();
        pixel_count(self.size).saturating_mul(texel_bytes)
    }

    pub fn size_with_border(&self) -> [u32; 3] {
        [0, 1, 2].map(|axis| self.size[axis] + 2 * self.border[axis])
    }

    /// The levels from this one, at `level`, down to one texel or to `max_level`.
    pub fn mipmaps(self, level: u32, max_level: u32) -> impl Iterator<Item = (u32, Self)> {
        let steps = (0..chain_length(self.size)).take_while(move |step| level + step <= max_level);
        steps.map(move |step| {
            (
                level + step,
                Self {
                    size: halved(self.size, step),
                    ..self
                },
            )
        })
    }
}

pub fn halved(size: [u32; 3], times: u32) -> [u32; 3] {
    size.map(|side| side.unbounded_shr(times).max(1))
}

/// The number of levels from this size down to one texel.
pub fn chain_length(size: [u32; 3]) -> u32 {
    size.into_iter().fold(1, u32::max).ilog2() + 1
}

pub const NO_IMAGE: GlError = GlError::operation("the texture has no image at that level");

impl LevelShape {
    /// Checks the shape of a new image. A proxy that is merely too large has none.
    pub fn new(
        limits: &Capabilities,
        ImageName { target, level }: ImageName,
        format: InternalFormat,
        size: [i32; 3],
        border: i32,
    ) -> GlResult<Option<Self>> {
        use TextureTarget::*;
        let outer = decode_size(size)?;
        let texture = target.texture;
        let widest = if texture == Rectangle { 0 } else { 1 };
        require(
            (0..=widest).contains(&border),
            GlError::value("the border cannot be so wide"),
        )?;
        let border = [0, 1, 2].map(|axis| {
            if axis < dimensions(texture) {
                border as u32
            } else {
                0
            }
        });
        let has_room = (0..3).all(|axis| outer[axis] >= 2 * border[axis]);
        require(
            has_room,
            GlError::value("the image is smaller than its border"),
        )?;
        require(
            texture != Cube || outer[0] == outer[1],
            GlError::value("a face is not square"),
        )?;
        let is_deep_volume = texture == D3 && format.has(Aspect::Depth);
        require(
            !is_deep_volume,
            GlError::operation("a volume cannot have depth images"),
        )?;
        if format.compression.is_some() {
            require(
                matches!(texture, D2 | Cube),
                GlError::enumerant("the target has no compressed formats"),
            )?;
            require(
                border == [0; 3],
                GlError::operation("a compressed image has no border"),
            )?;
        }

        let size = [0, 1, 2].map(|axis| outer[axis] - 2 * border[axis]);
        let shape = Self {
            format,
            size,
            border,
        };
        let fits = size
            .iter()
            .all(|&side| side <= max_texture_size(limits, texture) >> level);
        let supported = require(fits, GlError::value("the image is too large")).and(require(
            shape.bytes() <= MAX_TEXTURE_BYTES,
            GlError::out_of_memory("an image is at most 2 GiB"),
        ));
        match supported {
            Ok(()) => Ok(Some(shape)),
            Err(_) if target.is_proxy => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Checks a box that a command would replace. It may have no interior.
    pub fn interior(&self, offset: [i32; 3], size: [u32; 3]) -> GlResult<Option<Interior>> {
        require(
            EsFormat::from_gl(self.format.name).is_none(),
            WHOLE_IMAGES_ONLY,
        )?;
        let mut interior = Interior {
            skip: [0; 3],
            offset: [0; 3],
            size,
        };
        let mut is_in_blocks = true;
        for axis in 0..3 {
            let [side, border] = [self.size[axis], self.border[axis]].map(i64::from);
            let start = i64::from(offset[axis]);
            let end = start + i64::from(size[axis]);
            let fits = start >= -border && end <= side + border;
            require(fits, GlError::value("the region reaches outside the image"))?;
            is_in_blocks &= start % 4 == 0 && (end % 4 == 0 || end == side);
            interior.skip[axis] = (start.max(0) - start) as u32;
            interior.offset[axis] = start.max(0) as u32;
            interior.size[axis] = (end.min(side) - start.max(0)).max(0) as u32;
        }
        let splits_blocks = self.format.compression.is_some() && !is_in_blocks;
        require(
            !splits_blocks,
            GlError::operation("the region splits compressed blocks"),
        )?;
        Ok(Some(interior).filter(|interior| !interior.size.contains(&0)))
    }
}

/// The part of a program's box that lies within an image's border.
#[derive(Clone, Copy, Debug)]
pub struct Interior {
    /// Where it starts in the box.
    pub skip: [u32; 3],
    /// Where it starts in the image.
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

pub fn decode_size(size: [i32; 3]) -> GlResult<[u32; 3]> {
    Ok([decode(size[0])?, decode(size[1])?, decode(size[2])?])
}

#[derive(Debug)]
pub struct Level {
    pub shape: LevelShape,
    /// The truth about an indexed image. The device has it only as colours.
    pub indices: Option<Pixels>,
    /// What the program gave for an image in one of ES's formats. Save states keep only this.
    pub encoded: Option<EncodedImage>,
}

/// An image that is about to be defined.
pub struct NewImage {
    pub level: Level,
    pub texels: LevelTexels,
}

impl NewImage {
    pub fn zeroed(shape: LevelShape) -> Self {
        Self {
            level: Level {
                shape,
                indices: None,
                encoded: None,
            },
            texels: LevelTexels::default(),
        }
    }

    pub fn from_blocks(shape: LevelShape, blocks: Vec<u8>) -> Self {
        let mut image = Self::zeroed(shape);
        image.texels.blocks = Some(blocks);
        image
    }
}
