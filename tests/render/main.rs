//! Draws through the public API on a real Vulkan device, under the validation layer.

mod draws;
mod es1;
mod fragment_ops;
mod harness;
mod images;
mod lighting;
mod primitives;
mod queries;
mod random_rigs;
mod rasterization;
mod shaders;
mod skinning;
mod vendors;
