//! The commands for textures and pixel rectangles that take both the state and the renderer.

use std::sync::Arc;

use rigl_render::CopyKind;
use rigl_state::{
    error::GlResult,
    gl,
    memory::{AddressSpace, Input},
    pixel::{Layout, Pixels, Runs},
    pixel_store::Unpacker,
    rectangle::Rectangle,
    state::{Changes, State},
    texture::{ImageData, ImageDecoder, ImageName, TexImage},
};

use super::Context;
use crate::command::Command;

/// For a command that runs at once.
fn image_decoder<'a>(state: &'a State, memory: &'a AddressSpace) -> ImageDecoder<'a> {
    ImageDecoder {
        api: state.api,
        limits: state.limits(),
        implementation: &state.implementation,
        source: state.unpacker(memory),
        is_imaging: state.is_imaging(),
        bound: Some(state.bound_textures()),
    }
}

impl Context {
    pub(crate) fn image_decoder(&self) -> ImageDecoder<'_> {
        let mut decoder = image_decoder(&self.state, &self.memory);
        decoder.bound.take_if(|_| self.lists.is_compiling());
        decoder
    }

    pub(crate) fn unpacker(&self) -> Unpacker<'_> {
        self.state.unpacker(&self.memory)
    }

    /// The target and the level of a command whose name ends in 1D, 2D or 3D.
    pub(crate) fn image(&self, sides: usize, target: u32, level: i32) -> GlResult<ImageName> {
        ImageName::decode(self.state.limits(), sides, target, level)
    }

    pub(crate) fn tex_image(&mut self, image: Arc<TexImage>) -> GlResult {
        self.state
            .bound_textures()
            .owner_of(image.name.target)
            .check_mutable()?;
        self.replace_image(image)
    }

    fn replace_image(&mut self, image: Arc<TexImage>) -> GlResult {
        let TexImage { name, shape, .. } = *image;
        let (state, renderer) = (&self.state, &mut self.renderer);
        match (shape, &image.data) {
            (Some(shape), ImageData::Pixels(pixels)) => {
                return renderer.tex_image(state, name, shape, pixels.view());
            }
            (Some(shape), ImageData::Encoded(encoded)) => {
                return renderer.encoded_tex_image(state, name, shape, encoded);
            }
            _ => {}
        }
        let blocks = match Arc::unwrap_or_clone(image).data {
            ImageData::Blocks(blocks) => Some(blocks),
            _ => None,
        };
        self.renderer
            .tex_image_without_pixels(&self.state, name, shape, blocks)
    }

    pub(crate) fn tex_image_in_place(
        &mut self,
        name: ImageName,
        internal_format: u32,
        size: [i32; 3],
        border: i32,
        layout: [u32; 2],
        data: Input<'_, u8>,
    ) -> GlResult {
        let decoder = image_decoder(&self.state, &self.memory);
        let (shape, layout) =
            decoder.check_tex_image(name, internal_format, size, border, layout)?;
        self.state
            .bound_textures()
            .owner_of(name.target)
            .check_mutable()?;
        let Some(shape) = shape.filter(|_| decoder.has_pixels(name, data)) else {
            return self
                .renderer
                .tex_image_without_pixels(&self.state, name, shape, None);
        };
        let extent = name.extent(shape.size_with_border());
        let (state, renderer) = (&self.state, &mut self.renderer);
        if let Some(image) =
            renderer.buffered_image(state, decoder.source, layout, extent.size, data)
        {
            if state.bound_textures().existing_shape(name) != Ok(shape) {
                renderer.tex_image_without_pixels(state, name, Some(shape), None)?;
            }
            let corner = shape.border.map(|border| -(border as i32));
            return renderer.tex_sub_image_on_device(state, name, corner, &image);
        }
        decoder.source.visit(layout, extent, data, |pixels| {
            self.renderer.tex_image(&self.state, name, shape, pixels)
        })
    }

    pub(crate) fn tex_sub_image_in_place(
        &mut self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult {
        let decoder = image_decoder(&self.state, &self.memory);
        let extent = decoder.check_sub_image(name, offset, size, layout, data)?;
        let (state, renderer) = (&self.state, &mut self.renderer);
        if let Some(image) =
            renderer.buffered_image(state, decoder.source, layout, extent.size, data)
        {
            return renderer.tex_sub_image_on_device(state, name, offset, &image);
        }
        decoder.source.visit(layout, extent, data, |pixels| {
            self.renderer
                .tex_sub_image(&self.state, name, offset, pixels)
        })
    }

    /// `glTexStorage`.
    pub(crate) fn tex_storage(
        &mut self,
        sides: usize,
        target: u32,
        levels: i32,
        format: u32,
        size: [i32; 3],
    ) -> GlResult {
        let (target, shape) = self
            .image_decoder()
            .storage_shape(sides, target, levels, format, size)?;
        let texture = self.state.bound_textures().owner_of(target);
        texture.define_storage(target.is_proxy, shape, levels as u32)
    }

    /// `glCompressedTexSubImage2D`. An image of one of ES's formats can only be replaced whole, which
    /// defines it anew.
    pub(crate) fn compressed_tex_sub_image_2d(
        &mut self,
        [target, format]: [u32; 2],
        level: i32,
        area: [i32; 4],
        length: i32,
        data: Input<'_, u8>,
    ) -> GlResult {
        let [x, y, width, height] = area;
        let (offset, size) = ([x, y, 0], [width, height, 1]);
        let decoder = self.image_decoder();
        let name = decoder.image(2, target, level);
        if let Ok(name) = name
            && decoder.replaces_whole_image(name, offset, size, format)?
        {
            let images = decoder.compressed_levels(target, level, format, size, 0, length, data)?;
            return images
                .into_iter()
                .try_for_each(|image| self.replace_image(image));
        }
        let image = name.and_then(|name| {
            decoder.compressed_sub_image(name, offset, size, format, length, data)
        });
        let command = image.map(|image| Command::CompressedTexSubImage { image });
        if self.lists.is_compiling() {
            self.compile(command, false)
        } else {
            command?.execute(self)
        }
    }

    /// Records a pixel rectangle for feedback. If it is to be drawn, returns what has changed.
    fn begin_rectangle(&mut self, token: u32) -> Option<Changes> {
        let state = &mut self.state;
        if state.queries.discards() {
            return None;
        }
        state.feedback.record_pixels(token, &state.raster_position);
        (state.raster_position.valid && !state.feedback.is_active()).then(|| state.take_changes())
    }

    pub(crate) fn draw_pixels(&mut self, pixels: &Pixels) -> GlResult {
        self.renderer
            .check_pixel_destination(&self.state, pixels.layout.format.aspects())?;
        let Some(changes) = self.begin_rectangle(gl::DRAW_PIXEL_TOKEN) else {
            return Ok(());
        };
        self.renderer.expect_pixels(&self.state, changes);
        self.renderer.draw_pixels(&self.state, pixels.view())
    }

    pub(crate) fn draw_pixels_in_place(
        &mut self,
        size: [u32; 2],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult {
        if !self.state.raster_position.valid || self.state.feedback.is_active() {
            return self.draw_pixels(&*self.unpacker().read_rectangle(size, layout, data)?);
        }
        let changes = self.state.take_changes();
        let source = self.state.unpacker(&self.memory);
        self.renderer.expect_pixels(&self.state, changes);
        let (state, extent) = (&self.state, source.rectangle(size, data));
        if let Some(image) = self
            .renderer
            .buffered_image(state, source, layout, extent.size, data)
        {
            return self.renderer.draw_pixels_on_device(state, &image);
        }
        source.visit(layout, extent, data, |pixels| {
            self.renderer
                .check_pixel_destination(&self.state, layout.format.aspects())?;
            self.renderer.draw_pixels(&self.state, pixels)
        })
    }

    pub(crate) fn copy_pixels(&mut self, area: Rectangle, kind: CopyKind) -> GlResult {
        self.renderer.check_pixel_copy(&self.state, kind)?;
        let Some(changes) = self.begin_rectangle(gl::COPY_PIXEL_TOKEN) else {
            return Ok(());
        };
        self.renderer.copy_pixels(&self.state, changes, area, kind)
    }

    pub(crate) fn bitmap(&mut self, runs: &Runs, origin: [f32; 2], [x, y]: [f32; 2]) -> GlResult {
        if let Some(changes) = self.begin_rectangle(gl::BITMAP_TOKEN) {
            self.renderer
                .draw_bitmap(&self.state, changes, runs, origin)?;
        }
        let raster = &mut self.state.raster_position;
        if raster.valid && !self.state.queries.discards() {
            raster.window.x += x;
            raster.window.y += y;
        }
        Ok(())
    }

    pub(crate) fn draw_tex(&mut self, rectangle: [f32; 5]) -> GlResult {
        let changes = self.state.take_changes();
        self.renderer.draw_tex(&self.state, changes, rectangle)
    }
}
