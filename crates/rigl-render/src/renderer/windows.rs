//! A context's use of drawables: binding, resizing and flushing (5.5).

use std::sync::Arc;

use rigl_hal::{GpuError, GpuResult};
use rigl_state::{error::GlResult, framebuffer::Role, state::State};

use super::Renderer;
use crate::drawable::Drawable;

/// A window that is gone is the window system's to report. GL goes on drawing to its buffers.
fn ignore_lost_window<T>(result: GpuResult<T>) -> GlResult {
    match result {
        Ok(_) | Err(GpuError::SurfaceLost) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

impl Renderer {
    /// The one that is drawn to.
    pub fn drawable(&self) -> Option<&Arc<Drawable>> {
        self.setup.drawables.get(Role::Draw)
    }

    /// Flushes what has been drawn, and lets drawables that are about to be bound catch up with
    /// their windows' sizes.
    pub fn leave_drawables(&mut self, [draw, read]: &[Option<Arc<Drawable>>; 2]) -> GlResult {
        let flushed = self.flush();
        let distinct_read = read
            .iter()
            .filter(|read| !draw.iter().any(|draw| Arc::ptr_eq(draw, read)));
        let mut next = draw.iter().chain(distinct_read);
        flushed.and(next.try_for_each(|drawable| ignore_lost_window(drawable.update_size())))
    }

    /// The one that is drawn to, then the one that is read.
    pub fn set_drawables(&mut self, drawables: [Option<Arc<Drawable>>; 2]) {
        self.setup.drawables.by_role = drawables;
    }

    pub(super) fn tell_draws(&mut self) {
        let total = self.stream.listeners.counts.gl_draws;
        let new = total - std::mem::replace(&mut self.told_draws, total);
        self.drawable().inspect(|it| it.count_draws(new));
    }

    /// `glFlush`.
    pub fn flush(&mut self) -> GlResult {
        self.tell_draws();
        let encoder = self.stream.encoder()?;
        match self.setup.drawables.get(Role::Draw) {
            Some(drawable) => ignore_lost_window(drawable.flush_front()),
            None => Ok(encoder.flush()?),
        }
    }

    /// `glFinish`.
    pub fn finish(&mut self) -> GlResult {
        self.flush()?;
        if let Some(drawable) = self.drawable() {
            ignore_lost_window(drawable.finish_presenting())?;
        }
        self.finish_unseen()
    }

    /// Waits for all that has been drawn, and shows none of it.
    pub fn finish_unseen(&mut self) -> GlResult {
        Ok(self.stream.encoder()?.finish()?)
    }

    /// A program that learns of a resize sets its viewport, and may draw before it swaps again.
    /// Asking the window is dear, so each suspicious viewport is followed up only once.
    pub fn notice_viewport(&mut self, state: &State) -> GlResult {
        let viewport = state.viewport.rectangle;
        let Some(drawable) = self.setup.drawables.window(state, Role::Draw) else {
            return Ok(());
        };
        let size = drawable.size();
        let end =
            [0, 1].map(|axis| viewport.size[axis].saturating_add_signed(viewport.offset[axis]));
        let is_outside = end[0] > size[0] || end[1] > size[1];
        let suggests_resize = end != size && (is_outside || viewport.offset == [0; 2]);
        if !suggests_resize || self.innocent_viewports.contains(&end) {
            return Ok(());
        }
        let drawable = Arc::clone(drawable);
        self.send_draws()?;
        ignore_lost_window(drawable.update_size())?;
        let innocent = &mut self.innocent_viewports;
        if drawable.size() == size {
            innocent.rotate_right(1);
            innocent[0] = end;
        } else {
            *innocent = Default::default();
        }
        Ok(())
    }
}
