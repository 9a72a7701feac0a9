//! What the renderer keeps with a query object.

use std::sync::Arc;

use rigl_hal::{Owned, QueryId};
use rigl_state::{error::GlResult, opaque::Opaque};

use crate::device::{Device, Encoder};

/// Counts the samples that pass.
pub struct Counter {
    pub query: Arc<Owned<QueryId>>,
    /// The device's samples for each of the program's, where the query began.
    divisor: f64,
}

impl Counter {
    pub fn new(device: &Device, divisor: f64) -> GlResult<Self> {
        Ok(Self {
            query: Arc::new(device.create_query()?),
            divisor,
        })
    }
}

/// Two timestamps. Without a start it tells the time itself.
#[derive(Default)]
pub struct Timer {
    pub start: Option<Owned<QueryId>>,
    pub end: Option<Owned<QueryId>>,
}

/// The nanoseconds, or the samples so far, as many as the program expects. A query that
/// has been restored from a save state has no counter, and a timer that still runs counts nothing.
pub fn read_counter(encoder: Encoder<'_>, counter: &Opaque, wait: bool) -> GlResult<Option<u64>> {
    if let Some(Counter { query, divisor }) = counter.get() {
        let count = encoder.query_result(query.id(), wait)?;
        return Ok(count.map(|count| (count as f64 / divisor).ceil() as u64));
    }
    let Some(Timer { start, end }) = counter.get() else {
        return Ok(Some(0));
    };
    let time = |timestamp: &Option<Owned<QueryId>>| match timestamp {
        Some(timestamp) => encoder.query_result(timestamp.id(), wait),
        None => Ok(Some(0)),
    };
    let times = time(end)?.zip(time(start)?);
    Ok(times.map(|(end, start)| end.saturating_sub(start)))
}
