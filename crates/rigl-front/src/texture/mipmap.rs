//! Mipmap generation (3.8.8).

use std::sync::Arc;

use rigl_hal::{Aspect, Blit, Filter, Gpu};
use rigl_shader::TextureTarget;

use super::{
    Contents, ImageName,
    format::Base,
    levels::{Home, Level},
    target::faces,
};
use crate::{
    Context,
    decode::GlEnum,
    error::{GlError, GlResult, require},
    pixel::Pixels,
};

/// For each pixel of a smaller rectangle, the pixel at one corner of what it covers.
fn corner(pixels: &Pixels, size: [u32; 3], corner: [u32; 3]) -> GlResult<Pixels> {
    let last = pixels.size.map(|side| side - 1);
    pixels.gather(size, |at| {
        [0, 1, 2].map(|axis| (2 * at[axis] + corner[axis]).min(last[axis]))
    })
}

/// Devices need not be able to filter depth in a blit.
fn average_depths(pixels: &Pixels, size: [u32; 3]) -> GlResult<Pixels> {
    let mut average = Pixels::zeroed(pixels.layout, size)?;
    for offset in [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]] {
        let depths = corner(pixels, size, offset)?;
        for (sum, &depth) in average
            .bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(depths.bytes.as_chunks().0)
        {
            *sum = (f32::from_ne_bytes(*sum) + f32::from_ne_bytes(depth) / 4.0).to_ne_bytes();
        }
    }
    Ok(average)
}

fn reduce(gpu: &dyn Gpu, from: &Home, to: &Home, aspect: Aspect) -> GlResult {
    let reduced = match aspect {
        Aspect::Color => {
            let (from, to) = (from.whole(), to.whole());
            return Ok(gpu.blit_image(&Blit {
                from,
                to,
                mirror: [false; 2],
                filter: Filter::Linear,
            })?);
        }
        Aspect::Depth => average_depths(&from.read(gpu, aspect)?, to.shape.size)?,
        Aspect::Stencil => corner(&from.read(gpu, aspect)?, to.shape.size, [0; 3])?,
    };
    to.write(gpu, [0; 3], &reduced)
}

impl Contents {
    /// Makes the levels above the base level of one face.
    fn generate_mipmaps(&mut self, gpu: &Arc<dyn Gpu>, face: u32) -> GlResult {
        let (base, max) = (self.parameters.base_level, self.parameters.max_level);
        let Some(shape) = self
            .levels
            .shape(base, face)
            .filter(|shape| !shape.is_empty())
        else {
            return Ok(());
        };
        let smaller = || shape.mipmaps(base, max).skip(1);
        for (level, shape) in smaller() {
            if self.levels.shape(level, face) != Some(shape) {
                self.levels
                    .define(level, face, Some(Level::new(shape, Vec::new())));
            }
            // Indices cannot be averaged.
            let larger = self.levels.get_mut(level - 1, face)?.indices.as_ref();
            let indices = larger
                .map(|it| corner(it, shape.size, [0; 3]))
                .transpose()?;
            let image = self.levels.get_mut(level, face)?;
            (image.indices, image.blocks) = (indices, None);
        }
        if let Base::Index(_) = shape.format.base {
            self.expanded_with = None;
            return Ok(());
        }
        for (level, _) in smaller() {
            let from = self.levels.place(gpu, base, level - 1, face)?;
            let to = self.levels.place(gpu, base, level, face)?;
            shape
                .format
                .aspects()
                .iter()
                .try_for_each(|&aspect| reduce(&**gpu, &from, &to, aspect))?;
        }
        Ok(())
    }
}

impl Context {
    pub(crate) fn generate_mipmap(&mut self, target: TextureTarget) -> GlResult {
        require(target != TextureTarget::Rectangle, TextureTarget::UNKNOWN)?;
        let gpu = self.gpu()?;
        let mut contents = self.edit_texture(self.bound_texture(target));
        let is_whole = target != TextureTarget::Cube || contents.base_shape(target).is_some();
        require(
            is_whole,
            GlError::operation("the cube's faces do not agree"),
        )?;
        (0..faces(target)).try_for_each(|face| contents.generate_mipmaps(&gpu, face))
    }

    /// What `GENERATE_MIPMAP` does after an image has changed.
    pub(super) fn follow_base_level(&mut self, name: ImageName) -> GlResult {
        let parameters = self.texture_of(name.target).contents.lock().parameters;
        let has_mipmaps = name.target.texture != TextureTarget::Rectangle;
        if parameters.generate_mipmap && name.level == parameters.base_level && has_mipmaps {
            let gpu = self.gpu()?;
            self.edit_texture(self.texture_of(name.target))
                .generate_mipmaps(&gpu, name.target.face)?;
        }
        Ok(())
    }
}
