//! Turns a shader key into a naga module, and that into SPIR-V. Everything here is a pure function.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod builder;
mod fragment;
mod general;
mod interface;
mod key;
mod library;
mod options;
mod parts;
mod shader;
mod texture_env;
pub mod uniforms;
mod user;
mod vendor;
mod vertex;

pub use interface::*;
pub use key::*;
pub use options::*;
pub use shader::{Shader, ShaderError};
pub use texture_env::*;
pub use user::{MAX_ITERATIONS, UserShader};
pub use vendor::*;
pub use vertex::FogCoordinate;

pub const MAX_CLIP_PLANES: usize = 6;
pub const MAX_LIGHTS: usize = 8;
pub const MAX_PALETTE_MATRICES: usize = 256;
pub const MAX_TEXTURE_UNITS: usize = 8;
pub const MAX_VERTEX_ATTRIBS: usize = 16;
pub const MAX_VERTEX_UNITS: usize = 4;
