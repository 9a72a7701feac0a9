//! Shows frames in a window without a swapchain, by reading them back and handing them to X.
//!
//! That is the quicker way for a device that renders on the CPU, whose swapchain would make the
//! program wait for each frame. It is the only way where the device cannot reach the X server.

use std::{
    sync::{Arc, mpsc},
    thread::JoinHandle,
    time::Duration,
};

use parking_lot::{Condvar, Mutex};
use rigl_hal::GpuResult;
use rigl_vk::Download;

use super::{
    Server,
    painter::{Alpha, Painter},
};

/// A program that shows this many frames of one size is animating. From then on it
/// goes on to its next frame while the last is being finished. Until then a frame is on the
/// screen when the swap returns, which programs that draw once and then look tend to assume.
const FRAMES_BEFORE_OVERLAP: u32 = 8;

/// How long the process's exit waits for frames, in case an X server has stopped answering.
const EXIT_PATIENCE: Duration = Duration::from_secs(1);

/// The frames that workers have been given and have not finished with.
static PENDING: Mutex<usize> = Mutex::new(0);
static FRAME_DONE: Condvar = Condvar::new();

/// A worker must not be inside Vulkan while its libraries' destructors run.
pub fn wait_for_workers() {
    FRAME_DONE.wait_while_for(&mut PENDING.lock(), |pending| *pending > 0, EXIT_PATIENCE);
}

/// Counts a frame as pending for as long as it exists.
struct Pending;

impl Pending {
    fn new() -> Self {
        *PENDING.lock() += 1;
        Self
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        *PENDING.lock() -= 1;
        FRAME_DONE.notify_all();
    }
}

pub struct Copier {
    server: Arc<Server>,
    window: u32,
    painter: Painter,
    frames_in_a_row: u32,
    size: [u32; 2],
    worker: Option<Worker>,
}

impl Copier {
    pub fn new(server: &Arc<Server>, window: u32, alpha: Alpha) -> GpuResult<Self> {
        let (painter, server) = (Painter::new(server, window, alpha)?, Arc::clone(server));
        Ok(Self {
            server,
            window,
            painter,
            frames_in_a_row: 0,
            size: [0; 2],
            worker: None,
        })
    }

    pub fn show(&mut self, mut frame: Download) -> GpuResult {
        if std::mem::replace(&mut self.size, frame.size()) != self.size {
            self.finish();
            self.frames_in_a_row = 0;
        }
        self.frames_in_a_row = self.frames_in_a_row.saturating_add(1);
        if self.frames_in_a_row == FRAMES_BEFORE_OVERLAP && self.worker.is_none() {
            self.worker = Worker::start(&self.server, self.window, self.painter.alpha);
        }
        match &self.worker {
            Some(worker) if self.frames_in_a_row >= FRAMES_BEFORE_OVERLAP => {
                worker.send(Job::Show(frame, Pending::new()))
            }
            _ => self.painter.put(self.size, frame.texels()?)?,
        }
        Ok(())
    }

    /// Waits until all frames are on the screen.
    pub fn finish(&self) {
        let has_overlapped = self.frames_in_a_row >= FRAMES_BEFORE_OVERLAP;
        if let Some(worker) = self.worker.as_ref().filter(|_| has_overlapped) {
            worker.send(Job::Nothing);
        }
    }
}

impl Drop for Copier {
    fn drop(&mut self) {
        if let Some(Worker { jobs, thread }) = self.worker.take() {
            drop(jobs);
            // The panic hook has logged the only possible error.
            _ = thread.join();
        }
    }
}

enum Job {
    /// The fields are dropped in this order.
    Show(Download, Pending),
    Nothing,
}

struct Worker {
    /// It has no room, so a job is taken only when the one before has been done.
    jobs: mpsc::SyncSender<Job>,
    thread: JoinHandle<()>,
}

impl Worker {
    /// The thread has a connection of its own, because the program's Xlib may not expect threads.
    fn start(server: &Server, window: u32, alpha: Alpha) -> Option<Self> {
        let mut painter = Painter::new(&server.connect_again()?, window, alpha).ok()?;
        let (jobs, inbox) = mpsc::sync_channel(0);
        let work = move || {
            for mut job in inbox {
                // The program learns of a lost window or device from its own next call.
                if let Job::Show(frame, _) = &mut job {
                    let size = frame.size();
                    _ = frame.texels().and_then(|texels| painter.put(size, texels));
                }
            }
        };

        let thread = rigl_threads::spawn("rigl-present", work).ok()?;
        Some(Self { jobs, thread })
    }

    fn send(&self, job: Job) {
        if self.jobs.send(job).is_err() {
            log::debug!("a frame was dropped, because its thread has ended");
        }
    }
}
