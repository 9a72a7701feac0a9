//! Draws through the public API on a real Vulkan device, under the validation layer.

mod harness;
mod primitives;
mod shaders;
