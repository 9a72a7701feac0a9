//! The program's own shaders that are in effect, and their uniforms (2.15.4, 3.11).

use std::sync::Arc;

use rigl_lang::{Interface, Output, StageKind};
use rigl_state::{
    error::GlResult,
    program::{ActiveStage, ProgramParameters},
    state::State,
};

use super::{Request, Stale, write_bound_state};
use crate::stream::Stream;

pub const VERTEX: usize = StageKind::Vertex as usize;
pub const FRAGMENT: usize = StageKind::Fragment as usize;

#[derive(Default)]
pub struct ProgramStages {
    /// By [`StageKind`]. `None` is fixed function.
    pub active: [Option<ActiveStage>; 2],
    /// Whether either stage reads GL state or assembly parameters.
    pub reads_state: bool,
    /// A bit for each draw buffer whose colour the fragment stage reads.
    pub fetched_targets: u8,
    /// Kept for its capacity, so that a steady frame allocates nothing.
    spare_block: Vec<u32>,
    /// The vertex environment with the matrices that it tracks. It too is kept for its capacity.
    tracked: ProgramParameters,
}

impl ProgramStages {
    #[inline]
    pub fn vertex_interface(&self) -> Option<&Interface> {
        self.active[VERTEX]
            .as_ref()
            .map(|active| &active.stage.interface)
    }

    pub fn has_fragment_stage(&self) -> bool {
        self.active[FRAGMENT].is_some()
    }

    /// Whether clip planes apply in clip space, because the vertex shader gives only its position.
    pub fn lacks_clip_vertex(&self) -> bool {
        self.vertex_interface()
            .is_some_and(|it| !it.outputs.contains(&Output::ClipVertex))
    }

    /// Finds the stages, and returns what that makes stale.
    pub(super) fn select(&mut self, state: &State, request: &Request) -> GlResult<Stale> {
        let mut active = state.programs.active_stages(*state.enables)?;
        if request.rectangles.is_some() {
            active[VERTEX] = None;
        }
        let identity =
            |stage: &Option<ActiveStage>| stage.as_ref().map(|it| Arc::as_ptr(&it.stage));
        let has_changed = |index: usize| identity(&active[index]) != identity(&self.active[index]);
        let mut stale = Stale::empty();
        stale.set(
            Stale::PROGRAM_VALUES,
            has_changed(VERTEX) || has_changed(FRAGMENT),
        );
        // The space of the clip planes depends on the vertex stage.
        stale.set(Stale::SCENE_UNIFORMS, has_changed(VERTEX));
        self.reads_state = active
            .iter()
            .flatten()
            .any(|it| !it.stage.interface.state.is_empty());
        if has_changed(FRAGMENT) {
            self.fetched_targets = active[FRAGMENT]
                .as_ref()
                .map_or(0, |it| it.stage.fetched_targets());
        }
        self.active = active;
        Ok(stale)
    }

    /// A stage that reads no GL state is filled again only if `values_changed`.
    pub(super) fn bind_uniforms(
        &mut self,
        stream: &mut Stream,
        state: &State,
        values_changed: bool,
    ) -> GlResult {
        for (index, active) in self.active.iter().enumerate() {
            let Some(active) = active else { continue };
            let bindings = &active.stage.interface.state;
            if !values_changed && bindings.is_empty() {
                continue;
            }
            let mut environment = &state.program_values.environment[index];
            let tracking = &state.program_values.tracking;
            if index == VERTEX && !tracking.is_unused() {
                self.tracked.0.clone_from(&environment.0);
                tracking.apply(&state.matrices, &mut self.tracked);
                environment = &self.tracked;
            }
            active.fill_uniform_block(&mut self.spare_block, |locals, words| {
                if !bindings.is_empty() {
                    write_bound_state(state, bindings, [environment, locals], words)
                }
            });
            if self.spare_block != stream.bound().program_uniforms[index].value {
                stream.replace_program_uniforms(index, &mut self.spare_block)?;
            }
        }
        Ok(())
    }
}
