//! GLX 1.4's configs, attributes, errors, fonts and pixels, with no connection and no C.
//!
//! The driver and `rigl serve` both build on it, so a program sees the same GLX from either.
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod error;
mod request;

mod attributes;

pub mod font;
pub mod picture;

mod config;

pub use self::{
    attributes::{ContextRequest, PbufferRequest},
    config::{Config, GLX_FRAMEBUFFER_SRGB_CAPABLE, Visual},
    error::{Error, Xid, require},
    request::Request,
};
