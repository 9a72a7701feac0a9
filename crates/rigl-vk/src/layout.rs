//! Pipeline layouts: uniform blocks are set 0, and textures set 1.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{
    GpuResult, MAX_TEXTURE_SLOTS, MAX_UNIFORM_BLOCK_BYTES, MAX_UNIFORM_BLOCKS, PART_BLOCKS,
    STREAM_BINDING,
};

use crate::{
    Features,
    handle::{Handle, unique_number},
    logical::Logical,
    texture_table,
};

/// The resources that one stage uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Interface {
    pub block_bytes: [u32; MAX_UNIFORM_BLOCKS],
    pub texture_slots: u32,
    pub reads_part: bool,
}

impl Interface {
    /// All that any stage of the same kind may use.
    pub fn widest(self) -> Self {
        let mut block_bytes = [MAX_UNIFORM_BLOCK_BYTES as u32; MAX_UNIFORM_BLOCKS];
        if self.reads_part {
            PART_BLOCKS.iter().for_each(|&it| block_bytes[it] = 0);
        }
        Self {
            block_bytes,
            texture_slots: u32::MAX,
            reads_part: self.reads_part,
        }
    }
}

pub(crate) struct Block {
    pub binding: usize,
    pub bytes: usize,
    /// Its position among the [`PART_BLOCKS`], if it is one.
    pub among_part_blocks: Option<usize>,
}

/// The resources that a vertex and a fragment stage use together.
pub(crate) struct Resources {
    pub blocks: Vec<Block>,
    /// The sum of the blocks' sizes.
    pub uniform_bytes: usize,
    pub texture_slots: u32,
    /// Of those slots.
    pub texture_count: usize,
    pub reads_part: bool,
}

impl Resources {
    pub fn new([vertex, fragment]: [Interface; 2]) -> Self {
        let block = |binding: usize| Block {
            binding,
            bytes: vertex.block_bytes[binding].max(fragment.block_bytes[binding]) as usize,
            among_part_blocks: PART_BLOCKS.iter().position(|&it| it == binding),
        };
        let blocks: Vec<_> = (0..MAX_UNIFORM_BLOCKS)
            .map(block)
            .filter(|it| it.bytes != 0)
            .collect();
        let texture_slots = vertex.texture_slots | fragment.texture_slots;
        Self {
            uniform_bytes: blocks.iter().map(|block| block.bytes).sum(),
            blocks,
            texture_slots,
            texture_count: texture_slots.count_ones() as usize,
            reads_part: vertex.reads_part,
        }
    }

    #[inline]
    pub fn has_no_uniforms(&self) -> bool {
        self.blocks.is_empty() && !self.reads_part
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
            binding(index, uniform_descriptors(device)[0], &|stage| {
                stage.block_bytes[index] != 0
            })
        });
        let textures = (0..2 * MAX_TEXTURE_SLOTS).filter_map(|index| {
            let kind = TEXTURE_DESCRIPTORS[index % 2];
            binding(index, kind, &|stage| {
                stage.texture_slots >> (index / 2) & 1 != 0
            })
        });
        let stream = binding(
            STREAM_BINDING as usize,
            vk::DescriptorType::STORAGE_BUFFER,
            &|stage| stage.reads_part,
        );
        let uniforms = set_layout(device, uniforms.chain(stream))?;
        let textures = if vertex.reads_part {
            texture_table::set_layout(device)?
        } else {
            set_layout(device, textures)?
        };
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

/// The types of a block's binding, and of the stream's.
pub(crate) fn uniform_descriptors(device: &Logical) -> &'static [vk::DescriptorType; 2] {
    use vk::DescriptorType as Type;
    match device.has(Features::REWRITTEN_SETS) {
        true => &[Type::UNIFORM_BUFFER, Type::STORAGE_BUFFER],
        false => &[Type::UNIFORM_BUFFER_DYNAMIC, Type::STORAGE_BUFFER],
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
