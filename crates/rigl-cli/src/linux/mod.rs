//! `rigl run`. On Windows a program gets rigl from a DLL beside it instead.

pub mod driver;
mod program;
pub mod run;
mod supervise;
