//! Sample counters. Vulkan's queries cannot span passes, so a counter is a sum of segments.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{GpuResult, QueryId};
use slotmap::SlotMap;

use crate::{
    Features,
    commands::Commands,
    error::{OrGpuError, misuse},
    handle::Handle,
    logical::Logical,
    stream::Stream,
    timestamps::Timestamps,
};

const MAX_SEGMENTS: usize = 256;

#[derive(Default)]
pub(crate) struct Query {
    /// Samples, or the nanoseconds of a timestamp.
    pub result: u64,
    /// The last submission that adds to it.
    last_use: u64,
}

impl Query {
    /// GL finishes queries in order, so even one that no draw names waits for this submission.
    pub fn after(submission: u64) -> Self {
        Self {
            last_use: submission,
            ..Self::default()
        }
    }
}

pub(crate) type Queries = SlotMap<QueryId, Query>;

/// The Vulkan queries of one submission.
pub(crate) struct Segments {
    pool: Handle<vk::QueryPool>,
    owners: Vec<QueryId>,
    /// The owner of the last segment, until that ends.
    active: Option<QueryId>,
    pub timestamps: Timestamps,
}

impl Segments {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let info = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::OCCLUSION)
            .query_count(MAX_SEGMENTS as u32);
        // SAFETY: every device has occlusion queries.
        let pool = unsafe { device.raw.create_query_pool(&info, None) };
        Ok(Self {
            pool: Handle::new(device, pool)?,
            owners: Vec::new(),
            active: None,
            timestamps: Timestamps::default(),
        })
    }

    pub fn is_full(&self) -> bool {
        self.owners.len() == MAX_SEGMENTS || self.timestamps.is_full()
    }

    fn begin(&mut self, commands: &Commands, owner: QueryId) {
        let device = self.pool.device();
        let precise = device.has(Features::PRECISE_QUERIES);
        let flags = if precise {
            vk::QueryControlFlags::PRECISE
        } else {
            Default::default()
        };
        let index = self.owners.len() as u32;
        let (raw, pool) = (&device.raw, self.pool.raw());
        // SAFETY: a full submission takes no draw, so the query exists. It is reset outside the
        // pass, and no other is active.
        unsafe {
            if index == 0 {
                raw.cmd_reset_query_pool(commands.ahead_of_pass(), pool, 0, MAX_SEGMENTS as u32);
            }
            raw.cmd_begin_query(commands.pass, pool, index, flags);
        }
        self.owners.push(owner);
        self.active = Some(owner);
    }

    pub fn end(&mut self, commands: vk::CommandBuffer) {
        if self.active.take().is_some() {
            let index = self.owners.len() as u32 - 1;
            // SAFETY: the query began in the pass that is still open.
            unsafe {
                self.pool
                    .device()
                    .raw
                    .cmd_end_query(commands, self.pool.raw(), index)
            };
        }
    }

    /// The segments' commands will never run.
    pub fn abandon(&mut self) {
        self.owners.clear();
        self.timestamps.abandon();
    }

    /// Adds each segment to its counter. The device must have finished the submission.
    pub fn collect(&mut self, queries: &mut Queries) -> GpuResult {
        self.timestamps.collect(queries)?;
        if self.owners.is_empty() {
            return Ok(());
        }
        let mut counts = [0_u64; MAX_SEGMENTS];
        let counts = &mut counts[..self.owners.len()];
        let (device, pool) = (&self.pool.device().raw, self.pool.raw());
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: each of these queries has ended, in commands that have finished.
        unsafe { device.get_query_pool_results(pool, 0, counts, flags) }.or_gpu_error()?;
        for (owner, count) in self.owners.drain(..).zip(counts) {
            if let Some(query) = queries.get_mut(owner) {
                query.result += *count;
            }
        }
        Ok(())
    }
}

impl Stream {
    /// Makes the next draws of the open pass count towards `wanted`.
    #[inline]
    pub fn count_samples(&mut self, wanted: Option<QueryId>) -> GpuResult {
        if self.open.segments.active == wanted {
            return Ok(());
        }
        self.open.segments.end(self.open.commands.pass);
        if let Some(id) = wanted {
            let query = self
                .queries
                .get_mut(id)
                .ok_or_else(|| misuse("no such query"))?;
            query.last_use = self.open.serial;
            self.open.segments.begin(&self.open.commands, id);
        }
        Ok(())
    }

    pub fn query_result(&mut self, id: QueryId, wait: bool) -> GpuResult<Option<u64>> {
        let serial = self
            .queries
            .get(id)
            .ok_or_else(|| misuse("no such query"))?
            .last_use;
        // Unlike a flush, this also starts an empty submission, which a query may be waiting for.
        if serial == self.open.serial {
            self.submit(None)?;
        }
        if wait {
            self.wait_for(serial)?;
        }
        Ok((self.recycle_finished()? >= serial).then(|| self.queries[id].result))
    }
}
