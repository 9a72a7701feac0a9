//! What draws compute from a buffer's bytes, kept until the bytes change.

use std::ops::Range;

use rigl_hal::{BufferId, Owned};
use rigl_shader::Attribute;
use rigl_state::{
    buffer::Buffer,
    error::GlResult,
    vertex::{ArrayFormat, IndexType},
};
use rustc_hash::FxHashMap;

use crate::device::Device;

/// Bounds each cache, for programs that never draw the same range twice.
const MAX_ENTRIES: usize = 1024;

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
    copy: Option<Owned<BufferId>>,
    conversions: FxHashMap<Conversion, Owned<BufferId>>,
    index_spans: FxHashMap<(Range<usize>, IndexType), Range<usize>>,
    /// What draws have read since the last write.
    bytes_drawn: usize,
    /// The program has written to the buffer after drawing from it.
    is_dynamic: bool,
}

impl BufferCache {
    /// Visits a buffer's bytes and its cache, which is up to date with them.
    #[inline]
    pub fn visit<T>(
        buffer: &Buffer,
        visit: impl FnOnce(&[u8], &mut Self) -> GlResult<T>,
    ) -> GlResult<T> {
        buffer.visit_cache(|bytes, written, cache: &mut Self| {
            if written.is_some() {
                cache.invalidate();
            }
            visit(bytes, cache)
        })
    }

    fn invalidate(&mut self) {
        self.is_dynamic |= self.bytes_drawn > 0;
        self.copy = None;
        self.bytes_drawn = 0;
        self.conversions.clear();
        self.index_spans.clear();
    }

    /// Counts a read, and says whether a copy on the device is worth making. For a buffer that
    /// has changed before, that is once streaming has cost more than copying it twice.
    pub fn is_worth_copying(&mut self, read: usize, buffer_size: usize) -> bool {
        self.bytes_drawn = self.bytes_drawn.saturating_add(read);
        !self.is_dynamic || self.bytes_drawn / 2 > buffer_size
    }

    pub fn copy(&mut self, device: &Device, bytes: &[u8]) -> GlResult<BufferId> {
        match &self.copy {
            Some(copy) => Ok(copy.id()),
            None => Ok(self.copy.insert(device.create_buffer(bytes)?).id()),
        }
    }

    /// `None` if there is no room to keep another.
    pub fn converted(
        &mut self,
        conversion: Conversion,
        convert: impl FnOnce() -> GlResult<Owned<BufferId>>,
    ) -> GlResult<Option<BufferId>> {
        match self.conversions.get(&conversion) {
            Some(known) => Ok(Some(known.id())),
            None if self.conversions.len() >= MAX_ENTRIES => Ok(None),
            None => Ok(Some(
                self.conversions
                    .entry(conversion)
                    .or_insert(convert()?)
                    .id(),
            )),
        }
    }

    pub fn index_span(
        &mut self,
        indices: (Range<usize>, IndexType),
        scan: impl FnOnce() -> Range<usize>,
    ) -> Range<usize> {
        if self.index_spans.len() > MAX_ENTRIES {
            self.index_spans.clear();
        }
        self.index_spans.entry(indices).or_insert_with(scan).clone()
    }
}
