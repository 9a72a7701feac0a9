//! Turns GL's state and draws into a back end's commands.
//!
//! Each context has a [`Renderer`]. It is handed the state, which it never writes, and what has
//! changed since the last draw. A draw then takes three steps:
//!
//! 1. `setup` derives again what the changes affect. It uploads the textures and bones that the
//!    draw needs, and computes the shader keys, which are pure functions of the state.
//! 2. `stream` binds the results. Old programs make thousands of tiny draws, so it keeps a batch
//!    open, and sends that only when something that it is drawn with changes.
//! 3. `draw` adds the vertices to the batch, or has the device fetch them from their buffers.
//!
//! An open batch holds draws that the device has not seen, so every other command must wait for it.
//! That cannot be forgotten: commands are methods of `device::Encoder`, and a renderer gets one
//! only from its stream, which sends the batch first.
//!
//! What rigl draws for its own ends, such as a clear through a colour mask, is an `OwnDraw`. That
//! describes itself whole, and uses neither GL's state nor the batch.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod image;
mod packing;
mod tools;

mod device;

mod own_draw;
mod transfer;

mod buffer_cache;
mod drawable;
mod queries;
mod texture;

mod framebuffer;
mod snapshot;
mod stream;

mod cpu_transform;
mod setup;

mod draw;

mod renderer;

pub use self::{
    cpu_transform::{CpuTransform, TransformedDraw, TransformedVertex, VertexResults},
    device::{BadTexturePack, Device},
    draw::ArrayDraw,
    drawable::{
        AccumOp, Drawable, DrawableBuffer, DrawableImages, Fit, Layout, Rotation, SavedArea,
        ScalingFilter,
    },
    renderer::{CopyKind, Renderer},
    texture::{ShareError, SharedImage},
    tools::{
        BatchEnd, Capture, CaptureRefused, CapturedDraw, CapturedTexture, CapturedVertices,
        ColorBuffer, Counts, Listener, Tool,
    },
};
