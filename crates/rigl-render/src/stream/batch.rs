//! The vertices and indices of a batch. All its primitives are points, lines or triangles of one
//! indexed draw.

use glam::Vec4;
use rigl_hal::Topology;
use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    current::Current,
    error::GlResult,
    state::State,
    vertex::{Mode, Order, VertexList},
};

use super::{RecordRows, Stream};
use crate::tools::BatchEnd;

/// A batch is sent at about this size: it still fits the cache, and the device gets to work.
pub const FULL_BATCH_VECTORS: usize = 1 << 13;

/// Restarts a line strip.
const RESTART: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Batch {
    /// In the layout of the vertex shader's attributes.
    pub vectors: Vec<Vec4>,
    /// One for each vertex.
    pub record_rows: Vec<RecordRows>,
    pub indices: Vec<u32>,
}

impl Batch {
    /// Adds a primitive whose vertices are in the batch's layout. Returns whether that fills it.
    #[inline(always)]
    pub fn add(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
        rows: RecordRows,
    ) -> GlResult<bool> {
        if self.vectors.capacity() - self.vectors.len() < list.vectors.len() {
            self.vectors.try_reserve(list.vectors.len())?;
        }
        self.vectors.extend_from_slice(&list.vectors);
        self.index(mode, list.count, order, rows);
        Ok(self.is_full())
    }

    /// Makes a primitive of the last `count` vertices.
    #[inline(always)]
    fn index(&mut self, mode: Mode, count: usize, order: Order<'_>, rows: RecordRows) {
        let first = self.record_rows.len() as u32;
        // Eight at a time and no loop, for the usual primitive.
        match count {
            ..=8 => self.record_rows.extend_from_slice(&[rows; 8]),
            count => self.record_rows.extend(std::iter::repeat_n(rows, count)),
        }
        self.record_rows.truncate(first as usize + count);
        match order {
            Order::Sequential => {
                mode.append_as_list(count, move |i| first + i as u32, &mut self.indices)
            }
            Order::Indexed {
                indices,
                first: lowest,
            } => {
                let index = move |i: usize| first + (indices[i] - lowest);
                mode.append_as_list(indices.len(), index, &mut self.indices);
            }
        }
    }

    /// For when a material before the first vertex has changed what the shader reads.
    #[cold]
    fn add_in_layout(&mut self, list: &VertexList, layout: Attributes, current: &Current) {
        let vertex = |i| {
            layout
                .iter()
                .map(move |it| list.get(i, it).unwrap_or(current[it]))
        };
        self.vectors.extend((0..list.count).flat_map(vertex));
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.vectors.len().max(self.indices.len() / 4) >= FULL_BATCH_VECTORS
    }

    pub fn clear(&mut self) {
        self.vectors.clear();
        self.record_rows.clear();
        self.indices.clear();
    }
}

/// How a primitive's indices have to be written for what is bound.
#[derive(Clone, Copy)]
pub struct IndexRules {
    line_strips: bool,
    /// Flat colours come from a primitive's first vertex in GL.
    first_in_gl: bool,
    /// The same on the device.
    first_on_device: bool,
}

impl IndexRules {
    /// Whether each primitive's vertices have to be turned until the right one provokes.
    #[inline]
    pub fn reorders(self) -> bool {
        self.first_in_gl || self.first_on_device
    }

    #[inline]
    pub fn append(
        self,
        mode: Mode,
        count: usize,
        index: impl Fn(usize) -> u32,
        indices: &mut Vec<u32>,
    ) {
        let start = indices.len();
        if self.line_strips {
            let closing = (mode == Mode::LineLoop && count > 1).then_some(0);
            indices.extend((0..count).chain(closing).map(index));
            if self.first_in_gl && !self.first_on_device {
                indices[start..].reverse();
            }
            indices.push(RESTART);
            return;
        }
        mode.append_as_list(count, index, indices);
        if self.reorders() {
            self.turn_primitives(mode, &mut indices[start..]);
        }
    }

