//! The descriptor sets of one submission.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{GpuResult, MAX_TEXTURE_SLOTS, MAX_UNIFORM_BLOCKS};
use rustc_hash::FxHashMap;

use crate::{error::OrGpuError, handle::Handle, layout::Layout, logical::Logical};

/// A pool has room for this many of the largest sets, so only the count can exhaust it.
const SETS_PER_POOL: usize = 64;

pub(crate) struct Descriptors {
    device: Arc<Logical>,
    pools: Vec<Handle<vk::DescriptorPool>>,
    allocated: usize,
    uniform_sets: FxHashMap<(vk::DescriptorSetLayout, vk::Buffer), vk::DescriptorSet>,
}

impl Descriptors {
    pub fn new(device: &Arc<Logical>) -> Self {
        let device = Arc::clone(device);
        Self {
            device,
            pools: Vec::new(),
            allocated: 0,
            uniform_sets: FxHashMap::default(),
        }
    }

    pub fn allocate(&mut self, layout: vk::DescriptorSetLayout) -> GpuResult<vk::DescriptorSet> {
        let pool = self.allocated / SETS_PER_POOL;
        if pool == self.pools.len() {
            self.pools.push(create_pool(&self.device)?);
        }
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[pool].raw())
            .set_layouts(std::slice::from_ref(&layout));
        let (device, mut set) = (&self.device.raw, vk::DescriptorSet::null());
        // SAFETY: the call writes one set. ash's wrapper would allocate a vector for it.
        unsafe { (device.fp_v1_0().allocate_descriptor_sets)(device.handle(), &info, &mut set) }
            .result()
            .or_gpu_error()?;
        self.allocated += 1;
        Ok(set)
    }

    /// A set whose blocks all lie in `buffer`, at offsets that are given when it is bound.
    pub fn uniform_set(
        &mut self,
        layout: &Layout,
        buffer: vk::Buffer,
    ) -> GpuResult<vk::DescriptorSet> {
        let key = (layout.uniforms.raw(), buffer);
        if let Some(&set) = self.uniform_sets.get(&key) {
            return Ok(set);
        }
        let set = self.allocate(key.0)?;
        let ranges: ArrayVec<_, MAX_UNIFORM_BLOCKS> = (layout.blocks.iter())
            .map(|block| {
                [vk::DescriptorBufferInfo {
                    buffer,
                    offset: 0,
                    range: block.bytes as u64,
                }]
            })
            .collect();
        let writes: ArrayVec<_, MAX_UNIFORM_BLOCKS> = (layout.blocks.iter().zip(&ranges))
            .map(|(block, range)| {
                vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(block.binding as u32)
                    .descriptor_type(vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC)
                    .buffer_info(range)
            })
            .collect();
        // SAFETY: the set is new, and has these bindings. A chunk is larger than any block.
        unsafe { self.device.raw.update_descriptor_sets(&writes, &[]) };
        self.uniform_sets.insert(key, set);
        Ok(set)
    }

    /// The device must have finished with all sets.
    pub fn reset(&mut self) -> GpuResult {
        for pool in &self.pools[..self.allocated.div_ceil(SETS_PER_POOL)] {
            // SAFETY: no pending command uses the pool's sets.
            unsafe {
                self.device
                    .raw
                    .reset_descriptor_pool(pool.raw(), Default::default())
            }
            .or_gpu_error()?;
        }
        self.allocated = 0;
        self.uniform_sets.clear();
        Ok(())
    }
}

fn create_pool(device: &Arc<Logical>) -> GpuResult<Handle<vk::DescriptorPool>> {
    let sizes = [
        (
            vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC,
            MAX_UNIFORM_BLOCKS,
        ),
        (vk::DescriptorType::SAMPLED_IMAGE, MAX_TEXTURE_SLOTS),
        (vk::DescriptorType::SAMPLER, MAX_TEXTURE_SLOTS),
    ]
    .map(|(ty, count)| vk::DescriptorPoolSize {
        ty,
        descriptor_count: (count * SETS_PER_POOL) as u32,
    });
    let info = vk::DescriptorPoolCreateInfo::default()
        .max_sets(SETS_PER_POOL as u32)
        .pool_sizes(&sizes);
    // SAFETY: no count is zero.
    Handle::new(device, unsafe {
        device.raw.create_descriptor_pool(&info, None)
    })
}
