//! A buffer's copy on the device, and what else draws compute from its bytes.
//!
//! A draw can fetch bytes from the copy, or stream them as it would a client array. Streaming costs
//! a `memcpy` for each draw. An upload costs one `memcpy` and a transfer, and then serves all draws
//! until the next write. Programs' usage hints cannot be trusted, so the choice follows what they
//! do: drawing earns a buffer *credit*, writing spends it, and enough credit pays for an upload.
//! So a large buffer with small patches lives on the device, and one that is written for each draw
//! is streamed.

use std::ops::Range;

use rigl_hal::{BufferId, Owned};
use rigl_shader::Attribute;
use rigl_state::{
    buffer::{Buffer, Written},
    error::GlResult,
    vertex::ArrayFormat,
};
use rustc_hash::FxHashMap;

use crate::device::Encoder;

/// Bounds the conversions, for programs that never draw the same range twice.
const MAX_ENTRIES: usize = 1024;
/// A transfer takes a driver as long as it takes to copy about this many bytes.
const COST_OF_A_TRANSFER: usize = 64 << 10;
/// Past this size, a second copy in the host's memory costs more than streaming each draw does.
const HUGE_BYTES: usize = 64 << 20;

/// Elements that the device cannot fetch as they are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conversion {
    pub attribute: Attribute,
    pub format: ArrayFormat,
    pub span: Range<usize>,
    /// The other state that the result depends on.
    pub completion: [u32; 4],
}

#[derive(Debug, Default)]
pub struct BufferCache {
    /// With its size.
    copy: Option<(Owned<BufferId>, usize)>,
    /// Bytes that include all in which the copy is out of date.
    stale: Range<usize>,
    credit: usize,
    has_been_drawn: bool,
    /// The program has written to the buffer after drawing from it.
    is_dynamic: bool,
    conversions: FxHashMap<Conversion, Owned<BufferId>>,
}

impl BufferCache {
    /// Visits a buffer's bytes and its cache, which is up to date with them.
    #[inline]
    pub fn visit<T>(
        buffer: &Buffer,
        visit: impl FnOnce(&[u8], &mut Self) -> GlResult<T>,
    ) -> GlResult<T> {
        buffer.visit_cache(|bytes, written, cache: &mut Self| {
            if let Some(written) = written {
                cache.note_write(written, bytes.len());
            }
            visit(bytes, cache)
        })
    }

    fn note_write(&mut self, written: Written, size: usize) {
        let range = match written {
            Written::Part(range) => range,
            Written::All => 0..size,
        };
        self.credit = self.credit.saturating_sub(2 * range.len());
        self.copy.take_if(|copy| copy.1 != size);
        self.stale = if self.stale.is_empty() || range.len() == size {
            range
        } else {
            self.stale.start.min(range.start)..self.stale.end.max(range.end)
        };
        self.is_dynamic |= self.has_been_drawn;
        self.conversions.clear();
    }

    /// Counts a draw's bytes, and says whether uploading `cost` bytes for it would pay. The first
    /// large draw from a buffer that has never changed is taken as a sign of more.
    #[inline]
    pub fn earns_upload(&mut self, drawn: usize, is_large: bool, cost: usize) -> bool {
        self.has_been_drawn = true;
        // Without a bound, a long time of drawing would pay for a long time of needless uploads.
        self.credit = self
            .credit
            .saturating_add(drawn)
            .min(4 * (cost + COST_OF_A_TRANSFER));
        (is_large && !self.is_dynamic) || self.credit > cost + COST_OF_A_TRANSFER
    }

    /// The copy from which a draw can fetch these of the buffer's bytes. `None` if it should stream
    /// them.
    #[inline]
    pub fn copy_for(
        &mut self,
        encoder: Encoder<'_>,
        contents: &[u8],
        drawn: &Range<usize>,
        is_large: bool,
    ) -> GlResult<Option<BufferId>> {
        let is_part_of_a_huge_buffer =
            contents.len() > HUGE_BYTES && drawn.len() <= contents.len() / 4;
        if is_part_of_a_huge_buffer && encoder.device.limits().streams_large_buffers {
            return Ok(None);
        }
        let cost = if self.copy.is_some() {
            self.stale.len()
        } else {
            contents.len()
        };
        if self.earns_upload(drawn.len(), is_large, cost) && cost > 0 {
            self.upload(encoder, contents)?;
        }
        let is_current = self.stale.end <= drawn.start || drawn.end <= self.stale.start;
        Ok(self
            .copy
            .as_ref()
            .filter(|_| is_current)
            .map(|copy| copy.0.id()))
    }

    /// The copy, if all of it is up to date.
    pub fn current_copy(&self) -> Option<BufferId> {
        self.copy
            .as_ref()
            .filter(|_| self.stale.is_empty())
            .map(|copy| copy.0.id())
    }

    /// Counts draws that have used the copy without a visit.
    pub fn add_credit(&mut self, drawn: usize) {
        self.credit = self.credit.saturating_add(drawn);
    }

    #[inline(never)]
    fn upload(&mut self, encoder: Encoder<'_>, contents: &[u8]) -> GlResult {
        match &self.copy {
            Some((copy, _)) => {
                encoder.write_buffer(copy.id(), self.stale.start, &contents[self.stale.clone()])?
            }
            None => self.copy = Some((encoder.device.create_buffer(contents)?, contents.len())),
        }
        self.stale = 0..0;
        self.credit = 0;
        Ok(())
    }

    /// `None` if there is no room to keep another.
    pub fn converted(
        &mut self,
        conversion: Conversion,
        convert: impl FnOnce() -> GlResult<Owned<BufferId>>,
    ) -> GlResult<Option<BufferId>> {
        if let Some(known) = self.conversions.get(&conversion) {
            return Ok(Some(known.id()));
        }
        if self.conversions.len() >= MAX_ENTRIES {
            return Ok(None);
        }
        Ok(Some(
            self.conversions
                .entry(conversion)
                .or_insert(convert()?)
                .id(),
        ))
    }
}
