//! rigl on Vulkan drivers that misbehave or differ: each test puts functions of its own between the
//! back end and the validation layer.

mod cache;
mod cpu_shape;
mod discrete;
mod failing;
mod gpu_shape;
mod interposer;
mod scene;
mod shortage;
mod swapchain;
