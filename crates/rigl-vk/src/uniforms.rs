//! A submission's uniform blocks (set 0).
//!
//! A block is copied to a ring only when its version changes. One descriptor set serves a whole
//! chunk of the ring, and a draw only gives it other offsets. A shader that reads its part also sees
//! the whole chunk as a storage buffer.
//!
//! lavapipe copies a set to newly mapped memory for each bind with offsets. So there, each bind
//! takes a set that an earlier submission has used, and writes the offsets into it.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    GpuResult, MAX_UNIFORM_BLOCKS, PART_BLOCK_ALIGNMENT, STREAM_BINDING, UniformBlock, Version,
};
use rustc_hash::FxHashMap;

use crate::{
    Features,
    descriptors::DescriptorPools,
    layout::{Block, Layout, uniform_descriptors},
    logical::Logical,
    ring::Ring,
};

/// Past this many, sets are not kept for the next submission.
const MAX_REWRITTEN_SETS: usize = 2048;

/// The sets of one layout.
#[derive(Default)]
struct RewrittenSets {
    sets: Vec<vk::DescriptorSet>,
    used: usize,
}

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
    /// In place of `sets`. By the layout's number.
    rewritten: FxHashMap<u64, RewrittenSets>,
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
            pools: DescriptorPools::new(device, uniform_descriptors(device)),
            sets: FxHashMap::default(),
            rewritten: FxHashMap::default(),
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
        let declared = &layout.resources.blocks;
        let mut offsets = [0; MAX_UNIFORM_BLOCKS];
        for (offset, block) in offsets.iter_mut().zip(declared) {
            // A library's layout has blocks that its shaders do not use.
            let known = self.blocks[block.binding];
            *offset = if known.is_in_stream { 0 } else { known.offset };
        }
        let (set, dynamic_count) = match self.set {
            Some(set) => (set, declared.len()),
            None if device.has(Features::REWRITTEN_SETS) => {
                (self.rewrite_set(device, layout, &offsets)?, 0)
            }
            None => {
                let set = self.find_set(device, layout)?;
                (*self.set.insert(set), declared.len())
            }
        };
        self.is_bound = true;
        // SAFETY: the set has this layout, and a chunk has room for the largest range after any
        // offset.
        unsafe {
            device.raw.cmd_bind_descriptor_sets(
                commands,
                vk::PipelineBindPoint::GRAPHICS,
                layout.pipeline.raw(),
                0,
                &[set],
                &offsets[..dynamic_count],
            );
        }
        Ok(())
    }

    fn find_set(&mut self, device: &Logical, layout: &Layout) -> GpuResult<vk::DescriptorSet> {
        let key = (layout.number, self.chunk);
        if let Some(&set) = self.sets.get(&key) {
            return Ok(set);
        }
        let set = allocate_set(&mut self.pools, layout)?;
        self.write_set(device, layout, set, &[0; _]);
        self.sets.insert(key, set);
        Ok(set)
    }

    #[inline(never)]
    fn rewrite_set(
        &mut self,
        device: &Logical,
        layout: &Layout,
        offsets: &[u32; MAX_UNIFORM_BLOCKS],
    ) -> GpuResult<vk::DescriptorSet> {
        let known = self.rewritten.entry(layout.number).or_default();
        if known.used == known.sets.len() {
            known.sets.push(allocate_set(&mut self.pools, layout)?);
        }
        let set = known.sets[known.used];
        known.used += 1;
        self.write_set(device, layout, set, offsets);
        Ok(set)
    }

    /// No command that is being recorded or run uses the set.
    fn write_set(
        &self,
        device: &Logical,
        layout: &Layout,
        set: vk::DescriptorSet,
        offsets: &[u32; MAX_UNIFORM_BLOCKS],
    ) {
        let blocks = &layout.resources.blocks;
        let ranges: ArrayVec<_, MAX_UNIFORM_BLOCKS> = (blocks.iter().zip(offsets))
            .map(|(block, &offset)| {
                [vk::DescriptorBufferInfo::default()
                    .buffer(self.chunk)
                    .offset(offset.into())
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
                    .descriptor_type(uniform_descriptors(device)[0])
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
        // SAFETY: the set is not in use, and has these bindings. A chunk has room for the largest
        // block after any offset.
        unsafe { device.raw.update_descriptor_sets(&writes, &[]) };
    }

    /// The device must have finished with all blocks.
    pub fn reset(&mut self) -> GpuResult {
        let kept: usize = self.rewritten.values().map(|it| it.sets.len()).sum();
        if (1..=MAX_REWRITTEN_SETS).contains(&kept) {
            self.rewritten.values_mut().for_each(|it| it.used = 0);
        } else {
            self.rewritten.clear();
            self.pools.reset()?;
        }
        self.sets.clear();
        self.ring.reset();
        self.chunk = vk::Buffer::null();
        Ok(())
    }
}

fn allocate_set(pools: &mut DescriptorPools, layout: &Layout) -> GpuResult<vk::DescriptorSet> {
    let descriptors = layout.resources.blocks.len().max(1) as u32;
    pools.allocate(layout.uniforms.raw(), descriptors)
}
