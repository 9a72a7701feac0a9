//! The queries that the state cannot answer alone.

use rigl_state::{
    error::GlResult, gl, pixel_store::PixelStores, state::State, value::Value, vertex::Arrays,
};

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

impl Context {
    pub fn state(&self) -> &State {
        &self.state
    }

    /// A remote client's command brings its own storage modes. Returns those that were in force.
    pub fn exchange_pixel_stores(&mut self, stores: PixelStores) -> PixelStores {
        std::mem::replace(&mut self.state.pixel.stores, stores)
    }

    /// A remote client's draw brings its own arrays, which end with it.
    pub fn restore_arrays(&mut self, arrays: Box<Arrays>) {
        self.state.vertex_arrays.arrays = arrays;
    }
}
