//! Shows frames in a window without a swapchain, by reading them back and handing them to X.
//!
//! That is the quicker way for a device that renders on the CPU, whose swapchain would make the
//! program wait for each frame. It is the only way where the device cannot reach the X server.

use std::{
    sync::{Arc, Weak, mpsc},
    thread::JoinHandle,
};

use parking_lot::Mutex;
use rigl_glx::picture::Alpha;
use rigl_hal::GpuResult;
use rigl_vk::Download;

use super::{Server, painter::Painter, pending::PendingFrame};

/// A program that shows this many frames of one size is animating. From then on it
/// goes on to its next frame while the last is being finished. Until then a frame is on the
/// screen when the swap returns, which programs that draw once and then look tend to assume.
const FRAMES_BEFORE_OVERLAP: u32 = 8;

pub struct Copier {
    server: Arc<Server>,
    window: u32,
    painter: Painter,
    frames_in_a_row: u32,
    size: [u32; 2],
    /// The worker, and the painter that it uses for this window.
    overlap: Option<(Arc<Worker>, Arc<Mutex<Painter>>)>,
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
            overlap: None,
        })
    }

    pub fn show(&mut self, mut frame: Download, pending: PendingFrame) -> GpuResult {
        if std::mem::replace(&mut self.size, frame.size()) != self.size {
            self.finish();
            self.frames_in_a_row = 0;
        }
        self.frames_in_a_row = self.frames_in_a_row.saturating_add(1);
        if self.frames_in_a_row == FRAMES_BEFORE_OVERLAP {
            self.overlap = self.overlap.take().or_else(|| self.start_overlap());
            self.painter.free_memory();
        }
        match &self.overlap {
            Some((worker, painter)) if self.frames_in_a_row >= FRAMES_BEFORE_OVERLAP => worker
                .send(Job::Show {
                    frame,
                    painter: Arc::clone(painter),
                    _pending: pending,
                }),
            _ => self.painter.put(self.size, frame.texels()?)?,
        }
        Ok(())
    }

    fn start_overlap(&self) -> Option<(Arc<Worker>, Arc<Mutex<Painter>>)> {
        let painter = Painter::new(
            &self.server.second_connection()?,
            self.window,
            self.painter.pixels.alpha,
        )
        .ok()?;
        Some((Worker::shared()?, Arc::new(Mutex::new(painter))))
    }

    /// Waits until all frames are on the screen.
    pub fn finish(&self) {
        let has_overlapped = self.frames_in_a_row >= FRAMES_BEFORE_OVERLAP;
        if let Some((worker, _)) = self.overlap.as_ref().filter(|_| has_overlapped) {
            worker.send(Job::Nothing);
        }
    }
}

impl Drop for Copier {
    fn drop(&mut self) {
        self.finish();
    }
}

enum Job {
    /// The fields are dropped in this order.
    Show {
        frame: Download,
        painter: Arc<Mutex<Painter>>,
        _pending: PendingFrame,
    },
    Nothing,
    Stop,
}

/// The one thread that serves all windows. The device finishes their frames in turn anyway.
struct Worker {
    /// It has no room, so a job is taken only when the one before has been done.
    jobs: mpsc::SyncSender<Job>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    fn shared() -> Option<Arc<Self>> {
        static RUNNING: Mutex<Weak<Worker>> = Mutex::new(Weak::new());
        let mut running = RUNNING.lock();
        let worker = running.upgrade().or_else(|| Self::start().map(Arc::new))?;
        *running = Arc::downgrade(&worker);
        Some(worker)
    }

    fn start() -> Option<Self> {
        let (jobs, inbox) = mpsc::sync_channel(0);
        let work = move || {
            for mut job in inbox.iter().take_while(|job| !matches!(job, Job::Stop)) {
                // The program learns of a lost window or device from its own next call.
                if let Job::Show { frame, painter, .. } = &mut job {
                    let size = frame.size();
                    _ = frame
                        .texels()
                        .and_then(|texels| painter.lock().put(size, texels));
                }
            }
        };
        let thread = Some(rigl_threads::spawn("rigl-present", work).ok()?);
        Some(Self { jobs, thread })
    }

    fn send(&self, job: Job) {
        if self.jobs.send(job).is_err() {
            log::debug!("a frame was dropped, because its thread has ended");
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.send(Job::Stop);
        // The panic hook has logged the only possible error.
        _ = self.thread.take().map(JoinHandle::join);
    }
}
