//! Moves texels between images, and sets them, with no fragment operations.

mod blit;
mod clear;
mod copy;
mod srgb;
mod upload;

pub use self::{blit::*, clear::*, copy::*, upload::*};
