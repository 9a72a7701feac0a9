//! `rigl run` and `rigl serve`. On Windows a program gets rigl from a DLL beside it instead.

pub mod driver;
mod program;
pub mod run;
pub mod serve;
mod supervise;
