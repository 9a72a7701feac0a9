//! What draws compute from a buffer's bytes, kept until the bytes change.

use std::{ops::Range, sync::Arc};

use rigl_hal::{BufferId, Gpu, Owned};
use rustc_hash::FxHashMap;

use crate::{
    error::GlResult,
    vertex::{arrays::ArrayFormat, elements::IndexType},
};

/// Bounds each cache, for programs that never draw the same range twice.
const MAX_ENTRIES: usize = 1024;

/// Elements that the device cannot fetch as they are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Conversion {
    pub attribute: rigl_shader::Attribute,
    pub format: ArrayFormat,
    pub span: Range<usize>,
    /// The other state that the result depends on.
    pub completion: [u32; 4],
}

#[derive(Debug, Default)]
pub(crate) struct Derived {
    copy: Option<Owned<BufferId>>,
    conversions: FxHashMap<Conversion, Owned<BufferId>>,
    index_spans: FxHashMap<(Range<usize>, IndexType), Range<usize>>,
    /// What draws have read since the last write.
    bytes_drawn: usize,
    /// The program has written to the buffer after drawing from it.
    is_dynamic: bool,
}

impl Derived {
    pub fn invalidate(&mut self) {
        self.is_dynamic |= self.bytes_drawn > 0;
        (self.copy, self.bytes_drawn) = (None, 0);
        self.conversions.clear();
        self.index_spans.clear();
    }

    /// Counts a read, and says whether a copy on the device is worth making. For a buffer that
    /// has changed before, that is once streaming has cost more than copying it twice.
    pub fn has_settled(&mut self, read: usize, buffer_size: usize) -> bool {
        self.bytes_drawn = self.bytes_drawn.saturating_add(read);
        !self.is_dynamic || self.bytes_drawn / 2 > buffer_size
    }

    pub fn copy(&mut self, gpu: &Arc<dyn Gpu>, bytes: &[u8]) -> GlResult<BufferId> {
        match &self.copy {
            Some(copy) => Ok(copy.id()),
            None => Ok(self
                .copy
                .insert(Owned::new(gpu, gpu.create_buffer(bytes)?))
                .id()),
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
