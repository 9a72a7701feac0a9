//! Moves texels between any two surfaces, with the cheapest commands that can.

use rigl_hal::{Aspect, Aspects, Blit, Compare, Filter, Rect};

use super::{Buffers, Surface, surface::scaled};
use crate::{
    Context,
    draw::rectangles::{PixelQuad, RectangleKind},
    error::GlResult,
    pixel::Transfer,
    state::{enables::Enables, fragment_ops::Depth},
    texture::format::RGBA,
};

/// A rectangle within a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area<'a> {
    pub surface: &'a Surface,
    pub rect: Rect,
}

impl<'a> Area<'a> {
    pub fn whole(surface: &'a Surface) -> Self {
        Self {
            surface,
            rect: surface.whole(),
        }
    }

    fn region(self) -> rigl_hal::ImageRegion {
        self.surface.region(self.rect)
    }
}

/// How a source is stretched. The target gets a part of the result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub size: [u32; 2],
    /// Where that part starts.
    pub skip: [u32; 2],
    pub mirror: [bool; 2],
    pub filter: Filter,
}

impl Stretch {
    pub fn none(size: [u32; 2]) -> Self {
        Self {
            size,
            skip: [0; 2],
            mirror: [false; 2],
            filter: Filter::Nearest,
        }
    }

    /// The source pixel nearest to a pixel of the target.
    fn source(&self, from: [u32; 2], at: [u32; 3]) -> [u32; 3] {
        let along = |axis: usize| {
            let at = at[axis] + self.skip[axis];
            let at = if self.mirror[axis] {
                self.size[axis] - 1 - at
            } else {
                at
            };
            ((2 * u64::from(at) + 1) * u64::from(from[axis]) / (2 * u64::from(self.size[axis])))
                as u32
        };
        [along(0), along(1), 0]
    }
}

fn device_aspects(aspect: Aspect) -> Aspects {
    match aspect {
        Aspect::Color => Aspects::COLOR,
        Aspect::Depth => Aspects::DEPTH,
        Aspect::Stencil => Aspects::STENCIL,
    }
}

/// A quad that lays an image of the rectangle's size over it.
pub(super) fn covering(
    Rect {
        offset: [x, y],
        size: [width, height],
    }: Rect,
) -> PixelQuad {
    PixelQuad {
        window: [x, y, x + width, y + height].map(|edge| edge as f32),
        texels: [0, 0, width, height].map(|edge| edge as f32),
    }
}

impl Context {
    /// Copies between areas of one size, which may overlap.
    pub(crate) fn copy_area(&mut self, from: Area<'_>, to: Area<'_>, aspect: Aspect) -> GlResult {
        self.stretch_area(from, to, Stretch::none(from.rect.size), aspect)
    }

    pub(super) fn stretch_area(
        &mut self,
        from: Area<'_>,
        to: Area<'_>,
        stretch: Stretch,
        aspect: Aspect,
    ) -> GlResult {
        let (source, target, scale) = (
            from.surface.in_texels(),
            to.surface.in_texels(),
            to.surface.scale,
        );
        let [size, skip] = [stretch.size, stretch.skip].map(|pair| pair.map(|it| it * scale));
        self.stretch_texels(
            Area {
                surface: &source,
                rect: scaled(from.rect, from.surface.scale),
            },
            Area {
                surface: &target,
                rect: scaled(to.rect, scale),
            },
            Stretch {
                size,
                skip,
                ..stretch
            },
            aspect,
        )
    }

    fn stretch_texels(
        &mut self,
        from: Area<'_>,
        to: Area<'_>,
        stretch: Stretch,
        aspect: Aspect,
    ) -> GlResult {
        let (source, target, gpu) = (from.surface, to.surface, self.gpu()?);
        let is_copy =
            [stretch.size, to.rect.size] == [from.rect.size; 2] && stretch.mirror == [false; 2];
        let formats_agree = source.format.unencoded().storage == target.format.unencoded().storage;
        if is_copy && formats_agree && [1, source.samples].contains(&target.samples) {
            gpu.copy_image(&from.region(), &to.region(), device_aspects(aspect))?;
        } else if aspect == Aspect::Color {
            self.blit_color(from, to, stretch)?;
        } else {
            // Devices need not be able to blit depth and stencil.
            let size = [to.rect.size[0], to.rect.size[1], 1];
            let pixels = source.read(&*gpu, from.rect, aspect)?;
            let pixels = pixels.gather(size, |at| stretch.source(from.rect.size, at))?;
            if target.samples == 1 {
                gpu.write_image(&to.region(), aspect, &pixels.bytes)?;
            } else {
                let image = self.upload_image(&pixels, aspect, &Transfer::NONE)?;
                self.draw_onto(to, aspect, RGBA, RectangleKind::fragments(aspect, image))?;
            }
        }
        let missing = target.format.channels() & !source.format.channels();
        if missing != 0 {
            let kind = RectangleKind::Clear {
                color: Some(glam::Vec4::W),
                depth: None,
                stencil: None,
            };
            self.draw_onto(to, Aspect::Color, missing, kind)?;
        }
        Ok(())
    }

