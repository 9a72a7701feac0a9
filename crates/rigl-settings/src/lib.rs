//! Finds the switches that apply to a program: from flags, variables, the user's settings file and
//! the built-in profiles. The command and the drivers share it, so they cannot disagree.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod error;
pub mod logging;
pub mod text;

mod switches;

mod file;

mod variables;

mod process;

pub use self::{
    error::Error,
    file::SettingsFile,
    process::{SETTINGS_OF_COMMAND, usual_settings_file},
    switches::{FOLDER_VARIABLES, Switches},
    variables::{Choice, Origin, Variables, from_env, mark_of},
};
