//! Reading pixels (4.3.2).

use rigl_hal::Rect;

use super::{Extent, Layout, PixelFormat, Pixels, Transfer};
use crate::{
    Context, Output,
    error::{GlError, GlResult, require},
    framebuffer::Surface,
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
        require(!is_index, GlError::operation("the framebuffer holds no colour indices"))?;
        let source = self.read_source()?;
        let aspects = layout.format.aspects();
        let surfaces = aspects.iter().map(|&aspect| source.surface(aspect));
        let surfaces = surfaces.collect::<GlResult<Vec<&Surface>>>()?;
        self.check_pack(layout, Extent::flat(area.size), &out)?;
        let Some(rect) = area.within(source.size) else { return Ok(()) };

        let gpu = self.gpu()?;
        let mut transfer: Transfer<'_> = self.transfer();
        transfer.sums_luminance = true;
        let read = |index: usize| surfaces[index].read(&*gpu, rect, aspects[index]);
        let pixels = if let [_] = aspects {
            read(0)?.into_layout(layout, &transfer)?
        } else {
            let mut both = Pixels::zeroed(layout, [rect.size[0], rect.size[1], 1])?;
            for (index, &aspect) in aspects.iter().enumerate() {
                read(index)?.convert_into(&mut both, aspect, &transfer);
            }
            both
        };
        self.pack(pixels, Extent::flat(area.size), area.offset_of(rect), out)
    }
}
