//! Shows a drawable's picture in its window, and follows that window's size.

use std::{thread, time::Instant};

use rigl_hal::GpuResult;

use super::{Drawable, DrawableImages, Layout, copy_color};

impl Drawable {
    /// Asks the window for its size, which may be a round trip, and resizes the buffers to it.
    pub fn update_size(&self) -> GpuResult<[u32; 2]> {
        let Some(presenter) = &self.presenter else {
            return Ok(self.size());
        };
        let size = presenter.lock().size()?;
        let encoder = self.device.unbatched();
        let mut images = self.images.lock();
        if size != images.size && self.follows_window {
            let mut resized = DrawableImages::new(&self.device, &self.config, self.samples, size)?;
            copy_color(encoder, &images.main, &resized.main)?;
            if let Some(front) = &images.front {
                let new_front = resized.like_main(&self.device, front.samples)?;
                copy_color(encoder, front, resized.front.insert(new_front))?;
            }
            resized.has_swapped = images.has_swapped;
            resized.front_is_ahead = images.front_is_ahead;
            *images = resized;
            self.invalidate();
        }
        Ok(images.size)
    }

    /// How many swaps ago the back buffer's contents were drawn, or 0 if some never were.
    pub fn buffer_age(&self) -> u32 {
        self.images.lock().has_swapped_at_this_size.into()
    }

    pub fn layout(&self) -> Option<Layout> {
        self.fitting.lock().layout
    }

    /// For a drawable that does not follow its window. It applies from the next picture on.
    pub fn set_layout(&self, layout: Option<Layout>) {
        self.fitting.lock().layout = layout;
    }

    pub fn set_vsync(&self, vsync: bool) {
        if let Some(presenter) = &self.presenter {
            let forced = self.device.settings().presentation.vsync;
            presenter.lock().set_vsync(forced.unwrap_or(vsync));
        }
    }

    /// Shows the back buffer, which keeps its contents. A thread with a current context calls
    /// `Context::swap_buffers` instead.
    pub fn swap_buffers(&self) -> GpuResult {
        self.keep_to_frame_rate()?;
        if !self.config.double_buffered {
            return self.flush_front();
        }
        {
            let mut images = self.images.lock();
            images.has_swapped = true;
            images.has_swapped_at_this_size = true;
            images.is_redrawn = false;
            // The next draw to the back has to say so.
            self.invalidate();
            if let Some(front) = &images.front {
                copy_color(self.device.unbatched(), &images.main, front)?;
            }
        }
        self.present()
    }

    /// The device works on the frame meanwhile, so that it is ready when its time comes.
    fn keep_to_frame_rate(&self) -> GpuResult {
        if let Some(limiter) = &self.limiter {
            self.device.unbatched().flush()?;
            let delay = limiter.lock().delay(Instant::now());
            thread::sleep(delay);
        }
        Ok(())
    }

    /// Tells the HUD of a frame's draws.
    pub fn count_draws(&self, draws: u64) {
        if let Some(retouching) = &self.retouching {
            retouching
                .lock()
                .hud
                .iter_mut()
                .for_each(|it| it.add_draws(draws));
        }
    }

    /// Shows what has been drawn to the front buffer, now or very soon, and starts all commands.
    pub(crate) fn flush_front(&self) -> GpuResult {
        let is_ahead = self.images.lock().front_is_ahead;
        if !is_ahead || self.pacing.lock().postpone(&self.this) {
            self.device.unbatched().flush()
        } else {
            self.present()
        }
    }

    pub(crate) fn finish_presenting(&self) -> GpuResult {
        let is_behind = self.pacing.lock().is_behind();
        if is_behind {
            self.present()?;
        }
        if let Some(presenter) = &self.presenter {
            presenter.lock().finish();
        }
        Ok(())
    }

    fn present(&self) -> GpuResult {
        if self.presenter.is_none() {
            return self.device.unbatched().flush();
        }
        let was_ahead = std::mem::take(&mut self.images.lock().front_is_ahead);
        if was_ahead {
            // The next draw to the front has to say so again.
            self.invalidate();
        }
        self.show_picture()?;
        self.update_size().map(drop)
    }

    /// Hands the front buffer's picture to the window. This changes nothing that a context sees, so
    /// any thread may do it at any time.
    pub(super) fn show_picture(&self) -> GpuResult {
        let Some(presenter) = &self.presenter else {
            return Ok(());
        };
        let mut presenter = presenter.lock();
        self.pacing.lock().catch_up();
        let picture = {
            let mut images = self.images.lock();
            let picture = images.picture(self.device.unbatched())?;
            if self.follows_window {
                images.reduced(self.device.unbatched(), picture)?
            } else {
                picture
            }
        };
        let picture =
            (self.fitting.lock()).apply(self.device.unbatched(), picture, || presenter.size())?;
        let picture = match &self.retouching {
            Some(it) => it.lock().apply(self.device.unbatched(), &picture)?,
            None => picture,
        };
        let outcome = presenter.present(picture.image.id());
        self.pacing.lock().note_shown();
        outcome
    }
}
