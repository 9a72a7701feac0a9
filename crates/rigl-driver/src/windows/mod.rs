//! The process on Windows: its threads, its settings, its log and its floating-point modes.

mod capture_key;
pub mod float_modes;
mod log_file;
pub mod system;
pub mod system_gl;
pub mod thread;

use std::{collections::BTreeSet, ffi::c_void};

use parking_lot::Mutex;
use rigl_front::{Context, UNIMPLEMENTED_ENTRY_POINTS};
use windows_sys::{
    Win32::System::SystemServices::{DLL_PROCESS_ATTACH, DLL_PROCESS_DETACH, DLL_THREAD_DETACH},
    core::BOOL,
};

pub use self::capture_key::follow_capture_key;
use crate::{
    context::with_current,
    ffi::{Function, guard},
};

/// Null, which is how a program learns that a function is missing. No stub could stand in, since
/// on x86 a function has to remove its own arguments.
pub fn unimplemented_function(name: &str) -> Function {
    static TOLD: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());
    if let Ok(index) = UNIMPLEMENTED_ENTRY_POINTS.binary_search(&name)
        && TOLD.lock().insert(index)
    {
        // Loaders such as GLEW ask for every name, so this is no error.
        log::info!("{name} is not implemented");
    }
    std::ptr::null()
}

// SAFETY: it has the signature that the C runtime calls this name with.
#[unsafe(no_mangle)]
extern "system" fn DllMain(_: *mut c_void, reason: u32, is_exiting: *mut c_void) -> BOOL {
    let handle = || {
        match reason {
            DLL_PROCESS_ATTACH => return thread::reserve_slot(),
            DLL_THREAD_DETACH => thread::end(),
            DLL_PROCESS_DETACH if is_exiting.is_null() => thread::free_slot(),
            DLL_PROCESS_DETACH => finish_tools(),
            _ => {}
        }
        true
    };
    float_modes::with_default(|| guard(handle))
        .unwrap_or(true)
        .into()
}

/// By now Windows has ended all other threads, whatever they held, and has told the Vulkan driver
/// to finish. So nothing is done unless there is a dump or statistics to complete.
fn finish_tools() {
    let Some(system) = system::opened() else {
        return;
    };
    let settings = &system.device.implementation.settings;
    if settings.dump.is_some() || settings.stats {
        with_current(Context::finish_tools);
        system.device.finish_tools();
    }
}
