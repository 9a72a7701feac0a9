//! `glGet` (6.1). No query waits for the device.

mod arrays;
mod limits;
mod programs;
mod state;

use crate::{
    Address, Api, Context,
    error::{GlResult, UNKNOWN_PARAMETER},
    gl,
    state::matrix_stack::MatrixMode,
    value::Value,
};

impl Context {
    pub(crate) fn get(&self, pname: u32) -> GlResult<Value> {
        if let Some(value) = self.state_query(pname)? {
            return Ok(value);
        }
        (self.limit_query(pname))
            .or_else(|| self.array_query(pname))
            .or_else(|| self.program_query(pname))
            .or_else(|| self.texture_query(pname))
            .or_else(|| self.pixel_query(pname))
            .or_else(|| self.framebuffer_query(pname))
            .or_else(|| self.feedback.query(pname))
            .or_else(|| self.lists.query(pname))
            .or_else(|| self.debug.query(pname))
            .or_else(|| self.state.hints.get(pname).map(Into::into))
            .map_or_else(|| self.is_enabled(pname).map(Into::into), Ok)
    }

    /// `MATRIX_PALETTE_ARB` names a matrix only as floats. Elsewhere it is the capability, and
    /// the program has room for one value.
    pub(crate) fn get_real(&self, pname: u32) -> GlResult<Value> {
        match (pname, self.api) {
            (gl::MATRIX_PALETTE_ARB, Api::Gl) => Ok(self.stack(MatrixMode::Palette)?.top.into()),
            _ => self.get(pname),
        }
    }

    pub(crate) fn get_pointer(&self, pname: u32) -> GlResult<Address> {
        (self.array_pointer(pname))
            .or_else(|| self.feedback.pointer(pname))
            .or_else(|| self.debug.pointer(pname))
            .ok_or(UNKNOWN_PARAMETER)
    }
}
