//! What exists once in a process: the switches, the device, and the hooks for `fork` and `exit`.

use std::{
    error::Error,
    io,
    sync::{
        LazyLock, Once, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use log::LevelFilter;
use rigl_front::Settings;
use rigl_platform::System;
use rigl_settings::{Variables, logging, usual_settings_file};

use crate::{context, ffi::guard};

/// A mistake in the settings file is told, and the program runs without the file.
static VARIABLES: LazyLock<Variables> = LazyLock::new(|| {
    let found = Variables::of_this_process(usual_settings_file());
    let found = found.and_then(|it| it.check().map(|()| it));
    let without_file = || Variables::new(None, None, &[]).unwrap_or_default();
    let variables = found.as_ref().map_or_else(|_| without_file(), Clone::clone);
    let level = variables.log_level().unwrap_or(LevelFilter::Error);
    logging::start(level, Box::new(io::stderr()));
    // A bad variable is told when the device is to be opened.
    if let Some(error) = found.err().filter(|_| variables.check().is_ok()) {
        log::error!("{error}; the settings file is ignored");
    }
    variables
});

/// It is never dropped, so GL keeps working in the program's exit handlers.
static SYSTEM: OnceLock<Option<System>> = OnceLock::new();

/// A device's threads and handles do not survive `fork`.
static IS_FORKED_CHILD: AtomicBool = AtomicBool::new(false);

/// Opens the device when it is first needed. `None` comes with a message in the log.
pub fn get() -> Option<&'static System> {
    if is_forked_child() {
        static TOLD: Once = Once::new();
        TOLD.call_once(|| log::error!("GL cannot be used in a fork of a process that used it"));
        return None;
    }
    super::exit::finish_when_thread_ends();
    SYSTEM
        .get_or_init(|| open().inspect_err(|error| log::error!("{error}")).ok())
        .as_ref()
}

fn open() -> Result<System, Box<dyn Error>> {
    let get = |name: &str| VARIABLES.get(name);
    let settings = Settings::from_variables(&get)?;
    let vulkan = rigl_vk::Device::new(&rigl_vk::Options::for_driver(&get)?)?;
    log::info!("rendering on {}", vulkan.adapter().name);
    // SAFETY: the library is never unloaded. Exit handlers run last to first, so this one
    // comes before those of the Vulkan driver that has just been loaded.
    unsafe {
        libc::atexit(before_exit);
        libc::pthread_atfork(None, None, Some(after_fork));
    }
    let system = System::with_recording_thread(vulkan, settings)?;
    system.device.trust_programs();
    Ok(system)
}

pub fn is_forked_child() -> bool {
    IS_FORKED_CHILD.load(Ordering::Relaxed)
}

fn opened_here() -> Option<&'static System> {
    SYSTEM.get()?.as_ref().filter(|_| !is_forked_child())
}

/// Another thread may hold the device for as long as a shader takes to compile on a busy machine.
/// But if a signal has interrupted a GL call, the exiting thread itself may hold it, for ever.
fn exit_patience() -> Duration {
    let is_within_call = context::binding().is_some() && context::with_current(|_| ()).is_none();
    Duration::from_secs(if is_within_call { 2 } else { 30 })
}

/// Waits for the device, as the process is about to exit.
pub fn bring_to_rest() {
    if let Some(system) = opened_here() {
        guard(|| system.stop_recording_thread());
        guard(|| system.vulkan.shut_down(exit_patience()));
        guard(crate::x11::wait_for_frames);
    }
}

extern "C" fn before_exit() {
    bring_to_rest();
    guard(|| opened_here().map(|system| system.device.finish_tools()));
}

extern "C" fn after_fork() {
    IS_FORKED_CHILD.store(true, Ordering::Relaxed);
    context::this_thread().abandon();
}

/// Reads the switches and starts the log. False if the program is left to the system's GL.
pub fn start() -> bool {
    VARIABLES.is_enabled()
}

pub fn is_indirect() -> bool {
    VARIABLES.is_indirect()
}
