//! The ways in which a program specifies vertices (2.6 to 2.8).

mod arrays;
mod bindings;
mod elements;
mod fetch;
mod guest;
mod instances;
mod interleaved;
mod list;
mod primitive;
mod query;
mod snapshot;

pub use self::{arrays::*, bindings::*, elements::*, fetch::*, list::*, primitive::*};
