//! The commands that move colours while part of the imaging subset is enabled. They all go through
//! the CPU.

use rigl_hal::Aspect;
use rigl_state::{
    error::GlResult,
    pixel::{ColorRange, Layout, PixelView, Pixels, Transfer},
    rectangle::Rectangle,
    state::State,
    texture::{ImageName, LevelShape, dimensions},
};

use super::Renderer;

/// What is left to do to colours that have been through `State::image_colors`.
pub(super) const CLAMPING: Transfer<'static> = Transfer::NONE.clamped_to(ColorRange::Unit);

/// Whether these aspects take that way.
pub(super) fn is_imaged(state: &State, aspects: &[Aspect]) -> bool {
    state.is_imaging() && aspects == [Aspect::Color]
}

impl Renderer {
    /// The colours of a rectangle of the read buffer. Outside the buffer they are zeros.
    pub fn read_colors(&mut self, state: &State, area: Rectangle) -> GlResult<Pixels> {
        let source = self.read_source(state)?;
        let surface = source.surface(Aspect::Color)?;
        let layout = Layout::of(surface.format.storage, Aspect::Color);
        let mut colors = Pixels::zeroed(layout, [area.size[0], area.size[1], 1])?;
        if let Some(rect) = area.within(source.size) {
            let part = self
                .stream
                .encoder()?
                .read_surface(surface, rect, Aspect::Color)?;
            let [x, y] = area.offset_of(rect);
            colors.paste([x, y, 0], &part);
        }
        Ok(colors)
    }

    /// `shape` is that of the pixels as they are given.
    pub(super) fn imaged_tex_image(
        &mut self,
        state: &State,
        name: ImageName,
        shape: LevelShape,
        pixels: PixelView<'_>,
    ) -> GlResult {
        let Some(colors) = state.image_colors(pixels, dimensions(name.target.texture))? else {
            return Ok(());
        };
        let size = colors.size.map(|side| side as i32);
        match LevelShape::new(
            state.limits(),
            name,
            shape.format,
            size,
            shape.border[0] as i32,
        )? {
            Some(shape) => self.store_image(state, name, shape, colors.view(), &CLAMPING),
            None => Ok(()),
        }
    }

    /// `sides` is how many the command's pixels have.
    pub(super) fn imaged_tex_sub_image(
        &mut self,
        state: &State,
        name: ImageName,
        offset: [i32; 3],
        pixels: PixelView<'_>,
        sides: usize,
    ) -> GlResult {
        // A command that fails counts no pixels.
        let size = (state.convolution(sides)).map_or(pixels.size, |it| it.size_after(pixels.size));
        state
            .bound_textures()
            .check_sub_image(name, offset, size, pixels.layout.format)?;
        match state.image_colors(pixels, sides)? {
            Some(colors) => self.store_sub_image(state, name, offset, colors.view(), &CLAMPING),
            None => Ok(()),
        }
    }
}
