//! Binds a draw's uniform blocks (set 0) and textures (set 1).

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    GpuResult, ImageId, MAX_TEXTURE_SLOTS, MAX_UNIFORM_BLOCKS, TextureBinding, UniformBlock,
    Version,
};

use crate::{error::require, image::View, stream::Stream};

const GRAPHICS: vk::PipelineBindPoint = vk::PipelineBindPoint::GRAPHICS;

#[derive(Clone, Copy, Default)]
struct Uploaded {
    version: Version,
    offset: u32,
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct BoundUniforms {
    /// The chunk that holds all the blocks.
    chunk: vk::Buffer,
    blocks: [Uploaded; MAX_UNIFORM_BLOCKS],
    pub is_bound: bool,
}

#[derive(Default)]
pub(crate) struct BoundTextures {
    bindings: ArrayVec<TextureBinding, MAX_TEXTURE_SLOTS>,
    pub is_bound: bool,
}

impl BoundTextures {
    pub fn forget(&mut self, image: ImageId) {
        self.is_bound &= self.bindings.iter().all(|binding| binding.image != image);
    }
}

impl Stream {
    pub fn bind_uniforms(&mut self, blocks: &[UniformBlock<'_>; MAX_UNIFORM_BLOCKS]) -> GpuResult {
        let Some(layout) = self
            .bound
            .layout
            .as_deref()
            .filter(|it| !it.blocks.is_empty())
        else {
            return Ok(());
        };
        let (bound, ring) = (&mut self.bound.uniforms, &mut self.open.uniforms);
        // A block may be shorter than its descriptor's range, which must still lie in the chunk.
        let chunk = ring.reserve(layout.blocks.iter().map(|it| ring.aligned(it.bytes)).sum())?;
        if chunk != bound.chunk {
            *bound = BoundUniforms {
                chunk,
                ..BoundUniforms::default()
            };
        }
        let mut offsets = ArrayVec::<_, MAX_UNIFORM_BLOCKS>::new();
        for declared in &layout.blocks {
            let (block, uploaded) = (
                &blocks[declared.binding],
                &mut bound.blocks[declared.binding],
            );
            let bytes = &block.bytes[..block.bytes.len().min(declared.bytes)];
            if !block.version.matches(uploaded.version) || bytes.len() > uploaded.bytes {
                let offset = ring.push(bytes)?.offset as u32;
                *uploaded = Uploaded {
                    version: block.version,
                    offset,
                    bytes: bytes.len(),
                };
                bound.is_bound = false;
            }
            offsets.push(uploaded.offset);
        }
        if !bound.is_bound {
            let set = self.open.descriptors.uniform_set(layout, chunk)?;
            let (commands, layout) = (self.open.main.raw, layout.pipeline.raw());
            // SAFETY: the set has this layout, and each range lies within what was reserved.
            unsafe {
                self.device.raw.cmd_bind_descriptor_sets(
                    commands,
                    GRAPHICS,
                    layout,
                    0,
                    &[set],
                    &offsets,
                );
            }
            bound.is_bound = true;
        }
        Ok(())
    }

    pub fn bind_textures(&mut self, textures: &[TextureBinding]) -> GpuResult {
        let Some(layout) = self
            .bound
            .layout
            .as_deref()
            .filter(|it| it.texture_slots != 0)
        else {
            return Ok(());
        };
        let bound = &mut self.bound.textures;
        if bound.is_bound && bound.bindings[..] == *textures {
            return Ok(());
        }
        let bit = |texture: &TextureBinding| 1_u32.checked_shl(texture.slot).unwrap_or(0);
        let slots = textures
            .iter()
            .fold(0, |slots, texture| slots | bit(texture));
        let complete =
            slots == layout.texture_slots && textures.len() == slots.count_ones() as usize;
        require(complete, "the textures are not those that the shaders use")?;

        let mut infos = ArrayVec::<_, MAX_TEXTURE_SLOTS>::new();
        for texture in textures {
            let &TextureBinding {
                image,
                first_level,
                levels,
                swizzle,
                ..
            } = texture;
            let image = self.images.get(image)?;
            infos.push([vk::DescriptorImageInfo {
                sampler: self
                    .samplers
                    .get(&self.device, texture, image.format.filters())?,
                image_view: image.view(
                    View::Sampled {
                        first_level,
                        levels,
                        swizzle,
                    },
                    &mut self.open,
                )?,
                image_layout: vk::ImageLayout::GENERAL,
            }]);
        }
        let set = match layout.pushes_textures {
            true => vk::DescriptorSet::null(),
            false => self.open.descriptors.allocate(layout.textures.raw())?,
        };
        let mut writes = ArrayVec::<_, { 2 * MAX_TEXTURE_SLOTS }>::new();
        for (texture, info) in textures.iter().zip(&infos) {
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .image_info(info);
            let binding = 2 * texture.slot;
            writes.push(
                write
                    .dst_binding(binding)
                    .descriptor_type(vk::DescriptorType::SAMPLED_IMAGE),
            );
            writes.push(
                write
                    .dst_binding(binding + 1)
                    .descriptor_type(vk::DescriptorType::SAMPLER),
            );
        }
        let (device, commands, raw) = (&self.device, self.open.main.raw, layout.pipeline.raw());
        // SAFETY: the writes fill exactly the layout's bindings, of a pushed or a new set.
        unsafe {
            if layout.pushes_textures {
                device
                    .push_descriptors
                    .cmd_push_descriptor_set(commands, GRAPHICS, raw, 1, &writes);
            } else {
                device.raw.update_descriptor_sets(&writes, &[]);
                device
                    .raw
                    .cmd_bind_descriptor_sets(commands, GRAPHICS, raw, 1, &[set], &[]);
            }
        }
        bound.bindings.clear();
        bound.bindings.extend(textures.iter().copied());
        bound.is_bound = true;
        Ok(())
    }
}
