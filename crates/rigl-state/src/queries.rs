//! Query objects (4.1.7, 6.1.12), which count samples or time, and conditional rendering.

use std::sync::OnceLock;

use crate::{
    api::Api,
    decode::{GlEnum, decode},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    names::{Label, Names},
    opaque::Opaque,
    persist::{Loaded, Node, Persist, Reader, Writer, fields},
    record,
    tracked::Tracked,
    value::Value,
};

gl_enum!(pub enum QueryTarget "query target" {
    Samples = SAMPLES_PASSED,
    AnySamples = ANY_SAMPLES_PASSED,
    AnySamplesConservative = ANY_SAMPLES_PASSED_CONSERVATIVE_EXT,
    TimeElapsed = TIME_ELAPSED,
    Timestamp = TIMESTAMP,
});

impl QueryTarget {
    /// The enum of `glBeginQuery` or `glGetQuery`. ES has refused those that it lacks.
    pub fn of(api: Api, name: u32) -> GlResult<Self> {
        let target = decode(name)?;
        let exists = api != Api::Gl || target != Self::AnySamplesConservative;
        require(exists, Self::UNKNOWN).map(|()| target)
    }

    pub fn counts_samples(self) -> bool {
        !matches!(self, Self::TimeElapsed | Self::Timestamp)
    }

    fn counter_bits(self) -> u32 {
        match self {
            Self::Samples => 32,
            Self::AnySamples | Self::AnySamplesConservative => 1,
            Self::TimeElapsed | Self::Timestamp => 64,
        }
    }
}

gl_enum!(pub enum ConditionMode "mode of conditional rendering" {
    Wait = QUERY_WAIT_NV,
    NoWait = QUERY_NO_WAIT_NV,
    RegionWait = QUERY_BY_REGION_WAIT_NV,
    RegionNoWait = QUERY_BY_REGION_NO_WAIT_NV,
});

impl ConditionMode {
    pub fn waits(self) -> bool {
        matches!(self, Self::Wait | Self::RegionWait)
    }
}

#[derive(Debug)]
pub struct Query {
    pub label: Label,
    /// Its first use decides this.
    pub target: QueryTarget,
    /// The renderer's counter. Each `glBeginQuery` makes a new one.
    pub counter: Opaque,
    /// What it counted before the context was restored from a save state.
    earlier: u64,
}

impl Query {
    /// The result, given what the counter holds.
    pub fn total(&self, counted: u64) -> u64 {
        let total = counted.saturating_add(self.earlier);
        match self.target.counter_bits() {
            1 => total.min(1),
            _ => total,
        }
    }
}

/// NV_conditional_render. The query's result is read once, when the condition begins.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub query: u32,
    pub discards: bool,
}

/// HP_occlusion_test: whether any sample has passed since the program last asked.
#[derive(Debug, Default)]
pub struct OcclusionTest {
    /// The renderer's, for the draws outside a query. The first of them makes it.
    pub counter: OnceLock<Opaque>,
    /// Beginning a query starts the test anew, and that query's samples count too.
    pub query: Option<u32>,
    /// One had passed before the context was restored from a save state.
    pub passed_earlier: bool,
}

/// Contexts do not share queries.
#[derive(Debug, Default)]
pub struct Queries {
    pub objects: Names<Query>,
    /// The one that counts samples. It is also touched by whatever else here affects draws.
    pub active: Tracked<Option<u32>>,
    pub active_timer: Option<u32>,
    condition: Option<Condition>,
    pub occlusion_test: OcclusionTest,
}

impl Queries {
    pub fn active_query(&self) -> Option<&Query> {
        self.objects.get((*self.active)?)
    }

    /// The active query that keeps another of this target from beginning.
    fn rival(&self, target: QueryTarget) -> Option<u32> {
        match target {
            QueryTarget::Timestamp => None,
            QueryTarget::TimeElapsed => self.active_timer,
            _ => *self.active,
        }
    }

    fn current(&self, target: QueryTarget) -> Option<u32> {
        let has_target = |&name: &u32| self.objects.get(name).is_some_and(|it| it.target == target);
        self.rival(target).filter(has_target)
    }

    fn is_active(&self, name: u32) -> bool {
        [*self.active, self.active_timer].contains(&Some(name))
    }

    /// Gives a query a new counter, which is made only once the arguments have passed.
    fn restart(
        &mut self,
        target: QueryTarget,
        name: u32,
        new_counter: impl FnOnce() -> GlResult<Opaque>,
    ) -> GlResult {
        let is_condition = self.condition.is_some_and(|it| it.query == name);
        require(
            name != 0 && !self.is_active(name) && !is_condition,
            GlError::operation("the name is 0, or that query is in use"),
        )?;
        require(
            self.objects.get(name).is_none_or(|it| it.target == target),
            GlError::operation("the query has another target"),
        )?;
        let counter = new_counter()?;
        let query = self.objects.get_or_insert_with(name, || Query {
            label: Label::default(),
            target,
            counter: Opaque::default(),
            earlier: 0,
        });
        query.counter = counter;
        query.earlier = 0;
        Ok(())
    }

    fn check_generated(&self, name: u32) -> GlResult {
        require(
            self.objects.is_reserved(name),
            GlError::operation("the name was not generated"),
        )
    }

    /// `glBeginQuery`.
    pub fn begin(
        &mut self,
        api: Api,
        target: QueryTarget,
        name: u32,
        new_counter: impl FnOnce() -> GlResult<Opaque>,
    ) -> GlResult {
        require(target != QueryTarget::Timestamp, QueryTarget::UNKNOWN)?;
        require(
            self.rival(target).is_none(),
            GlError::operation("a query is active"),
        )?;
        if api != Api::Gl {
            self.check_generated(name)?;
        }
        self.restart(target, name, new_counter)?;
        if target.counts_samples() {
            *self.active = Some(name);
            self.occlusion_test = OcclusionTest {
                query: Some(name),
                ..OcclusionTest::default()
            };
        } else {
            self.active_timer = Some(name);
        }
        Ok(())
    }

