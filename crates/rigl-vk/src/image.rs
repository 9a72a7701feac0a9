//! Images, their views, and the checking of regions.

use std::sync::Arc;

use ash::vk;
use rigl_hal::{Aspects, Channel, GpuResult, ImageDescription, ImageRegion, Shape};

use crate::{
    convert,
    error::{OrGpuError, gpu_error, misuse, require},
    format::DeviceFormat,
    handle::Handle,
    logical::Logical,
    memory::{Memory, Purpose},
    submission::Submission,
};

const MAX_VIEWS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    Sampled {
        first_level: u32,
        levels: u32,
        swizzle: [Channel; 4],
    },
    Attachment {
        level: u32,
        layer: u32,
    },
}

pub(crate) struct Image {
    views: Vec<(View, Handle<vk::ImageView>)>,
    handle: Handle<vk::Image>,
    memory: Memory,
    pub description: ImageDescription,
    pub format: DeviceFormat,
    /// The last submission whose main commands named the image.
    pub last_use: u64,
}

/// A region that lies within its image, as transfer commands take it.
#[derive(Clone, Copy)]
pub(crate) struct Located {
    pub image: vk::Image,
    pub layers: vk::ImageSubresourceLayers,
    pub offset: vk::Offset3D,
    pub extent: vk::Extent3D,
}

impl Located {
    /// The corners of a blit, swapped along the axes that are mirrored.
    pub fn corners(&self, mirror: [bool; 2]) -> [vk::Offset3D; 2] {
        let span = |start: i32, size: u32, mirrored| {
            let end = start + size as i32;
            if mirrored { [end, start] } else { [start, end] }
        };
        let x = span(self.offset.x, self.extent.width, mirror[0]);
        let y = span(self.offset.y, self.extent.height, mirror[1]);
        let z = span(self.offset.z, self.extent.depth, false);
        [0, 1].map(|corner| vk::Offset3D {
            x: x[corner],
            y: y[corner],
            z: z[corner],
        })
    }
}

impl Image {
    /// The image's layout and contents are undefined.
    pub fn new(device: &Arc<Logical>, description: &ImageDescription) -> GpuResult<Self> {
        let format = device.formats.get(description.format);
        let view_formats = [format.raw, format.drawn_as()];
        let mut format_list = vk::ImageFormatListCreateInfo::default().view_formats(&view_formats);
        let mut info = create_info(description, format);
        if format.raw != format.drawn_as() {
            info.flags |= vk::ImageCreateFlags::MUTABLE_FORMAT;
            info = info.push_next(&mut format_list);
        }
        check(device, description, &info)?;
        // SAFETY: `check` compared the description with the device's limits. The image is bound
        // once, to memory made for it.
        unsafe {
            let handle = Handle::new(device, device.raw.create_image(&info, None))?;
            let requirements = device.raw.get_image_memory_requirements(handle.raw());
            let memory = Memory::new(device, requirements, Purpose::Image)?;
            let (block, offset) = (memory.allocation.memory(), memory.allocation.offset());
            device
                .raw
                .bind_image_memory(handle.raw(), block, offset)
                .or_gpu_error()?;
            let description = *description;
            Ok(Self {
                views: Vec::new(),
                handle,
                memory,
                description,
                format,
                last_use: 0,
            })
        }
    }

    pub fn raw(&self) -> vk::Image {
        self.handle.raw()
    }

    pub fn bytes(&self) -> usize {
        self.memory.allocation.size() as usize
    }

    pub fn aspects(&self) -> Aspects {
        self.description.format.aspects()
    }

