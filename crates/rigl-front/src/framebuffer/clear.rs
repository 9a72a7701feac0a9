//! Clearing the buffers (4.2.3).

use rigl_hal::Clear;

use super::copy::covering;
use crate::{
    Context,
    draw::rectangles::RectangleKind,
    error::{GlError, GlResult, require},
    gl,
};

impl Context {
    pub(crate) fn clear(&mut self, mask: u32) -> GlResult {
        let known = gl::COLOR_BUFFER_BIT
            | gl::DEPTH_BUFFER_BIT
            | gl::STENCIL_BUFFER_BIT
            | gl::ACCUM_BUFFER_BIT;
        require(mask & !known == 0, GlError::value("no such buffer bit"))?;
        let target = self.draw_target()?;
        let size = target.targets.size.map(|side| side / target.scale);
        let Some(rect) = self.scissored(size).filter(|_| !self.feedback.is_active()) else {
            return Ok(());
        };
        if mask & gl::ACCUM_BUFFER_BIT != 0 {
            self.clear_accumulation(rect)?;
        }

        let state = &self.state;
        let (color_mask, stencil_mask) = (
            state.color_buffer.write_mask,
            state.stencil.sides[0].write_mask as u8,
        );
        let written = target
            .color_masks
            .iter()
            .any(|channels| channels & color_mask != 0);
        let color =
            (mask & gl::COLOR_BUFFER_BIT != 0 && written).then_some(state.color_buffer.clear_color);
        let depth = (mask & gl::DEPTH_BUFFER_BIT != 0 && target.has_depth && state.depth.write)
            .then_some(state.depth.clear_value);
        let stencil =
            (mask & gl::STENCIL_BUFFER_BIT != 0 && target.has_stencil && stencil_mask != 0)
                .then_some(state.stencil.clear_value as u8);

        // The device clears whole texels. What a mask partly protects has to be drawn.
        let is_color_masked = target
            .color_masks
            .iter()
            .any(|channels| channels & !color_mask != 0);
        let (whole_color, masked_color) = if is_color_masked {
            (None, color)
        } else {
            (color, None)
        };
        let (whole_stencil, masked_stencil) = if stencil_mask == u8::MAX {
            (stencil, None)
        } else {
            (None, stencil)
        };
        if whole_color.is_some() || depth.is_some() || whole_stencil.is_some() {
            let colors = target
                .targets
                .colors
                .map(|it| it.and(whole_color).map(Into::into));
            let rect = super::surface::scaled(rect, target.scale);
            let clear = Clear {
                targets: target.targets,
                rect,
                colors,
                depth,
                stencil: whole_stencil,
            };
            self.gpu()?.clear(&clear)?;
        }
        if masked_color.is_some() || masked_stencil.is_some() {
            let kind = RectangleKind::Clear {
                color: masked_color,
                depth: None,
                stencil: masked_stencil,
            };
            self.draw_rectangles(kind, std::iter::once(covering(rect)))?;
        }
        Ok(())
    }
}
