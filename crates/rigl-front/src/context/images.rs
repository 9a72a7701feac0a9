//! The commands for textures and pixel rectangles that take both the state and the renderer.

use std::sync::Arc;

use rigl_render::CopyKind;
use rigl_state::{
    error::GlResult,
    gl,
    pixel::{Pixels, Runs},
    pixel_store::Unpacker,
    rectangle::Rectangle,
    state::Changes,
    texture::{ImageDecoder, ImageName, PaletteTarget, TexImage},
};

use super::Context;

impl Context {
    pub(crate) fn image_decoder(&self) -> ImageDecoder<'_> {
        ImageDecoder {
            api: self.state.api,
            limits: self.state.limits(),
            source: self.unpacker(),
            bound: (!self.lists.is_compiling()).then(|| self.state.bound_textures()),
        }
    }

    pub(crate) fn unpacker(&self) -> Unpacker<'_> {
        self.state.unpacker(&self.memory)
    }

    /// The target and the level of a command whose name ends in 1D, 2D or 3D.
    pub(crate) fn image(&self, sides: usize, target: u32, level: i32) -> GlResult<ImageName> {
        ImageName::decode(self.state.limits(), sides, target, level)
    }

    pub(crate) fn tex_image(&mut self, image: Arc<TexImage>) -> GlResult {
        let name = image.name;
        let texture = self.state.bound_textures().owner_of(name.target);
        texture.specify(Arc::unwrap_or_clone(image), &self.state.transfer())?;
        self.renderer.image_defined(texture, name)
    }

    pub(crate) fn copy_color_sub_table(
        &mut self,
        target: PaletteTarget,
        start: u32,
        row: Rectangle,
    ) -> GlResult {
        match self
            .renderer
            .read_color_table_row(&self.state, target, start, row)?
        {
            Some(update) => self.state.update_color_table(&update),
            None => Ok(()),
        }
    }

    /// Records a pixel rectangle for feedback. If it is to be drawn, returns what has changed.
    fn begin_rectangle(&mut self, token: u32) -> Option<Changes> {
        let state = &mut self.state;
        state.feedback.record_pixels(token, &state.raster_position);
        (state.raster_position.valid && !state.feedback.is_active()).then(|| state.take_changes())
    }

    pub(crate) fn draw_pixels(&mut self, pixels: &Pixels) -> GlResult {
        self.renderer
            .check_pixel_destination(&self.state, pixels.layout.format.aspects())?;
        let Some(changes) = self.begin_rectangle(gl::DRAW_PIXEL_TOKEN) else {
            return Ok(());
        };
        self.renderer.draw_pixels(&self.state, changes, pixels)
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
        if raster.valid {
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
