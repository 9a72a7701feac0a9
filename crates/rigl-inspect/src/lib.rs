//! The dump of shaders and draws. `docs/inspecting.md` describes its files.
//!
//! A [`Recorder`] writes a dump while a program runs, and a [`Dump`] reads one.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod capture;
mod compare;
mod describe;
pub mod diagnostics;
mod dump;
mod error;
mod folder;
pub mod frame;
mod history;
pub mod manifest;
mod mesh;
mod notices;
mod os;
mod packed;
mod patch;
mod picture;
mod recorder;
mod report;
mod store;
mod tools;
mod trigger;
mod upgrade;

pub use capture::{DrawContents, Target};
pub use compare::{Comparison, StateDifference};
pub use describe::Described;
pub use dump::Dump;
pub use error::Error;
pub use history::{PixelChange, PixelHistory};
pub use mesh::Mesh;
pub use notices::send_notices_to;
pub use picture::{Color, Picture};
pub use recorder::{Recorder, ShaderNote, Tally};
pub use rigl_shader::ShaderKey;
pub use tools::tools_for;
pub use trigger::announce_capture;