    /// `glQueryCounter`.
    pub fn record_time(
        &mut self,
        target: QueryTarget,
        name: u32,
        new_counter: impl FnOnce() -> GlResult<Opaque>,
    ) -> GlResult {
        require(target == QueryTarget::Timestamp, QueryTarget::UNKNOWN)?;
        self.check_generated(name)?;
        self.restart(target, name, new_counter)
    }

    /// Gives a query that was active in a save state a counter, so that it goes on counting.
    pub fn resume(&mut self, name: u32, counter: Opaque) {
        if let Some(query) = self.objects.get_mut(name) {
            query.counter = counter;
        }
    }

    /// `glEndQuery`. `stop` gets the query's counter.
    pub fn end(
        &mut self,
        target: QueryTarget,
        stop: impl FnOnce(&mut Opaque) -> GlResult,
    ) -> GlResult {
        require(target != QueryTarget::Timestamp, QueryTarget::UNKNOWN)?;
        let name = self.current(target);
        let query = name.and_then(|name| self.objects.get_mut(name));
        let query = query.ok_or(GlError::operation("no query of this target is active"))?;
        stop(&mut query.counter)?;
        match target.counts_samples() {
            true => *self.active = None,
            false => self.active_timer = None,
        }
        Ok(())
    }

    /// Deleting an active query ends it.
    pub fn delete(&mut self, names: &[u32]) {
        for &name in names {
            self.objects.remove(name);
            for user in [
                &mut *self.active,
                &mut self.active_timer,
                &mut self.occlusion_test.query,
            ] {
                user.take_if(|used| *used == name);
            }
        }
    }

    /// NV_occlusion_query allows no change of names during a query.
    pub fn check_none_active(&self) -> GlResult {
        require(
            self.active.is_none(),
            GlError::operation("a query is active"),
        )
    }

    pub fn parameter(&self, target: QueryTarget, pname: u32) -> GlResult<Value> {
        match pname {
            gl::CURRENT_QUERY => Ok(self.current(target).unwrap_or(0).into()),
            gl::QUERY_COUNTER_BITS => Ok(target.counter_bits().into()),
            _ => Err(UNKNOWN_PARAMETER),
        }
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        let pname = match pname {
            gl::CURRENT_OCCLUSION_QUERY_ID_NV | gl::PIXEL_COUNTER_BITS_NV => pname,
            _ => return None,
        };
        self.parameter(QueryTarget::Samples, pname).ok()
    }

    /// A query whose result may be asked for.
    pub fn finished(&self, name: u32) -> GlResult<&Query> {
        let query = self.objects.get(name).filter(|_| !self.is_active(name));
        query.ok_or(GlError::operation(
            "the name is not that of a finished query",
        ))
    }

    /// `glBeginConditionalRenderNV`. `result` gives `None` if the query's is not known yet.
    pub fn begin_condition(
        &mut self,
        name: u32,
        result: impl FnOnce(&Query) -> GlResult<Option<u64>>,
    ) -> GlResult {
        require(
            self.condition.is_none(),
            GlError::operation("rendering is conditional already"),
        )?;
        require(
            self.objects.get(name).is_some(),
            GlError::value("no such query"),
        )?;
        let query = self.finished(name)?;
        require(
            query.target.counts_samples(),
            GlError::operation("the query does not count samples"),
        )?;
        self.condition = Some(Condition {
            query: name,
            discards: result(query)? == Some(0),
        });
        self.active.touch();
        Ok(())
    }

    pub fn end_condition(&mut self) -> GlResult {
        self.active.touch();
        require(
            self.condition.take().is_some(),
            GlError::operation("rendering is not conditional"),
        )
    }

    /// Whether a condition keeps commands from drawing.
    #[inline]
    pub fn discards(&self) -> bool {
        self.condition.is_some_and(|condition| condition.discards)
    }

    pub fn reset_occlusion_test(&mut self) {
        self.occlusion_test = OcclusionTest::default();
        self.active.touch();
    }
}

fn has_kind(objects: &Names<Query>, name: Option<u32>, is: fn(QueryTarget) -> bool) -> bool {
    name.is_none_or(|name| objects.get(name).is_some_and(|query| is(query.target)))
}

record! {
    Queries {
        objects,
        active if has_kind(objects, **active, QueryTarget::counts_samples),
        active_timer if has_kind(objects, *active_timer, |it| it == QueryTarget::TimeElapsed),
        condition, occlusion_test,
    };
    Condition { query, discards };
}

impl Persist for Query {
    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            label,
            target,
            counter,
            earlier: _,
        } = self;
        let result = writer.device.counted(counter).map(|it| self.total(it));
        fields([
            ("label", label.save(writer)),
            ("target", target.save(writer)),
            ("samples", writer.attempt(result)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        Ok(Self {
            label: reader.field(node, "label")?,
            target: reader.field(node, "target")?,
            counter: Opaque::default(),
            earlier: reader.field(node, "samples")?,
        })
    }
}

impl Persist for OcclusionTest {
    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            counter,
            query,
            passed_earlier,
        } = self;
        let counted = counter.get().map_or(Ok(0), |it| writer.device.counted(it));
        let has_passed = counted.map(|samples| samples > 0 || *passed_earlier);
        fields([
            ("query", query.save(writer)),
            ("has_passed", writer.attempt(has_passed)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        Ok(Self {
            counter: OnceLock::new(),
            query: reader.field(node, "query")?,
            passed_earlier: reader.field(node, "has_passed")?,
        })
    }
}
