//! Mapped memory for the data that one submission streams to the device.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{GpuResult, MAX_UNIFORM_BLOCK_BYTES, copy_streamed};

use crate::{buffer::Buffer, logical::Logical, memory::Purpose};

const CHUNK_BYTES: usize = 1 << 20;
/// A uniform block may be shorter than its descriptor's range, which must still lie in the buffer.
const CHUNK_PADDING: usize = MAX_UNIFORM_BLOCK_BYTES;
/// Enough for any texel, block, vertex component or index.
const LEAST_ALIGNMENT: usize = 16;
/// A ring keeps this many chunks however little is streamed.
const KEPT_CHUNKS: usize = 8;

/// A place in a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub buffer: vk::Buffer,
    pub offset: u64,
}

/// Hands out consecutive pieces of chunks, which it keeps from one submission to the next.
pub(crate) struct Ring {
    device: Arc<Logical>,
    /// A power of two, as all of Vulkan's are.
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
            alignment: alignment.max(LEAST_ALIGNMENT),
            chunks: Vec::new(),
            used: 0,
            offset: CHUNK_BYTES,
            oversized: Vec::new(),
            streamed_bytes: 0,
        }
    }

    /// Makes sure that the next pieces, with `bytes` in all, lie in one buffer, and returns it.
    #[inline]
    pub fn reserve_pieces(&mut self, count: usize, bytes: usize) -> GpuResult<vk::Buffer> {
        if self.offset + bytes + count.max(1) * self.alignment > CHUNK_BYTES {
            self.start_chunk()?;
        }
        Ok(self.chunks[self.used - 1].raw())
    }

    #[cold]
    fn start_chunk(&mut self) -> GpuResult {
        if self.used == self.chunks.len() {
            let chunk = Buffer::new(&self.device, CHUNK_BYTES + CHUNK_PADDING, Purpose::Stream)?;
            self.chunks.push(chunk);
        }
        self.used += 1;
        self.offset = 0;
        Ok(())
    }

    #[inline]
    pub fn allocate(&mut self, bytes: usize) -> GpuResult<(Place, &mut [u8])> {
        let aligned = (self.offset + self.alignment - 1) & !(self.alignment - 1);
        self.allocate_from(aligned, bytes)
    }

    /// The piece lies at `offset` of the present chunk, or else at the start of a buffer.
    #[inline]
    fn allocate_from(&mut self, mut offset: usize, bytes: usize) -> GpuResult<(Place, &mut [u8])> {
        if bytes > CHUNK_BYTES {
            return self.allocate_oversized(bytes);
        }
        if offset + bytes.max(1) > CHUNK_BYTES {
            self.start_chunk()?;
            offset = 0;
        }
        self.offset = offset + bytes;
        self.streamed_bytes += bytes;
        let chunk = &mut self.chunks[self.used - 1];
        let place = Place {
            buffer: chunk.raw(),
            offset: offset as u64,
        };
        Ok((place, &mut chunk.bytes()[offset..offset + bytes]))
    }

    #[cold]
    fn allocate_oversized(&mut self, bytes: usize) -> GpuResult<(Place, &mut [u8])> {
        let buffer = self
            .oversized
            .push_mut(Buffer::new(&self.device, bytes, Purpose::Bulk)?);
        self.streamed_bytes += bytes;
        let place = Place {
            buffer: buffer.raw(),
            offset: 0,
        };
        Ok((place, &mut buffer.bytes()[..bytes]))
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> GpuResult<Place> {
        let (place, room) = self.allocate(bytes.len())?;
        copy_streamed(room, bytes);
        Ok(place)
    }

    /// Puts an array at a multiple of its stride, which is not 0.
    #[inline]
    pub fn push_array(&mut self, bytes: &[u8], stride: u32) -> GpuResult<Place> {
        let offset = (self.offset as u32).next_multiple_of(stride);
        let (place, room) = self.allocate_from(offset as usize, bytes.len())?;
        copy_streamed(room, bytes);
        Ok(place)
    }

    /// Comes before the submission starts.
    pub fn flush(&self) -> GpuResult {
        for (count, chunk) in (1..).zip(&self.chunks[..self.used]) {
            let filled = if count == self.used {
                self.offset
            } else {
                CHUNK_BYTES
            };
            chunk.memory.flush(filled)?;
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
        // What the loading of a level needed is given back, a chunk at a time.
        if self.chunks.len() > KEPT_CHUNKS.max(2 * self.used) {
            self.chunks.pop();
        }
        self.used = 0;
        self.offset = CHUNK_BYTES;
        self.streamed_bytes = 0;
    }
}
