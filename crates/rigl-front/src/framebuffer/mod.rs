//! Framebuffers: the window system's (4.2), and the program's own (ARB_framebuffer_object).

mod accumulation;
mod attachment;
mod blit;
mod clear;
mod copy;
mod drawable;
mod es;
mod object;
mod query;
mod renderbuffer;
mod selection;
mod snapshot;
pub(crate) mod surface;
pub(crate) mod target;
mod window;

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

pub(crate) use accumulation::AccumOp;
pub(crate) use copy::Area;
pub use drawable::{Drawable, DrawableConfig};
pub(crate) use object::FramebufferTarget;
use parking_lot::Mutex;
use rigl_hal::Capabilities;
pub(crate) use selection::SavedSelection;
pub(crate) use surface::Surface;
pub(crate) use target::{Buffers, DrawTarget};

use self::{object::Framebuffer, renderbuffer::Renderbuffer, selection::Selection};
use crate::{names::Names, texture::Texture};

/// A share group's objects that hold images. EXT_framebuffer_object shares framebuffers too.
#[derive(Default)]
pub(crate) struct SharedImages {
    pub textures: Mutex<Names<Arc<Texture>>>,
    pub renderbuffers: Mutex<Names<Arc<Renderbuffer>>>,
    pub framebuffers: Mutex<Names<Arc<Framebuffer>>>,
    generation: AtomicU32,
}

impl SharedImages {
    /// Tells every context that an object has changed in more than its texels.
    pub fn note_change(&self) {
        self.generation.fetch_add(1, Ordering::Release);
    }

    #[inline]
    pub fn generation(&self) -> u32 {
        self.generation.load(Ordering::Acquire)
    }
}

/// The two uses of a framebuffer, as indices into pairs.
const DRAW: usize = 0;
const READ: usize = 1;

/// What a context draws to and reads from.
#[derive(Default)]
pub(crate) struct Framebuffers {
    drawables: [Option<Arc<Drawable>>; 2],
    /// Each stands in for a drawable while it is bound.
    objects: [Option<Arc<Framebuffer>>; 2],
    renderbuffer: Option<Arc<Renderbuffer>>,
    /// Stands in for both while a copy draws.
    redirection: Option<DrawTarget>,
    window_selection: Selection,
    has_had_drawable: bool,
    /// The far corners of recent viewports that looked like a resize and were none.
    innocent_viewports: [[u32; 2]; 8],
    /// A binding or the selection has changed since the draw target was last asked for.
    changed: bool,
    seen_generation: u32,
}

/// The smallest sample count of the device that is at least `wanted`, or else its largest.
fn sample_count(capabilities: &Capabilities, wanted: u32) -> u32 {
    let counts = capabilities.sample_counts | 1;
    let mut available = (0..u32::BITS)
        .map(|bit| 1 << bit)
        .filter(|count| counts & count != 0);
    available
        .find(|&count| count >= wanted)
        .unwrap_or(1 << counts.ilog2())
}
