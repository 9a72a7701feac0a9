//! Queries and fences.

use std::time::Duration;

use rigl_hal::Fence;
use rigl_state::{
    error::GlResult,
    framebuffer::Role,
    opaque::Opaque,
    queries::{Queries, Query, QueryTarget},
    state::State,
};

use super::Renderer;
use crate::queries::{Counter, Timer, read_counter};

impl Renderer {
    /// A counter for a query that begins.
    pub fn new_counter(&mut self, target: QueryTarget, divisor: f64) -> GlResult<Opaque> {
        if target.counts_samples() {
            return Counter::new(self.device(), divisor).map(Opaque::new);
        }
        let now = Some(self.stream.encoder()?.write_timestamp()?);
        Ok(Opaque::new(match target {
            QueryTarget::TimeElapsed => Timer {
                start: now,
                end: None,
            },
            _ => Timer {
                start: None,
                end: now,
            },
        }))
    }

    /// For a query that ends. Samples stop counting by themselves, as no draw names the counter.
    pub fn stop_counter(&mut self, counter: &mut Opaque) -> GlResult {
        if let Some(timer) = counter.get_mut::<Timer>() {
            timer.end = Some(self.stream.encoder()?.write_timestamp()?);
        }
        Ok(())
    }

    /// The device's samples for each of the program's, in what is drawn to.
    pub fn sample_divisor(&mut self, state: &State) -> f64 {
        self.buffers(state, Role::Draw)
            .map_or(1.0, |buffers| buffers.samples_for_each_own())
    }

    /// `None` if the result is not ready and `wait` is false.
    pub fn query_result(&mut self, query: &Query, wait: bool) -> GlResult<Option<u64>> {
        let counted = read_counter(self.stream.encoder()?, &query.counter, wait)?;
        Ok(counted.map(|counted| query.total(counted)))
    }

    /// The device's time in nanoseconds, which it has to be waited for to tell.
    pub fn time(&mut self) -> GlResult<u64> {
        let now = self.new_counter(QueryTarget::Timestamp, 1.0)?;
        read_counter(self.stream.encoder()?, &now, true).map(Option::unwrap_or_default)
    }

    /// `OCCLUSION_TEST_RESULT_HP`.
    pub fn occlusion_test_result(&mut self, queries: &Queries) -> GlResult<bool> {
        let test = &queries.occlusion_test;
        let mut has_passed = test.passed_earlier;
        if let Some(counter) = test.counter.get() {
            has_passed |= read_counter(self.stream.encoder()?, counter, true)? > Some(0);
        }
        if let Some(query) = test.query.and_then(|name| queries.objects.get(name)) {
            has_passed |= self.query_result(query, true)? > Some(0);
        }
        Ok(has_passed)
    }

    pub fn new_fence(&mut self) -> GlResult<Fence> {
        Ok(self.stream.encoder()?.fence()?)
    }

    /// Returns whether the commands before the fence finished in time.
    pub fn wait_for(&self, fence: Fence, timeout: Duration) -> GlResult<bool> {
        Ok(self.device().gpu().wait_for(fence, timeout)?)
    }
}
