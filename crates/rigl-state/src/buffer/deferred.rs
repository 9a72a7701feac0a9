//! Writes whose bytes are not there yet, because the device is still drawing them.

use std::{fmt, ops::Range};

use crate::error::GlResult;

/// Bounds what a program that never looks at its buffer can pile up.
const MAX_WRITES: usize = 8;

type Write = Box<dyn FnOnce(&mut [u8]) -> GlResult + Send + Sync>;

/// From the oldest, each with the range that it may change.
#[derive(Default)]
pub struct DeferredWrites(Vec<(Range<usize>, Write)>);

impl DeferredWrites {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `is_whole` says that it replaces every byte of its range, and with them earlier writes there.
    pub fn add(&mut self, bytes: &mut [u8], range: Range<usize>, is_whole: bool, write: Write) {
        if is_whole {
            self.0
                .retain(|(earlier, _)| earlier.start < range.start || range.end < earlier.end);
        }
        if self.0.len() == MAX_WRITES {
            self.finish(bytes);
        }
        self.0.push((range, write));
    }

    /// The command that asked for a write has long returned, so a failure can only be logged.
    pub fn finish(&mut self, bytes: &mut [u8]) {
        for (range, write) in self.0.drain(..) {
            if let Err(error) = write(&mut bytes[range]) {
                log::error!("pixels did not reach their buffer: {error}");
            }
        }
    }
}

impl fmt::Debug for DeferredWrites {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_list()
            .entries(self.0.iter().map(|it| &it.0))
            .finish()
    }
}
