//! Targets whose contents a program has given up, so that the next pass need not load them.
//!
//! The pass before still stores them: Vulkan wants to know that when a pass begins, and GL says it
//! at the end.

use rigl_hal::{Attachment, GpuResult};

use crate::stream::Stream;

/// A discard that waits for the end of the open pass.
pub(crate) struct PendingDiscard {
    target: Attachment,
    /// The submission's count at the time. With any later command, the discard lapses.
    work: usize,
}

impl Stream {
    pub fn discard(&mut self, target: &Attachment) -> GpuResult {
        let pass = self.pass_number();
        let image = self.images.get(target.image)?;
        let is_whole_level = image.level_size(target.level)?[2] == 1;
        if !is_whole_level || image.description.format.is_texture_only() {
            return Ok(());
        }
        match &mut self.pass {
            // Ending the pass would cost more than the discard saves.
            Some(open) if Some(image.in_pass.pass) == pass => {
                let (target, work) = (*target, self.open.work);
                open.discards
                    .retain(|it| it.work == work && it.target != target);
                open.discards.push(PendingDiscard { target, work });
            }
            _ => image.forget_level(target.level, self.open.serial),
        }
        Ok(())
    }

    /// Comes when a pass has ended. `work` is the submission's count after its last command.
    pub fn finish_discards(&mut self, discards: &[PendingDiscard], work: usize) {
        for PendingDiscard { target, .. } in discards.iter().filter(|it| it.work == work) {
            if let Ok(image) = self.images.get(target.image) {
                image.forget_level(target.level, self.open.serial);
            }
        }
    }
}
