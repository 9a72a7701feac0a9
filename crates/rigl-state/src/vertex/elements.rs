//! Which array elements a draw uses (2.8).

use std::{ops::Range, sync::Arc};

use super::{Order, Selection};
use crate::{
    buffer::Buffer,
    decode::size,
    error::{GlError, GlResult, require},
    gl_enum,
    implementation::Implementation,
    limits::MAX_DRAW_ELEMENTS,
};

gl_enum!(pub enum IndexType "index type" {
    U8 = UNSIGNED_BYTE, U16 = UNSIGNED_SHORT, U32 = UNSIGNED_INT,
});

impl IndexType {
    pub fn bytes(self) -> usize {
        1 << self as usize
    }

    /// Replaces `indices` with those that `bytes` hold.
    pub fn widen(self, bytes: &[u8], indices: &mut Vec<u32>) {
        indices.clear();
        match self {
            Self::U8 => indices.extend(bytes.iter().map(|&index| u32::from(index))),
            Self::U16 => indices.extend(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&b| u32::from(u16::from_ne_bytes(b))),
            ),
            Self::U32 => indices.extend(bytes.as_chunks().0.iter().map(|&b| u32::from_ne_bytes(b))),
        }
    }
}

/// The array elements that a draw uses, in order.
#[derive(Clone)]
pub enum Elements<'a> {
    Sequence(Range<usize>),
    Listed(&'a [u32]),
    /// Indices in a buffer. If they end past it, nothing is drawn.
    Stored {
        buffer: &'a Arc<Buffer>,
        bytes: Range<usize>,
        kind: IndexType,
    },
}

/// From the lowest index to past the highest.
pub fn span_of(indices: &[u32]) -> Range<usize> {
    let (low, high) = indices
        .iter()
        .fold((u32::MAX, 0), |(l, h), &i| (l.min(i), h.max(i)));
    low as usize..(high as usize).saturating_add(1)
}

/// Checks the count of a command such as `glDrawArrays`.
pub fn element_count(count: i32) -> GlResult<usize> {
    let count = size(count)?;
    require(
        count <= MAX_DRAW_ELEMENTS,
        GlError::out_of_memory("a draw has at most 2^28 vertices"),
    )?;
    Ok(count)
}

impl Elements<'_> {
    pub fn count(&self) -> usize {
        match self {
            Self::Sequence(span) => span.len(),
            Self::Listed(indices) => indices.len(),
            Self::Stored { bytes, kind, .. } => bytes.len() / kind.bytes(),
        }
    }
}

/// Widens the indices in some of a buffer's bytes. There are none if those end past the buffer.
#[inline]
pub fn read_stored_indices(
    implementation: &Implementation,
    buffer: &Buffer,
    bytes: Range<usize>,
    kind: IndexType,
    indices: &mut Vec<u32>,
) -> GlResult {
    let contents = buffer.read()?;
    let stored = contents.get(bytes);
    if stored.is_none() {
        // GL names no error for this, and leaves the result undefined.
        implementation.warn("a draw's indices end past their buffer, so it is skipped");
    }
    kind.widen(stored.unwrap_or_default(), indices);
    Ok(())
}

/// Which vertices to copy for a draw, and the order in which it then uses them. Indices from a
/// buffer are put in `stored`.
#[inline(always)]
pub fn select_vertices<'a>(
    implementation: &Implementation,
    elements: Elements<'a>,
    stored: &'a mut Vec<u32>,
) -> GlResult<(Selection<'a>, Order<'a>)> {
    let indices = match elements {
        Elements::Sequence(span) => return Ok((Selection::all(span), Order::Sequential)),
        Elements::Listed(indices) => indices,
        Elements::Stored {
            buffer,
            bytes,
            kind,
        } => {
            read_stored_indices(implementation, buffer, bytes, kind, stored)?;
            stored
        }
    };
    let span = span_of(indices);
    if span.len() > indices.len() {
        // A wild index must not make a copy of everything on the way to it.
        let is_sane = span.len() <= MAX_DRAW_ELEMENTS;
        require(
            is_sane,
            GlError::out_of_memory("a draw's indices span more than 2^28 vertices"),
        )?;
        return Ok((Selection::picked(span, indices), Order::Sequential));
    }
    let first = span.start as u32;
    Ok((
        Selection::covering(span, indices),
        Order::Indexed { indices, first },
    ))
}
