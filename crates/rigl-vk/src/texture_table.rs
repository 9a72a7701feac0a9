//! The one descriptor set from which shaders that read their part take all textures.
//!
//! Each pair of a view and a sampler gets an entry when a draw first needs it. An entry is never
//! written again, so the set can stay bound while it grows. A full table is replaced whole.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{GpuResult, TEXTURE_TABLE_ENTRIES};
use rustc_hash::FxHashMap;

use crate::{error::OrGpuError, handle::Handle, layout::TEXTURE_DESCRIPTORS, logical::Logical};

/// The numbers of a view and of a sampler, which no others ever have.
pub(crate) type DescriptorKey = [u64; 2];

pub(crate) struct TextureTable {
    pub set: vk::DescriptorSet,
    entries: FxHashMap<DescriptorKey, u32>,
    pool: Handle<vk::DescriptorPool>,
    _layout: Handle<vk::DescriptorSetLayout>,
}

pub(crate) fn set_layout(device: &Arc<Logical>) -> GpuResult<Handle<vk::DescriptorSetLayout>> {
    let bindings = [0, 1].map(|index| {
        vk::DescriptorSetLayoutBinding::default()
            .binding(index)
            .descriptor_type(TEXTURE_DESCRIPTORS[index as usize])
            .descriptor_count(TEXTURE_TABLE_ENTRIES)
            .stage_flags(vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT)
    });
    let flags = [vk::DescriptorBindingFlags::PARTIALLY_BOUND
        | vk::DescriptorBindingFlags::UPDATE_AFTER_BIND
        | vk::DescriptorBindingFlags::UPDATE_UNUSED_WHILE_PENDING; 2];
    let mut flags = vk::DescriptorSetLayoutBindingFlagsCreateInfo::default().binding_flags(&flags);
    let info = vk::DescriptorSetLayoutCreateInfo::default()
        .flags(vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL)
        .bindings(&bindings)
        .push_next(&mut flags);
    // SAFETY: a shader reads its part only with the features and the limits that these need.
    Handle::new(device, unsafe {
        device.raw.create_descriptor_set_layout(&info, None)
    })
}

impl TextureTable {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let layout = set_layout(device)?;
        let sizes = TEXTURE_DESCRIPTORS.map(|ty| vk::DescriptorPoolSize {
            ty,
            descriptor_count: TEXTURE_TABLE_ENTRIES,
        });
        let info = vk::DescriptorPoolCreateInfo::default()
            .flags(vk::DescriptorPoolCreateFlags::UPDATE_AFTER_BIND)
            .max_sets(1)
            .pool_sizes(&sizes);
        // SAFETY: no count is zero.
        let pool = Handle::new(device, unsafe {
            device.raw.create_descriptor_pool(&info, None)
        })?;
        let layouts = [layout.raw()];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(pool.raw())
            .set_layouts(&layouts);
        // SAFETY: the pool was made for just this set.
        let sets = unsafe { device.raw.allocate_descriptor_sets(&info) }.or_gpu_error()?;
        Ok(Self {
            set: sets[0],
            entries: FxHashMap::default(),
            pool,
            _layout: layout,
        })
    }

    #[inline]
    pub fn has_room_for(&self, textures: usize) -> bool {
        self.entries.len() + textures <= TEXTURE_TABLE_ENTRIES as usize
    }

    #[inline]
    pub fn find(&self, key: &DescriptorKey) -> Option<u32> {
        self.entries.get(key).copied()
    }

    /// The table has room, and no entry with this key.
    pub fn add(&mut self, key: DescriptorKey, descriptor: vk::DescriptorImageInfo) -> u32 {
        let entry = self.entries.len() as u32;
        let writes = [0, 1].map(|binding| {
            vk::WriteDescriptorSet::default()
                .dst_set(self.set)
                .dst_binding(binding)
                .dst_array_element(entry)
                .descriptor_type(TEXTURE_DESCRIPTORS[binding as usize])
                .image_info(std::slice::from_ref(&descriptor))
        });
        // SAFETY: the entry is new, so no command uses it, and the layout allows such a write.
        unsafe { self.pool.device().raw.update_descriptor_sets(&writes, &[]) };
        self.entries.insert(key, entry);
        entry
    }
}
