//! Takes sample 0 of depth and stencil where passes cannot, and of colour, which they only average.
//!
//! No shader of Vulkan 1.1 can write stencil. So a compute shader copies sample 0 to a buffer, and
//! a transfer copies that to the image.

use std::{ffi::CStr, sync::Arc};

use ash::vk::{self, DescriptorType as Type};
use naga::{back::spv, valid::Validator};
use rigl_hal::{Aspect, Format, GpuResult, ImageId};

use crate::{
    buffer::Buffer,
    convert,
    descriptors::DescriptorPools,
    encoding::Encoding,
    error::{misuse, require},
    handle::Handle,
    image::{Contents, View},
    logical::Logical,
    memory::Purpose,
    stream::Stream,
    usage::{Scope, Usage},
};

/// As in the shader.
const GROUP_SIZE: usize = 64;
const GROUPS_IN_A_ROW: usize = 64;
const BINDINGS: [Type; 4] = [
    Type::STORAGE_BUFFER,
    Type::SAMPLED_IMAGE,
    Type::SAMPLED_IMAGE,
    Type::SAMPLED_IMAGE,
];
const ENTRY_POINTS: [&CStr; 5] = [
    c"depth_16",
    c"depth_24",
    c"depth_float",
    c"stencil_8",
    c"color_8",
];

pub(crate) struct Resolvers {
    /// One for each entry point.
    pipelines: Vec<Handle<vk::Pipeline>>,
    layout: Handle<vk::PipelineLayout>,
    set_layout: Handle<vk::DescriptorSetLayout>,
}

fn spirv() -> Result<Vec<u32>, Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(include_str!("compute_resolve.wgsl"))?;
    let info = Validator::new(Default::default(), Default::default()).validate(&module)?;
    let options = spv::Options {
        lang_version: (1, 3),
        ..Default::default()
    };
    Ok(spv::write_vec(&module, &info, &options, None)?)
}

impl Resolvers {
    fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let code = spirv().map_err(|error| misuse(&error.to_string()))?;
        let bindings = Vec::from_iter((0..).zip(BINDINGS).map(|(binding, kind)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        }));
        let raw = &device.raw;
        // SAFETY: naga has validated the module, and the layout has all that it uses.
        unsafe {
            let info = vk::ShaderModuleCreateInfo::default().code(&code);
            let module = Handle::new(device, raw.create_shader_module(&info, None))?;
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let set_layout = Handle::new(device, raw.create_descriptor_set_layout(&info, None))?;
            let sets = [set_layout.raw()];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
            let layout = Handle::new(device, raw.create_pipeline_layout(&info, None))?;
            let pipelines = ENTRY_POINTS.into_iter().map(|name| {
                let stage = vk::PipelineShaderStageCreateInfo::default()
                    .stage(vk::ShaderStageFlags::COMPUTE)
                    .module(module.raw())
                    .name(name);
                let info = vk::ComputePipelineCreateInfo::default()
                    .stage(stage)
                    .layout(layout.raw());
                let created = raw.create_compute_pipelines(device.pipeline_cache, &[info], None);
                Handle::new(device, created.map(|it| it[0]).map_err(|(_, error)| error))
            });
            Ok(Self {
                pipelines: pipelines.collect::<GpuResult<_>>()?,
                layout,
                set_layout,
            })
        }
    }

    fn pipeline(&self, aspect: Aspect, encoding: Encoding) -> vk::Pipeline {
        let index = match encoding {
            Encoding::Depth16 => 0,
            Encoding::Depth24 => 1,
            Encoding::DepthFloat => 2,
            _ if aspect == Aspect::Stencil => 3,
            _ => 4,
        };
        self.pipelines[index].raw()
    }
}

impl Stream {
    pub fn copy_first_samples(&mut self, from: ImageId, to: ImageId) -> GpuResult {
        let (source, target) = (
            self.images.get(from)?.description,
            self.images.get(to)?.description,
        );
        require(
            [source.format, target.format] == [Format::Rgba8; 2]
                && source.size == target.size
                && source.samples > 1
                && target.samples == 1,
            "the images do not suit a copy of samples",
        )?;
        self.end_pass();
        self.resolve_by_compute(from, to)
    }

    /// The images have one size, format and level. No pass is open.
    #[cold]
    pub fn resolve_by_compute(&mut self, from: ImageId, to: ImageId) -> GpuResult {
        require(self.device.queue.computes, "the queue cannot read samples")?;
        for aspect in [Aspect::Color, Aspect::Depth, Aspect::Stencil] {
            let aspects = convert::aspect(aspect);
            if self.images.get(from)?.aspects().contains(aspects) {
                let samples = self.gather_first_samples(from, aspect)?;
                let whole = self.images.first_slice(to)?;
                self.copy_from_buffer(samples, Scope::COMPUTE_WRITE, &whole, aspects)?;
            }
        }
        Ok(())
    }

    /// The buffer belongs to the open submission.
    fn gather_first_samples(&mut self, image: ImageId, aspect: Aspect) -> GpuResult<vk::Buffer> {
        let device = &self.device;
        let resolvers = match &mut self.resolvers {
            Some(resolvers) => resolvers,
            none => none.insert(Resolvers::new(device)?),
        };
        let image = self.images.get(image)?;
        let (description, encoding) = (image.description, image.format.encoding(aspect));
        let bytes = encoding
            .staged_bytes(description.format.region_bytes(description.size, aspect))
            .next_multiple_of(4);
        require(
            bytes <= device.support.limits.max_storage_buffer_range as usize,
            "the image is too large to resolve",
        )?;
        let view = image.view(View::Samples(aspect), &mut self.open)?;
        let buffer = Buffer::new(device, bytes, Purpose::Resident)?;
        let mut pools = DescriptorPools::new(device, &BINDINGS[..2]);
        let set = pools.allocate(resolvers.set_layout.raw(), 2)?;

        let usage = Usage::ComputeSource;
        let buffers = [vk::DescriptorBufferInfo::default()
            .buffer(buffer.raw())
            .range(vk::WHOLE_SIZE)];
        let images = [vk::DescriptorImageInfo::default()
            .image_view(view)
            .image_layout(usage.layout())];
        let write = |binding: u32| {
            vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(binding)
                .descriptor_type(BINDINGS[binding as usize])
        };
        let image_binding = match aspect {
            Aspect::Depth => 1,
            Aspect::Stencil => 2,
            Aspect::Color => 3,
        };
        let writes = [
            write(0).buffer_info(&buffers),
            write(image_binding).image_info(&images),
        ];
        image.prepare(&mut self.open, 1, usage, Contents::Kept);
        let commands = self.open.commands.transfer();
        let rows = (bytes / 4).div_ceil(GROUP_SIZE * GROUPS_IN_A_ROW);
        let (raw, point) = (&device.raw, vk::PipelineBindPoint::COMPUTE);
        // SAFETY: the set is new, and has what the entry point uses. No pass is open, and the
        // submission keeps the set and the buffer.
        unsafe {
            raw.update_descriptor_sets(&writes, &[]);
            raw.cmd_bind_pipeline(commands, point, resolvers.pipeline(aspect, encoding));
            raw.cmd_bind_descriptor_sets(commands, point, resolvers.layout.raw(), 0, &[set], &[]);
            raw.cmd_dispatch(commands, GROUPS_IN_A_ROW as u32, rows as u32, 1);
        }
        self.open.discard((pools, buffer), bytes);
        Ok(buffers[0].buffer)
    }
}
