//! The part of mipmap generation (3.8.8) that needs no device: it defines the levels.

use std::ops::Range;

use rigl_shader::TextureTarget;

use super::{Level, NewImage, Texture, faces};
use crate::{
    decode::GlEnum,
    error::{GlError, GlResult, require},
    pixel::{Base, Pixels},
};

/// For each pixel of a smaller rectangle, the pixel at one corner of what it covers.
pub fn corner_pixels(pixels: &Pixels, size: [u32; 3], corner: [u32; 3]) -> GlResult<Pixels> {
    let last = pixels.size.map(|side| side - 1);
    pixels.gather(size, |at| {
        [0, 1, 2].map(|axis| (2 * at[axis] + corner[axis]).min(last[axis]))
    })
}

impl Texture {
    /// Checks `glGenerateMipmap`, and returns the faces.
    pub fn faces_to_mipmap(&self) -> GlResult<Range<u32>> {
        require(
            self.target != TextureTarget::Rectangle,
            TextureTarget::UNKNOWN,
        )?;
        let is_whole = self.target != TextureTarget::Cube
            || self.definition().base_shape(self.target).is_some();
        require(
            is_whole,
            GlError::operation("the cube's faces do not agree"),
        )?;
        Ok(0..faces(self.target))
    }

    /// Whether `GENERATE_MIPMAP` asks for new levels after this one has changed.
    pub fn mipmaps_follow(&self, level: u32) -> bool {
        let definition = self.definition();
        definition.parameters.generate_mipmap
            && level == definition.base_level()
            && self.target != TextureTarget::Rectangle
    }

    /// Defines the levels above the base level of one face. Returns those whose texels the renderer
    /// has to compute, each from the one before.
    pub fn define_mipmaps(&self, face: u32) -> GlResult<Range<u32>> {
        let mut contents = self.edit();
        let base_level = contents.definition.base_level();
        let max_level = contents.definition.max_level();
        let base = contents
            .definition
            .shape(base_level, face)
            .filter(|shape| !shape.is_empty());
        let Some(base) = base else { return Ok(0..0) };
        let mut levels = base_level + 1..base_level + 1;
        for (level, shape) in base.mipmaps(base_level, max_level).skip(1) {
            if contents.definition.shape(level, face) != Some(shape) {
                contents.define(level, face, Some(NewImage::zeroed(shape)));
            }
            // Indices cannot be averaged.
            let larger = contents
                .definition
                .level_mut(level - 1, face)?
                .indices
                .as_ref();
            let indices = larger
                .map(|it| corner_pixels(it, shape.size, [0; 3]))
                .transpose()?;
            *contents.definition.level_mut(level, face)? = Level {
                shape,
                indices,
                encoded: None,
            };
            levels.end = level + 1;
        }
        if let Base::Index(_) = base.format.base {
            contents.changes.has_new_indices = true;
            return Ok(0..0);
        }
        Ok(levels)
    }
}
