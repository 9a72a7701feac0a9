//! Copies of parts of a drawable's buffers, for a window system to keep and to put back.

use rigl_hal::{Aspect, Filter, GpuError, GpuResult, Rect};
use rigl_state::{
    error::GlResult,
    framebuffer::{Role, Side},
    texture::Texture,
};

use super::Drawable;
use crate::{
    device::Device,
    image::{Area, Surface},
    texture::TextureSlice,
    transfer::{Stretch, copy_area, stretch_area},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DrawableBuffer {
    Front,
    Back,
    Depth,
    Stencil,
}

impl DrawableBuffer {
    fn copy(self, device: &Device, from: Area<'_>, to: Area<'_>) -> GpuResult {
        let aspect = match self {
            Self::Front | Self::Back => Aspect::Color,
            Self::Depth => Aspect::Depth,
            Self::Stencil => Aspect::Stencil,
        };
        // The back end has told of any other cause.
        copy_area(device.unbatched(), from, to, aspect).map_err(|_| GpuError::OutOfMemory)
    }
}

/// With all its samples and texels.
pub struct SavedArea {
    buffer: DrawableBuffer,
    surface: Surface,
    /// Where that lies within the rectangle that was asked for, which may have reached outside.
    offset: [i64; 2],
}

/// What is left of a copy between two surfaces within both: the source, then the target.
fn clip(surfaces: [[u32; 2]; 2], corners: [[i64; 2]; 2], size: [u32; 2]) -> Option<[Rect; 2]> {
    let span = |axis: usize| {
        let [from, to] = corners.map(|corner| corner[axis]);
        let [from_side, to_side] = surfaces.map(|size| i64::from(size[axis]));
        let start = 0.max(-from).max(-to);
        let end = (from_side - from).min(to_side - to).min(size[axis].into());
        (start < end).then_some((start, (end - start) as u32))
    };
    let ((left, width), (bottom, height)) = (span(0)?, span(1)?);
    Some(corners.map(|[x, y]| Rect {
        offset: [(x + left) as u32, (y + bottom) as u32],
        size: [width, height],
    }))
}

impl Drawable {
    fn surface_of(&self, buffer: DrawableBuffer, role: Role) -> GpuResult<Option<Surface>> {
        let mut images = self.images.lock();
        let with = |aspect| {
            images
                .depth_stencil
                .clone()
                .filter(|it| it.format.has(aspect))
        };
        let side = match buffer {
            DrawableBuffer::Depth => return Ok(with(Aspect::Depth)),
            DrawableBuffer::Stencil => return Ok(with(Aspect::Stencil)),
            DrawableBuffer::Front => Side::Front,
            DrawableBuffer::Back => Side::Back,
        };
        let surface = self.color(&mut images, side, role)?;
        if role == Role::Draw {
            images.front_is_ahead |= side == Side::Front || !self.config.double_buffered;
            // The front buffer may have got an image of its own.
            self.invalidate();
        }
        Ok(Some(surface))
    }

    /// `None` if the drawable lacks the buffer, or nothing of the rectangle is within it. Draws that
    /// a context has not flushed are missing.
    pub fn save_area(
        &self,
        buffer: DrawableBuffer,
        corner: [i32; 2],
        size: [u32; 2],
    ) -> GpuResult<Option<SavedArea>> {
        // Reading the front may give a resolved frame, which could not be put back into samples.
        let role = match buffer {
            DrawableBuffer::Front if self.config.samples > 1 => Role::Draw,
            _ => Role::Read,
        };
        let Some(from) = self.surface_of(buffer, role)? else {
            return Ok(None);
        };
        let corners = [corner.map(i64::from), [0; 2]];
        let Some([source, within]) = clip([from.size, size], corners, size) else {
            return Ok(None);
        };
        let surface =
            (self.device).create_surface(from.format, source.size, from.samples, from.scale)?;
        let from = Area {
            surface: &from,
            rect: source,
        };
        buffer.copy(&self.device, from, Area::whole(&surface))?;
        Ok(Some(SavedArea {
            buffer,
            surface,
            offset: within.offset.map(i64::from),
        }))
    }

    /// Puts back the part at `source` of the rectangle that was saved, with its corner at `corner`.
    pub fn restore_area(
        &self,
        area: &SavedArea,
        source: [i32; 2],
        corner: [i32; 2],
        size: [u32; 2],
    ) -> GpuResult {
        let from = &area.surface;
        let source = [0, 1].map(|axis| i64::from(source[axis]) - area.offset[axis]);
        let corners = [source, corner.map(i64::from)];
        if let Some(to) = self.surface_of(area.buffer, Role::Draw)?
            && let Some([source, target]) = clip([from.size, to.size], corners, size)
        {
            let [from, to] =
                [(from, source), (&to, target)].map(|(surface, rect)| Area { surface, rect });
            area.buffer.copy(&self.device, from, to)?;
        }
        Ok(())
    }

    /// Fills an image of a texture from the lower left of a colour buffer, which is no smaller.
    pub fn copy_to_image(
        &self,
        buffer: DrawableBuffer,
        texture: &Texture,
        level: u32,
        face: u32,
    ) -> GlResult {
        match self.surface_of(buffer, Role::Read)? {
            Some(from) => copy_to_image(&self.device, &from, texture, level, face),
            None => Ok(()),
        }
    }
}

impl SavedArea {
    /// As [`Drawable::copy_to_image`].
    pub fn copy_to_image(
        &self,
        device: &Device,
        texture: &Texture,
        level: u32,
        face: u32,
    ) -> GlResult {
        copy_to_image(device, &self.surface, texture, level, face)
    }
}

pub(super) fn copy_to_image(
    device: &Device,
    from: &Surface,
    texture: &Texture,
    level: u32,
    face: u32,
) -> GlResult {
    let encoder = device.unbatched();
    let image = TextureSlice {
        texture,
        place: (level, face),
        slice: 0,
    };
    let to = image.surface_to_copy_to(encoder, from)?;
    let from = Area {
        surface: from,
        rect: to.whole(),
    };
    let stretch = Stretch {
        filter: Filter::Linear,
        ..Stretch::none(to.size)
    };
    stretch_area(encoder, from, Area::whole(&to), stretch, Aspect::Color)
}
