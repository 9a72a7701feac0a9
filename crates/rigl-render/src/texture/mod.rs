//! Textures on the device.

mod compact;
mod mipmap;
mod sampling;
mod shared_image;
mod storage;
mod stored_level;

use std::sync::Arc;

use rigl_hal::{Aspect, Shape};
use rigl_shader::TextureTarget;
use rigl_state::{
    error::GlResult,
    pixel::Pixels,
    texture::{ColorTable, Definition, Interior, Texture, TextureChanges},
};

pub use self::{compact::*, mipmap::*, sampling::*, shared_image::*, storage::*, stored_level::*};
use crate::{device::Encoder, image::LevelImage};

/// What the renderer keeps with a texture.
#[derive(Default)]
pub struct TextureOnDevice {
    pub storage: Storage,
    /// The colour table through which the device's copy of an indexed texture was made.
    expanded_with: Option<Arc<ColorTable>>,
    /// What a draw got last, or `None` if something has changed since.
    sampled: Option<Option<SampledTexture>>,
}

impl TextureOnDevice {
    /// Locks a texture, and visits it once its storage has caught up with its definition.
    #[inline]
    pub fn visit<T>(texture: &Texture, visit: impl FnOnce(&Definition, &mut Self) -> T) -> T {
        texture.visit_storage(|definition, changes, on_device: &mut Self| {
            if changes.is_edited {
                on_device.follow(texture.target, definition, std::mem::take(changes));
            }
            visit(definition, on_device)
        })
    }

    #[cold]
    fn follow(&mut self, target: TextureTarget, definition: &Definition, changes: TextureChanges) {
        self.sampled = None;
        if changes.has_new_indices {
            self.expanded_with = None;
        }
        self.storage.shape = image_shape(target);
        for ((level, face), planes) in changes.redefined {
            let image = definition.levels.get(&(level, face)).map(|defined| {
                let pending = if defined.is_from_blocks {
                    Pending::Blocks
                } else {
                    Pending::Planes(planes)
                };
                StoredLevel::new(defined.shape, pending)
            });
            self.storage.define(level, face, image);
        }
    }
}

pub fn image_shape(target: TextureTarget) -> Shape {
    match target {
        TextureTarget::D3 => Shape::Volume,
        TextureTarget::Cube => Shape::Cube,
        TextureTarget::D1 | TextureTarget::D2 | TextureTarget::Rectangle => Shape::Flat,
    }
}

/// Brings one of a texture's images onto the device, and returns where it is. It is not empty.
pub fn upload_level(
    encoder: Encoder<'_>,
    texture: &Texture,
    level: u32,
    face: u32,
) -> GlResult<LevelImage> {
    let (was_compact, location) = TextureOnDevice::visit(texture, |definition, on_device| {
        let storage = &mut on_device.storage;
        (
            storage.has_compact_chain(),
            storage.place(encoder, definition, level, face),
        )
    });
    if was_compact {
        texture.note_move();
    }
    location
}

/// Replaces a box of an image with one aspect in the layout of its storage format.
pub fn write_level(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
    offset: [u32; 3],
    plane: &Pixels,
) -> GlResult {
    let is_written = encoder.device.limits().narrow_formats
        && TextureOnDevice::visit(texture, |_, on_device| {
            if !on_device.storage.may_be_compact() {
                return Ok(false);
            }
            let stored = on_device.storage.get_mut(level, face)?;
            let Some(part) = NarrowTexels::new(stored.shape.format, plane.size, Some(plane))?
            else {
                return Ok(false);
            };
            stored.update_compact_copy(encoder, offset, plane.size, &part.bytes)?;
            GlResult::Ok(
                stored
                    .narrowed()?
                    .map(|texels| texels.paste(offset, &part))
                    .is_some(),
            )
        })?;
    if is_written {
        return Ok(());
    }
    encoder.write_level(&upload_level(encoder, texture, level, face)?, offset, plane)
}

/// Replaces a box of an image with blocks, unless the image has been decoded. Returns whether it
/// did.
pub fn write_blocks(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
    part: Interior,
    blocks: &[u8],
) -> GlResult<bool> {
    TextureOnDevice::visit(texture, |_, on_device| {
        let stored = on_device.storage.get_mut(level, face)?;
        let has_blocks = matches!(stored.pending, Pending::Blocks);
        if has_blocks {
            stored.update_compact_copy(encoder, part.offset, part.size, blocks)?;
        }
        Ok(has_blocks)
    })
}

/// One aspect of an image, which is not empty. It is read from the device only if it is not here.
pub fn read_level(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
    aspect: Aspect,
) -> GlResult<Pixels> {
    let on_cpu = TextureOnDevice::visit(texture, |definition, on_device| {
        let stored = on_device.storage.get_mut(level, face)?;
        if matches!(stored.pending, Pending::Planes(_)) {
            return Ok(None);
        }
        let mut plane = stored
            .pending_planes(definition.levels.get(&(level, face)))?
            .into_owned()
            .pop();
        plane
            .iter_mut()
            .for_each(|it| it.reset_missing_channels(stored.shape.format.channels()));
        GlResult::Ok(plane)
    })?;
    match on_cpu {
        Some(plane) => Ok(plane),
        None => encoder.read_level(&upload_level(encoder, texture, level, face)?, aspect),
    }
}
