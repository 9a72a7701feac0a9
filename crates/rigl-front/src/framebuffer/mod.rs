//! Framebuffers: the window system's (4.2), and the program's own (ARB_framebuffer_object).

mod clear;
mod drawable;
mod selection;
pub(crate) mod surface;
mod target;
mod window;

use std::sync::Arc;

pub use drawable::{Drawable, DrawableConfig};
use rigl_hal::Capabilities;
pub(crate) use selection::Selection;
pub(crate) use surface::Surface;
pub(crate) use target::DrawTarget;

use crate::{Context, gl, value::Value};

/// What a context draws to and reads from. Pairs are for drawing, then for reading.
#[derive(Default)]
pub(crate) struct Framebuffers {
    drawables: [Option<Arc<Drawable>>; 2],
    window_selection: Selection,
    has_had_drawable: bool,
    /// The far corners of recent viewports that looked like a resize and were none.
    innocent_viewports: [[u32; 2]; 8],
    /// The draw target may have changed.
    pub changed: bool,
    seen_generation: u32,
}

impl Framebuffers {
    fn window_to_draw_to(&self) -> Option<&Arc<Drawable>> {
        self.drawables[0].as_ref()
    }
}

/// The smallest sample count of the device that is at least `wanted`, or else its largest.
fn sample_count(capabilities: &Capabilities, wanted: u32) -> u32 {
    let counts = capabilities.sample_counts | 1;
    let mut available = (0..u32::BITS).map(|bit| 1 << bit).filter(|count| counts & count != 0);
    available.find(|&count| count >= wanted).unwrap_or(1 << counts.ilog2())
}

impl Context {
    pub(crate) fn framebuffer_query(&self, pname: u32) -> Option<Value> {
        match pname {
            gl::DRAW_BUFFER => Some(Value::bits([self.framebuffers.window_selection.draw[0]])),
            gl::READ_BUFFER => Some(Value::bits([self.framebuffers.window_selection.read])),
            _ => None,
        }
    }
}
