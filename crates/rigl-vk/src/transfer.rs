//! Commands that move texels outside passes: copies, resolves and blits.
//!
//! One that touches nothing of the open pass's runs ahead of it. Any other ends the pass.

use ash::vk;
use rigl_hal::{
    Aspect, Aspects, Blit, Filter, Format, GpuResult, ImageDescription, ImageId, ImageRegion, Rect,
    Shape,
};

use crate::{
    Features,
    buffer::Buffer,
    convert,
    error::require,
    image::{Contents, Located, View, level_mask},
    memory::Purpose,
    stream::Stream,
    usage::{Scope, Usage},
};

const SOURCE_LAYOUT: vk::ImageLayout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
const TARGET_LAYOUT: vk::ImageLayout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;

impl Stream {
    /// Checks a region, and describes its image.
    pub fn check_region(
        &mut self,
        region: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult<ImageDescription> {
        let image = self.images.get(region.image)?;
        image.locate(region, aspects)?;
        Ok(image.description)
    }

    /// Ends the open pass if it has used the image.
    fn take_from_pass(&mut self, image: ImageId) -> GpuResult {
        if Some(self.images.get(image)?.in_pass.pass) == self.pass_number() {
            self.end_pass();
        }
        Ok(())
    }

    /// Adds the barriers for one side of a transfer, which has to be recorded next.
    pub fn prepare_region(
        &mut self,
        region: &ImageRegion,
        aspects: Aspects,
        usage: Usage,
    ) -> GpuResult<Located> {
        self.take_from_pass(region.image)?;
        let image = self.images.get(region.image)?;
        let located = image.locate(region, aspects)?;
        let contents = match usage {
            Usage::TransferTarget => image.contents_after(region, aspects),
            _ => Contents::Kept,
        };
        image.prepare(
            &mut self.open,
            level_mask(region.level..region.level + 1),
            usage,
            contents,
        );
        self.open.work += 1;
        Ok(located)
    }

    /// The regions have been checked, and are not of one level.
    fn prepare_pair(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult<[Located; 2]> {
        // The source's barrier must not go ahead of a pass that the target then ends.
        self.take_from_pass(to.image)?;
        Ok([
            self.prepare_region(from, aspects, Usage::TransferSource)?,
            self.prepare_region(to, aspects, Usage::TransferTarget)?,
        ])
    }

    /// The buffer has room for the region, which is of a single-sampled image.
    pub fn copy_to_buffer(
        &mut self,
        from: &ImageRegion,
        aspects: Aspects,
        to: vk::Buffer,
    ) -> GpuResult {
        let from = self.prepare_region(from, aspects, Usage::TransferSource)?;
        let commands = self.open.commands.transfer();
        let copy = [from.buffer_copy(0)];
        // SAFETY: the region lies within its image and fits in the buffer. No pass is open there.
        unsafe {
            self.device
                .raw
                .cmd_copy_image_to_buffer(commands, from.image, SOURCE_LAYOUT, to, &copy)
        };
        Ok(())
    }

    pub fn copy_image(
        &mut self,
        from: &ImageRegion,
        to: &ImageRegion,
        aspects: Aspects,
    ) -> GpuResult {
        let source = self.check_region(from, aspects)?;
        let target = self.check_region(to, aspects)?;
        let is_bytes = |format| matches!(format, Format::Rgba8 | Format::Rgba8Srgb);
        let same_format = source.format == target.format;
        require(
            same_format || (is_bytes(source.format) && is_bytes(target.format)),
            "formats differ",
        )?;
        require(from.size == to.size, "the regions differ in size")?;
        require(
            [1, source.samples].contains(&target.samples),
            "the sample counts differ",
        )?;

        if source.samples == target.samples {
            self.apart_from(to, from, aspects, |stream, from| {
                stream.copy_directly(from, to, aspects)
            })
        } else if same_format && aspects == Aspects::COLOR {
            self.resolve_color(from, to)
        } else {
            self.with_resolved(from, |stream, resolved| {
                stream.copy_directly(resolved, to, aspects)
            })
        }
    }

    /// Calls `then` with `region`, or with a copy if `other` is of the same level. One level cannot
    /// have the layouts of a source and of a target.
    fn apart_from(
        &mut self,
        other: &ImageRegion,
        region: &ImageRegion,
        aspects: Aspects,
        then: impl FnOnce(&mut Self, &ImageRegion) -> GpuResult,
    ) -> GpuResult {
        if (region.image, region.level) != (other.image, other.level) {
            return then(self, region);
        }
        let source = self.images.get(region.image)?.description;
        let shape = if source.shape == Shape::Volume {
            Shape::Volume
        } else {
            Shape::Flat
        };
        let description = ImageDescription {
            shape,
            size: region.size,
            levels: 1,
            ..source
        };
        self.with_scratch(&description, |stream, scratch| {
            stream.copy_directly(region, &scratch, aspects)?;
            then(stream, &scratch)
        })
    }

    pub fn blit_image(&mut self, blit: &Blit) -> GpuResult {
        let source = self.check_region(&blit.from, Aspects::COLOR)?;
        let target = self.check_region(&blit.to, Aspects::COLOR)?;
        let has_formats = source.format.block_bytes().is_none() && !target.format.is_texture_only();
        require(
            has_formats && [source.samples, target.samples] == [1; 2],
            "the image cannot be blitted",
        )?;
        let faces = |it: ImageDescription, region: ImageRegion| {
            if it.shape == Shape::Volume {
                1
            } else {
                region.size[2]
            }
        };
        require(
            faces(source, blit.from) == faces(target, blit.to),
            "the face counts differ",
        )?;
        require(!overlap(&blit.from, &blit.to), "the regions overlap")?;
        let filters = self.device.formats.get(source.format).filters();
        let filter = if filters {
            blit.filter
        } else {
            Filter::Nearest
        };
        self.apart_from(&blit.to, &blit.from, Aspects::COLOR, |stream, from| {
            let [from, to] = stream.prepare_pair(from, &blit.to, Aspects::COLOR)?;
            stream.blit(&from, &to, blit.mirror, filter);
            Ok(())
        })
    }

    /// Both regions are of single-sampled colour images, and have been prepared.
    pub fn blit(&mut self, from: &Located, to: &Located, mirror: [bool; 2], filter: Filter) {
        let blit = [vk::ImageBlit {
            src_subresource: from.layers,
            src_offsets: from.corners([false; 2]),
            dst_subresource: to.layers,
            dst_offsets: to.corners(mirror),
        }];
        let commands = self.open.commands.transfer();
        let filter = convert::filter(filter);
        // SAFETY: the regions lie within their images, and apart. No pass is open there.
        unsafe {
            self.device.raw.cmd_blit_image(
                commands,
                from.image,
                SOURCE_LAYOUT,
                to.image,
                TARGET_LAYOUT,
                &blit,
                filter,
            )
        };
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
        let [from, to] = self.prepare_pair(from, to, aspects)?;
        let commands = self.open.commands.transfer();
        let copy = [from.copy_to(&to)];
        // SAFETY: the regions lie within their compatible images, and apart. No pass is open there.
        unsafe {
            self.device.raw.cmd_copy_image(
                commands,
                from.image,
                SOURCE_LAYOUT,
                to.image,
                TARGET_LAYOUT,
                &copy,
            )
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
        let bytes = Format::DepthStencil.region_bytes(from.size, Aspect::Depth);
        let buffer = Buffer::new(&self.device, bytes, Purpose::Resident)?;
        let raw = buffer.raw();
        self.open.discard(buffer, bytes);
        self.copy_to_buffer(from, aspect, raw)?;
        self.copy_from_buffer(raw, Scope::TRANSFER_WRITE, to, aspect)
    }

    /// The buffer has just been given the region's texels, by a command of the scope `written`.
    pub fn copy_from_buffer(
        &mut self,
        from: vk::Buffer,
        written: Scope,
        to: &ImageRegion,
        aspect: Aspects,
    ) -> GpuResult {
        let to = self.prepare_region(to, aspect, Usage::TransferTarget)?;
        self.open
            .commands
            .barriers
            .add_memory(written, Scope::TRANSFER_READ);
        let commands = self.open.commands.transfer();
        let copy = [to.buffer_copy(0)];
        // SAFETY: the buffer holds the texels of a region within the image. No pass is open there.
        unsafe {
            self.device
                .raw
                .cmd_copy_buffer_to_image(commands, from, to.image, TARGET_LAYOUT, &copy)
        };
        Ok(())
    }

    fn resolve_color(&mut self, from: &ImageRegion, to: &ImageRegion) -> GpuResult {
        let [from, to] = self.prepare_pair(from, to, Aspects::COLOR)?;
        let resolve = [vk::ImageResolve {
            src_subresource: from.layers,
            src_offset: from.offset,
            dst_subresource: to.layers,
            dst_offset: to.offset,
            extent: from.extent,
        }];
        let commands = self.open.commands.transfer();
        // SAFETY: the regions lie within their images, which have one format. No pass is open
        // there.
        unsafe {
            self.device.raw.cmd_resolve_image(
                commands,
                from.image,
                SOURCE_LAYOUT,
                to.image,
                TARGET_LAYOUT,
                &resolve,
            )
        };
        Ok(())
    }

    /// No transfer can resolve depth and stencil. The images have one size, format and level.
    fn resolve_depth_stencil(&mut self, from: ImageId, to: ImageId) -> GpuResult {
        self.end_pass();
        if !self.device.has(Features::DYNAMIC_RENDERING) {
            return self.resolve_by_compute(from, to);
        }
        let view = View::Attachment {
            level: 0,
            layer: 0,
            encodes_srgb: false,
        };
        let usage = Usage::DepthResolve;
        let attachment = vk::RenderingAttachmentInfo::default()
            .image_view(self.images.get(from)?.view(view, &mut self.open)?)
            .image_layout(usage.layout())
            .resolve_mode(vk::ResolveModeFlags::SAMPLE_ZERO)
            .resolve_image_view(self.images.get(to)?.view(view, &mut self.open)?)
            .resolve_image_layout(usage.layout());
        self.images
            .get(to)?
            .prepare(&mut self.open, 1, usage, Contents::Replaced);
        let source = self.images.get(from)?;
        source.prepare(&mut self.open, 1, usage, Contents::Kept);

        let [width, height, _] = source.description.size;
        let area = Rect {
            offset: [0; 2],
            size: [width, height],
        };
        let mut info = vk::RenderingInfo::default()
            .render_area(convert::rect(area))
            .layer_count(1)
            .depth_attachment(&attachment);
        if source.aspects().contains(Aspects::STENCIL) {
            info = info.stencil_attachment(&attachment);
        }
        let commands = self.open.commands.transfer();
        // SAFETY: no other pass is open, and every device has this resolve mode.
        unsafe {
            self.device.raw.cmd_begin_rendering(commands, &info);
            self.device.raw.cmd_end_rendering(commands);
        }
        self.passes_begun += 1;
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

fn overlap(a: &ImageRegion, b: &ImageRegion) -> bool {
    let meet = |axis: usize| {
        a.offset[axis] < b.offset[axis] + b.size[axis]
            && b.offset[axis] < a.offset[axis] + a.size[axis]
    };
    (a.image, a.level) == (b.image, b.level) && (0..3).all(meet)
}
