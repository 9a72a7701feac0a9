//! The queries that the state cannot answer alone.

use rigl_state::{
    error::{GlResult, UNKNOWN_PARAMETER},
    gl,
    names::Label,
    state::NO_SUCH_OBJECT,
    value::Value,
};

use super::Context;

impl Context {
    /// `glGetBooleanv`, `glGetIntegerv` and `glGetFixedv`.
    pub(crate) fn get(&self, pname: u32) -> GlResult<Value> {
        self.lists
            .query(pname)
            .map_or_else(|| self.state.get(pname), Ok)
    }

    /// `glGetFloatv` and `glGetDoublev`.
    pub(crate) fn get_real(&self, pname: u32) -> GlResult<Value> {
        self.lists
            .query(pname)
            .map_or_else(|| self.state.get_real(pname), Ok)
    }

    pub(crate) fn with_label(
        &self,
        namespace: u32,
        name: u32,
        visit: impl FnOnce(&Label) -> GlResult,
    ) -> GlResult {
        match namespace {
            gl::DISPLAY_LIST => visit(&self.shared.lists.get(name).ok_or(NO_SUCH_OBJECT)?.label),
            _ => self.state.with_label(namespace, name, visit)?,
        }
    }

    pub(crate) fn begin_query(&mut self, target: u32, name: u32) -> GlResult {
        let scale = self.renderer.target_scale(&self.state);
        self.state
            .queries
            .begin(target, name, || self.renderer.new_counter(scale))
    }

    pub(crate) fn get_query_object(&mut self, name: u32, pname: u32) -> GlResult<Value> {
        let query = self.state.queries.finished(name)?;
        match pname {
            gl::QUERY_RESULT => {
                Ok((self.renderer.query_result(query, true)?.unwrap_or(0) as f64).into())
            }
            gl::QUERY_RESULT_AVAILABLE => {
                let result = self.renderer.query_result(query, false);
                // A program polls this until it is true, also on a lost device.
                let result = self.raise_failure("glGetQueryObject", result);
                Ok(result.is_none_or(|count| count.is_some()).into())
            }
            _ => Err(UNKNOWN_PARAMETER),
        }
    }
}
