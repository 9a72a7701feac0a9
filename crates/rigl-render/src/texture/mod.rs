//! Textures on the device.

mod backlog;
mod mipmap;
mod replacing;
mod sampling;
mod scaling;
mod shared_image;
mod storage;
mod stored_level;

use std::sync::Arc;

use rigl_hal::{Aspect, Shape};
use rigl_shader::TextureTarget;
use rigl_state::{
    error::GlResult,
    pixel::{Layout, PixelView, Pixels, Transfer},
    texture::{ColorTable, Definition, Interior, Texture, TextureChanges},
};

pub use self::{
    backlog::*, mipmap::*, replacing::*, sampling::*, scaling::*, shared_image::*, storage::*,
    stored_level::*,
};
use crate::{device::Encoder, image::LevelImage};

/// What the renderer keeps with a texture.
#[derive(Default)]
pub struct TextureOnDevice {
    pub storage: Storage,
    /// The colour table through which the device's copy of an indexed texture was made.
    expanded_with: Option<Arc<ColorTable>>,
    /// What a draw got last, or `None` if something has changed since.
    sampled: Option<Option<SampledTexture>>,
    /// The stamp of the sampler object that it got that with, or 0, and the texture pack's edition.
    sampled_with: (u64, u32),
    pub replacing: Replacing,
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
        for ((level, face), texels) in changes.redefined {
            if level == definition.base_level() {
                self.replacing.restart();
            }
            let shape = definition.shape(level, face);
            let image = shape.map(|shape| StoredLevel::new(shape, texels));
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

/// Brings one of a texture's images onto the device in its storage format, and returns where it is.
/// It is not empty.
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

/// Comes whenever an image's texels change. `is_drawn` says that the device makes them.
fn note_written(texture: &Texture, place: (u32, u32), is_drawn: bool) {
    texture.note_new_texels(place);
    let was_replaced = TextureOnDevice::visit(texture, |definition, on_device| {
        place.0 == definition.base_level() && on_device.replacing.note_write(is_drawn)
    });
    if was_replaced {
        texture.note_move();
    }
}

/// As [`upload_level`], for an image whose texels are about to change there.
pub fn level_to_overwrite(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
) -> GlResult<LevelImage> {
    let location = upload_level(encoder, texture, level, face)?;
    note_written(texture, (level, face), true);
    TextureOnDevice::visit(texture, |_, on_device| {
        on_device.storage.get_mut(level, face)?.forget_blocks();
        Ok(location)
    })
}

/// Replaces a box of an image, in each aspect that the pixels have. The image is not indexed. If
/// it is from blocks, the box consists of whole ones.
pub fn write_level(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
    offset: [u32; 3],
    pixels: PixelView<'_>,
    transfer: &Transfer<'_>,
) -> GlResult {
    let mut may_move = false;
    note_written(texture, (level, face), false);
    let written = TextureOnDevice::visit(texture, |definition, on_device| {
        let storage = &mut on_device.storage;
        let layout = transfer.keeps(Aspect::Color).then_some(pixels.layout);
        may_move = storage.shed_scale((level, face), pixels.size);
        may_move |=
            storage.expect_pixels((level, face), pixels.size, layout, encoder.device.limits())?;
        let stored = storage.get_mut(level, face)?;
        let format = stored.shape.format;
        let transfer = &transfer.clamped_to(format.range());
        if stored.is_from_blocks {
            let part = Interior {
                skip: [0; 3],
                offset,
                size: pixels.size,
            };
            return stored.write_blocks(encoder, part, &format.encode(pixels, transfer)?);
        }
        let location = storage.place_compactly(encoder, definition, level, face)?;
        storage.get_mut(level, face)?.forget_blocks();
        if format.has_cutouts() {
            let mut plane = pixels.to_layout(Layout::RGBA8, transfer)?;
            format.cut_out(&mut plane);
            return location.write(
                encoder,
                offset,
                Aspect::Color,
                plane.view(),
                &Transfer::NONE,
            );
        }
        (format.aspects_from(pixels.layout.format))
            .try_for_each(|aspect| location.write(encoder, offset, aspect, pixels, transfer))
    });
    if may_move {
        texture.note_move();
    }
    written
}

/// Replaces whole blocks of a compressed image.
pub fn write_blocks(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
    part: Interior,
    blocks: &[u8],
) -> GlResult {
    note_written(texture, (level, face), false);
    TextureOnDevice::visit(texture, |definition, on_device| {
        let storage = &mut on_device.storage;
        if !storage.get_mut(level, face)?.is_from_blocks {
            storage.place_compactly(encoder, definition, level, face)?;
        }
        storage
            .get_mut(level, face)?
            .write_blocks(encoder, part, blocks)
    })
}

/// One aspect of an image, which is not empty, in the layout of its storage format.
pub fn read_level(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
    aspect: Aspect,
) -> GlResult<Pixels> {
    let (shape, plane) = TextureOnDevice::visit(texture, |_, on_device| {
        let stored = on_device.storage.get_mut(level, face)?;
        GlResult::Ok((stored.shape, stored.read_plane(encoder, aspect)?))
    })?;
    let layout = Layout::of(shape.format.storage, aspect);
    let mut plane = match plane {
        Some(plane) => plane.into_layout(layout, &Transfer::NONE)?,
        None => Pixels::zeroed(layout, shape.size)?,
    };
    if aspect == Aspect::Color {
        plane.reset_missing_channels(shape.format.channels());
    }
    Ok(plane)
}

/// The blocks of a compressed image, which is not empty. If it has none, its texels are encoded.
pub fn read_blocks(
    encoder: Encoder<'_>,
    texture: &Texture,
    (level, face): (u32, u32),
) -> GlResult<Vec<u8>> {
    let (format, blocks) = TextureOnDevice::visit(texture, |_, on_device| {
        let stored = on_device.storage.get_mut(level, face)?;
        GlResult::Ok((stored.shape.format, stored.read_blocks(encoder)?))
    })?;
    match blocks {
        Some(blocks) => Ok(blocks),
        None => {
            let texels = read_level(encoder, texture, (level, face), Aspect::Color)?;
            format.encode(texels.view(), &Transfer::NONE)
        }
    }
}
