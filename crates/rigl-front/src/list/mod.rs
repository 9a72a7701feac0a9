//! Display lists (5.4).

use std::sync::Arc;

use crate::{
    Context,
    debug::Label,
    entry::Command,
    error::{GlError, GlResult},
};

#[derive(Debug, Default)]
pub(crate) struct DisplayList {
    pub label: Label,
}

#[derive(Debug, Default)]
pub(crate) struct Lists {
    open: Option<Vec<Result<Command, GlError>>>,
}

impl Lists {
    #[inline]
    pub fn is_compiling(&self) -> bool {
        self.open.is_some()
    }
}

impl Context {
    pub(crate) fn compile(&mut self, command: GlResult<Command>, _inside: bool) -> GlResult {
        let _ = Arc::new(());
        command?.execute(self)
    }
}
