//! Puts `losing_loader.c` in the place of the Vulkan loader.

use std::{
    ffi::{CString, c_char, c_int},
    process::Command,
};

use libloading::Library;

use crate::{harness::printed, program::Program};

pub struct Loader {
    pub lose_device: extern "C" fn(),
    pub fail_presents: extern "C" fn(c_int),
    pub count_presents: extern "C" fn() -> c_int,
}

impl Loader {
    /// Comes before the first use of GL.
    pub fn replace() -> Self {
        let real = printed(Command::new("cc").arg("-print-file-name=libvulkan.so.1"));
        let real = CString::new(real.trim()).unwrap();
        let flags = ["-shared", "-fPIC", "-Wl,-soname,libvulkan.so.1,-z,nodelete"];
        // SAFETY: the library has no initialiser, is never unloaded, and its functions have these
        // types.
        unsafe {
            let loader = Library::new(Program::build("losing_loader", &flags).path).unwrap();
            loader
                .get::<extern "C" fn(*const c_char)>(b"wrap_loader")
                .unwrap()(real.as_ptr());
            Self {
                lose_device: *loader.get(b"lose_device").unwrap(),
                fail_presents: *loader.get(b"fail_presents").unwrap(),
                count_presents: *loader.get(b"count_presents").unwrap(),
            }
        }
    }
}
