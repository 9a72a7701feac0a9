//! New buffers and images, and the texels that the host gives them. All go through staging memory.

use ash::vk;
use rigl_hal::{Aspect, BufferId, GpuResult, ImageDescription, ImageId, ImageRegion};

use crate::{
    buffer::Buffer,
    convert,
    error::require,
    image::{Image, Located},
    memory::Purpose,
    recorder::Recorder,
    ring::Place,
    stream::Stream,
    transfer::{buffer_copy, region_bytes},
};

const GENERAL: vk::ImageLayout = vk::ImageLayout::GENERAL;

/// A command that can be recorded again for as long as its submission is open.
#[derive(Clone, Copy)]
pub(crate) enum Upload {
    /// Gives a new image its layout, and zeros.
    Blank(vk::Image, vk::ImageSubresourceRange),
    Bytes {
        from: Place,
        to: vk::Buffer,
        size: u64,
    },
    Texels {
        from: Place,
        to: Located,
    },
}

impl Upload {
    /// The recorder has no open pass.
    pub fn record(&self, device: &ash::Device, recorder: &mut Recorder) {
        match *self {
            Self::Blank(image, range) => {
                let layouts = [vk::ImageLayout::UNDEFINED, GENERAL];
                recorder.transition(image, range, layouts, vk::PipelineStageFlags::TRANSFER);
                let (commands, ranges) = (recorder.before_transfer(&[image]), &[range]);
                // SAFETY: the command suits the image's aspects.
                unsafe {
                    if range.aspect_mask == vk::ImageAspectFlags::COLOR {
                        let zero = &Default::default();
                        device.cmd_clear_color_image(commands, image, GENERAL, zero, ranges);
                    } else {
                        let zero = &Default::default();
                        device
                            .cmd_clear_depth_stencil_image(commands, image, GENERAL, zero, ranges);
                    }
                }
            }
            Self::Bytes { from, to, size } => {
                let copy = vk::BufferCopy::default().src_offset(from.offset).size(size);
                let commands = recorder.before_transfer(&[]);
                // SAFETY: both buffers hold the range.
                unsafe { device.cmd_copy_buffer(commands, from.buffer, to, &[copy]) };
            }
            Self::Texels { from, to } => {
                let copy = &[buffer_copy(&to, from.offset)];
                let commands = recorder.before_transfer(&[to.image]);
                // SAFETY: the buffer holds the texels of a region within the image.
                unsafe {
                    device.cmd_copy_buffer_to_image(commands, from.buffer, to.image, GENERAL, copy)
                };
            }
        }
    }
}

impl Stream {
    pub fn create_buffer(&mut self, contents: &[u8]) -> GpuResult<BufferId> {
        let buffer = Buffer::new(&self.device, contents.len(), Purpose::Resident)?;
        if !contents.is_empty() {
            let (from, size) = (self.open.data.push(contents)?, contents.len() as u64);
            self.upload(
                Upload::Bytes {
                    from,
                    to: buffer.raw(),
                    size,
                },
                false,
            );
        }
        Ok(self.buffers.insert(buffer))
    }

    pub fn create_image(&mut self, description: &ImageDescription) -> GpuResult<ImageId> {
        let image = Image::new(&self.device, description)?;
        self.upload(Upload::Blank(image.raw(), image.whole()), false);
        Ok(self.images.0.insert(image))
    }

    pub fn write_image(
        &mut self,
        region: &ImageRegion,
        aspect: Aspect,
        texels: &[u8],
    ) -> GpuResult {
        let image = self.images.get(region.image)?;
        require(
            image.description.samples == 1,
            "a multisampled image cannot be written",
        )?;
        let to = image.locate(region, convert::aspect(aspect))?;
        let bytes = region_bytes(region, image.description.format, aspect);
        require(
            texels.len() == bytes,
            "the texels are not as many as the region has",
        )?;
        let encoding = image.format.encoding(aspect);
        let is_in_use = image.last_use == self.open.serial;
        let (from, room) = self
            .open
            .data
            .allocate(encoding.staged_bytes(texels.len()))?;
        encoding.encode(texels, room);
        self.upload(Upload::Texels { from, to }, is_in_use);
        Ok(())
    }

    /// An upload goes to the prelude unless the main commands have used its target.
    fn upload(&mut self, upload: Upload, is_in_use: bool) {
        if is_in_use {
            self.end_pass();
        }
        let open = &mut self.open;
        upload.record(
            &self.device.raw,
            if is_in_use {
                &mut open.main
            } else {
                &mut open.prelude
            },
        );
        open.uploads.push(upload);
        open.commands += 1;
    }
}
