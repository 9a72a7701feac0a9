//! The commands of query objects, which take both the state and the renderer.

use rigl_state::{
    error::{GlResult, UNKNOWN_PARAMETER},
    gl,
    queries::{ConditionMode, QueryTarget},
    value::Value,
};

use super::Context;

impl Context {
    pub(crate) fn begin_query(&mut self, target: u32, name: u32) -> GlResult {
        let api = self.state.api;
        let target = QueryTarget::of(api, target)?;
        let divisor = self.renderer.sample_divisor(&self.state);
        let new_counter = || self.renderer.new_counter(target, divisor);
        self.state.queries.begin(api, target, name, new_counter)
    }

    pub(crate) fn end_query(&mut self, target: u32) -> GlResult {
        let target = QueryTarget::of(self.state.api, target)?;
        self.state
            .queries
            .end(target, |counter| self.renderer.stop_counter(counter))
    }

    pub(crate) fn query_counter(&mut self, target: QueryTarget, name: u32) -> GlResult {
        let new_counter = || self.renderer.new_counter(target, 1.0);
        self.state.queries.record_time(target, name, new_counter)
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

    pub(crate) fn begin_condition(&mut self, name: u32, mode: ConditionMode) -> GlResult {
        self.state.queries.begin_condition(name, |query| {
            self.renderer.query_result(query, mode.waits())
        })
    }

    /// Asking for the result resets it.
    pub(super) fn take_occlusion_test_result(&mut self) -> GlResult<bool> {
        let has_passed = self.renderer.occlusion_test_result(&self.state.queries)?;
        self.state.queries.reset_occlusion_test();
        Ok(has_passed)
    }

    /// Lets the queries that were active in a save state go on.
    pub(super) fn resume_queries(&mut self) -> GlResult {
        let queries = &self.state.queries;
        let active = [
            (QueryTarget::Samples, *queries.active),
            (QueryTarget::TimeElapsed, queries.active_timer),
        ];
        for (target, name) in active {
            if let Some(name) = name {
                let divisor = self.renderer.sample_divisor(&self.state);
                let counter = self.renderer.new_counter(target, divisor)?;
                self.state.queries.resume(name, counter);
            }
        }
        Ok(())
    }
}
