//! Pipeline layouts: uniform blocks are set 0, and textures set 1.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{GpuResult, MAX_TEXTURE_SLOTS, MAX_UNIFORM_BLOCK_BYTES, MAX_UNIFORM_BLOCKS};

use crate::{
    handle::{Handle, unique_number},
    logical::Logical,
};

/// The resources that one stage uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Interface {
    pub block_bytes: [u32; MAX_UNIFORM_BLOCKS],
    pub texture_slots: u32,
}

impl Interface {
    /// All that any stage may use.
    pub const WIDEST: Self = Self {
        block_bytes: [MAX_UNIFORM_BLOCK_BYTES as u32; MAX_UNIFORM_BLOCKS],
        texture_slots: u32::MAX,
    };
}

pub(crate) struct Block {
    pub binding: usize,
    pub bytes: usize,
}

/// The resources that a vertex and a fragment stage use together.
pub(crate) struct Resources {
    pub blocks: Vec<Block>,
    /// The sum of the blocks' sizes.
    pub uniform_bytes: usize,
    pub texture_slots: u32,
}

impl Resources {
    pub fn new([vertex, fragment]: [Interface; 2]) -> Self {
        let block = |binding: usize| Block {
            binding,
            bytes: vertex.block_bytes[binding].max(fragment.block_bytes[binding]) as usize,
        };
        let blocks: Vec<_> = (0..MAX_UNIFORM_BLOCKS)
            .map(block)
            .filter(|it| it.bytes != 0)
            .collect();
        Self {
            uniform_bytes: blocks.iter().map(|block| block.bytes).sum(),
            blocks,
            texture_slots: vertex.texture_slots | fragment.texture_slots,
        }
    }
}

/// Each binding is visible only to the stages that use it, and has only the size that they
/// declare: lavapipe copies the whole range of a fragment stage's block whenever it is bound.
pub(crate) struct Layout {
    pub pipeline: Handle<vk::PipelineLayout>,
    pub uniforms: Handle<vk::DescriptorSetLayout>,
    pub textures: Handle<vk::DescriptorSetLayout>,
    pub resources: Resources,
    pub number: u64,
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
            let binding = vk::DescriptorSetLayoutBinding::default()
                .binding(index as u32)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stages);
            (!stages.is_empty()).then_some(binding)
        };
        let uniforms = (0..MAX_UNIFORM_BLOCKS).filter_map(|index| {
            let kind = vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC;
            binding(index, kind, &|stage| stage.block_bytes[index] != 0)
        });
        let textures = (0..2 * MAX_TEXTURE_SLOTS).filter_map(|index| {
            let kind = TEXTURE_DESCRIPTORS[index % 2];
            binding(index, kind, &|stage| {
                stage.texture_slots >> (index / 2) & 1 != 0
            })
        });
        let uniforms = set_layout(device, uniforms)?;
        let textures = set_layout(device, textures)?;
        let sets = [uniforms.raw(), textures.raw()];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
        // SAFETY: both set layouts are alive.
        let pipeline = unsafe { device.raw.create_pipeline_layout(&info, None) };
        Ok(Self {
            pipeline: Handle::new(device, pipeline)?,
            uniforms,
            textures,
            resources: Resources::new([vertex, fragment]),
            number: unique_number(),
        })
    }
}

/// The two bindings of a texture slot.
pub(crate) const TEXTURE_DESCRIPTORS: [vk::DescriptorType; 2] = [
    vk::DescriptorType::SAMPLED_IMAGE,
    vk::DescriptorType::SAMPLER,
];

fn set_layout<'a>(
    device: &Arc<Logical>,
    bindings: impl Iterator<Item = vk::DescriptorSetLayoutBinding<'a>>,
) -> GpuResult<Handle<vk::DescriptorSetLayout>> {
    let bindings: Vec<_> = bindings.collect();
    let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
    // SAFETY: the bindings are distinct.
    Handle::new(device, unsafe {
        device.raw.create_descriptor_set_layout(&info, None)
    })
}
