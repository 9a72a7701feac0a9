//! A submission's uniform blocks (set 0).
//!
//! A block is copied to a ring only when its version changes. One descriptor set serves a whole
//! chunk of the ring, and a draw only gives it other offsets.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{GpuResult, MAX_UNIFORM_BLOCKS, UniformBlock, Version};
use rustc_hash::FxHashMap;

use crate::{
    descriptors::DescriptorPools, layout::Layout, logical::Logical, pipeline::Bindings, ring::Ring,
};

#[derive(Clone, Copy, Default)]
struct Uploaded {
    version: Version,
    offset: u32,
    bytes: usize,
}

pub(crate) struct Uniforms {
    pub ring: Ring,
    pools: DescriptorPools,
    /// By the layout's number and the chunk.
    sets: FxHashMap<(u64, vk::Buffer), vk::DescriptorSet>,
    /// The chunk that holds all of `blocks`.
    chunk: vk::Buffer,
    blocks: [Uploaded; MAX_UNIFORM_BLOCKS],
    /// The set for the chunk and the bound layout, once a draw has needed it.
    set: Option<vk::DescriptorSet>,
}

impl Uniforms {
    pub fn new(device: &Arc<Logical>) -> Self {
        let alignment = device.support.limits.min_uniform_buffer_offset_alignment;
        Self {
            ring: Ring::new(device, alignment as usize),
            pools: DescriptorPools::new(device, &[vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC]),
            sets: FxHashMap::default(),
            chunk: vk::Buffer::null(),
            blocks: Default::default(),
            set: None,
        }
    }

    /// Comes when another layout or another command buffer is used.
    pub fn forget_binding(&mut self) {
        self.set = None;
    }

    /// `commands` has a pipeline with these bindings.
    #[inline]
    pub fn bind(
        &mut self,
        device: &Logical,
        commands: vk::CommandBuffer,
        Bindings { layout, used }: &Bindings,
        blocks: &[UniformBlock<'_>; MAX_UNIFORM_BLOCKS],
    ) -> GpuResult {
        if used.blocks.is_empty() {
            return Ok(());
        }
        let chunk = self
            .ring
            .reserve_pieces(used.blocks.len(), used.uniform_bytes)?;
        if chunk != self.chunk {
            self.chunk = chunk;
            self.blocks = Default::default();
            self.set = None;
        }

        let mut has_moved = false;
        for declared in &used.blocks {
            let block = &blocks[declared.binding];
            let uploaded = &mut self.blocks[declared.binding];
            let bytes = &block.bytes[..block.bytes.len().min(declared.bytes)];
            if !block.version.matches(uploaded.version) || bytes.len() > uploaded.bytes {
                let offset = self.ring.push(bytes)?.offset as u32;
                *uploaded = Uploaded {
                    version: block.version,
                    offset,
                    bytes: bytes.len(),
                };
                has_moved = true;
            }
        }

        let set = match self.set {
            Some(_) if !has_moved => return Ok(()),
            Some(set) => set,
            None => self.find_set(device, layout)?,
        };
        self.set = Some(set);
        let declared = &layout.resources.blocks;
        let mut offsets = [0; MAX_UNIFORM_BLOCKS];
        for (offset, block) in offsets.iter_mut().zip(declared) {
            *offset = self.blocks[block.binding].offset;
        }
        // SAFETY: the set has this layout, and a chunk has room for the largest range after any
        // offset.
        unsafe {
            device.raw.cmd_bind_descriptor_sets(
                commands,
                vk::PipelineBindPoint::GRAPHICS,
                layout.pipeline.raw(),
                0,
                &[set],
                &offsets[..declared.len()],
            );
        }
        Ok(())
    }

    fn find_set(&mut self, device: &Logical, layout: &Layout) -> GpuResult<vk::DescriptorSet> {
        let key = (layout.number, self.chunk);
        if let Some(&set) = self.sets.get(&key) {
            return Ok(set);
        }
        let blocks = &layout.resources.blocks;
        let set = self
            .pools
            .allocate(layout.uniforms.raw(), blocks.len() as u32)?;
        let ranges: ArrayVec<_, MAX_UNIFORM_BLOCKS> = (blocks.iter())
            .map(|block| {
                [vk::DescriptorBufferInfo::default()
                    .buffer(self.chunk)
                    .range(block.bytes as u64)]
            })
            .collect();
        let writes: ArrayVec<_, MAX_UNIFORM_BLOCKS> = (blocks.iter().zip(&ranges))
            .map(|(block, range)| {
                vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(block.binding as u32)
                    .descriptor_type(vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC)
                    .buffer_info(range)
            })
            .collect();
        // SAFETY: the set is new, and has these bindings. A chunk is larger than any block.
        unsafe { device.raw.update_descriptor_sets(&writes, &[]) };
        self.sets.insert(key, set);
        Ok(set)
    }

    /// The device must have finished with all blocks.
    pub fn reset(&mut self) -> GpuResult {
        self.pools.reset()?;
        self.sets.clear();
        self.ring.reset();
        self.chunk = vk::Buffer::null();
        Ok(())
    }
}
