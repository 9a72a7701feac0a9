//! Images, and the checking of regions.

mod tracking;
mod view;

use std::sync::Arc;

use ash::vk;
use rigl_hal::{Aspect, Aspects, GpuResult, ImageDescription, ImageRegion, Shape, TextureBinding};

pub(crate) use self::{
    tracking::{Contents, LevelMask, level_mask},
    view::View,
};
use self::{
    tracking::{MAX_LEVELS, Tracking},
    view::KnownView,
};
use crate::{
    Features, convert,
    error::{OrGpuError, gpu_error, misuse, require},
    feedback::FeedbackCopy,
    format::DeviceFormat,
    handle::Handle,
    logical::Logical,
    memory::{Memory, Purpose},
};

pub(crate) struct Image {
    views: Vec<KnownView>,
    handle: Handle<vk::Image>,
    memory: Memory,
    pub description: ImageDescription,
    pub format: DeviceFormat,
    tracking: Tracking,
    /// The last pass that used the image, and how.
    pub in_pass: PassUse,
    /// How it was last bound, and the numbers of the view and the sampler for that.
    pub last_binding: Option<(TextureBinding, [u64; 2])>,
    pub feedback_copy: Option<FeedbackCopy>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct PassUse {
    pub pass: u64,
    pub attached: LevelMask,
    pub sampled: LevelMask,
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
    /// A copy to a region of the same size. One of the two may have slices, and the other faces.
    pub fn copy_to(&self, to: &Self) -> vk::ImageCopy {
        vk::ImageCopy {
            src_subresource: self.layers,
            src_offset: self.offset,
            dst_subresource: to.layers,
            dst_offset: to.offset,
            extent: self.extent.depth(self.extent.depth.max(to.extent.depth)),
        }
    }

    pub fn buffer_copy(&self, buffer_offset: u64) -> vk::BufferImageCopy {
        vk::BufferImageCopy::default()
            .buffer_offset(buffer_offset)
            .image_subresource(self.layers)
            .image_offset(self.offset)
            .image_extent(self.extent)
    }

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
    pub fn new(device: &Arc<Logical>, description: &ImageDescription) -> GpuResult<Self> {
        let has_blocks = description.format.block_bytes().is_some();
        require(
            !has_blocks || device.has(Features::BLOCK_FORMATS),
            "the device has no block formats",
        )?;
        let format = device.formats.get(description.format);
        let view_formats = format.view_formats().unwrap_or_default();
        let mut format_list = vk::ImageFormatListCreateInfo::default().view_formats(&view_formats);
        let mut info = create_info(device, description, format);
        if format.view_formats().is_some() {
            info.flags |= vk::ImageCreateFlags::MUTABLE_FORMAT;
            // With the list of formats, a GPU can still compress the image.
            if device.has(Features::FORMAT_LISTS) {
                info = info.push_next(&mut format_list);
            }
        }
        check(device, description, &info)?;
        let blank = if has_blocks {
            0
        } else {
            level_mask(0..description.levels)
        };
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
                tracking: Tracking::new(blank),
                in_pass: PassUse::default(),
                last_binding: None,
                feedback_copy: None,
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

    pub fn all_levels(&self) -> LevelMask {
        level_mask(0..self.description.levels)
    }

    /// What a transfer to some aspects of a region does with its level.
    pub fn contents_after(&self, region: &ImageRegion, aspects: Aspects) -> Contents {
        let is_whole = self.level_size(region.level) == Ok(region.size);
        if is_whole && aspects == self.aspects() {
            Contents::Replaced
        } else {
            Contents::Kept
        }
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
        let is_in_blocks = |axis: usize| {
            let end = region.offset[axis] + region.size[axis];
            region.offset[axis].is_multiple_of(4) && (end.is_multiple_of(4) || end == size[axis])
        };
        let has_blocks = self.description.format.block_bytes().is_some();
        require(
            !has_blocks || (0..2).all(is_in_blocks),
            "the region splits blocks",
        )?;
        let [x, y, z] = region.offset;
        let [width, height, depth] = region.size;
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
}

fn layers(shape: Shape) -> u32 {
    if shape == Shape::Cube { 6 } else { 1 }
}

fn create_info<'a>(
    device: &Logical,
    description: &ImageDescription,
    format: DeviceFormat,
) -> vk::ImageCreateInfo<'a> {
    use vk::ImageCreateFlags as Flags;
    let has_slice_views =
        device.has(Features::SLICE_TARGETS) && !description.format.is_texture_only();
    let (image_type, flags) = match description.shape {
        Shape::Flat => (vk::ImageType::TYPE_2D, Flags::empty()),
        Shape::Cube => (vk::ImageType::TYPE_2D, Flags::CUBE_COMPATIBLE),
        Shape::Volume if has_slice_views => {
            (vk::ImageType::TYPE_3D, Flags::TYPE_2D_ARRAY_COMPATIBLE)
        }
        Shape::Volume => (vk::ImageType::TYPE_3D, Flags::empty()),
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
    require(
        (1..=full_chain.min(MAX_LEVELS as u32)).contains(&levels),
        "bad number of levels",
    )?;
    let supported = samples.is_power_of_two() && limits.sample_counts.contains(info.samples);
    require(
        supported && (samples == 1 || levels == 1),
        "bad number of samples",
    )?;
    let texels = u64::from(width) * u64::from(height) * u64::from(depth);
    let texel_bytes = description.format.texel_bytes(Aspect::Color) as u64;
    let bytes = texels * u64::from(info.array_layers * samples) * texel_bytes;
    if bytes > limits.max_resource_size {
        Err(rigl_hal::GpuError::OutOfMemory)
    } else {
        Ok(())
    }
}