    pub fn whole(&self) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default()
            .aspect_mask(convert::aspects(self.aspects()))
            .level_count(self.description.levels)
            .layer_count(layers(self.description.shape))
    }

    /// The third number counts slices or faces.
    pub fn level_size(&self, level: u32) -> GpuResult<[u32; 3]> {
        require(
            level < self.description.levels,
            "the image has no such level",
        )?;
        let [width, height, depth] = self.description.size.map(|side| (side >> level).max(1));
        Ok([width, height, depth * layers(self.description.shape)])
    }

    pub fn locate(&self, region: &ImageRegion, aspects: Aspects) -> GpuResult<Located> {
        let size = self.level_size(region.level)?;
        let fits = |axis: usize| {
            (1..=size[axis].saturating_sub(region.offset[axis])).contains(&region.size[axis])
        };
        require(
            (0..3).all(fits),
            "the region is empty or reaches outside its image",
        )?;
        require(
            !aspects.is_empty() && self.aspects().contains(aspects),
            "no such aspect",
        )?;
        let ([x, y, z], [width, height, depth]) = (region.offset, region.size);
        let ((base_array_layer, layer_count), (z, depth)) = match self.description.shape {
            Shape::Volume => ((0, 1), (z, depth)),
            Shape::Flat | Shape::Cube => ((z, depth), (0, 1)),
        };
        Ok(Located {
            image: self.raw(),
            layers: vk::ImageSubresourceLayers {
                aspect_mask: convert::aspects(aspects),
                mip_level: region.level,
                base_array_layer,
                layer_count,
            },
            offset: vk::Offset3D {
                x: x as i32,
                y: y as i32,
                z: z as i32,
            },
            extent: vk::Extent3D {
                width,
                height,
                depth,
            },
        })
    }

    /// A view for the main commands of `submission`.
    pub fn view(&mut self, view: View, submission: &mut Submission) -> GpuResult<vk::ImageView> {
        self.last_use = submission.serial;
        if let Some((_, handle)) = self.views.iter().find(|(known, _)| *known == view) {
            return Ok(handle.raw());
        }
        let handle = self.create_view(view)?;
        if self.views.len() == MAX_VIEWS {
            submission.discard(self.views.remove(0), 0);
        }
        let raw = handle.raw();
        self.views.push((view, handle));
        Ok(raw)
    }

    fn create_view(&self, view: View) -> GpuResult<Handle<vk::ImageView>> {
        let info = vk::ImageViewCreateInfo::default().image(self.raw());
        let info = match view {
            View::Sampled {
                first_level,
                levels,
                swizzle,
            } => {
                let available = self.description.levels.saturating_sub(first_level);
                require(
                    (1..=available).contains(&levels),
                    "the image has no such levels",
                )?;
                let usage = self.format.usage(self.description.samples);
                require(
                    usage.contains(vk::ImageUsageFlags::SAMPLED),
                    "the image is no texture",
                )?;
                let range = (self.whole().base_mip_level(first_level).level_count(levels))
                    .aspect_mask(convert::aspects(self.aspects() - Aspects::STENCIL));
                let view_type = match self.description.shape {
                    Shape::Flat => vk::ImageViewType::TYPE_2D,
                    Shape::Volume => vk::ImageViewType::TYPE_3D,
                    Shape::Cube => vk::ImageViewType::CUBE,
                };
                (info.view_type(view_type).format(self.format.raw))
                    .components(convert::swizzle(swizzle))
                    .subresource_range(range)
            }
            View::Attachment { level, layer } => {
                require(
                    layer < self.level_size(level)?[2],
                    "the image has no such layer",
                )?;
                let range = self.whole().base_mip_level(level).level_count(1);
                (info
                    .view_type(vk::ImageViewType::TYPE_2D)
                    .format(self.format.drawn_as()))
                .subresource_range(range.base_array_layer(layer).layer_count(1))
            }
        };
        let device = self.handle.device();
        // SAFETY: the range lies within the image, whose flags allow this type and format.
        Handle::new(device, unsafe { device.raw.create_image_view(&info, None) })
    }
}

fn layers(shape: Shape) -> u32 {
    if shape == Shape::Cube { 6 } else { 1 }
}

fn create_info<'a>(
    description: &ImageDescription,
    format: DeviceFormat,
) -> vk::ImageCreateInfo<'a> {
    use vk::ImageCreateFlags as Flags;
    let (image_type, flags) = match description.shape {
        Shape::Flat => (vk::ImageType::TYPE_2D, Flags::empty()),
        Shape::Cube => (vk::ImageType::TYPE_2D, Flags::CUBE_COMPATIBLE),
        Shape::Volume => (vk::ImageType::TYPE_3D, Flags::TYPE_2D_ARRAY_COMPATIBLE),
    };
    let [width, height, depth] = description.size;
    vk::ImageCreateInfo::default()
        .flags(flags)
        .image_type(image_type)
        .format(format.raw)
        .extent(vk::Extent3D {
            width,
            height,
            depth,
        })
        .mip_levels(description.levels)
        .array_layers(layers(description.shape))
        .samples(vk::SampleCountFlags::from_raw(description.samples))
        .usage(format.usage(description.samples))
}

fn check(
    device: &Logical,
    description: &ImageDescription,
    info: &vk::ImageCreateInfo<'_>,
) -> GpuResult {
    // SAFETY: the physical device came from this instance.
    let limits = unsafe {
        device
            .instance
            .raw
            .get_physical_device_image_format_properties(
                device.physical,
                info.format,
                info.image_type,
                info.tiling,
                info.usage,
                info.flags,
            )
    }
    .map_err(|result| match result {
        vk::Result::ERROR_FORMAT_NOT_SUPPORTED => {
            misuse("the device has no images of this format and shape")
        }
        other => gpu_error(other),
    })?;
    let ImageDescription {
        shape,
        size: [width, height, depth],
        levels,
        samples,
        ..
    } = *description;
    let max = limits.max_extent;
    let sides = [(width, max.width), (height, max.height), (depth, max.depth)];
    let longest = match shape {
        Shape::Flat => device.support.limits.max_image_dimension2_d,
        Shape::Volume => device.support.limits.max_image_dimension3_d,
        Shape::Cube => device.support.limits.max_image_dimension_cube,
    };
    require(
        sides
            .iter()
            .all(|(side, max)| (1..=longest.min(*max)).contains(side)),
        "bad image size",
    )?;
    require(
        shape != Shape::Cube || width == height,
        "a cube's faces are square",
    )?;
    let full_chain = width.max(height).max(depth).ilog2() + 1;
    require((1..=full_chain).contains(&levels), "bad number of levels")?;
    let supported = samples.is_power_of_two() && limits.sample_counts.contains(info.samples);
    require(
        supported && (samples == 1 || levels == 1),
        "bad number of samples",
    )?;
    let texels = u64::from(width) * u64::from(height) * u64::from(depth);
    let texel_bytes = description.format.texel_bytes(rigl_hal::Aspect::Color) as u64;
    let bytes = texels * u64::from(info.array_layers * samples) * texel_bytes;
    if bytes > limits.max_resource_size {
        Err(rigl_hal::GpuError::OutOfMemory)
    } else {
        Ok(())
    }
}
