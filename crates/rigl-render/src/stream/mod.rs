//! One context's way to the device: the open batch, and all that it will be drawn with.
//!
//! The batch's draws have not reached the device yet. So what is [`Bound`] must not change under
//! them, and no other command may pass them. The fields here are private, and each method that
//! would do either sends the batch first.

mod batch;
mod bones;
mod bound;
mod records;
mod submit;
mod vertex_pool;

use std::sync::Arc;

use rigl_shader::BoneSource;
use rigl_state::{
    error::GlResult,
    settings::{FastPaths, Normals},
};

use self::vertex_pool::VertexPool;
pub use self::{batch::*, bones::*, bound::*, records::*, submit::*};
use crate::{
    device::{Device, Encoder},
    tools::{BatchEnd, Listeners},
};

pub struct Stream {
    device: Arc<Device>,
    bound: Bound,
    batch: Batch,
    records: Records,
    vertex_pool: VertexPool,
    /// What is bound has changed since the last array draw, and before how many in a row it had.
    is_rebound: bool,
    lone_draws: u32,
    pub listeners: Listeners,
}

impl Stream {
    pub fn new(device: &Arc<Device>) -> Self {
        Self {
            device: Arc::clone(device),
            bound: Bound::default(),
            batch: Batch::default(),
            records: Records::default(),
            vertex_pool: VertexPool::default(),
            is_rebound: false,
            lone_draws: 0,
            listeners: device.listeners(),
        }
    }

    #[inline]
    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    #[inline]
    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    #[inline]
    pub fn listeners_and_bound(&mut self) -> (&mut Listeners, &Bound) {
        (&mut self.listeners, &self.bound)
    }

    /// Sends the batch, so that what is bound may change.
    #[inline]
    pub fn rebind(&mut self, cause: BatchEnd) -> GlResult<&mut Bound> {
        self.end_batch(cause)?;
        self.is_rebound = true;
        Ok(&mut self.bound)
    }

    /// Comes once for each array draw. Returns whether the draws before it could not merge, as when
    /// a uniform changes for each. Copying this one into a batch would then most likely be in vain.
    #[inline]
    pub fn expects_lone_draw(&mut self) -> bool {
        let is_rebound = std::mem::take(&mut self.is_rebound);
        self.lone_draws = if is_rebound {
            self.lone_draws.saturating_add(1)
        } else {
            0
        };
        self.lone_draws > 2
    }

    /// For writing a buffer on the device. A batch has copies of its vertices, so it may stay open.
    pub fn buffer_encoder(&self) -> Encoder<'_> {
        self.device.unbatched()
    }

    /// Sends the batch, so that a command comes after all draws so far.
    #[inline]
    pub fn encoder(&mut self) -> GlResult<Encoder<'_>> {
        self.end_batch(BatchEnd::Command)?;
        Ok(self.device.unbatched())
    }

    /// The bones, for a change. Only a batch that is skinned has to be sent first.
    pub fn bones_mut(&mut self) -> GlResult<&mut BoneSets> {
        if self
            .bound
            .vertex_key()
            .is_some_and(|key| key.skinning().is_some())
        {
            self.end_batch(BatchEnd::Bones)?;
        }
        Ok(&mut self.bound.bones)
    }

    /// See [`Bones::prepare`]. It only fills in what no draw so far has read.
    pub fn prepare_bones(
        &mut self,
        source: BoneSource,
        normals: Option<Normals>,
        rescale: bool,
    ) -> BoneShapes {
        self.bound.bones.get_mut(source).prepare(normals, rescale)
    }

    #[inline]
    pub fn has_open_batch(&self) -> bool {
        self.records.is_open()
    }

    /// Sends the batch to the back end. It is empty afterwards, even after an error.
    #[inline]
    pub fn end_batch(&mut self, cause: BatchEnd) -> GlResult {
        if self.has_open_batch() {
            self.send_batch(cause)
        } else {
            Ok(())
        }
    }

    /// Whether a batch may hold more than one draw.
    #[inline]
    pub fn merges_draws(&self) -> bool {
        self.device.settings().takes(FastPaths::MERGED_DRAWS) && !self.bound.reads_destination()
    }

    /// Comes after each primitive that has been added piece by piece.
    #[inline]
    pub fn end_batch_if_full(&mut self) -> GlResult {
        if self.batch.is_full() || !self.merges_draws() {
            self.end_batch(BatchEnd::Full)
        } else {
            Ok(())
        }
    }
}
