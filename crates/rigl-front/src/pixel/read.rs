//! Reading pixels (4.3.2).

use rigl_hal::Rect;

use super::{Extent, Layout, PixelFormat, Pixels};
use crate::{
    Context, Output,
    error::{GlError, GlResult, require},
    state::fragment_ops::Rectangle,
};

impl Rectangle {
    /// Where a part of this rectangle starts within it.
    pub(crate) fn offset_of(self, part: Rect) -> [u32; 2] {
        [0, 1].map(|axis| part.offset[axis].wrapping_sub(self.offset[axis] as u32))
    }
}

impl Context {
    pub(crate) fn read_pixels(
        &mut self,
        area: Rectangle,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let is_index = layout.format == PixelFormat::ColorIndex;
        require(
            !is_index,
            GlError::operation("the framebuffer holds no colour indices"),
        )?;
        let source = self.read_source()?;
        source.require(layout.format.aspects())?;
        self.check_pack(layout, Extent::flat(area.size), &out)?;
        let Some(rect) = area.within(source.size) else {
            return Ok(());
        };

        let gpu = self.gpu()?;
        let mut transfer = self.transfer();
        transfer.sums_luminance = true;
        let read = |aspect| source.surface(aspect)?.read(&*gpu, rect, aspect);
        let pixels = Pixels::from_planes(layout, &transfer, read)?;
        self.pack(pixels, Extent::flat(area.size), area.offset_of(rect), out)
    }
}
