//! A draw's textures (set 1).
//!
//! Programs bind the same textures frame after frame, so each combination gets a descriptor set
//! that is kept. A set is found by numbers that no other view or sampler ever has. So one whose
//! texture is gone is simply never found again, and nothing has to track it.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{GpuResult, MAX_TEXTURE_SLOTS, TextureBinding};
use rustc_hash::FxHashMap;

use crate::{
    descriptors::DescriptorPools,
    error::require,
    image::{Image, View},
    layout::{Layout, TEXTURE_DESCRIPTORS},
    logical::Logical,
    pipeline::Bindings,
    sampler::Samplers,
    stream::Images,
    submission::Submission,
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
}

impl TextureSets {
    pub fn new(device: &Arc<Logical>) -> Self {
        Self {
            device: Arc::clone(device),
            samplers: Samplers::default(),
            pools: DescriptorPools::new(device, &TEXTURE_DESCRIPTORS),
            sets: FxHashMap::default(),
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
        bindings: &Bindings,
        textures: &[TextureBinding],
        images: &mut Images,
        submission: &mut Submission,
    ) -> GpuResult<vk::DescriptorSet> {
        let mut key = SetKey::new();
        key.push(bindings.layout.number);
        let mut slots = 0;
        for texture in textures {
            let image = images.get(texture.image)?;
            let [view, sampler] = match &image.last_binding {
                Some((last, numbers)) if last == texture => *numbers,
                _ => self.describe(texture, image, submission)?.1,
            };
            key.push(view << 1 | u64::from(image.in_pass.is_feedback));
            key.push(sampler * MAX_TEXTURE_SLOTS as u64 + u64::from(texture.slot));
            slots |= 1_u32.unbounded_shl(texture.slot);
        }
        require(
            slots == bindings.used.texture_slots,
            "the textures are not those that the shaders use",
        )?;

        match self.sets.get(&key[..]) {
            Some(&set) => Ok(set),
            None => {
                let set = self.create_set(&bindings.layout, textures, images, submission)?;
                self.sets.insert(key[..].into(), set);
                Ok(set)
            }
        }
    }

    /// The descriptor, and the numbers of its view and its sampler.
    fn describe(
        &mut self,
        texture: &TextureBinding,
        image: &mut Image,
        submission: &mut Submission,
    ) -> GpuResult<(vk::DescriptorImageInfo, [u64; 2])> {
        let view = View::Sampled {
            first_level: texture.first_level,
            levels: texture.levels,
            swizzle: texture.swizzle,
        };
        let (image_view, view_number) = image.numbered_view(view, submission)?;
        let (sampler, sampler_number) =
            self.samplers
                .get(&self.device, texture, image.format.filters())?;
        let usage = if image.in_pass.is_feedback {
            Usage::ColorFeedback
        } else {
            Usage::Sampled
        };
        let numbers = [view_number, sampler_number];
        image.last_binding = Some((*texture, numbers));
        Ok((
            vk::DescriptorImageInfo {
                sampler,
                image_view,
                image_layout: usage.layout(),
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
        let slots = layout.resources.texture_slots.count_ones();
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
