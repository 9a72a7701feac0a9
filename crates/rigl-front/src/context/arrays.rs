//! The commands that draw from arrays (2.8).
//!
//! In a display list they become Begin, vertices and End, since a list holds the vertices that the
//! arrays have when it is compiled (5.4).

use std::ops::Range;

use rigl_render::ArrayDraw;
use rigl_shader::Attribute;
use rigl_state::{
    buffer::BufferTarget,
    current::Influences,
    decode::size,
    error::{GlError, GlResult, require},
    memory::{Address, Input},
    vertex::{ArrayElement, Arrays, Elements, IndexType, Mode, element_count, read_stored_indices},
};

use super::{Context, Extras};
use crate::{command::Command, feedback::Recorder, list::Step};

/// How many vertices are transformed at a time in feedback and selection. They stay in the cache.
const RECORDED_AT_ONCE: usize = 3 << 10;

/// How many vertices of `glDrawArrays` make one draw, which bounds the memory for copies of them.
const DRAWN_AT_ONCE: usize = 3 << 18;

/// The elements at some positions of a draw.
fn part_of<'a>(elements: &Elements<'a>, positions: Range<usize>) -> Elements<'a> {
    let Range { start, end } = positions;
    match *elements {
        Elements::Sequence(ref span) => Elements::Sequence(span.start + start..span.start + end),
        Elements::Listed(indices) => Elements::Listed(&indices[start..end]),
        Elements::Stored {
            buffer,
            ref bytes,
            kind,
        } => Elements::Stored {
            buffer,
            bytes: bytes.start + start * kind.bytes()..bytes.start + end * kind.bytes(),
            kind,
        },
    }
}

/// The range of `glDrawRangeElements` is only a hint, and programs get it wrong.
pub fn check_element_range(start: u32, end: u32) -> GlResult {
    require(
        start <= end,
        GlError::value("the range ends before it starts"),
    )
}

impl Context {
    /// Draws from `arrays`, or else from the context's own.
    #[inline]
    pub(super) fn draw(
        &mut self,
        arrays: Option<&Arrays>,
        mode: Mode,
        elements: Elements<'_>,
    ) -> GlResult {
        if self.state.may_alias_attributes() {
            self.draw_with_aliases(arrays, |cx, arrays| {
                cx.draw_as_given(arrays, mode, elements)
            })
        } else {
            self.draw_as_given(arrays, mode, elements)
        }
    }

    #[inline]
    fn draw_as_given(
        &mut self,
        arrays: Option<&Arrays>,
        mode: Mode,
        elements: Elements<'_>,
    ) -> GlResult {
        // A list records a draw between Begin and End like any other, so only here is that an
        // error.
        self.outside_begin_end()?;
        if self.state.feedback.is_active() {
            return self.record_draw(arrays, mode, elements);
        }
        let changes = self.state.take_changes();
        let draw = ArrayDraw {
            mode,
            arrays: arrays.unwrap_or(&self.state.vertex_arrays.arrays),
            elements,
            memory: &self.memory,
        };
        self.renderer.draw_arrays(&self.state, changes, draw)
    }

    /// A draw in feedback or selection.
    #[inline(never)]
    fn record_draw(
        &mut self,
        arrays: Option<&Arrays>,
        mode: Mode,
        elements: Elements<'_>,
    ) -> GlResult {
        let checkpoint = self.state.feedback.checkpoint();
        let mut pieces = mode.pieces(elements.count(), RECORDED_AT_ONCE);
        let result = pieces.try_for_each(|piece| {
            let changes = self.state.take_changes();
            let draw = ArrayDraw {
                mode,
                arrays: arrays.unwrap_or(&self.state.vertex_arrays.arrays),
                elements: part_of(&elements, piece),
                memory: &self.memory,
            };
            let transformed = self.renderer.transform_arrays(&self.state, changes, draw)?;
            Recorder::new(&mut self.state).record(mode, transformed);
            self.deliver_feedback();
            Ok(())
        });
        result.inspect_err(|_| self.state.feedback.roll_back(checkpoint))
    }

    pub(super) fn deliver_feedback(&mut self) {
        // A save state has to hold all that the mode has made.
        if !self.shared.lists.is_saveable {
            self.state.feedback.deliver_early(&self.memory);
        }
    }

    #[inline]
    fn draw_from_element_buffer(
        &mut self,
        mode: Mode,
        bytes: Range<usize>,
        kind: IndexType,
    ) -> GlResult {
        self.outside_begin_end()?;
        let target = BufferTarget::ElementArray;
        if self.state.feedback.is_active() || self.state.may_alias_attributes() {
            // These write to the state, so the buffer cannot be borrowed from that.
            let Some(buffer) = &self.state.buffers[target].clone() else {
                return Ok(());
            };
            return self.draw(
                None,
                mode,
                Elements::Stored {
                    buffer,
                    bytes,
                    kind,
                },
            );
        }
        let changes = self.state.take_changes();
        let elements = match &self.state.buffers[target] {
            Some(buffer) => Elements::Stored {
                buffer,
                bytes,
                kind,
            },
            None => Elements::Sequence(0..0),
        };
        let draw = ArrayDraw {
            mode,
            arrays: &self.state.vertex_arrays.arrays,
            elements,
            memory: &self.memory,
        };
        self.renderer.draw_arrays(&self.state, changes, draw)
    }

    fn fetch_element(&self, index: usize, element: &mut ArrayElement) -> GlResult {
        let arrays = &*self.state.vertex_arrays.arrays;
        if self.state.may_alias_attributes()
            && let Some(replaced) = self.state.with_nv_arrays(arrays)
        {
            return self
                .state
                .fetcher(&self.memory)
                .fetch_element(&replaced, index, element);
        }
        self.state
            .fetcher(&self.memory)
            .fetch_element(arrays, index, element)
    }

