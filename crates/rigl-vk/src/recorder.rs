//! A command buffer, and the barriers between its commands.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::GpuResult;

use crate::{error::OrGpuError, logical::Logical};

pub(crate) struct Recorder {
    device: Arc<Logical>,
    pub raw: vk::CommandBuffer,
    pub is_empty: bool,
    /// The images that transfers have used since the last barrier, or `None` if any may be busy.
    busy: Option<ArrayVec<vk::Image, 16>>,
}

impl Recorder {
    pub fn new(device: &Arc<Logical>, raw: vk::CommandBuffer) -> Self {
        Self {
            device: Arc::clone(device),
            raw,
            is_empty: true,
            busy: None,
        }
    }

    pub fn begin(&mut self) -> GpuResult {
        (self.is_empty, self.busy) = (true, None);
        let info = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the buffer is new, or its pool has just been reset.
        unsafe { self.device.raw.begin_command_buffer(self.raw, &info) }.or_gpu_error()
    }

    pub fn end(&mut self) -> GpuResult {
        // SAFETY: the buffer is recording, and the stream has ended its pass.
        unsafe { self.device.raw.end_command_buffer(self.raw) }.or_gpu_error()
    }

    /// Orders a transfer that uses `images` after the commands that it may depend on.
    pub fn before_transfer(&mut self, images: &[vk::Image]) -> vk::CommandBuffer {
        self.is_empty = false;
        let independent = self.busy.as_ref().is_some_and(|busy| {
            busy.remaining_capacity() >= images.len()
                && !images.iter().any(|image| busy.contains(image))
        });
        if !independent {
            self.barrier();
        }
        self.busy
            .get_or_insert_default()
            .extend(images.iter().copied());
        self.raw
    }

    /// Orders a pass after all earlier commands, and before all later ones.
    pub fn before_pass(&mut self) -> vk::CommandBuffer {
        self.barrier();
        self.raw
    }

    /// Lets the host read what the transfers so far have written.
    pub fn before_host_read(&mut self) {
        self.memory_barrier(vk::PipelineStageFlags::HOST, vk::AccessFlags::HOST_READ);
    }

    /// Changes an image's layout, between the earlier and the later commands of a stage.
    pub fn transition(
        &mut self,
        image: vk::Image,
        range: vk::ImageSubresourceRange,
        [from, to]: [vk::ImageLayout; 2],
        stage: vk::PipelineStageFlags,
    ) {
        self.is_empty = false;
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
            .dst_access_mask(vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE)
            .old_layout(from)
            .new_layout(to)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image)
            .subresource_range(range);
        let flags = vk::DependencyFlags::empty();
        // SAFETY: the buffer is recording, outside a pass.
        unsafe {
            self.device.raw.cmd_pipeline_barrier(
                self.raw,
                stage,
                stage,
                flags,
                &[],
                &[],
                &[barrier],
            );
        }
    }

    fn barrier(&mut self) {
        self.memory_barrier(
            vk::PipelineStageFlags::ALL_COMMANDS,
            vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE,
        );
    }

    fn memory_barrier(&mut self, stage: vk::PipelineStageFlags, access: vk::AccessFlags) {
        (self.is_empty, self.busy) = (false, None);
        let barrier = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
            .dst_access_mask(access);
        let (all, flags) = (
            vk::PipelineStageFlags::ALL_COMMANDS,
            vk::DependencyFlags::empty(),
        );
        // SAFETY: the buffer is recording, outside a pass.
        unsafe {
            self.device
                .raw
                .cmd_pipeline_barrier(self.raw, all, stage, flags, &[barrier], &[], &[]);
        }
    }
}
