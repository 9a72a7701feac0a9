//! Occlusion queries (4.1.7, 6.1.12).

use std::sync::Arc;

use rigl_hal::{Gpu, Owned, QueryId};

use crate::{
    Context,
    debug::Label,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    names::Names,
    tracked::Tracked,
    value::Value,
};

type Counter = Arc<Owned<QueryId>>;

#[derive(Debug, Default)]
pub(crate) struct Query {
    pub label: Label,
    /// Each `glBeginQuery` makes a new one.
    counter: Option<Counter>,
    /// The scale of the framebuffer that was bound then.
    scale: u32,
    /// What it counted before the context was restored from a save state.
    pub earlier: u64,
}

impl Query {
    /// The samples so far, as many as there would be without a scale.
    pub fn result(&self, gpu: &dyn Gpu, wait: bool) -> GlResult<Option<u64>> {
        let Some(counter) = &self.counter else {
            return Ok(Some(self.earlier));
        };
        let unscaled = |count: u64| count.div_ceil(self.scale.pow(2).into());
        Ok(gpu
            .query_result(counter.id(), wait)?
            .map(|it| unscaled(it).saturating_add(self.earlier)))
    }
}

#[derive(Debug)]
pub(crate) struct ActiveQuery {
    name: u32,
    pub counter: Counter,
}

/// Contexts do not share queries.
#[derive(Debug, Default)]
pub(crate) struct Queries {
    pub objects: Names<Query>,
    pub active: Tracked<Option<ActiveQuery>>,
}

impl Queries {
    pub fn counter(&self) -> Option<Counter> {
        self.active
            .as_ref()
            .map(|active| Arc::clone(&active.counter))
    }

    pub fn active_name(&self) -> u32 {
        self.active.as_ref().map_or(0, |active| active.name)
    }
}

fn check_target(target: u32) -> GlResult {
    require(
        target == gl::SAMPLES_PASSED,
        GlError::enumerant("no such query target"),
    )
}

impl Context {
    pub(crate) fn begin_query(&mut self, target: u32, name: u32) -> GlResult {
        check_target(target)?;
        let is_free = name != 0 && self.queries.active.is_none();
        require(
            is_free,
            GlError::operation("the name is 0, or a query is active"),
        )?;
        let counter = Arc::new(Owned::new(
            &self.device.gpu,
            self.device.gpu.create_query()?,
        ));
        let scale = self.draw_destination().map_or(1, |buffers| buffers.scale);
        let query = self
            .queries
            .objects
            .get_or_insert_with(name, Query::default);
        (query.counter, query.scale, query.earlier) = (Some(Arc::clone(&counter)), scale, 0);
        *self.queries.active = Some(ActiveQuery { name, counter });
        Ok(())
    }

    pub(crate) fn end_query(&mut self, target: u32) -> GlResult {
        check_target(target)?;
        require(
            self.queries.active.take().is_some(),
            GlError::operation("no query is active"),
        )
    }

    /// Deleting the active query ends it.
    pub(crate) fn delete_queries(&mut self, names: &[u32]) -> GlResult {
        for &name in names {
            self.queries.objects.remove(name);
            self.queries.active.take_if(|active| active.name == name);
        }
        Ok(())
    }

    pub(crate) fn get_query(&self, target: u32, pname: u32) -> GlResult<Value> {
        check_target(target)?;
        match pname {
            gl::CURRENT_QUERY => Ok(self.queries.active_name().into()),
            gl::QUERY_COUNTER_BITS => Ok(u32::BITS.into()),
            _ => Err(UNKNOWN_PARAMETER),
        }
    }

    pub(crate) fn get_query_object(&mut self, name: u32, pname: u32) -> GlResult<Value> {
        let gpu = self.gpu();
        let query = self
            .queries
            .objects
            .get(name)
            .filter(|_| name != self.queries.active_name());
        let query = query.ok_or(GlError::operation(
            "the name is not that of a finished query",
        ))?;
        match pname {
            gl::QUERY_RESULT => Ok((query.result(&*gpu?, true)?.unwrap_or(0) as f64).into()),
            gl::QUERY_RESULT_AVAILABLE => match gpu.and_then(|gpu| query.result(&*gpu, false)) {
                Ok(result) => Ok(result.is_some().into()),
                // A program polls this until it is true, also on a lost device.
                Err(error) => {
                    self.raise("glGetQueryObject", error);
                    Ok(true.into())
                }
            },
            _ => Err(UNKNOWN_PARAMETER),
        }
    }
}
