//! Counts the frames that are on their way to a window.
//!
//! No thread may be inside Vulkan while its libraries' destructors run. So the process's exit waits
//! for those frames, and lets other threads start no more.

use std::{
    thread::{self, ThreadId},
    time::Duration,
};

use parking_lot::{Condvar, Mutex};

/// How long the exit waits, in case an X server has stopped answering.
const EXIT_PATIENCE: Duration = Duration::from_secs(5);

struct Frames {
    count: usize,
    exiting_thread: Option<ThreadId>,
}

static FRAMES: Mutex<Frames> = Mutex::new(Frames {
    count: 0,
    exiting_thread: None,
});
static FRAME_DONE: Condvar = Condvar::new();

pub fn wait_for_frames() {
    let mut frames = FRAMES.lock();
    frames.exiting_thread = Some(thread::current().id());
    FRAME_DONE.wait_while_for(&mut frames, |frames| frames.count > 0, EXIT_PATIENCE);
}

/// A frame counts for as long as this exists.
pub struct PendingFrame {
    /// An exit handler shows it.
    pub is_during_exit: bool,
}

impl PendingFrame {
    /// `None` if another thread is ending the process.
    pub fn new() -> Option<Self> {
        let mut frames = FRAMES.lock();
        if frames
            .exiting_thread
            .is_some_and(|it| it != thread::current().id())
        {
            return None;
        }
        frames.count += 1;
        Some(Self {
            is_during_exit: frames.exiting_thread.is_some(),
        })
    }
}

impl Drop for PendingFrame {
    fn drop(&mut self) {
        FRAMES.lock().count -= 1;
        FRAME_DONE.notify_all();
    }
}
