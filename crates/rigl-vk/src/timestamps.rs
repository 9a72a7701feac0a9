//! Queries of the time at which the commands so far finish.

use std::{
    sync::{Arc, LazyLock},
    time::Instant,
};

use ash::vk;
use rigl_hal::{GpuResult, QueryId};

use crate::{
    Features,
    error::OrGpuError,
    handle::Handle,
    logical::Logical,
    query::{Queries, Query},
    stream::Stream,
};

const MAX_TIMESTAMPS: usize = 256;

pub(crate) fn create_pool(device: &Arc<Logical>, count: u32) -> GpuResult<Handle<vk::QueryPool>> {
    let info = vk::QueryPoolCreateInfo::default()
        .query_type(vk::QueryType::TIMESTAMP)
        .query_count(count);
    // SAFETY: every device has pools of this type.
    Handle::new(device, unsafe { device.raw.create_query_pool(&info, None) })
}

/// Those of one submission.
#[derive(Default)]
pub(crate) struct Timestamps {
    /// Few programs ask for the time, so this is made when one does.
    pool: Option<Handle<vk::QueryPool>>,
    owners: Vec<QueryId>,
}

impl Timestamps {
    pub fn is_full(&self) -> bool {
        self.owners.len() == MAX_TIMESTAMPS
    }

    fn pool(&mut self, device: &Arc<Logical>) -> GpuResult<vk::QueryPool> {
        if let Some(pool) = &self.pool {
            return Ok(pool.raw());
        }
        let pool = create_pool(device, MAX_TIMESTAMPS as u32)?;
        Ok(self.pool.insert(pool).raw())
    }

    /// The commands that write them will never run.
    pub fn abandon(&mut self) {
        self.owners.clear();
    }

    /// Gives each query its time. The device must have finished the submission.
    pub fn collect(&mut self, queries: &mut Queries) -> GpuResult {
        let Some(pool) = self.pool.as_ref().filter(|_| !self.owners.is_empty()) else {
            return Ok(());
        };
        let mut ticks = [0_u64; MAX_TIMESTAMPS];
        let ticks = &mut ticks[..self.owners.len()];
        let device = pool.device();
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: each of these has been written, by commands that have finished.
        unsafe {
            device
                .raw
                .get_query_pool_results(pool.raw(), 0, ticks, flags)
        }
        .or_gpu_error()?;
        let nanoseconds_per_tick = f64::from(device.support.limits.timestamp_period);
        for (owner, ticks) in self.owners.drain(..).zip(ticks) {
            if let Some(query) = queries.get_mut(owner) {
                query.result = (*ticks as f64 * nanoseconds_per_tick) as u64;
            }
        }
        Ok(())
    }
}

impl Stream {
    pub fn write_timestamp(&mut self) -> GpuResult<QueryId> {
        if !self.device.has(Features::TIMESTAMPS) {
            return self.read_host_clock();
        }
        let timestamps = &mut self.open.segments.timestamps;
        let (pool, index) = (
            timestamps.pool(&self.device)?,
            timestamps.owners.len() as u32,
        );
        let id = self.queries.insert(Query::after(self.open.serial));
        timestamps.owners.push(id);
        let (device, commands) = (&self.device.raw, &mut self.open.commands);
        let stage = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
        // SAFETY: both buffers are recording, and the reset runs first, outside a pass. A full
        // submission takes no command, so the query exists.
        unsafe {
            device.cmd_reset_query_pool(commands.transfer(), pool, index, 1);
            device.cmd_write_timestamp(commands.last(), stage, pool, index);
        }
        Ok(id)
    }

    fn read_host_clock(&mut self) -> GpuResult<QueryId> {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        self.finish()?;
        let mut query = Query::after(self.open.serial - 1);
        query.result = START.elapsed().as_nanos() as u64;
        Ok(self.queries.insert(query))
    }
}