    #[inline(never)]
    fn turn_primitives(self, mode: Mode, indices: &mut [u32]) {
        let corners = mode.class().corners();
        let place = if self.first_on_device { 0 } else { corners - 1 };
        for (number, primitive) in indices.chunks_exact_mut(corners).enumerate() {
            let provoking = match self.first_in_gl {
                true => mode.first_provoking_corner(number),
                false => corners - 1,
            };
            primitive.rotate_left((provoking + corners - place) % corners);
        }
    }
}

impl Stream {
    /// Makes a part of the batch's indices that are in none yet.
    #[inline]
    pub(super) fn end_part(&mut self) {
        let first = self.parts.list.last().map_or(0, |it| it.first + it.count);
        let count = (self.batch.indices.len() as u32).saturating_sub(first);
        if count > 0 {
            // All parts share the batch's records, which are still growing.
            let block_bytes = self.bound.part_block_bytes(u32::MAX);
            self.parts.push(first, count, 0, block_bytes);
        }
    }

    #[inline]
    pub fn index_rules(&self) -> IndexRules {
        IndexRules {
            line_strips: matches!(self.bound.state, Some((_, Topology::LineStrip))),
            first_in_gl: self.first_vertex_provokes,
            first_on_device: !self.device.limits().provoking_vertex_last
                && self.bound.fragment_key().is_some_and(|key| key.flat),
        }
    }

    /// Adds a draw whose vertices are in the batch's layout, and whose indices need no rules.
    #[inline(always)]
    pub fn add_plain(
        &mut self,
        state: &State,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        let rows = self.current_records(state)?;
        let is_full = self.batch.add(mode, list, order, rows)?;
        if is_full {
            self.end_batch(BatchEnd::Full)
        } else {
            Ok(())
        }
    }

    /// As [`Self::add_plain`] for vertices in order. Those that fill a batch are not copied.
    #[inline(always)]
    pub fn take_plain(&mut self, state: &State, mode: Mode, list: &mut VertexList) -> GlResult {
        if list.vectors.len() < FULL_BATCH_VECTORS {
            self.add_plain(state, mode, list, Order::Sequential)
        } else {
            self.send_as_batch(state, mode, list)
        }
    }

    #[inline(never)]
    fn send_as_batch(&mut self, state: &State, mode: Mode, list: &mut VertexList) -> GlResult {
        self.end_batch(BatchEnd::Full)?;
        let rows = self.current_records(state)?;
        std::mem::swap(&mut self.batch.vectors, &mut list.vectors);
        self.batch.index(mode, list.count, Order::Sequential, rows);
        self.end_batch(BatchEnd::Full)
    }

    /// Adds any draw whose primitives can share their vertices.
    pub fn add_vertices(
        &mut self,
        state: &State,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        if self.bound.state.is_none() || list.count == 0 {
            return Ok(());
        }
        let rows = self.current_records(state)?;
        let layout = self.bound.layout();
        let first = self.batch.record_rows.len();
        self.batch.vectors.try_reserve(list.count * layout.len())?;
        if layout == list.layout {
            self.batch.vectors.extend_from_slice(&list.vectors);
        } else {
            self.batch.add_in_layout(list, layout, &state.current);
        }
        self.batch.record_rows.resize(first + list.count, rows);
        let index = |position| (first + order.vertex(position)) as u32;
        self.index_rules()
            .append(mode, order.len(list), index, &mut self.batch.indices);
        self.end_batch_if_full()
    }

    /// Adds one vertex of a primitive that [`Self::finish_primitive`] will complete.
    #[inline]
    pub fn push_vertex(&mut self, rows: RecordRows, value: impl Fn(Attribute) -> Vec4) {
        self.batch.record_rows.push(rows);
        self.batch
            .vectors
            .extend(self.bound.layout().iter().map(value));
    }

    /// Makes a primitive of the last `count` vertices.
    #[inline]
    pub fn finish_primitive(&mut self, mode: Mode, count: usize) -> GlResult {
        let first = self.batch.record_rows.len() - count;
        self.index_rules().append(
            mode,
            count,
            |corner| (first + corner) as u32,
            &mut self.batch.indices,
        );
        self.end_batch_if_full()
    }
}
