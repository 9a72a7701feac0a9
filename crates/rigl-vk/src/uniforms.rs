//! A submission's uniform blocks (set 0).
//!
//! A block is copied to a ring only when its version changes. One descriptor set serves a whole
//! chunk of the ring, and a draw only gives it other offsets. A shader that reads its part also sees
//! the whole chunk as a storage buffer.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    GpuResult, MAX_UNIFORM_BLOCKS, PART_BLOCK_ALIGNMENT, STREAM_BINDING, UniformBlock, Version,
};
use rustc_hash::FxHashMap;

use crate::{
    descriptors::DescriptorPools,
    layout::{Block, Layout},
    logical::Logical,
    ring::Ring,
};

const DESCRIPTORS: [vk::DescriptorType; 2] = [
    vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC,
    vk::DescriptorType::STORAGE_BUFFER,
];

#[derive(Clone, Copy, Default)]
struct Uploaded {
    version: Version,
    offset: u32,
    bytes: usize,
    /// It is aligned for a shader that reads its part, and not for binding.
    is_in_stream: bool,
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
    /// The set is bound with the offsets of `blocks`.
    is_bound: bool,
}

impl Uniforms {
    pub fn new(device: &Arc<Logical>) -> Self {
        let alignment = device.support.limits.min_uniform_buffer_offset_alignment;
        Self {
            ring: Ring::new(device, alignment as usize),
            pools: DescriptorPools::new(device, &DESCRIPTORS),
            sets: FxHashMap::default(),
            chunk: vk::Buffer::null(),
            blocks: Default::default(),
            set: None,
            is_bound: false,
        }
    }

    /// Comes when another layout or another command buffer is used.
    pub fn forget_binding(&mut self) {
        self.set = None;
        self.is_bound = false;
    }

    /// Comes before a draw's uploads, so that they all lie in one chunk.
    #[inline]
    pub fn reserve(&mut self, pieces: usize, bytes: usize) -> GpuResult {
        let chunk = self.ring.reserve_pieces(pieces, bytes)?;
        if chunk != self.chunk {
            self.chunk = chunk;
            self.blocks = Default::default();
            self.forget_binding();
        }
        Ok(())
    }

    /// For a block that a shader declares.
    #[inline]
    pub fn upload(&mut self, declared: &Block, block: UniformBlock<'_>) -> GpuResult {
        let known = &mut self.blocks[declared.binding];
        let bytes = &block.bytes[..block.bytes.len().min(declared.bytes)];
        if !block.version.matches(known.version) || bytes.len() > known.bytes || known.is_in_stream
        {
            *known = Uploaded {
                version: block.version,
                offset: self.ring.push(bytes)?.offset as u32,
                bytes: bytes.len(),
                is_in_stream: false,
            };
            self.is_bound = false;
        }
        Ok(())
    }

    /// For a block that a shader finds through its part. Returns its offset in the chunk.
    #[inline]
    pub fn upload_to_stream(&mut self, binding: usize, block: UniformBlock<'_>) -> GpuResult<u32> {
        let known = &mut self.blocks[binding];
        let UniformBlock { bytes, version } = block;
        let is_there = version.matches(known.version) && known.is_in_stream;
        if !bytes.is_empty() && !is_there {
            *known = Uploaded {
                version,
                offset: self.ring.push_array(bytes, PART_BLOCK_ALIGNMENT)?.offset as u32,
                bytes: bytes.len(),
                is_in_stream: true,
            };
        }
        Ok(known.offset)
    }

    /// Binds what has been uploaded. `commands` has a pipeline with this layout.
    #[inline]
    pub fn bind(
        &mut self,
        device: &Logical,
        commands: vk::CommandBuffer,
        layout: &Layout,
    ) -> GpuResult {
        if self.is_bound || layout.resources.has_no_uniforms() {
            return Ok(());
        }
        let set = match self.set {
            Some(set) => set,
            None => self.find_set(device, layout)?,
        };
        self.set = Some(set);
        self.is_bound = true;
        let declared = &layout.resources.blocks;
        let mut offsets = [0; MAX_UNIFORM_BLOCKS];
        for (offset, block) in offsets.iter_mut().zip(declared) {
            // A library's layout has blocks that its shaders do not use.
            let known = self.blocks[block.binding];
            *offset = if known.is_in_stream { 0 } else { known.offset };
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
            .allocate(layout.uniforms.raw(), blocks.len().max(1) as u32)?;
        let ranges: ArrayVec<_, MAX_UNIFORM_BLOCKS> = (blocks.iter())
            .map(|block| {
                [vk::DescriptorBufferInfo::default()
                    .buffer(self.chunk)
                    .range(block.bytes as u64)]
            })
            .collect();
        let whole_chunk = [vk::DescriptorBufferInfo::default()
            .buffer(self.chunk)
            .range(vk::WHOLE_SIZE)];
        let mut writes: ArrayVec<_, { MAX_UNIFORM_BLOCKS + 1 }> = (blocks.iter().zip(&ranges))
            .map(|(block, range)| {
                vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(block.binding as u32)
                    .descriptor_type(vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC)
                    .buffer_info(range)
            })
            .collect();
        if layout.resources.reads_part {
            writes.push(
                vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(STREAM_BINDING)
                    .descriptor_type(vk::DescriptorType::STORAGE_BUFFER)
                    .buffer_info(&whole_chunk),
            );
        }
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