    /// Goes through a scratch image on each side where the device's blit would not do.
    fn blit_color(&mut self, from: Area<'_>, to: Area<'_>, stretch: Stretch) -> GlResult {
        let gpu = self.gpu()?;
        // lavapipe ignores the slice in a blit between a flat image and a volume.
        let is_plain =
            |it: &Surface| (it.samples, it.layer) == (1, 0) && it.format == it.format.unencoded();
        let mut source = from.region();
        let scratch;
        if !is_plain(from.surface) || from.surface.attachment() == to.surface.attachment() {
            scratch = Surface::new(&gpu, from.surface.format.unencoded(), from.rect.size, 1)?;
            source = Area::whole(&scratch).region();
            gpu.copy_image(&from.region(), &source, Aspects::COLOR)?;
        }
        let Stretch { mirror, filter, .. } = stretch;
        let blit = |to: Area<'_>| {
            gpu.blit_image(&Blit {
                from: source,
                to: to.region(),
                mirror,
                filter,
            })
        };
        if is_plain(to.surface) && stretch.size == to.rect.size {
            return Ok(blit(to)?);
        }
        let stretched = Surface::new(&gpu, to.surface.format.unencoded(), stretch.size, 1)?;
        blit(Area::whole(&stretched))?;
        if to.surface.samples > 1 {
            // A blit to a multisampled target is not scaled, so none of it is skipped.
            return self.draw_onto(
                to,
                Aspect::Color,
                RGBA,
                RectangleKind::Replace(stretched.image),
            );
        }
        let part = stretched.region(Rect {
            offset: stretch.skip,
            size: to.rect.size,
        });
        Ok(gpu.copy_image(&part, &to.region(), Aspects::COLOR)?)
    }

    /// Draws over an area whatever the program's state is.
    fn draw_onto(
        &mut self,
        to: Area<'_>,
        aspect: Aspect,
        channels: u8,
        kind: RectangleKind,
    ) -> GlResult {
        self.framebuffers.redirection = Some(Buffers::only(to.surface, aspect).target());
        self.framebuffers.changed = true;
        let masks = (self.state.color_buffer.write_mask, self.state.depth.write);
        let stencil = self.state.stencil.clone();
        (self.state.color_buffer.write_mask, self.state.depth.write) = (channels, true);
        self.state.stencil = Default::default();

        let drawn = self.draw_untested(Enables::empty(), kind, covering(to.rect));

        (self.state.color_buffer.write_mask, self.state.depth.write) = masks;
        self.state.stencil = stencil;
        self.framebuffers.redirection = None;
        self.framebuffers.changed = true;
        drawn
    }

    /// Draws through the write masks, with no fragment operations but those that are `kept`.
    pub(crate) fn draw_untested(
        &mut self,
        kept: Enables,
        kind: RectangleKind,
        quad: PixelQuad,
    ) -> GlResult {
        let (enables, depth) = (*self.state.enables, Depth::clone(&self.state.depth));
        let color_mask = self.state.color_buffer.write_mask;
        *self.state.enables = enables & kept;
        if let RectangleKind::Depth(_) = kind {
            self.state.enables.insert(Enables::DEPTH_TEST);
            (self.state.depth.compare, self.state.color_buffer.write_mask) = (Compare::Always, 0);
        }
        let drawn = self.draw_rectangles(kind, std::iter::once(quad));
        (*self.state.enables, *self.state.depth) = (enables, depth);
        self.state.color_buffer.write_mask = color_mask;
        drawn
    }
}
