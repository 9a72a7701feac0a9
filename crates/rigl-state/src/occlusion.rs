//! Occlusion queries (4.1.7, 6.1.12).

use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    names::{Label, Names},
    opaque::Opaque,
    persist::{Loaded, Node, Persist, Reader, Writer, fields},
    record,
    tracked::Tracked,
    value::Value,
};

#[derive(Debug, Default)]
pub struct Query {
    pub label: Label,
    /// The renderer's counter. Each `glBeginQuery` makes a new one.
    pub counter: Opaque,
    /// What it counted before the context was restored from a save state.
    earlier: u64,
}

impl Query {
    /// The result, given what the counter holds.
    pub fn total(&self, counted: u64) -> u64 {
        counted.saturating_add(self.earlier)
    }
}

/// Contexts do not share queries.
#[derive(Debug, Default)]
pub struct Queries {
    pub objects: Names<Query>,
    pub active: Tracked<Option<u32>>,
}

fn check_target(target: u32) -> GlResult {
    require(
        target == gl::SAMPLES_PASSED,
        GlError::enumerant("no such query target"),
    )
}

impl Queries {
    pub fn active_query(&self) -> Option<&Query> {
        self.objects.get((*self.active)?)
    }

    /// `glBeginQuery`. The counter is made only once the arguments have passed.
    pub fn begin(
        &mut self,
        target: u32,
        name: u32,
        new_counter: impl FnOnce() -> GlResult<Opaque>,
    ) -> GlResult {
        check_target(target)?;
        let is_free = name != 0 && self.active.is_none();
        require(
            is_free,
            GlError::operation("the name is 0, or a query is active"),
        )?;
        let counter = new_counter()?;
        let query = self.objects.get_or_insert_with(name, Query::default);
        query.counter = counter;
        query.earlier = 0;
        *self.active = Some(name);
        Ok(())
    }

    /// Gives the query that was active in a save state a counter, so that it goes on counting.
    pub fn resume(&mut self, counter: Opaque) {
        if let Some(query) = self.active.and_then(|name| self.objects.get_mut(name)) {
            query.counter = counter;
        }
    }

    pub fn end(&mut self, target: u32) -> GlResult {
        check_target(target)?;
        require(
            self.active.take().is_some(),
            GlError::operation("no query is active"),
        )
    }

    /// Deleting the active query ends it.
    pub fn delete(&mut self, names: &[u32]) -> GlResult {
        for &name in names {
            self.objects.remove(name);
            self.active.take_if(|active| *active == name);
        }
        Ok(())
    }

    pub fn parameter(&self, target: u32, pname: u32) -> GlResult<Value> {
        check_target(target)?;
        match pname {
            gl::CURRENT_QUERY => Ok(self.active.unwrap_or(0).into()),
            gl::QUERY_COUNTER_BITS => Ok(u32::BITS.into()),
            _ => Err(UNKNOWN_PARAMETER),
        }
    }

    /// A query whose result may be asked for.
    pub fn finished(&self, name: u32) -> GlResult<&Query> {
        let query = self
            .objects
            .get(name)
            .filter(|_| Some(name) != *self.active);
        query.ok_or(GlError::operation(
            "the name is not that of a finished query",
        ))
    }
}

record! {
    Queries { objects, active if active.is_none_or(|name| objects.get(name).is_some()) };
}

impl Persist for Query {
    fn save(&self, writer: &mut Writer) -> Node {
        let Self {
            label,
            counter,
            earlier: _,
        } = self;
        let samples = writer
            .device
            .counted_samples(counter)
            .map(|counted| self.total(counted));
        fields([
            ("label", label.save(writer)),
            ("samples", writer.attempt(samples)),
        ])
    }

    fn load(node: &Node, reader: &mut Reader<'_>) -> Loaded<Self> {
        Ok(Self {
            label: reader.field(node, "label")?,
            counter: Opaque::default(),
            earlier: reader.field(node, "samples")?,
        })
    }
}
