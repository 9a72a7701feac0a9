//! Draws from arrays. The server gets the elements that each one reads.

use std::ops::Range;

use rigl_front::{Memory, gl};
use rigl_state::{
    buffer::BufferTarget,
    decode::decode,
    error::GlError,
    vertex::{Array, IndexType, Mode, element_count, span_of},
};

use super::{Encoded, Encoder, Refused, conversions::render_opcode, read, replies};
use crate::{
    arrays::{ArrayInfo, ArrayName},
    command::Words,
    lengths::count,
    opcode::render,
};

/// Indices that use less than this part of their span are replaced by the vertices that they name.
const SPARSEST_INDICES: usize = 2;

fn refused(error: GlError) -> Refused {
    error.code
}

/// Some bytes of a buffer, or of the program's memory if there is none.
pub fn read_source(
    memory: &dyn Memory,
    buffer: Option<&rigl_state::buffer::Buffer>,
    address: u64,
    bytes: &mut [u8],
) -> Encoded {
    let Some(buffer) = buffer else {
        return read(memory, address, bytes);
    };
    let stored = buffer.read().map_err(refused)?;
    // As on a device, what lies past the end reads as zeros.
    let rest = usize::try_from(address)
        .ok()
        .and_then(|it| stored.get(it..))
        .unwrap_or_default();
    let length = rest.len().min(bytes.len());
    bytes[..length].copy_from_slice(&rest[..length]);
    Ok(())
}

/// The bytes from the first of some elements to the last.
pub fn read_span(memory: &dyn Memory, array: &Array, span: &Range<usize>) -> Encoded<Vec<u8>> {
    let range = array.format.byte_range(span);
    let mut bytes = rigl_state::error::try_zeroed(range.len()).map_err(refused)?;
    let address = array.format.pointer.offset(range.start).0;
    read_source(memory, array.buffer.as_deref(), address, &mut bytes)?;
    Ok(bytes)
}

impl Encoder {
    pub(super) fn draw_arrays(&mut self, words: &Words) -> Encoded<u64> {
        self.draw_sequence(words[0] as u32, words[1] as i32, words[2] as i32)
    }

    pub(super) fn draw_elements(&mut self, words: &Words) -> Encoded<u64> {
        self.draw_indexed(words[0] as u32, words[1] as i32, words[2] as u32, words[3])
    }

    pub(super) fn draw_range_elements(&mut self, words: &Words) -> Encoded<u64> {
        if (words[2] as u32) < words[1] as u32 {
            return Err(gl::INVALID_VALUE);
        }
        self.draw_indexed(words[0] as u32, words[3] as i32, words[4] as u32, words[5])
    }

    pub(super) fn multi_draw_arrays(&mut self, words: &Words) -> Encoded<u64> {
        let [mode, firsts, counts, draws, ..] = *words;
        element_count(draws as i32).map_err(refused)?;
        for offset in (0..).step_by(4).take(count(draws)) {
            self.draw_sequence(
                mode as u32,
                self.read(firsts + offset)?,
                self.read(counts + offset)?,
            )?;
        }
        Ok(0)
    }

    pub(super) fn multi_draw_elements(&mut self, words: &Words) -> Encoded<u64> {
        let [mode, counts, kind, pointers, draws, ..] = *words;
        for index in 0..element_count(draws as i32).map_err(refused)? as u64 {
            let indices = self.read::<usize>(pointers + index * size_of::<usize>() as u64)? as u64;
            self.draw_indexed(
                mode as u32,
                self.read(counts + 4 * index)?,
                kind as u32,
                indices,
            )?;
        }
        Ok(0)
    }

    fn draw_sequence(&mut self, mode: u32, first: i32, vertices: i32) -> Encoded<u64> {
        decode::<_, Mode>(mode).map_err(refused)?;
        let first = usize::try_from(first).map_err(|_| gl::INVALID_VALUE)?;
        let span = first..first + element_count(vertices).map_err(refused)?;
        self.draw_picked(mode, &span, span.clone()).map(|()| 0)
    }

