//! Barriers that wait to be recorded together.
//!
//! Each `vkCmdPipelineBarrier` may drain a part of the GPU, so all that a command needs go into
//! one.

use std::sync::atomic::Ordering;

use ash::vk;

use crate::{
    logical::Logical,
    usage::{Scope, Usage},
};

#[derive(Default)]
pub(crate) struct Barriers {
    earlier_stages: vk::PipelineStageFlags,
    later_stages: vk::PipelineStageFlags,
    /// For buffers. No driver does better for knowing which.
    memory: Option<vk::MemoryBarrier<'static>>,
    images: Vec<vk::ImageMemoryBarrier<'static>>,
}

impl Barriers {
    /// No barrier for any of these levels is waiting.
    pub fn add_image(
        &mut self,
        image: vk::Image,
        range: vk::ImageSubresourceRange,
        from: Usage,
        to: Usage,
    ) {
        let (earlier, later) = (from.scope(), to.scope());
        self.add_stages(earlier, later);
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(earlier.writes)
            .dst_access_mask(later.reads | later.writes)
            .old_layout(from.layout_afterwards())
            .new_layout(to.layout())
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image)
            // A count of 1 would name only the first slice of a volume that can be drawn to.
            .subresource_range(range.layer_count(vk::REMAINING_ARRAY_LAYERS));
        self.images.push(barrier);
    }

    pub fn add_memory(&mut self, earlier: Scope, later: Scope) {
        self.add_stages(earlier, later);
        let barrier = self.memory.get_or_insert_default();
        barrier.src_access_mask |= earlier.writes;
        barrier.dst_access_mask |= later.reads | later.writes;
    }

    fn add_stages(&mut self, earlier: Scope, later: Scope) {
        self.earlier_stages |= earlier.stages;
        self.later_stages |= later.stages;
    }

    pub fn is_empty(&self) -> bool {
        self.later_stages.is_empty()
    }

    /// `commands` is recording, outside a pass.
    pub fn record(&mut self, device: &Logical, commands: vk::CommandBuffer) {
        if self.is_empty() {
            return;
        }
        // SAFETY: the buffer is recording outside a pass, and its submission keeps the images
        // alive.
        unsafe {
            device.raw.cmd_pipeline_barrier(
                commands,
                self.earlier_stages,
                self.later_stages,
                vk::DependencyFlags::empty(),
                self.memory.as_slice(),
                &[],
                &self.images,
            );
        }
        device.barriers.fetch_add(1, Ordering::Relaxed);
        self.clear();
    }

    pub fn clear(&mut self) {
        self.earlier_stages = vk::PipelineStageFlags::empty();
        self.later_stages = vk::PipelineStageFlags::empty();
        self.memory = None;
        self.images.clear();
    }
}
