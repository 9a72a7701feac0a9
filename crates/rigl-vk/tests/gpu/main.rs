//! The `Gpu` trait on a real Vulkan device, under the validation layer, with the optional
//! features on and off.

mod anisotropy;
mod drawing;
mod fixture;
mod heap;
mod host;
mod images;
mod lifetime;
mod passes;
mod pipelines;
