//! [`rigl_hal::Gpu`] on Vulkan 1.1 and later. It knows no GL enum.
//!
//! A [`Device`] records into one `Stream` under a mutex. The stream fills a *submission*, starts
//! it when asked or when it has grown large, and recycles it once the device has finished with
//! it. Whatever the device may still be using belongs to a submission, and dies with it.
//!
//! A submission that the driver has no memory for loses its draws, but records its uploads again,
//! so that every resource is still what the front end takes it for.
//!
//! The aim is a command stream that suits a GPU: few render passes, and few, exact barriers.
//!
//! - `image/tracking.rs` remembers each level's last use, and derives barriers and layouts from it.
//! - `commands.rs` lets transfers and barriers run ahead of the open pass, so that they end none.
//! - `rename.rs` makes that possible for a resource that the pass has already read.
//! - `parts.rs` records many similar draws at once, as one command where the device can.
//! - `pipeline/` keeps compiling out of the lock, and where it can off the drawing thread.
//!
//! All that is written for Vulkan 1.3. `features/promoted.rs` finds the same functions in an older
//! device's extensions. Where those are missing too, `render_pass.rs`, `compute_resolve.rs`,
//! `pipeline/fixed_state.rs` and the fences of `timeline.rs` stand in.
//!
//! The `unsafe` blocks lean on three rules. Every object holds the `Logical` device alive.
//! Nothing that a command names is dropped before its submission has finished. And the stream's
//! mutex is the external synchronisation of all that the stream owns.
//!
//! This crate is internal to rigl: its API may change in any release.

mod adapter;
mod aliased;
mod barriers;
mod buffer;
mod capabilities;
mod choice;
mod clear;
mod commands;
mod compute_resolve;
mod convert;
mod descriptors;
mod device;
mod discard;
mod disk_cache;
mod download;
mod draw;
mod dynamic_state;
mod encoding;
mod error;
mod features;
mod feedback;
mod format;
mod frame;
mod geometry;
mod handle;
mod host;
mod image;
mod instance;
mod layout;
mod logical;
mod memory;
mod options;
mod os;
mod parts;
mod pass;
mod pipeline;
mod query;
mod queue;
mod rasterizer_cues;
mod rename;
mod render_pass;
mod shader;
mod slice_targets;
mod texture_table;
mod textures;
mod uniforms;
mod usage;
mod workers;

mod ring;
mod sampler;
mod stream;
mod submission;
mod swapchain;
mod timeline;
mod timestamps;
mod transfer;
mod upload;
mod validation;

pub use adapter::{Adapter, AdapterKind, adapters};
pub use ash;
pub use choice::Preference;
pub use device::Device;
pub use download::Download;
pub use error::DeviceError;
pub use features::{Features, Requirements};
pub use frame::Frame;
pub use host::{HostAdapter, HostDevice};
pub use options::Options;
pub use queue::{QueueGuard, QueueLock};
pub use swapchain::Swapchain;
pub use validation::ValidationLog;
