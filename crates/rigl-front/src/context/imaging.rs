//! The commands for colour tables and convolution filters that take more than the state.

use std::sync::Arc;

use rigl_state::{
    decode::{GlEnum, decode},
    error::{GlResult, require},
    imaging::{FilterImage, FilterTarget},
    memory::{Input, Output},
    pixel::Layout,
    rectangle::Rectangle,
    texture::{PaletteTarget, PaletteUpdate},
};

use super::Context;

impl Context {
    pub(crate) fn color_sub_table(
        &self,
        target: u32,
        start: i32,
        count: i32,
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<PaletteUpdate>> {
        let target = decode(target)?;
        let table = self.state.color_table(target);
        self.image_decoder().color_sub_table(
            target,
            &table,
            decode(start)?,
            decode(count)?,
            layout,
            data,
        )
    }

    pub(crate) fn get_color_table(
        &self,
        target: PaletteTarget,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let table = self.state.color_table(target.without_proxies()?);
        table.pack(self.state.packer(&self.memory), layout, out)
    }

    pub(crate) fn copy_color_table(
        &mut self,
        target: PaletteTarget,
        format: u32,
        row: Rectangle,
    ) -> GlResult {
        let read = |_| self.renderer.read_colors(&self.state, row);
        let update = PaletteUpdate::whole(target.without_proxies()?, format, row.size[0], read)?;
        self.state.update_color_table(&update)
    }

    pub(crate) fn copy_color_sub_table(
        &mut self,
        target: PaletteTarget,
        start: u32,
        row: Rectangle,
    ) -> GlResult {
        let table = self.state.color_table(target.without_proxies()?);
        table.check_range(start, row.size[0])?;
        let colors = self.renderer.read_colors(&self.state, row)?;
        self.state.update_color_table(&PaletteUpdate {
            target,
            format: None,
            start,
            colors,
        })
    }

    pub(crate) fn define_filter(&mut self, image: &FilterImage) -> GlResult {
        self.state
            .imaging
            .define_filter(&self.state.imaging_mode, image)
    }

    pub(crate) fn copy_filter(
        &mut self,
        target: FilterTarget,
        format: u32,
        area: Rectangle,
    ) -> GlResult {
        require(target != FilterTarget::Separable, FilterTarget::UNKNOWN)?;
        let read = |_, _| self.renderer.read_colors(&self.state, area);
        let image = FilterImage::new(target, format, area.size.map(|side| side as i32), read)?;
        self.define_filter(&image)
    }
}
