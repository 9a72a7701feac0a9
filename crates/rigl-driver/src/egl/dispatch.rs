//! The stubs through which libEGL routes an extension's function to its display's vendor.

use std::{
    ffi::c_int,
    sync::atomic::{AtomicI32, Ordering},
};

use khronos_egl::{self as egl, Boolean, Enum, Int};

use super::{Attributes, Handle, vendor::EXPORTS};
use crate::ffi::{Function, Out, Text, functions};

/// Each function takes a display first, and returns zero if that has no vendor.
macro_rules! stubs {
    ($($name:literal => fn $stub:ident($($parameter:ident: $ty:ty),*) -> $result:ty;)*) => {
        const NAMES: &[&str] = &[$($name),*];

        pub extern "C" fn get_dispatch_address(name: Text) -> Function {
            functions! { name.as_str(); $($name => $stub,)* }
        }

        $(extern "C" fn $stub(display: Handle, $($parameter: $ty),*) -> $result {
            type Signature = extern "C" fn(Handle, $($ty),*) -> $result;
            let Some(function) = route(display, $name) else {
                return 0;
            };
            // SAFETY: every vendor's function of this name has this signature.
            let function = unsafe { std::mem::transmute::<extern "C" fn(), Signature>(function) };
            function(display, $($parameter),*)
        })*
    };
}

stubs! {
    "eglClientWaitSyncKHR" => fn client_wait_sync(sync: Handle, flags: Int, timeout: u64) -> Int;
    "eglCreateImageKHR" =>
        fn create_image(context: Handle, target: Enum, name: usize, list: Attributes) -> Handle;
    "eglCreateSyncKHR" => fn create_sync(kind: Enum, list: Attributes) -> Handle;
    "eglDestroyImageKHR" => fn destroy_image(image: Handle) -> Boolean;
    "eglDestroySyncKHR" => fn destroy_sync(sync: Handle) -> Boolean;
    "eglGetSyncAttribKHR" =>
        fn get_sync_attrib(sync: Handle, name: Int, value: Out<'_, Int>) -> Boolean;
    "eglWaitSyncKHR" => fn wait_sync(sync: Handle, flags: Int) -> Boolean;
}

/// Where libEGL keeps each in every vendor's table.
static INDICES: [AtomicI32; NAMES.len()] = [const { AtomicI32::new(-1) }; NAMES.len()];

fn index_of(name: &str) -> Option<&'static AtomicI32> {
    NAMES
        .iter()
        .position(|&known| known == name)
        .map(|position| &INDICES[position])
}

pub extern "C" fn set_dispatch_index(name: Text, index: c_int) {
    if let Some(known) = index_of(name.as_str()) {
        known.store(index, Ordering::Relaxed);
    }
}

/// The vendor's own function. If there is none, the error has been set.
fn route(display: Handle, name: &str) -> Option<extern "C" fn()> {
    let exports = EXPORTS.get()?;
    (exports.thread_init)();
    let (vendor, index) = (
        (exports.get_vendor_from_display)(display),
        index_of(name)?.load(Ordering::Relaxed),
    );
    let function = (vendor != 0)
        .then(|| (exports.fetch_dispatch_entry)(vendor, index))
        .flatten();
    match function {
        Some(_) => _ = (exports.set_last_vendor)(vendor),
        None => (exports.set_error)(egl::BAD_DISPLAY),
    }
    function
}
