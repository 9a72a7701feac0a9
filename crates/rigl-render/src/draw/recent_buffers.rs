//! What one context knows of the buffers that it draws from.
//!
//! Buffers are shared, so visiting one takes two locks, and those were a fifth of a draw's cost.
//! Here knowledge is filed under the buffer's stamp, and so holds for as long as it can be found.

use std::ops::Range;

use rigl_hal::BufferId;
use rigl_state::{
    buffer::Buffer,
    error::GlResult,
    vertex::{IndexType, span_of},
};
use rustc_hash::FxHashMap;

use super::vertex_input::VertexInput;
use crate::{buffer_cache::BufferCache, stream::Stream};

const SLOTS: usize = 64;
/// Bounds the spans, for programs that never draw the same indices twice.
const MAX_SPANS: usize = 1 << 14;

/// A buffer whose copy on the device is up to date.
#[derive(Clone, Copy, Default)]
struct Resident {
    stamp: u64,
    copy: BufferId,
    size: usize,
    /// The address of the buffer, and the bytes drawn that its cache has yet to hear of.
    address: usize,
    drawn: usize,
}

impl Resident {
    #[inline(never)]
    fn look_up(
        &mut self,
        stream: &mut Stream,
        buffer: &Buffer,
        bytes: &Range<usize>,
        is_large: bool,
    ) -> GlResult<Option<BufferId>> {
        let address = std::ptr::from_ref(buffer).addr();
        let encoder = stream.buffer_encoder()?;
        BufferCache::visit(buffer, |contents, cache| {
            if self.address == address {
                cache.add_credit(std::mem::take(&mut self.drawn));
            }
            if bytes.end > contents.len() {
                return Ok(None);
            }
            let copy = cache.copy_for(encoder, contents, bytes, is_large)?;
            if let Some(copy) = cache.current_copy() {
                *self = Self {
                    stamp: buffer.stamp(),
                    copy,
                    size: contents.len(),
                    address,
                    drawn: 0,
                };
            }
            Ok(copy)
        })
    }
}

#[derive(Default)]
pub struct RecentBuffers {
    pub copies: ResidentCopies,
    /// By the stamp, and the bytes and the type of the indices.
    spans: FxHashMap<(u64, Range<usize>, IndexType), Range<usize>>,
    /// How the last direct draw's arrays lay in their buffers.
    pub vertex_input: VertexInput,
}

pub struct ResidentCopies(Box<[Resident; SLOTS]>);

impl Default for ResidentCopies {
    fn default() -> Self {
        Self(Box::new([Resident::default(); SLOTS]))
    }
}

impl ResidentCopies {
    /// The copy on the device from which a draw can fetch these bytes. `None` if it should stream
    /// them, or if they end past the buffer.
    #[inline]
    pub fn copy_for(
        &mut self,
        stream: &mut Stream,
        buffer: &Buffer,
        bytes: &Range<usize>,
        is_large: bool,
    ) -> GlResult<Option<BufferId>> {
        let address = std::ptr::from_ref(buffer).addr();
        let slot = &mut self.0[address / size_of::<Buffer>() % SLOTS];
        if slot.stamp == buffer.stamp() {
            slot.drawn = slot.drawn.saturating_add(bytes.len());
            return Ok((bytes.end <= slot.size).then_some(slot.copy));
        }
        slot.look_up(stream, buffer, bytes, is_large)
    }
}

impl RecentBuffers {
    /// From the lowest of some stored indices to past the highest. `None` if they end past the
    /// buffer.
    #[inline]
    pub fn span(
        &mut self,
        buffer: &Buffer,
        bytes: &Range<usize>,
        kind: IndexType,
        widened: &mut Vec<u32>,
    ) -> GlResult<Option<Range<usize>>> {
        let key = (buffer.stamp(), bytes.clone(), kind);
        if let Some(known) = self.spans.get(&key) {
            return Ok(Some(known.clone()));
        }
        let contents = buffer.read()?;
        let Some(indices) = contents.get(bytes.clone()) else {
            return Ok(None);
        };
        kind.widen(indices, widened);
        if self.spans.len() >= MAX_SPANS {
            self.spans.clear();
        }
        Ok(Some(
            self.spans.entry(key).or_insert(span_of(widened)).clone(),
        ))
    }
}
