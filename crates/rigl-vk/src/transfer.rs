//! Commands that move data outside passes: copies, resolves and blits.

use ash::vk;
use rigl_hal::{
    Aspect, Aspects, Blit, Filter, Format, GpuResult, ImageDescription, ImageId, ImageRegion, Rect,
    Shape,
};

use crate::{
    buffer::Buffer,
    convert,
    error::require,
    image::{Located, View},
    memory::Purpose,
    stream::Stream,
};

const GENERAL: vk::ImageLayout = vk::ImageLayout::GENERAL;

impl Stream {
    /// The buffer has room for the region, which is of a single-sampled image.
    pub fn copy_to_buffer(&mut self, from: &Located, to: vk::Buffer) {
        let (commands, copy) = (self.before_transfer(&[from.image]), [buffer_copy(from, 0)]);
        // SAFETY: the region lies within its image, and fits in the buffer. No pass is open.
        unsafe {
            self.device
                .raw
                .cmd_copy_image_to_buffer(commands, from.image, GENERAL, to, &copy)
        };
    }

    pub fn copy_image(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult {
        let (_, source) = self.use_region(from, aspects)?;
        let (_, target) = self.use_region(to, aspects)?;
        let is_bytes = |format| matches!(format, Format::Rgba8 | Format::Rgba8Srgb);
        let same_format = source.format == target.format;
        require(
            same_format || is_bytes(source.format) && is_bytes(target.format),
            "formats differ",
        )?;
        require(from.size == to.size, "the regions differ in size")?;
        require(
            [1, source.samples].contains(&target.samples),
            "the sample counts differ",
        )?;
        if source.samples > target.samples {
            if same_format && aspects == Aspects::COLOR {
                return self.resolve_color(from, to);
            }
            self.with_resolved(from, |stream, resolved| {
                stream.copy_directly(resolved, to, aspects)
            })
        } else if overlap(from, to) {
            let shape = if source.shape == Shape::Volume {
                Shape::Volume
            } else {
                Shape::Flat
            };
            let description = ImageDescription {
                shape,
                size: from.size,
                levels: 1,
                ..source
            };
            self.with_scratch(&description, |stream, scratch| {
                stream.copy_directly(from, &scratch, aspects)?;
                stream.copy_directly(&scratch, to, aspects)
            })
        } else {
            self.copy_directly(from, to, aspects)
        }
    }

    pub fn blit_image(&mut self, blit: &Blit) -> GpuResult {
        let (from, source) = self.use_region(&blit.from, Aspects::COLOR)?;
        let (to, target) = self.use_region(&blit.to, Aspects::COLOR)?;
        require(
            source.samples == 1 && target.samples == 1,
            "a blit cannot be multisampled",
        )?;
        require(
            from.layers.layer_count == to.layers.layer_count,
            "the face counts differ",
        )?;
        require(!overlap(&blit.from, &blit.to), "the regions overlap")?;
        let filters = self.device.formats.get(source.format).filters();
        self.blit(
            &from,
            &to,
            blit.mirror,
            if filters {
                blit.filter
            } else {
                Filter::Nearest
            },
        );
        Ok(())
    }

    /// Both regions are of single-sampled colour images in the `GENERAL` layout.
    pub fn blit(&mut self, from: &Located, to: &Located, mirror: [bool; 2], filter: Filter) {
        let blit = vk::ImageBlit {
            src_subresource: from.layers,
            src_offsets: from.corners([false; 2]),
            dst_subresource: to.layers,
            dst_offsets: to.corners(mirror),
        };
        let (commands, filter) = (
            self.before_transfer(&[from.image, to.image]),
            convert::filter(filter),
        );
        // SAFETY: the regions lie within their images, and apart. No pass is open.
        unsafe {
            self.device.raw.cmd_blit_image(
                commands,
                from.image,
                GENERAL,
                to.image,
                GENERAL,
                &[blit],
                filter,
            );
        }
    }

    /// Locates a region for a transfer among the main commands.
    pub fn use_region(
        &mut self,
        region: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult<(Located, ImageDescription)> {
        let image = self.images.get(region.image)?;
        image.last_use = self.open.serial;
        Ok((image.locate(region, aspects)?, image.description))
    }

    fn before_transfer(&mut self, images: &[vk::Image]) -> vk::CommandBuffer {
        self.end_pass();
        self.open.commands += 1;
        self.open.main.before_transfer(images)
    }

    /// The description that a copy and a resolve share, and the images that it is between.
    fn pair(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult<(vk::ImageCopy, [vk::Image; 2])> {
        let (from, to) = (
            self.use_region(from, aspects)?.0,
            self.use_region(to, aspects)?.0,
        );
        let copy = vk::ImageCopy {
            src_subresource: from.layers,
            src_offset: from.offset,
            dst_subresource: to.layers,
            dst_offset: to.offset,
            extent: from.extent.depth(from.extent.depth.max(to.extent.depth)),
        };
        Ok((copy, [from.image, to.image]))
    }

    fn copy_directly(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult {
        let source = self.images.get(from.image)?;
        if aspects != source.aspects() && source.description.samples == 1 {
            return self.copy_through_buffer(from, to, aspects);
        }
        let (copy, [from, to]) = self.pair(from, to, aspects)?;
        let commands = self.before_transfer(&[from, to]);
        // SAFETY: the regions lie within their compatible images, and apart. No pass is open.
        unsafe {
            self.device
                .raw
                .cmd_copy_image(commands, from, GENERAL, to, GENERAL, &[copy])
        };
        Ok(())
    }

    /// Copies depth without stencil, or the reverse. Between images, lavapipe copies both.
    fn copy_through_buffer(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        aspect: Aspects,
    ) -> GpuResult {
        let bytes = region_bytes(from, Format::DepthStencil, Aspect::Depth);
        let buffer = Buffer::new(&self.device, bytes, Purpose::Resident)?;
        let (from, to) = (
            self.use_region(from, aspect)?.0,
            self.use_region(to, aspect)?.0,
        );
        let (raw, copy) = (buffer.raw(), [buffer_copy(&to, 0)]);
        self.open.discard(buffer, bytes);
        self.copy_to_buffer(&from, raw);
        // Naming the source again puts a barrier between the two copies.
        let commands = self.before_transfer(&[from.image, to.image]);
        // SAFETY: the buffer holds the texels of a region within the image. No pass is open.
        unsafe {
            self.device
                .raw
                .cmd_copy_buffer_to_image(commands, raw, to.image, GENERAL, &copy)
        };
        Ok(())
    }

    fn resolve_color(&mut self, from: &ImageRegion, to: &ImageRegion) -> GpuResult {
        let (copy, [from, to]) = self.pair(from, to, Aspects::COLOR)?;
        let vk::ImageCopy {
            src_subresource,
            src_offset,
            dst_subresource,
            dst_offset,
            extent,
        } = copy;
        let resolve = vk::ImageResolve {
            src_subresource,
            src_offset,
            dst_subresource,
            dst_offset,
            extent,
        };
        let commands = self.before_transfer(&[from, to]);
        // SAFETY: the regions lie within their images, which have one format. No pass is open.
        unsafe {
            self.device
                .raw
                .cmd_resolve_image(commands, from, GENERAL, to, GENERAL, &[resolve])
        };
        Ok(())
    }

    /// Only a pass can resolve depth and stencil. The images have one size and format.
    fn resolve_depth_stencil(&mut self, from: ImageId, to: ImageId) -> GpuResult {
        self.end_pass();
        let view = View::Attachment { level: 0, layer: 0 };
        let target = self.images.get(to)?.view(view, &mut self.open)?;
        let source = self.images.get(from)?;
        let attachment = vk::RenderingAttachmentInfo::default()
            .image_view(source.view(view, &mut self.open)?)
            .image_layout(GENERAL)
            .resolve_mode(vk::ResolveModeFlags::SAMPLE_ZERO)
            .resolve_image_view(target)
            .resolve_image_layout(GENERAL);
        let [width, height, _] = source.description.size;
        let mut info = vk::RenderingInfo::default()
            .render_area(convert::rect(Rect {
                offset: [0; 2],
                size: [width, height],
            }))
            .layer_count(1)
            .depth_attachment(&attachment);
        if source.aspects().contains(Aspects::STENCIL) {
            info = info.stencil_attachment(&attachment);
        }
        let commands = self.open.main.before_pass();
        // SAFETY: no other pass is open, and every device has this resolve mode.
        unsafe {
            self.device.raw.cmd_begin_rendering(commands, &info);
            self.device.raw.cmd_end_rendering(commands);
        }
        Ok(())
    }

    /// Calls `then` with a single-sampled copy of a region.
    pub fn with_resolved<T>(
        &mut self,
        region: &ImageRegion,
        then: impl FnOnce(&mut Self, &ImageRegion) -> GpuResult<T>,
    ) -> GpuResult<T> {
        let source = ImageDescription {
            samples: 1,
            ..self.images.get(region.image)?.description
        };
        if source.format.aspects() == Aspects::COLOR {
            self.with_scratch(
                &ImageDescription {
                    size: region.size,
                    ..source
                },
                |stream, scratch| {
                    stream.resolve_color(region, &scratch)?;
                    then(stream, &scratch)
                },
            )
        } else {
            self.with_scratch(&source, |stream, scratch| {
                stream.resolve_depth_stencil(region.image, scratch.image)?;
                then(
                    stream,
                    &ImageRegion {
                        image: scratch.image,
                        ..*region
                    },
                )
            })
        }
    }

    /// Calls `then` with the whole of an image that exists only for the call.
    pub fn with_scratch<T>(
        &mut self,
        description: &ImageDescription,
        then: impl FnOnce(&mut Self, ImageRegion) -> GpuResult<T>,
    ) -> GpuResult<T> {
        let image = self.create_image(description)?;
        let outcome = then(
            self,
            ImageRegion {
                image,
                level: 0,
                offset: [0; 3],
                size: description.size,
            },
        );
        self.destroy(image.into());
        outcome
    }
}

/// The size of a region's texels as they cross the interface.
pub(crate) fn region_bytes(region: &ImageRegion, format: Format, aspect: Aspect) -> usize {
    region
        .size
        .iter()
        .fold(format.texel_bytes(aspect), |bytes, &side| {
            bytes.saturating_mul(side as usize)
        })
}

pub(crate) fn buffer_copy(region: &Located, buffer_offset: u64) -> vk::BufferImageCopy {
    vk::BufferImageCopy::default()
        .buffer_offset(buffer_offset)
        .image_subresource(region.layers)
        .image_offset(region.offset)
        .image_extent(region.extent)
}

fn overlap(a: &ImageRegion, b: &ImageRegion) -> bool {
    let meet = |axis: usize| {
        a.offset[axis] < b.offset[axis] + b.size[axis]
            && b.offset[axis] < a.offset[axis] + a.size[axis]
    };
    (a.image, a.level) == (b.image, b.level) && (0..3).all(meet)
}
