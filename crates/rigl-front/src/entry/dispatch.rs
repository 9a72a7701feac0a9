//! What every entry point does around its command: gating, list compilation and errors.

use rigl_state::{
    api::Api,
    error::{GlError, GlResult},
};

use crate::{command::Command, context::Context};
pub(super) struct Call {
    pub name: &'static str,
    /// The bits of each [`Api`] that has the command.
    pub apis: u8,
    pub inside_begin_end: bool,
}

impl Context {
    #[inline(always)]
    fn admit(&self, call: &Call) -> GlResult {
        if call.apis & self.state.api as u8 == 0 {
            return Err(GlError::operation("this context's API has no such command"));
        }
        if call.inside_begin_end {
            Ok(())
        } else {
            self.outside_begin_end()
        }
    }

    #[inline(always)]
    pub(super) fn run<T: Default>(
        &mut self,
        call: &'static Call,
        command: impl FnOnce(&mut Self) -> GlResult<T>,
    ) -> T {
        self.draw_ended_primitives();
        self.state.call = &call.name;
        let result = self.admit(call).and_then(|()| command(self));
        self.review_shortcuts();
        result.unwrap_or_else(|error| {
            self.raise(call.name, error);
            T::default()
        })
    }

    /// `glShaderSource` with one string, which needs no [`Memory`](crate::Memory) to point into.
    pub fn shader_source_text(&mut self, shader: u32, text: &[u8]) {
        const CALL: Call = Call {
            name: "glShaderSource",
            apis: Api::Gl as u8 | Api::Gles2 as u8,
            inside_begin_end: false,
        };
        self.run(&CALL, |cx| {
            cx.state.shared.programs.shader_source(shader, text)
        })
    }

    #[inline(always)]
    pub(super) fn run_listed<Arguments>(
        &mut self,
        call: &'static Call,
        decode: impl FnOnce(&mut Self) -> GlResult<Arguments>,
        execute: impl FnOnce(&mut Self, Arguments) -> GlResult,
        pack: impl FnOnce(Arguments) -> Command,
    ) {
        self.draw_ended_primitives();
        self.state.call = &call.name;
        if self.lists.is_compiling() {
            return self.compile_call(call, decode, pack);
        }
        let arguments = self.admit(call).and_then(|()| decode(self));
        if let Err(error) = arguments.and_then(|arguments| execute(self, arguments)) {
            self.raise(call.name, error);
        }
    }

    /// Errors are left for [`Self::run_listed`] to find again and raise.
    #[inline(always)]
    pub(super) fn run_quick(
        &mut self,
        call: &Call,
        attempt: impl FnOnce(&mut Self) -> GlResult<bool>,
    ) -> bool {
        self.shortcuts.api & call.apis != 0
            && (call.inside_begin_end || self.outside_begin_end().is_ok())
            && attempt(self).unwrap_or(false)
    }

    /// Out of line, so that a call that runs at once saves no registers for it.
    #[cold]
    #[inline(never)]
    fn compile_call<Arguments>(
        &mut self,
        call: &'static Call,
        decode: impl FnOnce(&mut Self) -> GlResult<Arguments>,
        pack: impl FnOnce(Arguments) -> Command,
    ) {
        let command = decode(self).map(pack);
        if let Err(error) = self.compile(command, call.inside_begin_end) {
            self.raise(call.name, error);
        }
    }
}
