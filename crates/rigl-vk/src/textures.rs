//! A draw's textures (set 1).
//!
//! Programs bind the same textures frame after frame, so each combination gets a descriptor set
//! that is kept. A set is found by numbers that no other view or sampler ever has. So one whose
//! texture is gone is simply never found again, and nothing has to track it. Shaders that read
//! their part share one set instead (`texture_table.rs`), whose entries are found likewise.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{GpuResult, MAX_TEXTURE_SLOTS, TextureBinding};
use rustc_hash::FxHashMap;

use crate::{
    descriptors::DescriptorPools,
    error::misuse,
    image::{Image, View},
    layout::{Layout, TEXTURE_DESCRIPTORS},
    logical::Logical,
    sampler::Samplers,
    stream::Images,
    submission::Submission,
    texture_table::{DescriptorKey, TextureTable},
    usage::Usage,
};

/// Past this all sets are dropped, and those still in use are made again.
const MAX_SETS: usize = 4096;

/// The layout's number, and then two numbers for each texture.
type SetKey = ArrayVec<u64, { 1 + 2 * MAX_TEXTURE_SLOTS }>;

pub(crate) struct TextureSets {
    device: Arc<Logical>,
    samplers: Samplers,
    pools: DescriptorPools,
    sets: FxHashMap<Box<[u64]>, vk::DescriptorSet>,
    table: Option<TextureTable>,
}

impl TextureSets {
    pub fn new(device: &Arc<Logical>) -> Self {
        Self {
            device: Arc::clone(device),
            samplers: Samplers::default(),
            pools: DescriptorPools::new(device, &TEXTURE_DESCRIPTORS),
            sets: FxHashMap::default(),
            table: None,
        }
    }

    #[inline]
    pub fn has_too_many_sets(&self) -> bool {
        self.sets.len() >= MAX_SETS
    }

    #[inline]
    pub fn has_room_for_samplers(&self, textures: usize) -> bool {
        self.samplers.has_room_for(textures)
    }

    /// Drops the sets, once `submission` has finished.
    pub fn discard_sets(&mut self, submission: &mut Submission) {
        let fresh = DescriptorPools::new(&self.device, &TEXTURE_DESCRIPTORS);
        submission.discard(std::mem::replace(&mut self.pools, fresh), 0);
        self.sets.clear();
    }

    /// The open pass has been told that it samples the textures.
    #[inline]
    pub fn get(
        &mut self,
        layout: &Layout,
        textures: &[TextureBinding],
        images: &mut Images,
        submission: &mut Submission,
    ) -> GpuResult<vk::DescriptorSet> {
        let mut key = SetKey::new();
        key.push(layout.number);
        for texture in textures {
            let [view, sampler] = self.key(texture, images.get(texture.image)?, submission)?;
            key.push(view);
            key.push(sampler * MAX_TEXTURE_SLOTS as u64 + u64::from(texture.slot));
        }
        match self.sets.get(&key[..]) {
            Some(&set) => Ok(set),
            None => {
                let set = self.create_set(layout, textures, images, submission)?;
                self.sets.insert(key[..].into(), set);
                Ok(set)
            }
        }
    }

    /// The table's set, once that has room for this many more textures.
    #[inline]
    pub fn table_with_room(
        &mut self,
        textures: usize,
        submission: &mut Submission,
    ) -> GpuResult<vk::DescriptorSet> {
        if let Some(table) = self.table.as_ref().filter(|it| it.has_room_for(textures)) {
            return Ok(table.set);
        }
        let fresh = TextureTable::new(&self.device)?;
        let set = fresh.set;
        submission.discard(self.table.replace(fresh), 0);
        Ok(set)
    }

    /// Comes after [`Self::table_with_room`]. The open pass has been told that it samples this.
    #[inline]
    pub fn table_entry(
        &mut self,
        texture: &TextureBinding,
        image: &mut Image,
        submission: &mut Submission,
    ) -> GpuResult<u32> {
        let key = self.key(texture, image, submission)?;
        if let Some(entry) = self.table.as_ref().and_then(|table| table.find(&key)) {
            return Ok(entry);
        }
        let (descriptor, _) = self.describe(texture, image, submission)?;
        let table = self.table.as_mut().ok_or_else(|| misuse("no table"))?;
        Ok(table.add(key, descriptor))
    }

    #[inline]
    fn key(
        &mut self,
        texture: &TextureBinding,
        image: &mut Image,
        submission: &mut Submission,
    ) -> GpuResult<DescriptorKey> {
        match &image.last_binding {
            Some((last, key)) if last == texture => Ok(*key),
            _ => Ok(self.describe(texture, image, submission)?.1),
        }
    }

    /// The descriptor, and the numbers of its view and its sampler.
    fn describe(
        &mut self,
        texture: &TextureBinding,
        image: &mut Image,
        submission: &mut Submission,
    ) -> GpuResult<(vk::DescriptorImageInfo, DescriptorKey)> {
        let view = View::Sampled {
            first_level: texture.first_level,
            levels: texture.levels,
            layer: texture.layer,
            swizzle: texture.swizzle,
        };
        let (image_view, view_number) =
            image.numbered_view(view, texture.skips_decode, submission)?;
        let (sampler, sampler_number) =
            self.samplers
                .get(&self.device, texture, image.format.filters())?;
        let numbers = [view_number, sampler_number];
        image.last_binding = Some((*texture, numbers));
        Ok((
            vk::DescriptorImageInfo {
                sampler,
                image_view,
                image_layout: Usage::Sampled.layout(),
            },
            numbers,
        ))
    }

    #[inline(never)]
    fn create_set(
        &mut self,
        layout: &Layout,
        textures: &[TextureBinding],
        images: &mut Images,
        submission: &mut Submission,
    ) -> GpuResult<vk::DescriptorSet> {
        let mut infos = ArrayVec::<_, MAX_TEXTURE_SLOTS>::new();
        for texture in textures {
            infos.push([self
                .describe(texture, images.get(texture.image)?, submission)?
                .0]);
        }
        let slots = layout.resources.texture_count as u32;
        let set = self.pools.allocate(layout.textures.raw(), slots)?;
        let mut by_slot = [None; MAX_TEXTURE_SLOTS];
        for (slot, info) in by_slot.iter_mut().enumerate() {
            let own = textures.iter().position(|it| it.slot as usize == slot);
            let needs_any = self.device.support.reads_unused_descriptors
                && layout.resources.texture_slots >> slot & 1 != 0;
            *info = own.or(needs_any.then_some(0)).map(|index| &infos[index]);
        }
        let mut writes = ArrayVec::<_, { 2 * MAX_TEXTURE_SLOTS }>::new();
        for (slot, info) in (0..)
            .zip(by_slot)
            .filter_map(|(slot, info)| Some((slot, info?)))
        {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .image_info(info);
            for (binding, kind) in (2 * slot..).zip(TEXTURE_DESCRIPTORS) {
                writes.push(write.dst_binding(binding).descriptor_type(kind));
            }
        }
        // SAFETY: the set is new, and its layout has these bindings.
        unsafe { self.device.raw.update_descriptor_sets(&writes, &[]) };
        Ok(set)
    }
}
