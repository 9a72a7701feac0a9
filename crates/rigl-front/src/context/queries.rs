//! The queries that the state cannot answer alone.

use rigl_state::{error::GlResult, gl, state::State, value::Value};

use super::Context;

impl Context {
    /// `glGetBooleanv`, `glGetIntegerv` and `glGetFixedv`.
    pub(crate) fn get(&mut self, pname: u32) -> GlResult<Value> {
        self.answer(pname, State::get)
    }

    /// `glGetFloatv` and `glGetDoublev`.
    pub(crate) fn get_real(&mut self, pname: u32) -> GlResult<Value> {
        self.answer(pname, State::get_real)
    }

    fn answer(&mut self, pname: u32, ask: fn(&State, u32) -> GlResult<Value>) -> GlResult<Value> {
        let own = self.get_own(pname)?;
        let value = own.map_or_else(|| ask(&self.state, pname), Ok)?;
        Ok(self.state.settings().identity.capped(pname, value))
    }

    fn get_own(&mut self, pname: u32) -> GlResult<Option<Value>> {
        Ok(match pname {
            gl::TIMESTAMP => Some((self.renderer.time()? as f64).into()),
            gl::OCCLUSION_TEST_RESULT_HP => Some(self.take_occlusion_test_result()?.into()),
            _ => self.lists.query(pname),
        })
    }
}
