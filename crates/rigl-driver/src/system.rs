//! What exists once in a process: the log, the device, and the hooks for `fork` and `exit`.

use std::{
    collections::BTreeSet,
    error::Error,
    io::Write,
    sync::{
        Arc, Once, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use parking_lot::Mutex;
use rigl_front::Settings;
use rigl_hal::{Gpu, GpuResult};
use rigl_relay::Relay;

use crate::{context, ffi::guard, format::PixelFormat, signals::SignalsBlocked};

/// It is never dropped, so GL keeps working in the program's exit handlers.
static SYSTEM: OnceLock<Option<System>> = OnceLock::new();

/// A device's threads and handles do not survive `fork`.
static IS_FORKED_CHILD: AtomicBool = AtomicBool::new(false);

pub struct System {
    pub vulkan: Arc<rigl_vk::Device>,
    relay: Option<Arc<Relay>>,
    pub device: Arc<rigl_front::Device>,
    pub formats: Vec<PixelFormat>,
}

impl System {
    /// Opens the device when it is first needed. `None` comes with a message in the log.
    pub fn get() -> Option<&'static Self> {
        if is_forked_child() {
            static TOLD: Once = Once::new();
            TOLD.call_once(|| log::error!("GL cannot be used in a fork of a process that used it"));
            return None;
        }
        crate::exit::finish_when_thread_ends();
        SYSTEM
            .get_or_init(|| {
                Self::open()
                    .inspect_err(|error| log::error!("{error}"))
                    .ok()
            })
            .as_ref()
    }

    fn open() -> Result<Self, Box<dyn Error>> {
        let settings = Settings::from_env()?;
        let _inherited = SignalsBlocked::new();
        let vulkan = Arc::new(rigl_vk::Device::new(&rigl_vk::Options::for_driver()?)?);
        log::info!("rendering on {}", vulkan.adapter().name);
        // SAFETY: the library is never unloaded. Exit handlers run last to first, so this one
        // comes before those of the Vulkan driver that has just been loaded.
        unsafe {
            libc::atexit(before_exit);
            libc::pthread_atfork(None, None, Some(after_fork));
        }
        let formats = PixelFormat::all(vulkan.capabilities().sample_counts);
        let relay = settings
            .records_on_a_thread()
            .then(|| Relay::new(vulkan.clone()));
        let relay = relay.transpose()?.map(Arc::new);
        let gpu: Arc<dyn Gpu> = match &relay {
            Some(relay) => relay.clone(),
            None => vulkan.clone(),
        };
        Ok(Self {
            device: rigl_front::Device::new(gpu, settings),
            vulkan,
            relay,
            formats,
        })
    }

    /// Comes before any use of an image that goes to `vulkan` directly.
    pub fn catch_up(&self) -> GpuResult {
        self.relay
            .as_ref()
            .map_or(Ok(()), |relay| relay.catch_up().map(drop))
    }

    /// The largest width and height of a pbuffer.
    pub fn max_size(&self) -> i32 {
        self.vulkan.capabilities().max_image_size as i32
    }
}

pub fn is_forked_child() -> bool {
    IS_FORKED_CHILD.load(Ordering::Relaxed)
}

fn opened_here() -> Option<&'static System> {
    SYSTEM.get()?.as_ref().filter(|_| !is_forked_child())
}

/// Waits for the device, as the process is about to exit.
pub fn settle() {
    if let Some(system) = opened_here() {
        guard(|| system.relay.as_ref().map(|relay| relay.settle()));
        guard(|| system.vulkan.settle());
        guard(crate::x11::wait_for_workers);
    }
}

extern "C" fn before_exit() {
    settle();
    guard(|| opened_here().map(|system| system.device.finish_dump()));
}

extern "C" fn after_fork() {
    IS_FORKED_CHILD.store(true, Ordering::Relaxed);
    context::abandon_current();
}

/// Sends the crates' messages, and their panics, to standard error.
pub fn start_logging() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let level = std::env::var("RIGL_LOG")
            .ok()
            .and_then(|level| level.parse().ok());
        // The library has its own copy of `log`, so no other logger can have been set.
        _ = env_logger::Builder::new()
            .filter_module("rigl", level.unwrap_or(log::LevelFilter::Error))
            .format(|out, record| {
                writeln!(
                    out,
                    "rigl: {}: {}",
                    record.level().as_str().to_lowercase(),
                    record.args()
                )
            })
            .try_init();
        std::panic::set_hook(Box::new(|panic| {
            // A fault in one frame tends to return in every frame.
            static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
            if TOLD.lock().insert(
                panic
                    .location()
                    .map(ToString::to_string)
                    .unwrap_or_default(),
            ) {
                log::error!("a call was abandoned because of a bug: {panic}");
            }
        }));
    });
}
