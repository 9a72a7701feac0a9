//! Gives the resolution scale to the textures that are drawn or copied to.
//!
//! All levels of a texture's chain have one scale. The program goes on seeing its own sizes, as
//! what it writes is enlarged, and what it reads is the texel at each pixel's centre.

use rigl_state::{error::GlResult, scale::Scale, texture::Texture};

use super::{TextureOnDevice, level_to_overwrite, upload_level};
use crate::{
    device::{Device, Encoder},
    image::Surface,
};

/// One flat image of a texture.
#[derive(Clone, Copy)]
pub struct TextureSlice<'a> {
    pub texture: &'a Texture,
    /// The level and the face.
    pub place: (u32, u32),
    pub slice: u32,
}

impl TextureSlice<'_> {
    /// The scale at which it would best be drawn to.
    pub fn best_scale(self, device: &Device) -> Scale {
        if device.scale() == Scale::ONE
            || device.settings().unscaled_textures
            || !self.texture.target.can_be_scaled()
        {
            return Scale::ONE;
        }
        TextureOnDevice::visit(self.texture, |definition, on_device| {
            on_device.storage.best_scale(device, definition, self.place)
        })
    }

    /// Returns the scale that it then has, which is this one or 1.
    pub fn rescale(self, encoder: Encoder<'_>, scale: Scale) -> GlResult<Scale> {
        let mut has_moved = false;
        let got = TextureOnDevice::visit(self.texture, |definition, on_device| {
            let storage = &mut on_device.storage;
            if scale == Scale::ONE && storage.scale() == Scale::ONE {
                return Ok(scale);
            }
            let before = storage.chain_image();
            let got = storage.place_at(encoder, definition, self.place, scale);
            has_moved = storage.chain_image() != before;
            got
        });
        if has_moved {
            self.texture.note_move();
        }
        got
    }

    pub fn surface_to_read(self, encoder: Encoder<'_>) -> GlResult<Surface> {
        let (level, face) = self.place;
        let mut image = upload_level(encoder, self.texture, level, face)?;
        if !image.has_its_scale() {
            self.rescale(encoder, Scale::ONE)?;
            image = upload_level(encoder, self.texture, level, face)?;
        }
        Ok(image.slice(self.slice))
    }

    /// Comes after [`Self::rescale`].
    pub fn surface_to_draw(self, encoder: Encoder<'_>) -> GlResult<Surface> {
        Ok(level_to_overwrite(encoder, self.texture, self.place)?.slice(self.slice))
    }

    /// A copy from an unscaled image has no detail to keep, so it gives no scale to a texture.
    pub fn surface_to_copy_to(self, encoder: Encoder<'_>, source: &Surface) -> GlResult<Surface> {
        let own = TextureOnDevice::visit(self.texture, |_, it| it.storage.scale());
        if own.max(source.scale) != Scale::ONE {
            self.rescale(encoder, self.best_scale(encoder.device))?;
        }
        self.surface_to_draw(encoder)
    }
}
