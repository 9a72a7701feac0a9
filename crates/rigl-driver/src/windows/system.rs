//! What exists once in a process: the settings, the log and the device.

use std::{
    env,
    error::Error,
    io::Write,
    ptr,
    sync::{
        OnceLock,
        atomic::{AtomicBool, AtomicU32, Ordering},
    },
};

use log::LevelFilter;
use rigl_front::Settings;
use rigl_platform::System;
use rigl_settings::{Variables, logging};
use windows_sys::{
    Win32::{
        System::{LibraryLoader as loader, Threading::GetCurrentThreadId},
        UI::WindowsAndMessaging::{MB_ICONERROR, MB_SETFOREGROUND, MessageBoxW},
    },
    core::w,
};

use super::log_file::LogFile;
use crate::wgl;

/// It is never dropped, so GL keeps working in the program's exit handlers.
static SYSTEM: OnceLock<Result<System, String>> = OnceLock::new();

/// Opens the device when it is first needed. With `None` the user has been told why.
pub fn get() -> Option<&'static System> {
    static OPENING_THREAD: AtomicU32 = AtomicU32::new(0);
    // SAFETY: this has no preconditions.
    let this_thread = unsafe { GetCurrentThreadId() };
    // A Vulkan driver that is also a GL driver may ask GDI for pixel formats as it starts.
    if SYSTEM.get().is_none() && OPENING_THREAD.load(Ordering::Relaxed) == this_thread {
        return None;
    }
    let system = SYSTEM.get_or_init(|| {
        OPENING_THREAD.store(this_thread, Ordering::Relaxed);
        open().map_err(|error| error.to_string())
    });
    system.as_ref().inspect_err(|reason| tell_once(reason)).ok()
}

pub fn opened() -> Option<&'static System> {
    SYSTEM.get()?.as_ref().ok()
}

/// `rigl.toml` beside the program, unless `RIGL_SETTINGS` names another file.
fn variables() -> Result<Variables, rigl_settings::Error> {
    let program = env::current_exe().ok();
    Variables::of_this_process(program.map(|it| it.with_file_name("rigl.toml")))
}

/// A mistake in the settings is left for [`get`] to tell.
pub fn is_turned_off() -> bool {
    variables().is_ok_and(|variables| !variables.is_enabled())
}

fn open() -> Result<System, Box<dyn Error>> {
    stay_loaded();
    let variables = variables();
    let level = variables.as_ref().ok().map(Variables::log_level);
    let level = level.and_then(Result::ok);
    logging::start(level.unwrap_or(LevelFilter::Error), Box::new(LogFile));
    rigl_inspect::send_notices_to(|line| _ = LogFile.write_all(line.as_bytes()));

    let variables = variables?;
    variables.check()?;
    let get = |name: &str| variables.get(name);
    let settings = Settings {
        window_system_extensions: wgl::EXTENSIONS_IN_GL,
        ..Settings::from_variables(&get)?
    };
    let vulkan = rigl_vk::Device::new(&rigl_vk::Options::for_driver(&get)?)?;
    log::info!("rendering on {}", vulkan.adapter().name);
    let system = System::with_recording_thread(vulkan, settings)?;
    system.device.trust_programs();
    Ok(system)
}

/// Games unload `opengl32.dll` when they change the video mode, while rigl's threads still run.
fn stay_loaded() {
    let flags =
        loader::GET_MODULE_HANDLE_EX_FLAG_PIN | loader::GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    // SAFETY: with that flag the name is an address, which here is within this DLL.
    unsafe { loader::GetModuleHandleExW(flags, (&raw const SYSTEM).cast(), &mut ptr::null_mut()) };
}

fn tell_once(reason: &str) {
    // A message box runs the program's window procedures, which may call WGL again.
    static TOLD: AtomicBool = AtomicBool::new(false);
    if TOLD.swap(true, Ordering::Relaxed) {
        return;
    }
    log::error!("{reason}");
    let text = format!(
        "rigl cannot start: {reason}.\n\nTo run this program without rigl, remove opengl32.dll \
         from its folder.\0"
    );
    let (text, style) = (
        Vec::from_iter(text.encode_utf16()),
        MB_ICONERROR | MB_SETFOREGROUND,
    );
    // SAFETY: both texts end with a NUL.
    unsafe { MessageBoxW(ptr::null_mut(), text.as_ptr(), w!("rigl"), style) };
}
