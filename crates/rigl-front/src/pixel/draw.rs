//! Drawing pixel rectangles (3.6.4) and copying them within the framebuffer (4.3.3).

use std::sync::Arc;

use rigl_hal::{Aspect, Format};

use super::{Extent, Layout, Pixels, Transfer};
use crate::{
    Context, Input,
    decode::gl_enum,
    draw::rectangles::{PixelQuad, RectangleKind},
    error::GlResult,
    framebuffer::{Area, Surface, surface::Image},
    gl,
    state::{enables::Enables, fragment_ops::Rectangle},
    texture::format::InternalFormat,
};

gl_enum!(pub(crate) enum CopyKind "kind of copy" {
    Color = COLOR, Depth = DEPTH, Stencil = STENCIL, DepthStencil = DEPTH_STENCIL,
});

impl CopyKind {
    fn aspects(self) -> &'static [Aspect] {
        match self {
            Self::Color => &[Aspect::Color],
            Self::Depth => &[Aspect::Depth],
            Self::Stencil => &[Aspect::Stencil],
            Self::DepthStencil => &[Aspect::Depth, Aspect::Stencil],
        }
    }
}

impl RectangleKind {
    /// The fragments of an image from [`Context::upload_image`].
    pub(crate) fn fragments(aspect: Aspect, image: Image) -> Self {
        match aspect {
            Aspect::Color => Self::Color(image),
            Aspect::Depth => Self::Depth(image),
            Aspect::Stencil => Self::Stencil(image),
        }
    }
}

impl Context {
    /// Puts one aspect of some pixels into a new image. Stencil goes into red.
    pub(crate) fn upload_image(
        &self,
        pixels: &Pixels,
        aspect: Aspect,
        transfer: &Transfer<'_>,
    ) -> GlResult<Image> {
        let (storage, stored) = match aspect {
            Aspect::Color if pixels.layout.pixel_bytes() > 4 => (Format::Rgba16, Aspect::Color),
            Aspect::Color | Aspect::Stencil => (Format::Rgba8, Aspect::Color),
            Aspect::Depth => (Format::DepthStencil, Aspect::Depth),
        };
        let plane = pixels.converted(Layout::of(storage, aspect), transfer)?;
        let in_red = |values: &[u8]| values.iter().flat_map(|&value| [value, 0, 0, 0]).collect();
        let widened: Option<Vec<u8>> = (aspect == Aspect::Stencil).then(|| in_red(&plane.bytes));
        // No pending draw can use a new image, so none has to be flushed.
        let (gpu, format) = (
            &self.device.gpu,
            InternalFormat {
                storage,
                ..InternalFormat::RGBA8
            },
        );
        let surface = Surface::new(gpu, format, [pixels.size[0], pixels.size[1]], 1)?;
        gpu.write_image(
            &surface.region(surface.whole()),
            stored,
            widened.as_ref().unwrap_or(&plane.bytes),
        )?;
        Ok(surface.image)
    }

    /// Checks that the framebuffer can take these aspects, and says whether to draw them.
    fn begin_rectangle(&mut self, aspects: &[Aspect], token: u32) -> GlResult<bool> {
        let target = self.draw_destination()?;
        if aspects != [Aspect::Color] {
            target.require(aspects)?;
        }
        Ok(self.state.raster_position.valid && !self.feed_back_pixels(token))
    }

    /// Draws the image that makes up the part at `offset` of the program's rectangle.
    fn draw_zoomed(
        &mut self,
        kind: RectangleKind,
        offset: [u32; 2],
        size: [u32; 2],
        scale: u32,
        is_packed: bool,
    ) -> GlResult {
        let (origin, zoom) = (
            self.state.raster_position.window,
            self.state.pixel.mode.zoom,
        );
        let edge =
            |axis: usize, pixels: u32| origin[axis] + zoom[axis] * (offset[axis] + pixels) as f32;
        let quad = PixelQuad {
            window: [edge(0, 0), edge(1, 0), edge(0, size[0]), edge(1, size[1])],
            texels: [0.0, 0.0, (size[0] * scale) as f32, (size[1] * scale) as f32],
        };
        // Depth with stencil passes only the scissor test (EXT_packed_depth_stencil).
        match is_packed {
            true => self.draw_untested(Enables::SCISSOR_TEST, kind, quad),
            false => self.draw_rectangles(kind, std::iter::once(quad)),
        }
    }

    pub(crate) fn read_rectangle(
        &self,
        size: [u32; 2],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<Pixels>> {
        let size = if self.lacks_data(data) { [0; 2] } else { size };
        self.unpack(layout, Extent::flat(size), data).map(Arc::new)
    }

    pub(crate) fn draw_pixels(&mut self, pixels: Arc<Pixels>) -> GlResult {
        let aspects = pixels.layout.format.aspects();
        if !self.begin_rectangle(aspects, gl::DRAW_PIXEL_TOKEN)? {
            return Ok(());
        }
        // A rectangle may be larger than any image.
        let ([width, height, _], tile) = (pixels.size, self.capabilities().max_image_size);
        let starts = |side| (0..side).step_by(tile as usize);
        for (x, y) in starts(height).flat_map(|y| starts(width).map(move |x| (x, y))) {
            let size = [tile.min(width - x), tile.min(height - y)];
            let part = pixels.cropped([x, y, 0], [size[0], size[1], 1])?;
            for &aspect in aspects {
                let image = self.upload_image(&part, aspect, &self.transfer())?;
                self.draw_zoomed(
                    RectangleKind::fragments(aspect, image),
                    [x, y],
                    size,
                    1,
                    aspects.len() > 1,
                )?;
            }
        }
        Ok(())
    }

    pub(crate) fn copy_pixels(&mut self, area: Rectangle, kind: CopyKind) -> GlResult {
        let (source, aspects) = (self.read_source()?, kind.aspects());
        source.require(aspects)?;
        let is_drawn = self.begin_rectangle(aspects, gl::COPY_PIXEL_TOKEN)?;
        let Some(rect) = area.within(source.size).filter(|_| is_drawn) else {
            return Ok(());
        };
        for &aspect in aspects {
            let (surface, gpu) = (source.surface(aspect)?, self.gpu()?);
            let (image, scale) = if aspect != Aspect::Stencil && self.transfer().keeps(aspect) {
                let format = if aspect == Aspect::Color {
                    InternalFormat::RGBA8
                } else {
                    surface.format
                };
                let scratch = Surface::with_scale(&gpu, format, rect.size, 1, surface.scale)?;
                self.copy_area(Area { surface, rect }, Area::whole(&scratch), aspect)?;
                (scratch.image, scratch.scale)
            } else {
                let pixels = surface.read(&*gpu, rect, aspect)?;
                (self.upload_image(&pixels, aspect, &self.transfer())?, 1)
            };
            let kind = RectangleKind::fragments(aspect, image);
            self.draw_zoomed(
                kind,
                area.offset_of(rect),
                rect.size,
                scale,
                aspects.len() > 1,
            )?;
        }
        Ok(())
    }
}
