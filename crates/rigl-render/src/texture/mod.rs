//! Textures on the device.

mod mipmap;
mod sampling;
mod shared_image;
mod storage;

use std::sync::Arc;

use rigl_hal::Shape;
use rigl_shader::TextureTarget;
use rigl_state::{
    error::GlResult,
    texture::{ColorTable, Definition, Texture, TextureChanges},
};

pub use self::{mipmap::*, sampling::*, shared_image::*, storage::*};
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
            let image = definition
                .shape(level, face)
                .map(|shape| StoredLevel::new(shape, planes));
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
    TextureOnDevice::visit(texture, |definition, on_device| {
        on_device
            .storage
            .place(encoder, definition.parameters.base_level, level, face)
    })
}
