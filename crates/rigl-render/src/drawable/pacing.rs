//! Coalesces the pictures of a program that flushes after each stroke on the front buffer.
//!
//! A swapchain takes one picture for each vertical blank. So a flush that comes too soon after the
//! last picture is not shown, and a later flush shows both. In case none comes, a thread waits.

use std::{
    sync::Weak,
    thread,
    time::{Duration, Instant},
};

use super::Drawable;

/// A little more than a screen takes for a picture, so that presenting does not block.
const INTERVAL: Duration = Duration::from_millis(20);

/// After this long without a picture, the program is taken to have stopped flushing.
const PATIENCE: Duration = Duration::from_millis(30);

type Work = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub struct Pacing {
    /// See [`Drawable::coalesce_flushes`].
    start_thread: Option<Box<dyn Fn(Work) -> bool + Send>>,
    last_shown: Option<Instant>,
    /// A flush has not been shown.
    is_behind: bool,
    has_thread: bool,
}

impl Pacing {
    pub fn is_behind(&self) -> bool {
        self.is_behind
    }

    /// Comes before a picture is taken, which then has all that has been flushed.
    pub fn catch_up(&mut self) {
        self.is_behind = false;
    }

    pub fn note_shown(&mut self) {
        self.last_shown = Some(Instant::now());
    }

    fn since_shown(&self) -> Duration {
        self.last_shown.map_or(Duration::MAX, |it| it.elapsed())
    }

    /// Whether a flush can be left for later.
    pub fn postpone(&mut self, drawable: &Weak<Drawable>) -> bool {
        if self.since_shown() >= INTERVAL {
            // Noted before the picture is taken, so that the thread does not show one as well.
            self.note_shown();
            return false;
        }
        if let Some(start_thread) = self.start_thread.as_ref().filter(|_| !self.has_thread) {
            let drawable = Weak::clone(drawable);
            self.has_thread = start_thread(Box::new(move || show_when_idle(&drawable)));
        }
        self.is_behind = self.has_thread;
        self.is_behind
    }
}

impl Drawable {
    /// From now on, a flush that comes very soon after a picture is left for later, if
    /// `start_thread` agrees to run the work that will show it.
    pub fn coalesce_flushes(&self, start_thread: impl Fn(Work) -> bool + Send + 'static) {
        self.pacing.lock().start_thread = Some(Box::new(start_thread));
    }
}

fn show_when_idle(drawable: &Weak<Drawable>) {
    let mut wait = PATIENCE;
    loop {
        thread::sleep(wait);
        let Some(drawable) = drawable.upgrade() else {
            return;
        };
        let mut pacing = drawable.pacing.lock();
        pacing.has_thread = pacing.is_behind;
        if !pacing.has_thread {
            return;
        }
        wait = PATIENCE.saturating_sub(pacing.since_shown());
        if wait.is_zero() {
            // Likewise, a flush that comes meanwhile is left for later.
            pacing.note_shown();
            drop(pacing);
            // The program learns of a lost window or device from its own next call.
            _ = drawable.show_picture();
        }
    }
}
