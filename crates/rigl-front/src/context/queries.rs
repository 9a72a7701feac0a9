//! The queries that the state cannot answer alone.

use rigl_state::{error::GlResult, gl, value::Value};

use super::Context;

impl Context {
    /// `glGetBooleanv`, `glGetIntegerv` and `glGetFixedv`.
    pub(crate) fn get(&mut self, pname: u32) -> GlResult<Value> {
        self.get_own(pname)?
            .map_or_else(|| self.state.get(pname), Ok)
    }

    /// `glGetFloatv` and `glGetDoublev`.
    pub(crate) fn get_real(&mut self, pname: u32) -> GlResult<Value> {
        self.get_own(pname)?
            .map_or_else(|| self.state.get_real(pname), Ok)
    }

    fn get_own(&mut self, pname: u32) -> GlResult<Option<Value>> {
        Ok(match pname {
            gl::TIMESTAMP => Some((self.renderer.time()? as f64).into()),
            gl::OCCLUSION_TEST_RESULT_HP => Some(self.take_occlusion_test_result()?.into()),
            _ => self.lists.query(pname),
        })
    }
}
