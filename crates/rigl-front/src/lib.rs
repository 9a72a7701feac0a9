//! A GL context: the entry points, Begin and End, display lists and feedback.
//!
//! A [`Context`] joins a state (`rigl-state`) to a renderer (`rigl-render`), and holds little logic
//! of its own. The tables in `api/` say for each GL command which of them gets it, and the entry
//! points are generated from those. What is written here by hand are the commands that run other
//! commands or that need both halves.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod scope;

mod command;
mod feedback;
mod immediate;

mod list;

mod context;

pub mod entry;
mod methods;

pub mod c_types;

pub use rigl_render::{
    Device, Drawable, DrawableBuffer, Fit, Layout, Rotation, SavedArea, ScalingFilter, ShareError,
    SharedImage,
};
pub use rigl_state::{
    advice,
    api::Api,
    debug::DebugProc,
    error::GlResult,
    extensions::GlString,
    framebuffer::{DrawableConfig, SrgbUse},
    gl,
    memory::{Address, Fault, Heap, Input, Memory, NoMemory, Output, Unmapped},
    number::Fixed,
    persist::{Checkpoint, History, Pictures, SnapshotError},
    scale::Scale,
    settings::{
        CaptureKey, FastPaths, Identity, Normals, Settings, SettingsError, VariableReader, View,
        on_or_off,
    },
};

pub use self::{
    context::{
        BoundDrawable, BoundImages, Context, ContextOptions, ShareGroup, TextureShape, VertexInput,
        VertexSlice, checkpoint, restore_state, rewind, save_state,
    },
    entry::by_name::{CallError, EntryPoint, Type},
};

include!(concat!(env!("OUT_DIR"), "/entry_point_lists.rs"));
