//! Tells a device that renders on the CPU when to start rasterising.
//!
//! lavapipe's queue thread shades vertices and sorts triangles into tiles, and its other threads
//! fill the tiles only once the commands end. Until then they idle, and the sorted triangles outgrow
//! the caches and the memory that the C library keeps at hand, so that each of their pages faults.
//!
//! A timestamp is the one command within a pass at which lavapipe hands over what it has sorted, and
//! goes on without waiting. So one is written whenever about a megabyte has gathered. Nobody reads it.

use std::sync::Arc;

use ash::vk;
use rigl_hal::GpuResult;

use crate::{commands::Commands, handle::Handle, logical::Logical, timestamps::create_pool};

/// What lavapipe keeps of a draw's state, and of a third of a triangle.
const BYTES_PER_DRAW: usize = 24 << 10;
const BYTES_PER_ELEMENT: usize = 64;
const MOST_WAITING_BYTES: usize = 1 << 20;

/// A longer list of primitives is drawn in pieces, each of whole points, lines or triangles.
pub(crate) const ELEMENTS_PER_PIECE: u32 = 6 << 11;

/// A submission that has used them all goes on without.
const MAX_CUES: u32 = 1024;

/// Those of one submission.
pub(crate) struct RasterizerCues {
    pool: Handle<vk::QueryPool>,
    written: u32,
    /// An estimate of what the device has sorted since the last cue.
    waiting_bytes: usize,
}

impl RasterizerCues {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        Ok(Self {
            pool: create_pool(device, MAX_CUES)?,
            written: 0,
            waiting_bytes: 0,
        })
    }

    /// Comes before each draw of this many elements, in a pass that has begun.
    pub fn before_draw(&mut self, commands: &Commands, elements: usize) {
        let bytes = BYTES_PER_DRAW.saturating_add(elements.saturating_mul(BYTES_PER_ELEMENT));
        let would_overflow = self.waiting_bytes.saturating_add(bytes) > MOST_WAITING_BYTES;
        if would_overflow && self.waiting_bytes != 0 && self.written < MAX_CUES {
            self.write(commands);
        }
        self.waiting_bytes = self.waiting_bytes.saturating_add(bytes);
    }

    fn write(&mut self, commands: &Commands) {
        let (device, pool) = (&self.pool.device().raw, self.pool.raw());
        let stage = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
        // SAFETY: both buffers are recording, the query exists, and its reset runs first, outside
        // the pass.
        unsafe {
            device.cmd_reset_query_pool(commands.ahead_of_pass(), pool, self.written, 1);
            device.cmd_write_timestamp(commands.pass, stage, pool, self.written);
        }
        self.written += 1;
        self.waiting_bytes = 0;
    }

    /// The submission's commands have been reset.
    pub fn reset(&mut self) {
        self.written = 0;
        self.waiting_bytes = 0;
    }
}
