//! The commands, other than those for one vertex, that programs call so often that they have a
//! shortcut.
//!
//! Each does all of its command and returns true, or does nothing. See `api/README.md`.

use glam::{Mat4, Vec4};
use rigl_state::{
    matrices::PaletteIndex,
    program::{Bank, ProgramTarget},
    settings::FastPaths,
    vertex::Mode,
};

use super::Context;
use crate::immediate::Immediate;

/// What the shortcuts know, in a form that takes them one test.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shortcuts {
    /// The API's bit, or 0 while shortcuts are off or a list is being compiled.
    pub api: u8,
    /// The mode of the primitives that have ended but are not drawn yet. Since then, only
    /// attributes have been set, and any other command draws them first.
    ended: Option<Mode>,
}

impl Context {
    /// Comes after whatever may have opened or closed a list.
    #[inline(always)]
    pub(crate) fn review_shortcuts(&mut self) {
        let are_on =
            self.state.settings().takes(FastPaths::VERTEX_SHORTCUTS) && !self.lists.is_compiling();
        self.shortcuts.api = if are_on { self.state.api as u8 } else { 0 };
    }

    /// Comes before everything that is no shortcut, and that draws or changes state.
    #[inline(always)]
    pub(crate) fn draw_ended_primitives(&mut self) {
        if let Some(mode) = self.shortcuts.ended {
            self.draw_ended(mode);
        }
    }

    #[cold]
    #[inline(never)]
    fn draw_ended(&mut self, mode: Mode) {
        self.shortcuts.ended = None;
        let vertices = &mut self.immediate.vertices;
        let result = self.renderer.draw_immediate(&self.state, mode, vertices);
        self.raise_failure("glEnd", result);
    }

    /// For a primitive that follows another of its kind.
    #[inline(always)]
    pub(crate) fn try_begin(&mut self, mode: Mode) -> bool {
        if let Some(ended) = self.shortcuts.ended {
            let goes_on = ended == mode
                && !self.state.has_changed_images()
                && !self.renderer.has_changed_window(&self.state);
            if goes_on {
                self.shortcuts.ended = None;
                self.immediate.mode = Some(mode);
            }
            return goes_on;
        }
        let layout = self.renderer.prepared_layout(&self.state, mode);
        let is_as_before =
            layout == Some(self.immediate.vertices.layout) && !self.state.has_changes();
        if is_as_before {
            self.immediate.begin_again(mode);
        }
        is_as_before
    }

    /// Sprites, glyphs and particles each come between a Begin and an End of their own. Their
    /// vertices stay in the list, so that many are drawn as one primitive.
    #[inline(always)]
    pub(crate) fn try_end(&mut self) -> bool {
        let Immediate { mode, vertices, .. } = &mut self.immediate;
        let is_whole = match *mode {
            Some(Mode::Quads) => vertices.count.is_multiple_of(4),
            Some(Mode::Triangles) => vertices.count.is_multiple_of(3),
            Some(Mode::Lines) => vertices.count.is_multiple_of(2),
            other => other == Some(Mode::Points),
        };
        let can_wait =
            is_whole && !self.state.materials.has_changed() && self.renderer.can_wait(vertices);
        if can_wait {
            self.shortcuts.ended = mode.take();
        }
        can_wait
    }

    #[inline(always)]
    pub(crate) fn try_load_matrix(&mut self, matrix: Mat4) -> bool {
        self.shortcuts.ended.is_none()
            && self
                .state
                .current_stack()
                .map(|stack| stack.top = matrix)
                .is_ok()
    }

    /// For an environment parameter that has been set before, and so has its room.
    #[inline(always)]
    pub(crate) fn try_set_parameter(
        &mut self,
        bank: Bank,
        target: ProgramTarget,
        index: u32,
        value: Vec4,
    ) -> bool {
        if self.shortcuts.ended.is_some() || !matches!(bank, Bank::Environment) {
            return false;
        }
        let parameters = &mut self.state.program_values.environment[target as usize];
        parameters
            .0
            .get_mut(index as usize)
            .map(|it| *it = value)
            .is_some()
    }

    #[inline(always)]
    pub(crate) fn try_current_palette_matrix(&mut self, index: PaletteIndex) -> bool {
        self.state.transform.palette_index = index;
        true
    }
}
