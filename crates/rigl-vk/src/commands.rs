//! The command buffers of one submission.
//!
//! Vulkan allows no transfer and no layout change inside a render pass, and ending a pass makes a
//! GPU store and load its attachments. So each pass starts a new command buffer, and the one before
//! stays open. Transfers and barriers that the pass has not depended on so far go there, and so
//! run ahead of it:
//!
//! ```text
//! [transfers] [pass 1, later transfers] [pass 2, later transfers]
//! ```

use std::sync::Arc;

use ash::vk;
use rigl_hal::GpuResult;

use crate::{
    barriers::Barriers, error::OrGpuError, handle::Handle, logical::Logical, usage::Scope,
};

pub(crate) struct Commands {
    pool: Handle<vk::CommandPool>,
    /// Kept from one submission to the next.
    buffers: Vec<vk::CommandBuffer>,
    /// How many of them are recording.
    begun: usize,
    /// Takes what is recorded outside passes.
    transfers: vk::CommandBuffer,
    /// Takes the draws, while a pass has begun.
    pub pass: vk::CommandBuffer,
    /// They come before the next transfer, or else before the pass.
    pub barriers: Barriers,
    /// A transfer has written a buffer that draws may read.
    pub has_written_buffer: bool,
    has_commands: bool,
}

impl Commands {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.queue.family);
        // SAFETY: the device has a queue of this family.
        let pool = unsafe { device.raw.create_command_pool(&info, None) };
        Ok(Self {
            pool: Handle::new(device, pool)?,
            buffers: Vec::new(),
            begun: 0,
            transfers: vk::CommandBuffer::null(),
            pass: vk::CommandBuffer::null(),
            barriers: Barriers::default(),
            has_written_buffer: false,
            has_commands: false,
        })
    }

    pub fn device(&self) -> &Arc<Logical> {
        self.pool.device()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_commands && self.barriers.is_empty()
    }

    /// In the order in which they run.
    pub fn recorded(&self) -> &[vk::CommandBuffer] {
        &self.buffers[..self.begun]
    }

    /// The commands are new, or have been reset.
    pub fn begin(&mut self) -> GpuResult {
        self.transfers = self.begin_buffer()?;
        Ok(())
    }

    fn begin_buffer(&mut self) -> GpuResult<vk::CommandBuffer> {
        let device = &self.pool.device().raw;
        if self.begun == self.buffers.len() {
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(self.pool.raw())
                .command_buffer_count(1);
            // SAFETY: the stream's lock guards the pool.
            let allocated = unsafe { device.allocate_command_buffers(&info) };
            self.buffers.extend(allocated.or_gpu_error()?);
        }
        let buffer = self.buffers[self.begun];
        let info = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the buffer is new, or has not been used since its pool was reset.
        unsafe { device.begin_command_buffer(buffer, &info) }.or_gpu_error()?;
        self.begun += 1;
        Ok(buffer)
    }

    /// Records the waiting barriers, and returns the buffer for the transfer that needs them.
    pub fn transfer(&mut self) -> vk::CommandBuffer {
        self.has_commands = true;
        self.barriers.record(self.pool.device(), self.transfers);
        self.transfers
    }

    /// The buffer that runs last so far. It may be inside a pass.
    pub fn last(&mut self) -> vk::CommandBuffer {
        if self.pass == vk::CommandBuffer::null() {
            self.transfer()
        } else {
            self.pass
        }
    }

    /// The buffer for a command that the open pass needs, and that waits for no barrier.
    pub fn ahead_of_pass(&self) -> vk::CommandBuffer {
        self.transfers
    }

    /// Makes sure that the next pass has a buffer, so that beginning it cannot fail.
    pub fn reserve_pass(&mut self) -> GpuResult {
        if self.pass == vk::CommandBuffer::null() {
            self.pass = self.begin_buffer()?;
        }
        Ok(())
    }

    /// Comes after the pass's last command. Later transfers run after it.
    pub fn finish_pass(&mut self) {
        self.finish_transfers();
        self.transfers = std::mem::take(&mut self.pass);
    }

    fn finish_transfers(&mut self) {
        if std::mem::take(&mut self.has_written_buffer) {
            self.barriers
                .add_memory(Scope::TRANSFER_WRITE, Scope::vertex_input());
        }
        self.transfer();
    }

    /// No pass is open.
    pub fn end(&mut self) -> GpuResult {
        self.finish_transfers();
        for &buffer in self.recorded() {
            // SAFETY: the buffer is recording, outside a pass.
            unsafe { self.device().raw.end_command_buffer(buffer) }.or_gpu_error()?;
        }
        Ok(())
    }

    /// None of the buffers is pending.
    pub fn reset(&mut self) -> GpuResult {
        let flags = vk::CommandPoolResetFlags::empty();
        // SAFETY: none of the pool's buffers is pending.
        unsafe { self.device().raw.reset_command_pool(self.pool.raw(), flags) }.or_gpu_error()?;
        self.begun = 0;
        self.pass = vk::CommandBuffer::null();
        self.barriers.clear();
        self.has_written_buffer = false;
        self.has_commands = false;
        Ok(())
    }
}
