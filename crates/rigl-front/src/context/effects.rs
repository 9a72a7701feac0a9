//! What each command of a display list does, generated from the tables in `api/`.

// One template serves every row, so some parameters and blocks are idle.
#![allow(unused_variables, unused_braces, clippy::all)]

use super::Context;
use crate::{
    command::Command,
    feedback::{set_raster_pos, set_window_pos},
    scope::*,
};

include!(concat!(env!("OUT_DIR"), "/effects.rs"));
