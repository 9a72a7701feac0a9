//! Pipeline builds, and the threads that run them ahead of need.
//!
//! A [`Build`] runs once, on whichever thread gets to it first. So a draw that cannot wait for a
//! busy worker does the build itself, and one that comes second waits only for that build.

use std::{
    collections::VecDeque,
    sync::{Arc, OnceLock, Weak},
    thread::{self, JoinHandle, ThreadId},
    time::Duration,
};

use ash::vk;
use parking_lot::{Condvar, Mutex, RwLock};
use rigl_hal::{GpuError, GpuResult};

use crate::handle::Handle;

/// More would take cores from the program while it loads.
const MAX_WORKERS: usize = 4;

type Built = GpuResult<Handle<vk::Pipeline>>;

pub(crate) struct Build {
    work: Box<dyn Fn() -> Built + Send + Sync>,
    result: OnceLock<Built>,
}

impl Build {
    pub fn new(work: impl Fn() -> Built + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self {
            work: Box::new(work),
            result: OnceLock::new(),
        })
    }

    /// Builds the pipeline, or waits for the thread that is doing so.
    pub fn finish(&self) -> GpuResult<vk::Pipeline> {
        let result = self.result.get_or_init(&self.work);
        result.as_ref().map(Handle::raw).map_err(Clone::clone)
    }

    pub fn is_finished(&self) -> bool {
        self.result.get().is_some()
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Priority {
    /// A draw may soon have to wait for it.
    Urgent,
    /// It only replaces a pipeline with a faster one.
    Idle,
}

#[derive(Default)]
struct Backlog {
    /// By [`Priority`]. A build that nobody holds any more is skipped.
    builds: [VecDeque<Weak<Build>>; 2],
    idle_workers: usize,
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    backlog: Mutex<Backlog>,
    has_news: Condvar,
}

impl Shared {
    fn work(&self) {
        let mut backlog = self.backlog.lock();
        while !backlog.is_closed {
            match backlog.builds.iter_mut().find_map(VecDeque::pop_front) {
                // A failure stays in the build, for whoever needs it.
                Some(build) => {
                    _ = parking_lot::MutexGuard::unlocked(&mut backlog, || {
                        build.upgrade().map(|it| it.finish())
                    })
                }
                None => {
                    backlog.idle_workers += 1;
                    self.has_news.wait(&mut backlog);
                    backlog.idle_workers -= 1;
                }
            }
        }
    }
}

/// Threads start when there is work for them.
#[derive(Default)]
pub(crate) struct Workers {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    /// Returns false if there is no thread for it.
    pub fn queue(&mut self, build: &Arc<Build>, priority: Priority) -> bool {
        let mut backlog = self.shared.backlog.lock();
        backlog.builds[priority as usize].push_back(Arc::downgrade(build));
        let needs_another = backlog.idle_workers == 0;
        drop(backlog);
        self.shared.has_news.notify_one();

        let spare_cores = || thread::available_parallelism().map_or(1, |it| it.get() - 1);
        if needs_another && self.threads.len() < spare_cores().clamp(1, MAX_WORKERS) {
            let shared = Arc::clone(&self.shared);
            self.threads
                .extend(rigl_threads::spawn("rigl-pipelines", move || shared.work()));
        }
        !self.threads.is_empty()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.shared.backlog.lock().is_closed = true;
        self.shared.has_news.notify_all();
        for thread in self.threads.drain(..) {
            _ = thread.join();
        }
    }
}

/// Keeps builds out of the driver once the process exits, since they hold no other lock and the
/// driver's libraries are about to be destroyed. It holds the thread that may still build.
#[derive(Default)]
pub(crate) struct BuildGate(RwLock<Option<ThreadId>>);

impl BuildGate {
    pub fn pass<T>(&self, build: impl FnOnce() -> GpuResult<T>) -> GpuResult<T> {
        let sole_builder = self.0.read();
        if sole_builder.is_some_and(|sole| sole != thread::current().id()) {
            return Err(GpuError::DeviceLost);
        }
        build()
    }

    /// Waits for the builds under way. From then on, those of other threads fail.
    pub fn close(&self, patience: Duration) {
        if let Some(mut sole_builder) = self.0.try_write_for(patience) {
            *sole_builder = Some(thread::current().id());
        }
    }
}
