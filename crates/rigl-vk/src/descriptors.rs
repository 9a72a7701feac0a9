//! Pools of descriptor sets.

use std::sync::Arc;

use ash::vk;
use rigl_hal::GpuResult;

use crate::{error::OrGpuError, handle::Handle, logical::Logical};

const SETS_PER_POOL: u32 = 256;
/// Of each type.
const DESCRIPTORS_PER_POOL: u32 = 1024;

/// Hands out sets of some types of descriptor. They are freed only all at once.
pub(crate) struct DescriptorPools {
    device: Arc<Logical>,
    types: &'static [vk::DescriptorType],
    pools: Vec<Handle<vk::DescriptorPool>>,
    /// How many pools are in use. The last of them has room for what the next two fields say.
    used: usize,
    sets_left: u32,
    descriptors_left: u32,
}

impl DescriptorPools {
    pub fn new(device: &Arc<Logical>, types: &'static [vk::DescriptorType]) -> Self {
        Self {
            device: Arc::clone(device),
            types,
            pools: Vec::new(),
            used: 0,
            sets_left: 0,
            descriptors_left: 0,
        }
    }

    /// The layout has this many descriptors of each type.
    pub fn allocate(
        &mut self,
        layout: vk::DescriptorSetLayout,
        descriptors: u32,
    ) -> GpuResult<vk::DescriptorSet> {
        if self.sets_left == 0 || self.descriptors_left < descriptors {
            if self.used == self.pools.len() {
                self.pools.push(self.create_pool()?);
            }
            self.used += 1;
            self.sets_left = SETS_PER_POOL;
            self.descriptors_left = DESCRIPTORS_PER_POOL;
        }
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[self.used - 1].raw())
            .set_layouts(std::slice::from_ref(&layout));
        let device = &self.device.raw;
        let mut set = vk::DescriptorSet::null();
        // SAFETY: the call writes one set. ash's wrapper would allocate a vector for it.
        let outcome = unsafe {
            (device.fp_v1_0().allocate_descriptor_sets)(device.handle(), &info, &mut set)
        };
        outcome.result().or_gpu_error()?;
        self.sets_left -= 1;
        self.descriptors_left -= descriptors;
        Ok(set)
    }

    /// The device must have finished with all sets.
    pub fn reset(&mut self) -> GpuResult {
        for pool in &self.pools[..self.used] {
            // SAFETY: no pending command uses the pool's sets.
            unsafe {
                self.device
                    .raw
                    .reset_descriptor_pool(pool.raw(), Default::default())
            }
            .or_gpu_error()?;
        }
        self.used = 0;
        self.sets_left = 0;
        Ok(())
    }

    fn create_pool(&self) -> GpuResult<Handle<vk::DescriptorPool>> {
        let size = |&ty| vk::DescriptorPoolSize {
            ty,
            descriptor_count: DESCRIPTORS_PER_POOL,
        };
        let sizes: Vec<_> = self.types.iter().map(size).collect();
        let info = vk::DescriptorPoolCreateInfo::default()
            .max_sets(SETS_PER_POOL)
            .pool_sizes(&sizes);
        // SAFETY: no count is zero.
        Handle::new(&self.device, unsafe {
            self.device.raw.create_descriptor_pool(&info, None)
        })
    }
}
