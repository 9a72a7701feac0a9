//! The commands outside Begin and End that programs call so often that they have a shortcut.
//!
//! Each does all of its command and returns true, or does nothing. See `api/README.md`.

use glam::Mat4;
use rigl_state::matrices::PaletteIndex;

use super::Context;

impl Context {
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