    fn draw_indexed(&mut self, mode: u32, elements: i32, kind: u32, address: u64) -> Encoded<u64> {
        decode::<_, Mode>(mode).map_err(refused)?;
        let kind: IndexType = decode(kind).map_err(refused)?;
        let mut bytes = vec![0; element_count(elements).map_err(refused)? * kind.bytes()];
        let buffer = self.shadow.state().buffers[BufferTarget::ElementArray].as_deref();
        read_source(&*self.memory, buffer, address, &mut bytes)?;
        let mut indices = Vec::new();
        kind.widen(&bytes, &mut indices);

        let span = span_of(&indices);
        if !self.server.takes_all_arrays || indices.len() * SPARSEST_INDICES <= span.len() {
            let picks = indices.iter().map(|&it| it as usize);
            return self.draw_picked(mode, &span, picks).map(|()| 0);
        }
        if !indices.is_empty() {
            self.send_indices(&bytes)?;
            let [start, end] = [span.start, span.end - 1].map(|it| it as u32);
            let kind = rigl_state::decode::GlEnum::to_gl(kind);
            self.start()
                .zeros(8)
                .u32s([mode, start, end, elements as u32, kind]);
            self.append_arrays(&span, span.clone())?;
            self.render(render::DRAW_RANGE_ELEMENTS)?;
        }
        Ok(0)
    }

    /// Draws some of a span's elements, in their order.
    fn draw_picked(
        &mut self,
        mode: u32,
        span: &Range<usize>,
        picks: impl ExactSizeIterator<Item = usize> + Clone,
    ) -> Encoded {
        if picks.len() == 0 {
            return Ok(());
        }
        if !self.server.takes_all_arrays {
            self.encode_named("glBegin", &[mode.into()])?;
            let outcome = picks.clone().try_for_each(|index| self.send_vertex(index));
            return self.encode_named("glEnd", &[]).and(outcome);
        }
        self.start().u32s([mode, 0, picks.len() as u32]);
        self.append_arrays(span, picks)?;
        self.render(render::DRAW_ARRAYS_NEW)
    }

    /// The number of enabled arrays, their descriptions, and then the elements of each.
    fn append_arrays(
        &mut self,
        span: &Range<usize>,
        picks: impl Iterator<Item = usize> + Clone,
    ) -> Encoded {
        let arrays = &self.shadow.state().vertex_arrays.arrays;
        let named = |it| Some((ArrayName::of(it)?, &arrays[it]));
        let mut enabled = Vec::from_iter(arrays.enabled.iter().filter_map(named));
        enabled.retain(|(_, array)| array.format.size > 0);
        self.payload.u32(enabled.len() as u32);
        for &(name, array) in &enabled {
            ArrayInfo::new(name, &array.format).write(&mut self.payload);
        }
        for (_, array) in enabled {
            let bytes = read_span(&*self.memory, array, span)?;
            let (step, length) = (array.format.step(), array.format.element_bytes());
            for index in picks.clone() {
                self.payload
                    .bytes(&bytes[(index - span.start) * step..][..length]);
            }
        }
        Ok(())
    }

    /// The protocol takes indices only from a buffer, so the server keeps one for them.
    fn send_indices(&mut self, bytes: &[u8]) -> Encoded {
        const GEN_BUFFERS: u8 = 187;
        let target = gl::ELEMENT_ARRAY_BUFFER;
        if self.index_buffer.is_none() {
            self.start().u32(1);
            let reply = self.ask(GEN_BUFFERS, &[])?;
            let name = replies::first(replies::split(&reply)?.1, 4)?;
            let name = *self.index_buffer.insert(bytemuck::pod_read_unaligned(name));
            self.encode_named("glBindBufferARB", &[target.into(), name.into()])?;
        }
        let header = self.start().number(8, bytes.len() as u64);
        header.u32s([target, gl::STREAM_DRAW, 0]).bytes(bytes);
        self.render(render_opcode("glBufferDataARB").ok_or(gl::INVALID_OPERATION)?)
    }
}