    pub fn array_element(&mut self, index: usize) -> GlResult {
        match self.state.vertex_arrays.restart.index_in_effect() {
            Some(restart) if restart as usize == index => self.send(Command::RestartPrimitive {}),
            _ => self.send_element(index),
        }
    }

    fn send_element(&mut self, index: usize) -> GlResult {
        let mut element = ArrayElement::new();
        self.fetch_element(index, &mut element)?;
        for &(attribute, count, value) in &element {
            let influences = Influences {
                values: value,
                count,
            };
            self.send(match attribute {
                Attribute::POSITION => Command::Vertex { position: value },
                Attribute::WEIGHTS => Command::Weights {
                    weights: influences,
                },
                Attribute::MATRIX_INDICES => Command::MatrixIndices {
                    indices: influences,
                },
                _ => Command::Attribute { attribute, value },
            })?;
        }
        Ok(())
    }

    pub(super) fn compile_elements(
        &mut self,
        mode: Mode,
        mut indices: impl Iterator<Item = usize> + Clone,
    ) -> GlResult {
        // An array that cannot be read must leave nothing in the list.
        let mut element = ArrayElement::new();
        indices
            .clone()
            .try_for_each(|index| self.fetch_element(index, &mut element))?;
        self.compile_step(Step::BeginArrays(mode))?;
        let result = indices.try_for_each(|index| self.send_element(index));
        self.compile_step(Step::EndArrays).and(result)
    }

    pub fn draw_arrays(&mut self, mode: Mode, first: i32, count: i32) -> GlResult {
        if !self.state.vertex_arrays.are_plain() {
            return self.draw_arrays_with(mode, first, count, Extras::NONE);
        }
        let sequence = size(first)?..size(first)? + element_count(count)?;
        if self.lists.is_compiling() {
            return self.compile_elements(mode, sequence);
        }
        if sequence.len() <= DRAWN_AT_ONCE || self.state.feedback.is_active() {
            return self.draw(None, mode, Elements::Sequence(sequence));
        }
        let whole = Elements::Sequence(sequence);
        let mut pieces = mode.pieces(whole.count(), DRAWN_AT_ONCE);
        pieces.try_for_each(|piece| self.draw(None, mode, part_of(&whole, piece)))
    }

    pub fn draw_elements(
        &mut self,
        mode: Mode,
        count: i32,
        kind: IndexType,
        indices: Input<'_, u8>,
    ) -> GlResult {
        if !self.state.vertex_arrays.are_plain() {
            return self.draw_elements_with(mode, count, kind, indices, Extras::NONE);
        }
        let length = element_count(count)? * kind.bytes();
        let has_buffer = self.state.buffers[BufferTarget::ElementArray].is_some();
        if has_buffer && !self.memory.swaps() && !self.lists.is_compiling() {
            let start = indices.0.buffer_offset()?;
            return self.draw_from_element_buffer(mode, start..start.saturating_add(length), kind);
        }
        let list = self.read_indices(kind, indices, length)?;
        let result = match self.lists.is_compiling() {
            true => self.compile_elements(mode, list.iter().map(|&index| index as usize)),
            false => self.draw(None, mode, Elements::Listed(&list)),
        };
        self.indices = list;
        result
    }

    /// Returns the context's own vector, which the caller gives back.
    #[inline]
    pub(super) fn read_indices(
        &mut self,
        kind: IndexType,
        indices: Input<'_, u8>,
        length: usize,
    ) -> GlResult<Vec<u32>> {
        let mut list = std::mem::take(&mut self.indices);
        let buffer = self.state.buffers[BufferTarget::ElementArray].as_deref();
        if self.memory.swaps() {
            let fetcher = self.state.fetcher(&self.memory);
            fetcher.read_swapped_indices(buffer, kind, indices, length, &mut list)?;
        } else if let Some(buffer) = buffer {
            let start = indices.0.buffer_offset()?;
            let bytes = start..start.saturating_add(length);
            read_stored_indices(&self.state.implementation, buffer, bytes, kind, &mut list)?;
        } else {
            kind.widen(&indices.read(&self.memory, length)?, &mut list);
        }
        Ok(list)
    }

    /// All counts are checked first, so that an error draws nothing.
    pub(super) fn read_counts(&self, counts: Input<'_, i32>, draws: i32) -> GlResult<Vec<i32>> {
        let counts = self.memory.read_vec(counts, draws)?;
        counts
            .iter()
            .try_for_each(|&count| element_count(count).map(drop))?;
        Ok(counts)
    }

    pub fn multi_draw_arrays(
        &mut self,
        mode: Mode,
        firsts: Input<'_, i32>,
        counts: Input<'_, i32>,
        draws: i32,
    ) -> GlResult {
        let counts = self.read_counts(counts, draws)?;
        let firsts = self.memory.read_vec(firsts, draws)?;
        firsts.iter().try_for_each(|&first| size(first).map(drop))?;
        firsts
            .into_iter()
            .zip(counts)
            .try_for_each(|(first, count)| self.draw_arrays(mode, first, count))
    }

    pub fn multi_draw_elements(
        &mut self,
        mode: Mode,
        counts: Input<'_, i32>,
        kind: IndexType,
        pointers: Input<'_, Address>,
        draws: i32,
    ) -> GlResult {
        let counts = self.read_counts(counts, draws)?;
        let pointers = self.memory.read_addresses(pointers, draws)?;
        let mut draws = counts.into_iter().zip(pointers);
        draws.try_for_each(|(count, pointer)| self.draw_elements(mode, count, kind, pointer.into()))
    }
}
