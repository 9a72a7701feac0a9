//! New buffers and images, and the bytes that the host gives them. All go through staging memory.
//!
//! An upload runs ahead of the open pass. If the pass has used what it writes, the resource is
//! renamed first. Only a write to an attachment, or to a very large resource, ends the pass.

use ash::vk;
use rigl_hal::{Aspect, Aspects, BufferId, GpuResult, ImageDescription, ImageId, ImageRegion};

use crate::{
    buffer::DrawBuffer,
    convert,
    error::require,
    image::{Contents, Image, level_mask},
    ring::Place,
    stream::Stream,
    usage::{Scope, Usage},
};

/// A write that can be recorded again for as long as its submission is open.
#[derive(Clone, Copy)]
pub(crate) enum Upload {
    Bytes {
        from: Place,
        to: BufferId,
        offset: u64,
        size: u64,
    },
    Texels {
        from: Place,
        to: ImageRegion,
        aspects: Aspects,
    },
}

impl Stream {
    pub fn create_buffer(&mut self, contents: &[u8]) -> GpuResult<BufferId> {
        let buffer = DrawBuffer::new(&self.device, contents.len())?;
        let id = self.buffers.0.insert(buffer);
        let written = self.write_buffer(id, 0, contents);
        written.inspect_err(|_| self.destroy(id.into()))?;
        Ok(id)
    }

    pub fn create_image(&mut self, description: &ImageDescription) -> GpuResult<ImageId> {
        Ok(self.images.0.insert(Image::new(&self.device, description)?))
    }

    pub fn write_buffer(&mut self, id: BufferId, offset: u64, bytes: &[u8]) -> GpuResult {
        let pass = self.pass_number();
        let buffer = self.buffers.get(id)?;
        let size = bytes.len() as u64;
        let range = offset..offset.saturating_add(size);
        require(
            range.end <= buffer.storage.size as u64,
            "the write reaches past its buffer",
        )?;
        if bytes.is_empty() {
            return Ok(());
        }
        let is_in_use = pass.is_some_and(|pass| buffer.may_have_been_read(pass, &range));
        let contents = if bytes.len() == buffer.storage.size {
            Contents::Replaced
        } else {
            Contents::Kept
        };

        // Nothing may fail after a renaming that has left the contents behind.
        let from = self.open.data.push(bytes)?;
        if is_in_use && !self.rename_buffer(id, contents)? {
            self.end_pass();
        }
        self.upload(Upload::Bytes {
            from,
            to: id,
            offset,
            size,
        })
    }

    pub fn write_image(
        &mut self,
        region: &ImageRegion,
        aspect: Aspect,
        texels: &[u8],
    ) -> GpuResult {
        let pass = self.pass_number();
        let image = self.images.get(region.image)?;
        let aspects = convert::aspect(aspect);
        require(
            image.description.samples == 1,
            "a multisampled image cannot be written",
        )?;
        image.locate(region, aspects)?;
        let bytes = image.description.format.region_bytes(region.size, aspect);
        require(
            texels.len() == bytes,
            "the texels are not as many as the region has",
        )?;

        let encoding = image.format.encoding(aspect);
        let (from, room) = self.open.data.allocate(encoding.staged_bytes(bytes))?;
        encoding.encode(texels, room);
        if Some(image.in_pass.pass) == pass {
            let contents = image.contents_after(region, aspects);
            if image.in_pass.attached != 0
                || !self.rename_image(region.image, region.level, contents)?
            {
                self.end_pass();
            }
        }
        self.upload(Upload::Texels {
            from,
            to: *region,
            aspects,
        })
    }

    /// The open pass has not used what it writes. It fails only if that has been destroyed.
    pub fn upload(&mut self, upload: Upload) -> GpuResult {
        let device = &self.device.raw;
        match upload {
            Upload::Bytes {
                from,
                to,
                offset,
                size,
            } => {
                let buffer = self.buffers.get(to)?;
                if !std::mem::take(&mut buffer.is_new) {
                    let earlier = Scope::vertex_input().and(Scope::TRANSFER_WRITE);
                    self.open
                        .commands
                        .barriers
                        .add_memory(earlier, Scope::TRANSFER_WRITE);
                }
                self.open.commands.has_written_buffer = true;
                let commands = self.open.commands.transfer();
                let copy = vk::BufferCopy {
                    src_offset: from.offset,
                    dst_offset: offset,
                    size,
                };
                // SAFETY: both buffers hold their ranges, and no pass is open there.
                unsafe {
                    device.cmd_copy_buffer(commands, from.buffer, buffer.storage.raw(), &[copy])
                };
            }
            Upload::Texels { from, to, aspects } => {
                let image = self.images.get(to.image)?;
                let copy = image.locate(&to, aspects)?.buffer_copy(from.offset);
                let usage = Usage::TransferTarget;
                let contents = image.contents_after(&to, aspects);
                image.prepare(
                    &mut self.open,
                    level_mask(to.level..to.level + 1),
                    usage,
                    contents,
                );
                let commands = self.open.commands.transfer();
                // SAFETY: the buffer holds the texels of a region within the image, which has this
                // layout. No pass is open there.
                unsafe {
                    device.cmd_copy_buffer_to_image(
                        commands,
                        from.buffer,
                        image.raw(),
                        usage.layout(),
                        &[copy],
                    )
                };
            }
        }
        self.open.uploads.push(upload);
        self.open.work += 1;
        Ok(())
    }
}
