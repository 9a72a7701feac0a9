//! Keeps the driver's compiled pipelines from one run of a program to the next.
//!
//! A thread saves them now and then, so that no frame waits for the disk and a program that is
//! killed loses little. Whatever goes wrong costs only the time to compile them again.

mod file;

use std::{
    path::Path,
    sync::{
        Arc,
        atomic::Ordering,
        mpsc::{self, RecvTimeoutError},
    },
    thread::JoinHandle,
    time::Duration,
};

use ash::vk;
use parking_lot::Mutex;
use rigl_hal::GpuResult;

use self::file::CacheFile;
use crate::{error::OrGpuError, handle::Handle, logical::Logical};

const SAVE_INTERVAL: Duration = Duration::from_secs(5);

pub(crate) struct DiskCache(Mutex<Option<Worker>>);

struct Worker {
    /// Dropping this makes the thread save for the last time.
    keep_going: mpsc::Sender<()>,
    /// The thread drops the other end when it has done so.
    is_running: mpsc::Receiver<()>,
    thread: JoinHandle<()>,
}

impl DiskCache {
    /// No pipeline has been made on the device yet.
    pub fn open(device: &Arc<Logical>, folder: &Path) -> Option<Self> {
        // SAFETY: the physical device came from this instance.
        let properties = unsafe {
            device
                .instance
                .raw
                .get_physical_device_properties(device.physical)
        };
        let file = CacheFile::new(folder, &properties)?;
        let mut saver = Saver {
            device: Arc::clone(device),
            file,
            pipelines: 0,
            bytes: 0,
        };
        if let Err(error) = saver.load() {
            log::info!("the pipeline cache was not loaded: {error}");
        }
        let ((keep_going, stop), (running, is_running)) = (mpsc::channel(), mpsc::channel());
        let work = move || {
            let _running = running;
            loop {
                let is_last = stop.recv_timeout(SAVE_INTERVAL) != Err(RecvTimeoutError::Timeout);
                if let Err(error) = saver.save() {
                    log::info!("the pipeline cache was not saved: {error}");
                }
                if is_last {
                    break;
                }
            }
        };
        let thread = rigl_threads::spawn("rigl-cache", work).ok()?;
        Some(Self(Mutex::new(Some(Worker {
            keep_going,
            is_running,
            thread,
        }))))
    }

    /// Saves for the last time, as the process is about to exit.
    pub fn shut_down(&self, patience: Duration) {
        if let Some(Worker {
            keep_going,
            is_running,
            ..
        }) = self.0.lock().take()
        {
            drop(keep_going);
            _ = is_running.recv_timeout(patience);
        }
    }
}

impl Drop for DiskCache {
    fn drop(&mut self) {
        if let Some(Worker {
            keep_going, thread, ..
        }) = self.0.get_mut().take()
        {
            drop(keep_going);
            // The panic hook has told of the only possible error.
            _ = thread.join();
        }
    }
}

struct Saver {
    device: Arc<Logical>,
    file: CacheFile,
    /// How many had been built at the last save.
    pipelines: u64,
    /// The size of the device's cache when it last held nothing that the file lacks.
    bytes: usize,
}

impl Saver {
    fn load(&mut self) -> GpuResult {
        let Some(data) = self.file.read() else {
            return Ok(());
        };
        let (stored, live) = (self.cache_of(&data)?, self.device.pipeline_cache);
        // SAFETY: nothing else uses the device's cache yet.
        unsafe { self.device.raw.merge_pipeline_caches(live, &[stored.raw()]) }.or_gpu_error()?;
        self.bytes = self.live_bytes()?;
        Ok(())
    }

    fn save(&mut self) -> Result<(), Box<dyn std::error::Error>> {
        let pipelines = self.device.pipelines_built.load(Ordering::Relaxed);
        if std::mem::replace(&mut self.pipelines, pipelines) == pipelines {
            return Ok(());
        }
        let bytes = self.live_bytes()?;
        if std::mem::replace(&mut self.bytes, bytes) == bytes {
            return Ok(());
        }
        // Another process may have added to the file meanwhile.
        let merged = self.cache_of(&self.file.read().unwrap_or_default())?;
        // SAFETY: only the target of a merge needs synchronisation, and that is this thread's.
        let data = unsafe {
            self.device
                .raw
                .merge_pipeline_caches(merged.raw(), &[self.device.pipeline_cache])?;
            self.device.raw.get_pipeline_cache_data(merged.raw())?
        };
        Ok(self.file.write(&data)?)
    }

    fn cache_of(&self, data: &[u8]) -> GpuResult<Handle<vk::PipelineCache>> {
        let info = vk::PipelineCacheCreateInfo::default().initial_data(data);
        // SAFETY: the file's header and checksum show that this driver gave the data.
        Handle::new(&self.device, unsafe {
            self.device.raw.create_pipeline_cache(&info, None)
        })
    }

    fn live_bytes(&self) -> GpuResult<usize> {
        let (device, cache, mut bytes) = (&self.device.raw, self.device.pipeline_cache, 0);
        let get = device.fp_v1_0().get_pipeline_cache_data;
        // SAFETY: with no place for the data, the call gives only its size.
        let outcome = unsafe { get(device.handle(), cache, &mut bytes, std::ptr::null_mut()) };
        outcome.result_with_success(bytes).or_gpu_error()
    }
}
