//! A context's use of drawables: binding, resizing, swapping and flushing (5.5).

use std::sync::Arc;

use rigl_hal::{Aspect, GpuError, GpuResult, MAX_COLOR_TARGETS};

use super::{DRAW, Drawable, Selection, drawable::Side, selection::ColorBuffer, target::Buffers};
use crate::{Context, error::GlResult, state::fragment_ops::Rectangle};

/// A window that is gone is the window system's to report. GL goes on drawing to its buffers.
fn ignore_lost_window<T>(result: GpuResult<T>) -> GlResult {
    match result {
        Ok(_) | Err(GpuError::SurfaceLost) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

impl Drawable {
    /// The images that these colour buffers name, with depth and stencil.
    pub(super) fn buffers(
        &self,
        colors: [ColorBuffer; MAX_COLOR_TARGETS],
        role: usize,
    ) -> GlResult<Buffers> {
        let (config, mut images) = (self.config(), self.images.lock());
        let mut buffers = Buffers::new(images.stored_size(), config.samples, images.main.scale);
        let mut sides = colors.map(ColorBuffer::side);
        if colors[0] == ColorBuffer::BothSides && config.double_buffered && role == DRAW {
            sides[1] = Some(Side::Back);
        }
        for (slot, side) in buffers.colors.iter_mut().zip(sides) {
            let Some(side) = side else { continue };
            *slot = Some(self.color(&mut images, side)?);
            images.front_is_ahead |=
                role == DRAW && (side == Side::Front || !config.double_buffered);
        }
        let with = |aspect| {
            images
                .depth_stencil
                .clone()
                .filter(|it| it.format.has(aspect))
        };
        (buffers.depth, buffers.stencil) = (with(Aspect::Depth), with(Aspect::Stencil));
        Ok(buffers)
    }
}

impl Context {
    /// Gives the context its default framebuffer, or takes it away. What it has drawn is flushed.
    /// The first drawable sets the viewport, the scissor box and the selected buffers.
    pub fn set_drawables(&mut self, draw: Option<Arc<Drawable>>, read: Option<Arc<Drawable>>) {
        let resize = |drawable: &Arc<Drawable>| ignore_lost_window(drawable.update_size());
        let flushed = self.flush();
        let distinct_read = read
            .iter()
            .filter(|it| !draw.iter().any(|d| Arc::ptr_eq(d, it)));
        if let Err(error) = flushed.and(draw.iter().chain(distinct_read).try_for_each(resize)) {
            self.raise("MakeCurrent", error);
        }
        self.use_drawables(draw, read);
    }

    pub(super) fn use_drawables(
        &mut self,
        draw: Option<Arc<Drawable>>,
        read: Option<Arc<Drawable>>,
    ) {
        let framebuffers = &mut self.framebuffers;
        if let Some(first) = draw.as_ref().filter(|_| !framebuffers.has_had_drawable) {
            framebuffers.has_had_drawable = true;
            framebuffers.window_selection = Selection::of_window(first.config().double_buffered);
            let whole = Rectangle {
                offset: [0; 2],
                size: first.size(),
            };
            self.state.viewport.rectangle = whole;
            *self.state.scissor = whole;
        }
        framebuffers.drawables = [draw, read];
        framebuffers.changed = true;
    }

    /// Flushes what the context has drawn, then swaps a drawable, which need not be its own.
    pub fn swap_buffers(&mut self, drawable: &Drawable) -> GpuResult {
        self.submit_draws("SwapBuffers");
        self.end_frame();
        drawable.swap_buffers()
    }

    /// Gives the device all that has been drawn. A failure is a GL error of the named call.
    pub fn submit_draws(&mut self, call: &'static str) {
        if let Err(error) = self.gpu() {
            self.raise(call, error);
        }
    }

    /// Waits for all that has been drawn, and shows none of it: the window system may be gone.
    pub fn finish_unseen(&mut self) {
        if let Err(error) = self.gpu().and_then(|gpu| Ok(gpu.finish()?)) {
            self.raise("exit", error);
        }
    }

    pub(crate) fn flush(&mut self) -> GlResult {
        let gpu = self.gpu()?;
        match &self.framebuffers.drawables[DRAW] {
            Some(drawable) => ignore_lost_window(drawable.flush_front()),
            None => Ok(gpu.flush()?),
        }
    }

    pub(crate) fn finish(&mut self) -> GlResult {
        self.flush()?;
        if let Some(drawable) = &self.framebuffers.drawables[0] {
            drawable.finish_presenting();
        }
        Ok(self.gpu()?.finish()?)
    }

    /// A program that learns of a resize sets its viewport, and may draw before it swaps again.
    /// Asking the window is dear, so each suspicious viewport is followed up only once.
    pub(crate) fn notice_viewport(&mut self, viewport: Rectangle) -> GlResult {
        let Some(drawable) = self.window(DRAW) else {
            return Ok(());
        };
        let size = drawable.size();
        let end =
            [0, 1].map(|axis| viewport.size[axis].saturating_add_signed(viewport.offset[axis]));
        let is_outside = end[0] > size[0] || end[1] > size[1];
        let suggests_resize = end != size && (is_outside || viewport.offset == [0; 2]);
        if !suggests_resize || self.framebuffers.innocent_viewports.contains(&end) {
            return Ok(());
        }
        let drawable = Arc::clone(drawable);
        self.gpu()?;
        ignore_lost_window(drawable.update_size())?;
        let innocent = &mut self.framebuffers.innocent_viewports;
        if drawable.size() == size {
            innocent.rotate_right(1);
            innocent[0] = end;
        } else {
            *innocent = Default::default();
        }
        Ok(())
    }
}
