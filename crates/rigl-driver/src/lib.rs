//! rigl as a program's GL library.
//!
//! On Linux it is a libglvnd vendor that serves both GLX and EGL. It exports only `__glx_Main`,
//! `__egl_Main` and `exit`, and libglvnd asks for all else by name. On Windows it is
//! `opengl32.dll`, with WGL.
//!
//! The window systems are thin: they decode attributes and report errors in their own ways, over
//! the pixel formats, contexts and surfaces of `rigl-platform`.
//!
//! A function that C calls states what its pointers must be through the types of `ffi`.

mod context;
mod ffi;
mod gl;

#[cfg(unix)]
mod egl;
#[cfg(unix)]
mod glx;
#[cfg(unix)]
mod linux;
#[cfg(unix)]
mod wayland;
#[cfg(unix)]
mod x11;

#[cfg(windows)]
mod wgl;
#[cfg(windows)]
mod windows;

// The two have the same items, which the modules of the first paragraph use.
#[cfg(unix)]
use linux::{self as os, system};
#[cfg(windows)]
use windows as os;
