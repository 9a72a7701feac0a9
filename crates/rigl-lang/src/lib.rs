//! Compiles GLSL 1.10, 1.20 and ES 1.00, and ARB assembly programs, to naga IR.
//!
//! Both front ends yield a [`Stage`]: checked code, and a description of all that it reads and
//! writes. [`Stage::lower`] adds that code to a naga module as a function that talks through
//! private globals. The caller builds the entry point around it.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

pub mod assembly;
mod bilinear;
pub mod cpu;
pub mod glsl;
mod ir;
pub mod limits;
mod stack;
mod stage;
pub mod state;

pub use bilinear::sample_bilinear;
pub use stack::{NoThread, with_deep_stack};
pub use stage::*;
