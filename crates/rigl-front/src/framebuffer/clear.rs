//! Clearing the buffers (4.2.3).

use rigl_hal::Clear;

use crate::{
    Context,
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
        let Some(rect) = self.scissored(target.targets.size) else { return Ok(()) };
        let state = &self.state;
        let color = (mask & gl::COLOR_BUFFER_BIT != 0).then_some(state.color_buffer.clear_color);
        let depth = mask & gl::DEPTH_BUFFER_BIT != 0 && target.has_depth && state.depth.write;
        let stencil = mask & gl::STENCIL_BUFFER_BIT != 0 && target.has_stencil;
        let clear = Clear {
            targets: target.targets,
            rect,
            colors: target.targets.colors.map(|it| it.and(color).map(Into::into)),
            depth: depth.then_some(state.depth.clear_value),
            stencil: stencil.then_some(state.stencil.clear_value as u8),
        };
        Ok(self.gpu()?.clear(&clear)?)
    }
}
