//! The commands, other than those for one vertex, that programs call so often that they have a
//! shortcut.
//!
//! Each does all of its command and returns true, or does nothing. See `api/README.md`.

use glam::Mat4;
use rigl_state::{matrices::PaletteIndex, settings::FastPaths, vertex::Mode};

use super::Context;
use crate::immediate::Immediate;

/// What the shortcuts know, in a form that takes them one test.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shortcuts {
    /// The API's bit, or 0 while shortcuts are off or a list is being compiled.
    pub api: u8,
    /// Since an End that took its shortcut, only attributes have been set.
    pub follows_end: bool,
}

impl Context {
    /// Comes after whatever may have opened or closed a list.
    #[inline(always)]
    pub(crate) fn review_shortcuts(&mut self) {
        let are_on =
            self.state.settings().takes(FastPaths::VERTEX_SHORTCUTS) && !self.lists.is_compiling();
        self.shortcuts = Shortcuts {
            api: if are_on { self.state.api as u8 } else { 0 },
            follows_end: false,
        };
    }

    /// For a primitive that follows another of its kind.
    #[inline(always)]
    pub(crate) fn try_begin(&mut self, mode: Mode) -> bool {
        let layout = self.renderer.prepared_layout(&self.state, mode);
        let is_as_before = layout == Some(self.immediate.vertices.layout)
            && match self.shortcuts.follows_end {
                true => !self.state.has_changed_images(),
                false => !self.state.has_changes(),
            };
        if is_as_before {
            self.immediate.begin_again(mode);
        }
        is_as_before
    }

    /// For one quad or one triangle, as sprites, glyphs and particles come.
    #[inline(always)]
    pub(crate) fn try_end(&mut self) -> bool {
        let Immediate { mode, vertices, .. } = &mut self.immediate;
        let is_drawn = mode.is_some_and(|mode| {
            !self.state.materials.has_changed()
                && self.renderer.try_draw_lone_polygon(mode, vertices)
        });
        if is_drawn {
            *mode = None;
            self.shortcuts.follows_end = true;
        }
        is_drawn
    }

    #[inline(always)]
    pub(crate) fn try_load_matrix(&mut self, matrix: Mat4) -> bool {
        self.shortcuts.follows_end = false;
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
