//! Compiling commands into display lists, and running those (5.4).

use std::sync::Arc;

use rigl_state::{
    enables::Enables,
    error::GlResult,
    feedback::RenderMode,
    vertex::{Class, Mode},
};

use super::Context;
use crate::{
    command::Command,
    list::{ENDLESS, Mesh, Step},
};

impl Context {
    /// Runs a command that stands for part of another, or adds it to the open list.
    #[inline]
    pub(crate) fn send(&mut self, command: Command) -> GlResult {
        if self.lists.is_compiling() {
            self.compile(Ok(command), true)
        } else {
            command.execute(self)
        }
    }

    /// Adds a command to the open list, and runs it if the list's mode says so.
    #[inline(never)]
    pub(crate) fn compile(
        &mut self,
        command: GlResult<Command>,
        inside_begin_end: bool,
    ) -> GlResult {
        let step = match command {
            Ok(question) if question.names_proxy() => return question.execute(self),
            Ok(command) => command.into(),
            Err(error) => Step::Fail {
                error: Box::new(error),
                inside_begin_end,
            },
        };
        self.compile_step(step)
    }

    #[inline]
    pub(super) fn compile_step(&mut self, step: Step) -> GlResult {
        let result = if self.lists.executes() {
            self.run_step(&step)
        } else {
            Ok(())
        };
        self.lists.record(step).and(result)
    }

    #[inline]
    fn run_step(&mut self, step: &Step) -> GlResult {
        match step {
            Step::Fail {
                error,
                inside_begin_end: true,
            } => Err(**error),
            Step::Fail {
                error,
                inside_begin_end: false,
            } => self.outside_begin_end().and(Err(**error)),
            &Step::BeginArrays(mode) => {
                self.lists
                    .current_before_arrays
                    .clone_from(&self.state.current);
                Command::Begin { mode }.execute(self)
            }
            Step::EndArrays => {
                let result = Command::End {}.execute(self);
                self.state
                    .current
                    .clone_from(&self.lists.current_before_arrays);
                result
            }
            Step::Mesh(mesh) => self.draw_mesh(mesh),
            _ => step
                .with_command(|command| command.execute(self))
                .unwrap_or(Ok(())),
        }
    }

    pub(crate) fn delete_lists(&mut self, first: u32, count: usize) -> GlResult {
        // They would keep a deleted list's vertices alive.
        self.lists.mesh_arrays = None;
        self.shared.lists.delete(first, count)
    }

    pub(crate) fn call_list(&mut self, name: u32) -> GlResult {
        let Some(list) = self.shared.lists.get(name) else {
            return Ok(());
        };
        if !self.lists.enter(&list)? {
            return Ok(());
        }
        let result = self.run_steps(&list.steps);
        self.lists.leave();
        result
    }

    /// An error in one of a list's commands does not stop the rest.
    #[inline]
    fn run_steps(&mut self, steps: &[Step]) -> GlResult {
        let mut steps = steps.iter();
        while let Some(step) = steps.next() {
            let Err(error) = self.run_step(step) else {
                continue;
            };
            if error == ENDLESS {
                return Err(error);
            }
            self.raise("glCallList", error);
            // It may be an array draw, whose vertices must not join the open primitive.
            if step.begins().is_some() && self.outside_begin_end().is_err() {
                steps.find(|step| step.is_end());
            }
        }
        Ok(())
    }

    pub fn call_lists(&mut self, offsets: Arc<[u32]>) -> GlResult {
        let base = self.state.list_base;
        offsets
            .iter()
            .try_for_each(|&offset| self.call_list(base.wrapping_add(offset)))
    }

    /// Whether primitives of this mode's class would look different as a list of single ones.
    pub(super) fn shapes_matter(&self, mode: Mode) -> bool {
        // Both of these tell where a strip of lines starts.
        let shows_strips = self.state.enabled(Enables::LINE_STIPPLE)
            || self.state.feedback.mode == RenderMode::Feedback;
        (mode.class() == Class::Lines && shows_strips)
            || self.state.is_unfilled(mode)
            || self.state.first_vertex_provokes()
    }

    fn draw_mesh(&mut self, mesh: &Mesh) -> GlResult {
        let mut arrays = self.lists.mesh_arrays.take().unwrap_or_default();
        mesh.point(&mut arrays);
        let mode = mesh.mode();
        let result = if self.shapes_matter(mode) {
            mesh.primitives()
                .try_for_each(|(mode, elements)| self.draw(Some(&arrays), mode, elements))
        } else {
            self.draw(Some(&arrays), mode, mesh.whole())
        };
        self.lists.mesh_arrays = Some(arrays);
        result
    }
}
