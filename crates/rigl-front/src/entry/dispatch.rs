//! What every entry point does around its command: gating, list compilation and errors.

use super::Command;
use crate::{
    Api, Context,
    error::{GlError, GlResult, require},
    settings::FastPaths,
};

pub(super) struct Call {
    pub name: &'static str,
    /// The bits of each [`Api`] that has the command.
    pub apis: u8,
    pub inside_begin_end: bool,
}

impl Context {
    #[inline(always)]
    fn admit(&self, call: &Call) -> GlResult {
        if call.apis & self.api as u8 == 0 {
            return Err(GlError::operation("this context's API has no such command"));
        }
        if call.inside_begin_end {
            Ok(())
        } else {
            self.outside_begin_end()
        }
    }

    /// The commands are shared between APIs, so this keeps desktop GL's enums out of ES.
    #[inline]
    pub(super) fn admit_enum(&self, value: u32) -> GlResult {
        const ES_VERSIONS: fn(u32) -> u8 = include!(concat!(env!("OUT_DIR"), "/es_enums.rs"));
        let known = self.api == Api::Gl || ES_VERSIONS(value) & self.api as u8 != 0;
        // Mesa answers this query in ES 2.0, and code that is shared with desktop GL makes it.
        require(
            known || value == crate::gl::MAX_CLIP_PLANES,
            GlError::enumerant("this context's API has no such enum"),
        )
    }

    #[inline(always)]
    pub(super) fn run<T: Default>(
        &mut self,
        call: &'static Call,
        command: impl FnOnce(&mut Self) -> GlResult<T>,
    ) -> T {
        self.call = &call.name;
        self.admit(call)
            .and_then(|()| command(self))
            .unwrap_or_else(|error| {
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
        self.run(&CALL, |cx| cx.shader_source(shader, text))
    }

    #[inline(always)]
    pub(super) fn run_listed<Arguments>(
        &mut self,
        call: &'static Call,
        decode: impl FnOnce(&mut Self) -> GlResult<Arguments>,
        execute: impl FnOnce(&mut Self, Arguments) -> GlResult,
        pack: impl FnOnce(Arguments) -> Command,
    ) {
        self.call = &call.name;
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
        self.device.settings.takes(FastPaths::VERTEX_SHORTCUTS)
            && !self.lists.is_compiling()
            && self.admit(call).is_ok()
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
