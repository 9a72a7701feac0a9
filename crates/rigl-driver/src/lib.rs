//! rigl as a libglvnd vendor: one library that serves both GLX and EGL.
//!
//! It exports only `__glx_Main`, `__egl_Main` and `exit`. libglvnd asks for all else by name.
//! Both window systems are thin: they decode attributes and report errors in their own ways, over
//! the pixel formats, contexts and surfaces of `rigl-platform`.
//!
//! A function that C calls states what its pointers must be through the types of `ffi`.

mod context;
mod current;
mod egl;
mod exit;
mod ffi;

mod gl;
mod glx;

mod system;
mod unimplemented;
mod wayland;
mod x11;
