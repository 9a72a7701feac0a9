//! OpenGL's state machine: validation, state, objects, display lists and batching.
//!
//! It draws through [`rigl_hal::Gpu`], and so runs in tests with no device. The modules follow
//! the chapters of the OpenGL 2.1 specification, whose section numbers the comments cite.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod attribute_stack;
mod buffer;
pub mod c_types;
mod context;
mod debug;
mod decode;
mod device;
mod draw;
pub mod entry;
mod error;
mod extensions;
mod feedback;
mod framebuffer;
mod limits;
mod list;
mod memory;
mod methods;
mod names;
mod number;
mod occlusion;
mod params;
mod pixel;
mod program;
mod query;
mod settings;
mod snapshot;
mod state;
mod texture;
mod tracked;
mod value;
mod vertex;

pub use context::{Api, Context, ContextOptions, ShareGroup};
pub use debug::DebugProc;
pub use device::Device;
pub use entry::by_name::{CallError, EntryPoint, Type};
pub use extensions::GlString;
pub use framebuffer::{Drawable, DrawableConfig};
pub use memory::{Address, Fault, Heap, Input, Memory, NoMemory, Output, Unmapped};
pub use number::Fixed;
pub use settings::{FastPaths, Normals, Settings, SettingsError, View};
pub use snapshot::{SnapshotError, restore_state, save_state};
pub use texture::{BoundDrawable, ShareError, SharedImage};

/// GL's enums, without their `GL_` prefix.
#[allow(missing_docs, non_upper_case_globals)]
pub mod gl {
    include!(concat!(env!("OUT_DIR"), "/enums.rs"));
}

include!(concat!(env!("OUT_DIR"), "/entry_point_lists.rs"));
