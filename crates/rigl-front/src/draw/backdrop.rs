//! Logic ops for a device that has none: the shader reads a copy of the first colour buffer,
//! which is made anew for each GL draw.

use rigl_hal::{Aspects, Blit, DrawState, Filter, Format, ImageDescription, ImageRegion, Shape};
use rigl_shader::{BACKDROP_TEXTURE_SLOT, FragmentKey};

use super::Textures;
use crate::{
    Context,
    error::GlResult,
    framebuffer::surface::{Image, create_image},
    state::enables::Enables,
};

pub(super) struct Backdrop {
    image: Image,
    size: [u32; 2],
}

impl Context {
    pub(super) fn add_backdrop(
        &mut self,
        key: &mut FragmentKey,
        textures: &mut Textures,
    ) -> GlResult {
        let is_needed = self.enabled(Enables::COLOR_LOGIC_OP) && !self.capabilities().logic_op;
        let target = self
            .renderer
            .setup
            .target
            .as_ref()
            .filter(|_| is_needed && key.targets & 1 != 0);
        let Some(size @ [width, height]) = target.map(|target| target.targets.size) else {
            return Ok(());
        };
        if self
            .renderer
            .backdrop
            .as_ref()
            .is_none_or(|backdrop| backdrop.size != size)
        {
            let (shape, format, gpu) = (Shape::Flat, Format::Rgba8, self.gpu()?);
            let description = ImageDescription {
                shape,
                format,
                size: [width, height, 1],
                levels: 1,
                samples: 1,
            };
            let image = create_image(&gpu, &description)?;
            self.renderer.backdrop = Some(Backdrop { image, size });
        }
        let Some(Backdrop { image, .. }) = &self.renderer.backdrop else {
            return Ok(());
        };
        key.logic_op = true;
        textures.add_unfiltered(BACKDROP_TEXTURE_SLOT, image);
        Ok(())
    }

    #[inline]
    pub(super) fn reads_backdrop(&self) -> bool {
        self.renderer
            .setup
            .fragment
            .as_ref()
            .is_some_and(|(key, _)| key.logic_op)
    }

    #[cold]
    pub(super) fn copy_backdrop(&self, state: &DrawState) -> GlResult {
        let (Some(backdrop), Some(color)) = (&self.renderer.backdrop, state.targets.colors[0])
        else {
            return Ok(());
        };
        let ([x, y], [width, height]) = (state.scissor.offset, state.scissor.size);
        let to = ImageRegion {
            image: backdrop.image.id(),
            level: 0,
            offset: [x, y, 0],
            size: [width, height, 1],
        };
        let from = ImageRegion {
            image: color.image,
            level: color.level,
            offset: [x, y, color.layer],
            ..to
        };
        let gpu = &self.device.gpu;
        Ok(match self
            .renderer
            .setup
            .target
            .as_ref()
            .is_some_and(|target| target.samples > 1)
        {
            true => gpu.copy_image(&from, &to, Aspects::COLOR),
            false => gpu.blit_image(&Blit {
                from,
                to,
                mirror: [false; 2],
                filter: Filter::Nearest,
            }),
        }?)
    }
}
