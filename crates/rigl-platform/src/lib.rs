//! One model of configs, surfaces and contexts, under GLX, EGL and the embedding APIs.
//!
//! Window systems differ in how they spell attributes, name objects and report errors, and hardly
//! at all in what they do. So each is a thin layer over this crate, and supplies two things:
//!
//! - a [`NativeDrawable`] for each kind of window or pixmap that it can show a picture in;
//! - a place for what is [`Current`], if it has that notion. For GLX and EGL that is the thread.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod format;
pub mod glyph;
pub mod selection;
pub mod version;

mod system;

mod surface;

mod context;

pub use self::{
    context::{Binding, Busy, Claim, Context, Current, GlContext},
    format::PixelFormat,
    surface::{MAX_SWAP_INTERVAL, NativeDrawable, Surface},
    system::System,
};
