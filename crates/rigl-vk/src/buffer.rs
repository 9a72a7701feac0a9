//! Buffers and their memory.

use std::{ops::Range, sync::Arc};

use ash::vk;
use rigl_hal::GpuResult;

use crate::{
    error::OrGpuError,
    handle::Handle,
    logical::Logical,
    memory::{Memory, Purpose},
};

pub(crate) struct Buffer {
    handle: Handle<vk::Buffer>,
    pub memory: Memory,
    pub size: usize,
}

impl Buffer {
    pub fn new(device: &Arc<Logical>, size: usize, purpose: Purpose) -> GpuResult<Self> {
        use vk::BufferUsageFlags as Usage;
        let geometry = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER;
        let usage = match purpose {
            Purpose::Stream | Purpose::Bulk => {
                let parts = Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER;
                geometry | parts | Usage::UNIFORM_BUFFER | Usage::TRANSFER_SRC
            }
            Purpose::Readback => Usage::TRANSFER_DST,
            // `compute_resolve.rs` writes one.
            _ => geometry | Usage::TRANSFER_SRC | Usage::TRANSFER_DST | Usage::STORAGE_BUFFER,
        };
        let size = size.max(1);
        let info = vk::BufferCreateInfo::default()
            .size(size as u64)
            .usage(usage);
        // SAFETY: the buffer is not empty, and is bound once, to memory made for it.
        unsafe {
            let handle = Handle::new(device, device.raw.create_buffer(&info, None))?;
            let requirements = device.raw.get_buffer_memory_requirements(handle.raw());
            let memory = Memory::new(device, requirements, purpose)?;
            let (block, offset) = (memory.allocation.memory(), memory.allocation.offset());
            device
                .raw
                .bind_buffer_memory(handle.raw(), block, offset)
                .or_gpu_error()?;
            Ok(Self {
                handle,
                memory,
                size,
            })
        }
    }

    pub fn raw(&self) -> vk::Buffer {
        self.handle.raw()
    }

    /// Empty for a buffer that the host cannot see.
    pub fn bytes(&mut self) -> &mut [u8] {
        self.memory
            .allocation
            .mapped_slice_mut()
            .unwrap_or_default()
    }
}

/// Vertices and indices in the device's memory.
pub(crate) struct DrawBuffer {
    pub storage: Buffer,
    /// No command has used it, so a write needs no barrier.
    pub is_new: bool,
    /// The last pass that read it, and bytes that include all that it read.
    last_pass: u64,
    read: Range<u64>,
}

impl DrawBuffer {
    pub fn new(device: &Arc<Logical>, size: usize) -> GpuResult<Self> {
        let storage = Buffer::new(device, size, Purpose::Resident)?;
        Ok(Self {
            storage,
            is_new: true,
            last_pass: 0,
            read: 0..0,
        })
    }

    #[inline]
    pub fn note_read(&mut self, pass: u64, bytes: Range<u64>) {
        self.read = if self.last_pass == pass {
            self.read.start.min(bytes.start)..self.read.end.max(bytes.end)
        } else {
            bytes
        };
        self.last_pass = pass;
    }

    pub fn may_have_been_read(&self, pass: u64, bytes: &Range<u64>) -> bool {
        self.last_pass == pass && self.read.start < bytes.end && bytes.start < self.read.end
    }
}
