//! The commands that make a program ready to draw with, of which the renderer wants to hear.

use std::sync::Arc;

use rigl_state::{error::GlResult, program::ProgramTarget};

use super::Context;

impl Context {
    pub(crate) fn link_program(&mut self, name: u32) -> GlResult {
        let state = &mut self.state;
        let objects = &state.shared.programs;
        objects.link_program(state.api, &state.implementation, &mut state.programs, name)?;
        self.expect_program(name);
        Ok(())
    }

    /// `glProgramBinaryOES`.
    pub(crate) fn load_program_binary(&mut self, name: u32, format: u32, bytes: &[u8]) -> GlResult {
        let state = &mut self.state;
        let objects = &state.shared.programs;
        objects.load_binary(
            &state.implementation,
            &mut state.programs,
            name,
            format,
            bytes,
        )?;
        self.expect_program(name);
        Ok(())
    }

    fn expect_program(&mut self, name: u32) {
        let linked = self.state.shared.programs.lock().linked(name);
        // A stage that is left to fixed function depends on too much state to guess.
        let stages = linked.ok().map(|linked| linked.active_stages());
        if let Some(stages) = stages.filter(|it| it.iter().all(Option::is_some)) {
            self.renderer.expect_stages(&self.state, stages);
        }
    }

    /// `glProgramStringARB`.
    pub(crate) fn load_assembly_program(
        &mut self,
        target: ProgramTarget,
        source: Arc<[u8]>,
    ) -> GlResult {
        self.state
            .programs
            .assembly
            .program_string(target, source)?;
        if let Some(stages) = self.state.programs.assembly_stages() {
            self.renderer.expect_stages(&self.state, stages);
        }
        Ok(())
    }
}
