//! The dump of shaders and draws.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]
