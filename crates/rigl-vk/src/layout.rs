//! Shader modules, and the pipeline layout of a pair of them.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{
    GpuResult, MAX_TEXTURE_SLOTS, MAX_UNIFORM_BLOCK_BYTES, MAX_UNIFORM_BLOCKS, ShaderDescription,
    Stage,
};

use crate::{Features, error::require, handle::Handle, logical::Logical};

const SPIRV_MAGIC: u32 = 0x0723_0203;

/// The resources that one stage uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Interface {
    block_bytes: [u32; MAX_UNIFORM_BLOCKS],
    texture_slots: u32,
}

pub(crate) struct Shader {
    pub module: Handle<vk::ShaderModule>,
    pub stage: Stage,
    pub interface: Interface,
}

impl Shader {
    pub fn new(device: &Arc<Logical>, description: &ShaderDescription<'_>) -> GpuResult<Self> {
        let &ShaderDescription {
            stage,
            spirv,
            uniform_block_bytes,
            texture_slots,
        } = description;
        require(
            spirv.first() == Some(&SPIRV_MAGIC),
            "the shader is not SPIR-V",
        )?;
        let fits = |&bytes: &u32| bytes as usize <= MAX_UNIFORM_BLOCK_BYTES;
        require(
            uniform_block_bytes.iter().all(fits),
            "a uniform block is too large",
        )?;
        let limits = &device.support.limits;
        let most_textures = (limits.max_per_stage_descriptor_samplers)
            .min(limits.max_per_stage_descriptor_sampled_images);
        require(
            texture_slots.count_ones() <= most_textures,
            "a shader has too many textures",
        )?;
        let info = vk::ShaderModuleCreateInfo::default().code(spirv);
        // SAFETY: all of rigl's SPIR-V is what naga writes for a module that it has validated.
        let module = Handle::new(device, unsafe {
            device.raw.create_shader_module(&info, None)
        })?;
        let interface = Interface {
            block_bytes: uniform_block_bytes,
            texture_slots,
        };
        Ok(Self {
            module,
            stage,
            interface,
        })
    }
}

pub(crate) struct Block {
    pub binding: usize,
    pub bytes: usize,
}

/// Each binding is visible only to the stages that use it, and has only the size that they
/// declare: lavapipe copies the whole range of a fragment stage's block whenever it is bound.
pub(crate) struct Layout {
    pub pipeline: Handle<vk::PipelineLayout>,
    pub uniforms: Handle<vk::DescriptorSetLayout>,
    pub textures: Handle<vk::DescriptorSetLayout>,
    pub blocks: Vec<Block>,
    pub texture_slots: u32,
    pub pushes_textures: bool,
}

impl Layout {
    pub fn new(device: &Arc<Logical>, [vertex, fragment]: [Interface; 2]) -> GpuResult<Self> {
        let binding = |index: usize, kind, uses: &dyn Fn(&Interface) -> bool| {
            let stage = |interface, flag| {
                if uses(interface) {
                    flag
                } else {
                    Default::default()
                }
            };
            let stages = stage(&vertex, vk::ShaderStageFlags::VERTEX)
                | stage(&fragment, vk::ShaderStageFlags::FRAGMENT);
            (vk::DescriptorSetLayoutBinding::default().binding(index as u32))
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stages)
        };
        let blocks: Vec<_> = (vertex
            .block_bytes
            .iter()
            .zip(fragment.block_bytes)
            .enumerate())
        .map(|(binding, (&a, b))| Block {
            binding,
            bytes: a.max(b) as usize,
        })
        .filter(|block| block.bytes != 0)
        .collect();
        let uniforms: Vec<_> = (blocks.iter())
            .map(|block| {
                let uses = |stage: &Interface| stage.block_bytes[block.binding] != 0;
                binding(
                    block.binding,
                    vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC,
                    &uses,
                )
            })
            .collect();
        let textures: Vec<_> = (0..2 * MAX_TEXTURE_SLOTS)
            .map(|index| {
                let kind = [
                    vk::DescriptorType::SAMPLED_IMAGE,
                    vk::DescriptorType::SAMPLER,
                ][index % 2];
                binding(index, kind, &|stage| {
                    stage.texture_slots >> (index / 2) & 1 != 0
                })
            })
            .filter(|binding| !binding.stage_flags.is_empty())
            .collect();

        let pushes_textures = device.has(Features::PUSH_DESCRIPTORS)
            && textures.len() <= device.support.max_push_descriptors as usize;
        let uniforms = set_layout(device, &uniforms, false)?;
        let textures = set_layout(device, &textures, pushes_textures)?;
        let sets = [uniforms.raw(), textures.raw()];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
        // SAFETY: both set layouts are alive, and only one is pushed.
        let pipeline = Handle::new(device, unsafe {
            device.raw.create_pipeline_layout(&info, None)
        })?;
        let texture_slots = vertex.texture_slots | fragment.texture_slots;
        Ok(Self {
            pipeline,
            uniforms,
            textures,
            blocks,
            texture_slots,
            pushes_textures,
        })
    }
}

fn set_layout(
    device: &Arc<Logical>,
    bindings: &[vk::DescriptorSetLayoutBinding<'_>],
    pushed: bool,
) -> GpuResult<Handle<vk::DescriptorSetLayout>> {
    let mut info = vk::DescriptorSetLayoutCreateInfo::default().bindings(bindings);
    if pushed {
        info.flags = vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR;
    }
    // SAFETY: the bindings are distinct, and the caller checked the limit of a pushed set.
    Handle::new(device, unsafe {
        device.raw.create_descriptor_set_layout(&info, None)
    })
}
