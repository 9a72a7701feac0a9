//! Buffers and their memory.

use std::sync::Arc;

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
                geometry | Usage::UNIFORM_BUFFER | Usage::TRANSFER_SRC
            }
            Purpose::Readback => Usage::TRANSFER_DST,
            _ => geometry | Usage::TRANSFER_SRC | Usage::TRANSFER_DST,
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
