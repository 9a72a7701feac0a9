//! The stubs through which libEGL routes an extension's function to its display's vendor.

use std::{
    ffi::c_int,
    sync::atomic::{AtomicI32, Ordering},
};

use khronos_egl::{self as egl, Boolean, Enum};

use super::{Attributes, Handle, vendor::EXPORTS};
use crate::ffi::{Function, Text, functions};

const NAMES: [&str; 2] = ["eglCreateImageKHR", "eglDestroyImageKHR"];
/// Where libEGL keeps each in every vendor's table.
static INDICES: [AtomicI32; 2] = [const { AtomicI32::new(-1) }; 2];

pub extern "C" fn set_dispatch_index(name: Text, index: c_int) {
    if let Some(position) = NAMES.iter().position(|&known| known == name.as_str()) {
        INDICES[position].store(index, Ordering::Relaxed);
    }
}

pub extern "C" fn get_dispatch_address(name: Text) -> Function {
    functions! { name.as_str();
        "eglCreateImageKHR" => create_image,
        "eglDestroyImageKHR" => destroy_image,
    }
}

/// The vendor's own function. If there is none, the error has been set.
fn route(display: Handle, position: usize) -> Option<extern "C" fn()> {
    let exports = EXPORTS.get()?;
    (exports.thread_init)();
    let (vendor, index) = (
        (exports.get_vendor_from_display)(display),
        INDICES[position].load(Ordering::Relaxed),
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

extern "C" fn create_image(
    display: Handle,
    context: Handle,
    target: Enum,
    buffer: usize,
    attributes: Attributes,
) -> Handle {
    type Signature = extern "C" fn(Handle, Handle, Enum, usize, Attributes) -> Handle;
    // SAFETY: every vendor's function of this name has this signature.
    let function = route(display, 0)
        .map(|it| unsafe { std::mem::transmute::<extern "C" fn(), Signature>(it) });
    function.map_or(0, |function| {
        function(display, context, target, buffer, attributes)
    })
}

extern "C" fn destroy_image(display: Handle, image: Handle) -> Boolean {
    type Signature = extern "C" fn(Handle, Handle) -> Boolean;
    // SAFETY: every vendor's function of this name has this signature.
    let function = route(display, 1)
        .map(|it| unsafe { std::mem::transmute::<extern "C" fn(), Signature>(it) });
    function.map_or(egl::FALSE, |function| function(display, image))
}
