//! The counters of occlusion queries.

use std::sync::Arc;

use rigl_hal::{Owned, QueryId};
use rigl_state::{error::GlResult, opaque::Opaque};

use crate::device::{Device, Encoder};

/// What the renderer keeps with a query object.
pub struct Counter {
    pub query: Arc<Owned<QueryId>>,
    /// The scale of the framebuffer that was bound when the query began.
    scale: u32,
}

impl Counter {
    pub fn new(device: &Device, scale: u32) -> GlResult<Self> {
        Ok(Self {
            query: Arc::new(device.create_query()?),
            scale,
        })
    }

    /// The samples so far, as many as there would be without a scale. A query that has been
    /// restored from a save state has no counter.
    pub fn read(encoder: Encoder<'_>, counter: &Opaque, wait: bool) -> GlResult<Option<u64>> {
        let Some(Self { query, scale }) = counter.get() else {
            return Ok(Some(0));
        };
        let count = encoder.query_result(query.id(), wait)?;
        Ok(count.map(|count| count.div_ceil(scale.pow(2).into())))
    }
}
