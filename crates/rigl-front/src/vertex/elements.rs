//! The commands that draw from arrays (2.8).

use std::{ops::Range, sync::Arc};

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_shader::Attribute;

use super::{
    fetch::{Column, Selection},
    immediate::Influences,
    primitive::Mode,
};
use crate::{
    Address, Context, Input,
    buffer::{Buffer, BufferTarget},
    decode::{gl_enum, size},
    entry::Command,
    error::{GlError, GlResult, require},
    limits::MAX_DRAW_ELEMENTS,
};

gl_enum!(pub(crate) enum IndexType "index type" {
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
pub(crate) enum Elements<'a> {
    Sequence(Range<usize>),
    Listed(&'a [u32]),
    /// Indices in a buffer, which has these bytes.
    Stored {
        buffer: &'a Buffer,
        bytes: Range<usize>,
        kind: IndexType,
    },
}

/// From the lowest index to past the highest.
pub(crate) fn span_of(indices: &[u32]) -> Range<usize> {
    let (low, high) = indices
        .iter()
        .fold((u32::MAX, 0), |(l, h), &i| (l.min(i), h.max(i)));
    low as usize..(high as usize).saturating_add(1)
}

type Element = ArrayVec<(Attribute, u8, Vec4), { Attribute::COUNT }>;

fn element_count(count: i32) -> GlResult<usize> {
    let count = size(count)?;
    require(
        count <= MAX_DRAW_ELEMENTS,
        GlError::out_of_memory("a draw has at most 2^24 vertices"),
    )?;
    Ok(count)
}

impl Context {
    /// Runs a command that stands for part of another, or adds it to the open list.
    #[inline]
    pub(crate) fn send(&mut self, command: Command) -> GlResult {
        if self.lists.is_compiling() {
            self.compile(Ok(command), true)
        } else {
            command.execute(self)
        }
    }

    /// Each enabled array's attribute, size and value, with the position last.
    fn fetch_element(&self, index: usize, element: &mut Element) -> GlResult {
        let arrays = &self.state.arrays;
        let is_position =
            |it: &Attribute| [Attribute::POSITION, Attribute::generic(0)].contains(it);
        let selection = Selection::all(index..index.saturating_add(1));
        element.clear();
        for attribute in arrays
            .enabled
            .iter()
            .filter(|it| !is_position(it))
            .chain([Attribute::POSITION])
        {
            let Some(array) = arrays.source(attribute) else {
                continue;
            };
            let mut fetched = [Vec4::ZERO];
            self.fetch(
                attribute,
                array,
                &selection,
                &mut Column {
                    vectors: &mut fetched,
                    step: 1,
                },
            )?;
            element.push((attribute, array.format.size, fetched[0]));
        }
        Ok(())
    }

    pub(crate) fn array_element(&mut self, index: usize) -> GlResult {
        let mut element = Element::new();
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

    /// A list holds the vertices that the arrays have when it is compiled (5.4).
    fn compile_elements(
        &mut self,
        mode: Mode,
        mut indices: impl Iterator<Item = usize> + Clone,
    ) -> GlResult {
        // An array that cannot be read must leave nothing in the list.
        let mut element = Element::new();
        indices
            .clone()
            .try_for_each(|index| self.fetch_element(index, &mut element))?;
        self.send(Command::Begin { mode })?;
        let result = indices.try_for_each(|index| self.array_element(index));
        self.send(Command::End {}).and(result)
    }

    /// A list records a draw between Begin and End like any other, so only here is that an error.
    fn draw_enabled_arrays(&mut self, mode: Mode, elements: Elements<'_>) -> GlResult {
        self.outside_begin_end()?;
        self.draw_from_arrays(&Arc::clone(&self.state.arrays), mode, elements)
    }

    pub(crate) fn draw_arrays(&mut self, mode: Mode, first: i32, count: i32) -> GlResult {
        let sequence = size(first)?..size(first)? + element_count(count)?;
        if self.lists.is_compiling() {
            return self.compile_elements(mode, sequence);
        }
        self.draw_enabled_arrays(mode, Elements::Sequence(sequence))
    }

    pub(crate) fn draw_elements(
        &mut self,
        mode: Mode,
        count: i32,
        kind: IndexType,
        indices: Input<'_, u8>,
    ) -> GlResult {
        let length = element_count(count)? * kind.bytes();
        let mut list = std::mem::take(&mut self.renderer.client_indices);
        if self.memory.swaps() {
            self.read_swapped_indices(kind, indices, length, &mut list)?;
        } else if let Some(buffer) = self.state.buffers[BufferTarget::ElementArray].clone() {
            let start = indices.0.buffer_offset()?;
            let bytes = start..start.saturating_add(length);
            if bytes.end > buffer.read()?.len() {
                // GL names no error for this, and leaves the result undefined.
                self.warn("a draw's indices end past their buffer, so it is skipped");
                return Ok(());
            }
            if !self.lists.is_compiling() {
                self.renderer.client_indices = list;
                return self.draw_enabled_arrays(
                    mode,
                    Elements::Stored {
                        buffer: &buffer,
                        bytes,
                        kind,
                    },
                );
            }
            kind.widen(buffer.read()?.get(bytes).unwrap_or_default(), &mut list);
        } else {
            kind.widen(&indices.read(&self.memory, length)?, &mut list);
        }
        let result = match self.lists.is_compiling() {
            true => self.compile_elements(mode, list.iter().map(|&index| index as usize)),
            false => self.draw_enabled_arrays(mode, Elements::Listed(&list)),
        };
        self.renderer.client_indices = list;
        result
    }

    /// The range is only a hint, and programs get it wrong.
    pub(crate) fn draw_range_elements(
        &mut self,
        mode: Mode,
        [start, end]: [u32; 2],
        count: i32,
        kind: IndexType,
        indices: Input<'_, u8>,
    ) -> GlResult {
        require(
            start <= end,
            GlError::value("the range ends before it starts"),
        )?;
        self.draw_elements(mode, count, kind, indices)
    }

    /// All counts are checked first, so that an error draws nothing.
    fn read_counts(&self, counts: Input<'_, i32>, draws: i32) -> GlResult<Vec<i32>> {
        let counts = self.read_vec(counts, draws)?;
        counts
            .iter()
            .try_for_each(|&count| element_count(count).map(drop))?;
        Ok(counts)
    }

    pub(crate) fn multi_draw_arrays(
        &mut self,
        mode: Mode,
        firsts: Input<'_, i32>,
        counts: Input<'_, i32>,
        draws: i32,
    ) -> GlResult {
        let (counts, firsts) = (
            self.read_counts(counts, draws)?,
            self.read_vec(firsts, draws)?,
        );
        firsts.iter().try_for_each(|&first| size(first).map(drop))?;
        firsts
            .into_iter()
            .zip(counts)
            .try_for_each(|(first, count)| self.draw_arrays(mode, first, count))
    }

    pub(crate) fn multi_draw_elements(
        &mut self,
        mode: Mode,
        counts: Input<'_, i32>,
        kind: IndexType,
        pointers: Input<'_, Address>,
        draws: i32,
    ) -> GlResult {
        let (counts, pointers) = (
            self.read_counts(counts, draws)?,
            self.read_addresses(pointers, draws)?,
        );
        let mut draws = counts.into_iter().zip(pointers);
        draws.try_for_each(|(count, pointer)| self.draw_elements(mode, count, kind, pointer.into()))
    }
}
