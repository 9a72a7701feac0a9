//! The C API. `include/rigl.h` is generated from this crate, and a test keeps it current.
//!
//! Each object is a box around one of the `rigl` crate's. The header's first comment is the
//! contract of every `unsafe` function here.

#![allow(clippy::missing_safety_doc)]

mod by_name;
mod checkpoint;
mod context;
mod device;
mod egl;
mod error;
mod functions;
mod layout;
mod memory;
mod os;
mod persona;
mod slices;
mod surface;
mod vulkan;

pub use self::{
    by_name::*, checkpoint::*, context::*, device::*, egl::*, error::*, functions::*, layout::*,
    memory::*, persona::*, slices::*, surface::*, vulkan::*,
};
