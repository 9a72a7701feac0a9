//! OpenGL's state and objects: what commands change, what queries read and what save states hold.
//!
//! Nothing here touches a device, so all of it can be tested without one. The renderer reads a
//! [`State`](state::State) and is told [what has changed](state::Changes). Where it needs to keep
//! something with an object, such as a texture's image on the device, the object holds that as an
//! [`Opaque`](opaque::Opaque) value.
//!
//! Each group of state is a type that owns its commands, its queries and its part of a save state,
//! all in one file. `fog.rs` is a short example. A method gets what it needs from other groups as
//! arguments, so its signature shows all that it may touch. Only the commands that span several
//! groups are methods of `State`.
//!
//! A command checks its arguments before its first change, so one that fails changes nothing.
//! Numbers in brackets, such as (3.10), are sections of the OpenGL 2.1 specification.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

/// GL's enums, without their `GL_` prefix.
#[allow(missing_docs, non_upper_case_globals)]
pub mod gl {
    include!(concat!(env!("OUT_DIR"), "/enums.rs"));
}

// Each paragraph of modules uses only those above it. First arguments, results, errors and limits.
pub mod api;
pub mod decode;
pub mod error;
pub mod limits;
pub mod memory;
pub mod number;
pub mod params;
pub mod rectangle;
pub mod scale;
pub mod value;

// What this rigl offers on this device.
pub mod advice;
pub mod extensions;
mod identity;
pub mod implementation;
pub mod settings;

// What groups and objects are built from.
pub mod names;
pub mod opaque;
pub mod persist;
pub mod pixel;
pub mod tracked;

// Vertex arrays and pixel storage both read buffer objects.
pub mod buffer;

// The groups of a context's state.
pub mod current;
pub mod debug;
pub mod enables;
pub mod evaluators;
pub mod feedback;
pub mod fog;
pub mod fragment_ops;
pub mod hints;
pub mod lighting;
pub mod matrices;
pub mod pixel_store;
pub mod rasterization;
pub mod texture_unit;
pub mod transform;
pub mod vendor;
pub mod vertex;

// The other objects.

pub mod fences;
pub mod framebuffer;
pub mod program;
pub mod queries;
pub mod shared;
pub mod texture;

// Pixel transfer has colour tables as textures do.
pub mod imaging;

// All of the above, for one context.
pub mod state;
