//! Mapped memory for the data that one submission streams to the device.

use std::sync::Arc;

use ash::vk;
use rigl_hal::GpuResult;

use crate::{buffer::Buffer, logical::Logical, memory::Purpose};

const CHUNK_BYTES: usize = 1 << 20;

/// A place in a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub buffer: vk::Buffer,
    pub offset: u64,
}

/// Hands out consecutive pieces of chunks, which it keeps from one submission to the next.
pub(crate) struct Ring {
    device: Arc<Logical>,
    alignment: usize,
    chunks: Vec<Buffer>,
    /// How many chunks are in use. The last of them is being filled.
    used: usize,
    offset: usize,
    /// One for each piece that is larger than a chunk.
    oversized: Vec<Buffer>,
    pub streamed_bytes: usize,
}

impl Ring {
    pub fn new(device: &Arc<Logical>, alignment: usize) -> Self {
        Self {
            device: Arc::clone(device),
            alignment,
            chunks: Vec::new(),
            used: 0,
            offset: CHUNK_BYTES,
            oversized: Vec::new(),
            streamed_bytes: 0,
        }
    }

    /// Makes sure that the next `bytes`, at most a chunk, lie in one buffer, and returns it.
    pub fn reserve(&mut self, bytes: usize) -> GpuResult<vk::Buffer> {
        if self.offset + bytes.max(1) > CHUNK_BYTES {
            if self.used == self.chunks.len() {
                self.chunks
                    .push(Buffer::new(&self.device, CHUNK_BYTES, Purpose::Stream)?);
            }
            self.used += 1;
            self.offset = 0;
        }
        Ok(self.chunks[self.used - 1].raw())
    }

    pub fn allocate(&mut self, bytes: usize) -> GpuResult<(Place, &mut [u8])> {
        let (buffer, offset) = if bytes > CHUNK_BYTES {
            self.oversized
                .push(Buffer::new(&self.device, bytes, Purpose::Bulk)?);
            let last = self.oversized.len() - 1;
            (&mut self.oversized[last], 0)
        } else {
            self.reserve(bytes)?;
            let offset = self.offset;
            self.offset += self.aligned(bytes);
            (&mut self.chunks[self.used - 1], offset)
        };
        self.streamed_bytes += bytes;
        let place = Place {
            buffer: buffer.raw(),
            offset: offset as u64,
        };
        Ok((place, &mut buffer.bytes()[offset..offset + bytes]))
    }

    pub fn push(&mut self, bytes: &[u8]) -> GpuResult<Place> {
        let (place, room) = self.allocate(bytes.len())?;
        room.copy_from_slice(bytes);
        Ok(place)
    }

    /// The room that a piece takes. Vulkan's alignments are powers of two.
    pub fn aligned(&self, bytes: usize) -> usize {
        (bytes + self.alignment - 1) & !(self.alignment - 1)
    }

    /// Comes before the submission starts.
    pub fn flush(&self) -> GpuResult {
        for (count, chunk) in (1..).zip(&self.chunks[..self.used]) {
            chunk.memory.flush(if count == self.used {
                self.offset
            } else {
                CHUNK_BYTES
            })?;
        }
        self.oversized
            .iter()
            .try_for_each(|buffer| buffer.memory.flush(buffer.size))
    }

    pub fn free_unused_chunks(&mut self) {
        self.chunks.truncate(self.used);
    }

    /// The device must have finished with all pieces.
    pub fn reset(&mut self) {
        self.oversized.clear();
        (self.used, self.offset, self.streamed_bytes) = (0, CHUNK_BYTES, 0);
    }
}
