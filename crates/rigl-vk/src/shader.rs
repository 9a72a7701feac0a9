//! Shader modules.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{GpuResult, MAX_UNIFORM_BLOCK_BYTES, ShaderDescription, Stage};

use crate::{Features, error::require, handle::Handle, layout::Interface, logical::Logical};

const SPIRV_MAGIC: u32 = 0x0723_0203;

pub(crate) struct Shader {
    pub module: Handle<vk::ShaderModule>,
    pub stage: Stage,
    pub interface: Interface,
    /// Kept for fragment shaders, of which an aliased draw needs a variant.
    pub spirv: Option<Box<[u32]>>,
}

impl Shader {
    pub fn new(device: &Arc<Logical>, description: &ShaderDescription<'_>) -> GpuResult<Self> {
        let &ShaderDescription {
            stage,
            spirv,
            uniform_block_bytes,
            texture_slots,
            reads_part,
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
        require(
            !reads_part || device.has(Features::DESCRIPTOR_INDEXING),
            "the device cannot index textures",
        )?;
        let info = vk::ShaderModuleCreateInfo::default().code(spirv);
        // SAFETY: all of rigl's SPIR-V is what naga writes for a module that it has validated.
        let module = Handle::new(device, unsafe {
            device.raw.create_shader_module(&info, None)
        })?;
        let interface = Interface {
            block_bytes: uniform_block_bytes,
            texture_slots,
            reads_part,
        };
        Ok(Self {
            module,
            stage,
            interface,
            spirv: (stage == Stage::Fragment).then(|| spirv.into()),
        })
    }
}
