//! Gives a resource new storage, so that it can be written while the open pass still reads the old.
//!
//! Programs patch a light map or a buffer between two draws that use it. The write cannot simply
//! run ahead of the pass, or the earlier draw would see it. With a copy it can, and the pass goes
//! on.

use std::{collections::VecDeque, mem};

use ash::vk;
use rigl_hal::{BufferId, GpuResult, ImageId, ImageRegion};

use crate::{
    buffer::DrawBuffer,
    image::{Contents, Image, level_mask},
    stream::Stream,
    usage::{Scope, Usage},
};

/// Copying more than this would cost the device more than ending the pass.
const MAX_COPIED_BYTES: usize = 4 << 20;
/// Bounds the memory of the old storage, in each submission.
const MAX_RENAMED_BYTES: usize = 64 << 20;
/// An image that no renaming has wanted for this many submissions is freed.
const SPARE_LIFETIME: u64 = 16;

/// A resource's earlier storage.
#[allow(
    clippy::large_enum_variant,
    reason = "a box would cost each renaming an allocation"
)]
pub(crate) enum Renamed {
    Image(ImageId, Image),
    Buffer(BufferId, DrawBuffer),
}

/// Earlier storage that the device has finished with, by the serial of its last submission.
#[derive(Default)]
pub(crate) struct SpareImages(VecDeque<(u64, Image)>);

impl SpareImages {
    /// Takes what a submission that has finished was keeping.
    pub fn refill(&mut self, serial: u64, renamed: &mut Vec<Renamed>) {
        for storage in renamed.drain(..) {
            if let Renamed::Image(_, image) = storage {
                self.0.push_back((serial, image));
            }
        }
        while self
            .0
            .pop_front_if(|(last, _)| *last + SPARE_LIFETIME < serial)
            .is_some()
        {}
    }

    /// The newest, so that the surplus grows old.
    fn take_like(&mut self, image: &Image) -> Option<Image> {
        let position = self
            .0
            .iter()
            .rposition(|it| it.1.description == image.description)?;
        self.0.remove(position).map(|(_, spare)| spare)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl Stream {
    /// Whether to rename something of this size, and if so counts it.
    fn admits_renaming(&mut self, bytes: usize, contents: Contents) -> bool {
        let is_cheap = contents == Contents::Replaced || bytes <= MAX_COPIED_BYTES;
        let is_admitted = is_cheap && self.open.renamed_bytes + bytes <= MAX_RENAMED_BYTES;
        if is_admitted {
            self.open.renamed_bytes += bytes;
        }
        is_admitted
    }

    /// Frees an image from the open pass, which only samples it, for a write to one level.
    /// Returns false if the pass has to end instead.
    pub fn rename_image(&mut self, id: ImageId, level: u32, contents: Contents) -> GpuResult<bool> {
        let old = self.images.get(id)?;
        let replaced = match contents {
            Contents::Replaced => level_mask(level..level + 1),
            Contents::Kept => 0,
        };
        let kept = old.all_levels() & !replaced;
        let bytes = old.bytes();
        if !self.admits_renaming(
            bytes,
            if kept == 0 {
                Contents::Replaced
            } else {
                Contents::Kept
            },
        ) {
            return Ok(false);
        }
        let old = self.images.get(id)?;
        let spare = self.spare_images.take_like(old);
        let mut new = spare.map_or_else(|| Image::new(&self.device, &old.description), Ok)?;
        new.in_pass = Default::default();
        new.feedback_copy = old.feedback_copy;

        let mut copies = arrayvec::ArrayVec::<_, { u32::BITS as usize }>::new();
        for level in (0..old.description.levels).filter(|level| kept >> level & 1 != 0) {
            let whole = ImageRegion {
                image: id,
                level,
                offset: [0; 3],
                size: old.level_size(level)?,
            };
            let located = old.locate(&whole, old.aspects())?;
            copies.push(located.copy_to(&located));
        }
        if kept != 0 {
            old.prepare(&mut self.open, kept, Usage::TransferSource, Contents::Kept);
            new.prepare(
                &mut self.open,
                kept,
                Usage::TransferTarget,
                Contents::Replaced,
            );
            let commands = self.open.commands.transfer();
            let [from, to] = [Usage::TransferSource, Usage::TransferTarget].map(Usage::layout);
            // SAFETY: the images have one description and these layouts, and no pass is open there.
            unsafe {
                self.device
                    .raw
                    .cmd_copy_image(commands, old.raw(), from, new.raw(), to, &copies)
            };
        }
        let old = mem::replace(old, new);
        self.open.renamed.push(Renamed::Image(id, old));
        self.bound.forget_textures();
        Ok(true)
    }

    /// Frees a buffer from the open pass. Returns false if the pass has to end instead.
    pub fn rename_buffer(&mut self, id: BufferId, contents: Contents) -> GpuResult<bool> {
        let size = self.buffers.get(id)?.storage.size;
        if !self.admits_renaming(size, contents) {
            return Ok(false);
        }
        let new = DrawBuffer::new(&self.device, size)?;
        let to = new.storage.raw();
        let old = mem::replace(self.buffers.get(id)?, new);
        if contents == Contents::Kept {
            self.open
                .commands
                .barriers
                .add_memory(Scope::TRANSFER_WRITE, Scope::TRANSFER_READ);
            let commands = self.open.commands.transfer();
            let whole = vk::BufferCopy::default().size(size as u64);
            // SAFETY: both buffers have this size, and no pass is open there.
            unsafe {
                self.device
                    .raw
                    .cmd_copy_buffer(commands, old.storage.raw(), to, &[whole])
            };
            self.buffers.get(id)?.is_new = false;
        }
        self.open.renamed.push(Renamed::Buffer(id, old));
        Ok(true)
    }

    /// Gives each resource back the storage that it had before the open submission.
    pub fn undo_renaming(&mut self) {
        while let Some(renamed) = self.open.renamed.pop() {
            // Earlier submissions may still use the oldest storage of a resource that is gone.
            match renamed {
                Renamed::Image(id, mut image) => {
                    if let Ok(current) = self.images.get(id) {
                        mem::swap(current, &mut image);
                    }
                    self.open.discard(image, 0);
                }
                Renamed::Buffer(id, mut buffer) => {
                    if let Ok(current) = self.buffers.get(id) {
                        mem::swap(current, &mut buffer);
                    }
                    self.open.discard(buffer, 0);
                }
            }
        }
    }
}
