//! Remembers the last use of each level of an image, and derives the barriers for the next.

use std::ops::Range;

use ash::vk;
use rigl_hal::Aspects;

use super::Image;
use crate::{submission::Submission, usage::Usage};

/// Enough for a side of 2¹⁹ texels.
pub(super) const MAX_LEVELS: usize = 20;

/// A bit for each level.
pub(crate) type LevelMask = u32;

pub(crate) fn level_mask(levels: Range<u32>) -> LevelMask {
    let below = |level| 1_u32.unbounded_shl(level).wrapping_sub(1);
    below(levels.end) & !below(levels.start)
}

#[derive(Clone, Copy)]
struct Levels {
    usages: [Usage; MAX_LEVELS],
    /// These stand for zeros that have not been written. Most are replaced before anything reads
    /// them, which saves the clear.
    blank: LevelMask,
    /// These have the layout for a transfer's target, and nothing has been written since.
    untouched: LevelMask,
}

pub(super) struct Tracking {
    now: Levels,
    /// As they were before the submission `changed_in`, in case that never runs.
    before: Levels,
    changed_in: u64,
}

impl Tracking {
    pub fn new(blank: LevelMask) -> Self {
        let now = Levels {
            usages: Default::default(),
            blank,
            untouched: 0,
        };
        Self {
            now,
            before: now,
            changed_in: 0,
        }
    }

    /// Keeps what a submission found, in case it does not run.
    #[inline]
    fn for_change(&mut self, serial: u64) -> &mut Self {
        if std::mem::replace(&mut self.changed_in, serial) != serial {
            self.before = self.now;
        }
        self
    }
}

/// What a use does with the texels that are there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    Kept,
    /// It writes every texel of every aspect and layer.
    Replaced,
}

impl Image {
    pub fn blank_levels(&self) -> LevelMask {
        self.tracking.now.blank
    }

    /// Makes a level as it was in the new image, which a pass clears for free.
    pub fn forget_level(&mut self, level: u32, serial: u64) {
        self.tracking.for_change(serial).now.blank |= level_mask(level..level + 1);
    }

    /// Adds the barriers that some levels need before such a use. The use has to be recorded
    /// before they are prepared for another.
    pub fn prepare(
        &mut self,
        submission: &mut Submission,
        levels: LevelMask,
        usage: Usage,
        contents: Contents,
    ) {
        let tracking = self.tracking.for_change(submission.serial);
        let blank = tracking.now.blank & levels;
        tracking.now.blank &= !levels;
        if blank != 0 && contents == Contents::Kept {
            self.write_zeros(submission, blank);
        }

        // The other levels of a new texture are about to be written too, and can share this
        // barrier.
        let is_new = self.tracking.now.usages == [Usage::Undefined; MAX_LEVELS];
        if is_new && usage == Usage::TransferTarget {
            self.change_usage(submission, self.all_levels(), usage);
            self.tracking.now.untouched = self.all_levels();
        }
        let is_ready = match usage {
            Usage::TransferTarget => self.tracking.now.untouched,
            _ => 0,
        };
        self.change_usage(submission, levels & !is_ready, usage);
        self.tracking.now.untouched &= !levels;
    }

    /// Makes one barrier for each run of levels that have had the same use.
    fn change_usage(&mut self, submission: &mut Submission, mut levels: LevelMask, usage: Usage) {
        let (image, whole) = (self.raw(), self.whole());
        let usages = &mut self.tracking.now.usages;
        while levels != 0 {
            let first = levels.trailing_zeros();
            let earlier = usages[first as usize];
            let mut end = first;
            while levels >> end & 1 != 0 && usages[end as usize] == earlier {
                usages[end as usize] = usage;
                end += 1;
            }
            levels &= !level_mask(first..end);

            let only_reads_again = earlier == usage && usage.scope().writes.is_empty();
            if !only_reads_again {
                let range = whole.base_mip_level(first).level_count(end - first);
                submission
                    .commands
                    .barriers
                    .add_image(image, range, earlier, usage);
            }
        }
    }

    fn write_zeros(&mut self, submission: &mut Submission, levels: LevelMask) {
        self.prepare(
            submission,
            levels,
            Usage::TransferTarget,
            Contents::Replaced,
        );
        let commands = submission.commands.transfer();
        let device = &submission.commands.device().raw;
        let layout = Usage::TransferTarget.layout();
        for level in (0..self.description.levels).filter(|level| levels >> level & 1 != 0) {
            let range = [self.whole().base_mip_level(level).level_count(1)];
            // SAFETY: the level has this layout, and the command suits its aspects. An image of
            // blocks, which cannot be cleared, is never blank.
            unsafe {
                if self.aspects() == Aspects::COLOR {
                    let zero = vk::ClearColorValue::default();
                    device.cmd_clear_color_image(commands, self.raw(), layout, &zero, &range);
                } else {
                    let zero = vk::ClearDepthStencilValue::default();
                    device.cmd_clear_depth_stencil_image(
                        commands,
                        self.raw(),
                        layout,
                        &zero,
                        &range,
                    );
                }
            }
        }
    }

    /// Forgets the uses that a submission has recorded, since it will not run.
    pub fn roll_back(&mut self, serial: u64) {
        if self.tracking.changed_in == serial {
            self.tracking.now = self.tracking.before;
        }
    }
}
