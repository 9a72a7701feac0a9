//! The command and the driver together, as a user meets them.
//!
//! A test of the driver runs its body in a copy of this program, under `rigl run --validate` and
//! on an X server of its own. There it calls the system's libGL and libEGL.

mod c_api;
mod command;
mod creature;
mod egl;
mod egl_image;
mod glx;
mod harness;
mod inspect;
mod installing;
mod player;
mod serve;
mod settings;
mod threads;
mod three_paths;
mod x11;
