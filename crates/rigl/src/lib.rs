//! Legacy OpenGL on Vulkan, with fixed-function skinning.
//!
//! Open a [`Device`], make a [`Surface`] and a [`Context`] on it, and call GL through the
//! context's methods. Nothing is global or bound to a thread.
//!
//! For an emulator there are guest [`Memory`], calls by name through [`EntryPoint`], [`Egl`],
//! [save states](ShareGroup::save_state), [`Checkpoint`]s, a
//! [resolution scale](DeviceOptions::scale), and rendering on the host's own [`vulkan`] device.
//!
//! ```
//! use rigl::{Context, ContextOptions, Device, DeviceOptions, Surface, SurfaceFormat, gl};
//!
//! let device = Device::new(&DeviceOptions::default())?;
//! let surface = Surface::offscreen(&device, SurfaceFormat::default(), [64, 64])?;
//! let mut context = Context::new(&device, ContextOptions::default())?;
//! context.set_surface(Some(&surface))?;
//!
//! // Bone 1 moves the lower left quarter of the picture to the upper right.
//! context.enable(gl::MATRIX_PALETTE_ARB);
//! context.matrix_mode(gl::MATRIX_PALETTE_ARB);
//! context.current_palette_matrix_arb(1);
//! context.translatef(1.0, 1.0, 0.0);
//! context.matrix_indexubv_arb(1, &[1]);
//! context.color3f(1.0, 0.0, 0.0);
//! context.rectf(-1.0, -1.0, 0.0, 0.0);
//!
//! let mut pixel = [0; 4];
//! context.read_pixels(48, 48, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, &mut pixel);
//! assert_eq!(pixel, [255, 0, 0, 255]);
//! # Ok::<(), rigl::Error>(())
//! ```

#![deny(missing_docs)]

mod checkpoint;
mod context;
mod device;
mod egl;
mod error;
mod lending;
mod persona;
mod share_group;
mod surface;
pub mod vulkan;

pub use checkpoint::Checkpoint;
pub use context::{Context, ContextOptions};
pub use device::{Device, DeviceOptions};
pub use egl::{Egl, EglFunction};
pub use error::Error;
pub use persona::Persona;
pub use raw_window_handle;
pub use rigl_front::{
    Address, Api, CallError, DebugProc, EntryPoint, Fault, Fit, Fixed, GlString, Heap, Input,
    Layout, Memory, Normals, Output, Pictures, Rotation, ScalingFilter, SnapshotError, Type,
    Unmapped, VertexInput, VertexSlice, View, gl,
};
pub use share_group::ShareGroup;
pub use surface::{Picture, Surface, SurfaceFormat};

/// Runs the manual's programs.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding.md")]
struct Manual;
