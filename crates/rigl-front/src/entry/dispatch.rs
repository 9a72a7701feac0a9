//! What every entry point does around its command: gating, list compilation and errors.

use super::Command;
use crate::{
    Context,
    error::{GlError, GlResult},
};

pub(super) struct Call {
    pub name: &'static str,
    /// The bits of each [`Api`](crate::Api) that has the command.
    pub apis: u8,
    pub inside_begin_end: bool,
}

impl Context {
    #[inline(always)]
    fn admit(&self, call: &Call) -> GlResult {
        if call.apis & self.api as u8 == 0 {
            return Err(GlError::operation("this context's API has no such command"));
        }
        if call.inside_begin_end { Ok(()) } else { self.outside_begin_end() }
    }

    #[inline(always)]
    pub(super) fn run<T: Default>(
        &mut self,
        call: &Call,
        command: impl FnOnce(&mut Self) -> GlResult<T>,
    ) -> T {
        self.admit(call).and_then(|()| command(self)).unwrap_or_else(|error| {
            self.raise(call.name, error);
            T::default()
        })
    }

    #[inline(always)]
    pub(super) fn run_listed<Arguments>(
        &mut self,
        call: &Call,
        decode: impl FnOnce(&mut Self) -> GlResult<Arguments>,
        execute: impl FnOnce(&mut Self, Arguments) -> GlResult,
        pack: impl FnOnce(Arguments) -> Command,
    ) {
        let compiling = self.lists.is_compiling();
        let admitted = if compiling { Ok(()) } else { self.admit(call) };
        let arguments = admitted.and_then(|()| decode(self));
        let result = match compiling {
            true => self.compile(arguments.map(pack), call.inside_begin_end),
            false => arguments.and_then(|arguments| execute(self, arguments)),
        };
        if let Err(error) = result {
            self.raise(call.name, error);
        }
    }
}
