//! The commands outside Begin and End that programs call so often that they have a shortcut.
//!
//! Each does all of its command and returns true, or does nothing. See `api/README.md`.

use glam::Mat4;
use rigl_state::{matrices::PaletteIndex, vertex::Mode};

use super::Context;

impl Context {
    /// For a primitive that follows another of its kind.
    #[inline(always)]
    pub(crate) fn try_begin(&mut self, mode: Mode) -> bool {
        let layout = self.renderer.prepared_layout(&self.state, mode);
        let is_as_before =
            layout == Some(self.immediate.vertices.layout) && !self.state.has_changes();
        if is_as_before {
            self.immediate.begin_again(mode);
        }
        is_as_before
    }

    #[inline(always)]
    pub(crate) fn try_load_matrix(&mut self, matrix: Mat4) -> bool {
        self.state
            .current_stack()
            .map(|stack| stack.top = matrix)
            .is_ok()
    }

    #[inline(always)]
    pub(crate) fn try_current_palette_matrix(&mut self, index: PaletteIndex) -> bool {
        self.state.transform.palette_index = index;
        true
    }
}
