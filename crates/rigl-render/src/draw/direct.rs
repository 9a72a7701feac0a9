//! Large draws, which fetch from copies of their buffers on the device.

use std::ops::Range;

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{
    BufferId, Component, Data, IndexFormat, Owned, Topology, VertexAttribute, VertexFormat,
    VertexStream,
};
use rigl_shader::Attribute;
use rigl_state::{
    buffer::Buffer,
    current::to_indices,
    error::{GlResult, try_zeroed},
    settings::FastPaths,
    vertex::{Array, ArrayType, Column, Elements, Fetcher, IndexType, Mode, Selection, span_of},
};

use super::{ArrayDraw, Drawing, Scratch};
use crate::{
    buffer_cache::{BufferCache, Conversion},
    own_draw::vector_format,
    stream::{IndexRules, listed_elements},
};
/// Below this, copying the vertices into the batch costs less than a draw of their own.
pub const FEWEST_ELEMENTS: usize = 256;

#[derive(Default)]
struct VertexInput {
    streams: ArrayVec<VertexStream<'static>, { Attribute::COUNT }>,
    /// Those with no array are in a stream after the others.
    attributes: ArrayVec<VertexAttribute, { Attribute::COUNT }>,
    constants: ArrayVec<Vec4, { Attribute::COUNT }>,
}

fn buffer_data(id: BufferId, offset: usize) -> Data<'static> {
    Data::Buffer {
        id,
        offset: offset as u64,
    }
}

impl Drawing<'_> {
    /// Returns false, having drawn nothing, if the draw has to go through the batch.
    #[inline]
    pub fn draw_direct(&mut self, draw: &ArrayDraw<'_>, scratch: &mut Scratch) -> GlResult<bool> {
        let in_buffer = |attribute| {
            draw.arrays
                .source(attribute)
                .is_none_or(|it| it.buffer.is_some())
        };
        let is_fit = draw.elements.count() >= FEWEST_ELEMENTS
            && self.stream.bound().layout().iter().all(in_buffer)
            && self.state.settings().takes(FastPaths::DIRECT_DRAWS);
        if is_fit {
            self.draw_from_buffers(draw, scratch)
        } else {
            Ok(false)
        }
    }

    #[inline(never)]
    fn draw_from_buffers(&mut self, draw: &ArrayDraw<'_>, scratch: &mut Scratch) -> GlResult<bool> {
        let Some((_, list_topology)) = self.stream.bound().state else {
            return Ok(true);
        };
        let span = span(&draw.elements, &mut scratch.stored_indices)?;
        let Ok(first) = i32::try_from(span.start) else {
            return Ok(false);
        };
        let Some(VertexInput {
            streams,
            attributes,
            constants,
        }) = self.vertex_input(draw, &span)?
        else {
            return Ok(false);
        };
        let constants = VertexStream {
            data: Data::Bytes(bytemuck::cast_slice(&constants)),
            stride: 0,
        };
        let has_constants = attributes.len() > streams.len();
        let streams: ArrayVec<_, { Attribute::COUNT }> = streams
            .into_iter()
            .chain(has_constants.then_some(constants))
            .collect();
        let (topology, elements) = match self.native_elements(draw.mode, &draw.elements, first)? {
            Some(native) => native,
            None => {
                list_indices(self.stream.index_rules(), draw, scratch)?;
                (
                    list_topology,
                    listed_elements(&scratch.listed_indices, -first),
                )
            }
        };
        self.stream
            .bypass_batch(self.state)?
            .draw(topology, &streams, &attributes, elements)?;
        Ok(true)
    }

    /// The elements as they are, if the device can use them so.
    fn native_elements(
        &self,
        mode: Mode,
        elements: &Elements<'_>,
        first: i32,
    ) -> GlResult<Option<(Topology, rigl_hal::Elements<'static>)>> {
        let topology = match mode {
            _ if self.stream.index_rules().provoking_vertex_first => return Ok(None),
            Mode::Points => Topology::Points,
            Mode::Lines => Topology::Lines,
            Mode::Triangles => Topology::Triangles,
            Mode::TriangleStrip => Topology::TriangleStrip,
            _ => return Ok(None),
        };
        let count = elements.count() as u32;
        let native = match elements {
            Elements::Sequence(_) => Some(rigl_hal::Elements::Sequence { count }),
            Elements::Stored {
                buffer,
                bytes,
                kind: kind @ (IndexType::U16 | IndexType::U32),
            } if bytes.start % kind.bytes() == 0 => {
                let format = if *kind == IndexType::U16 {
                    IndexFormat::U16
                } else {
                    IndexFormat::U32
                };
                let data = self
                    .device_copy(buffer, bytes)?
                    .map(|id| buffer_data(id, bytes.start));
                data.map(|data| rigl_hal::Elements::Indexed {
                    data,
                    format,
                    count,
                    base_vertex: -first,
                })
            }
            _ => None,
        };
        Ok(native.map(|elements| (topology, elements)))
    }

    /// The buffer on the device, if it holds these bytes and is worth keeping there.
    fn device_copy(&self, buffer: &Buffer, bytes: &Range<usize>) -> GlResult<Option<BufferId>> {
        BufferCache::visit(buffer, |contents, cache| {
            let usable =
                bytes.end <= contents.len() && cache.is_worth_copying(bytes.len(), contents.len());
            usable
                .then(|| cache.copy(self.stream.device(), contents))
                .transpose()
        })
    }

    /// Each stream starts at the span's first element.
    fn vertex_input(
        &self,
        draw: &ArrayDraw<'_>,
        span: &Range<usize>,
    ) -> GlResult<Option<VertexInput>> {
        let arrays = draw.arrays;
        let fetcher = self.state.fetcher(draw.memory);
        let mut input = VertexInput::default();
        let layout = self.stream.bound().layout();
        let constant_stream = layout
            .iter()
            .filter(|&it| arrays.source(it).is_some())
            .count() as u8;
        for attribute in layout.iter() {
            let Some(array) = arrays.source(attribute) else {
                let offset = size_of_val(&*input.constants) as u16;
                let format = vector_format(attribute);
                input.attributes.push(VertexAttribute {
                    stream: constant_stream,
                    offset,
                    format,
                });
                input.constants.push(self.state.current[attribute]);
                continue;
            };
            let Some((stream, format)) = self.vertex_stream(fetcher, attribute, array, span)?
            else {
                return Ok(None);
            };
            input.attributes.push(VertexAttribute {
                stream: input.streams.len() as u8,
                offset: 0,
                format,
            });
            input.streams.push(stream);
        }
        Ok(Some(input))
    }

    fn vertex_stream(
        &self,
        fetcher: Fetcher<'_>,
        attribute: Attribute,
        array: &Array,
        span: &Range<usize>,
    ) -> GlResult<Option<(VertexStream<'static>, VertexFormat)>> {
        let (Some(buffer), Ok(pointer)) = (&array.buffer, usize::try_from(array.format.pointer.0))
        else {
            return Ok(None);
        };
        let range = array.format.byte_range(span);
        let bytes = pointer.saturating_add(range.start)..pointer.saturating_add(range.end);
        let stream = |data, stride: usize| VertexStream {
            data,
            stride: stride as u32,
        };
        if let Some(format) = self.native_format(fetcher, attribute, array) {
            let copy = self.device_copy(buffer, &bytes)?;
            return Ok(copy.map(|id| {
                (
                    stream(buffer_data(id, bytes.start), array.format.step()),
                    format,
                )
            }));
        }
        let completion = match attribute {
            Attribute::WEIGHTS => [fetcher.weight_sum_unity.into(); 4],
            Attribute::MATRIX_INDICES => to_indices(self.state.current[attribute]).into(),
            _ => [0; 4],
        };
        let conversion = Conversion {
            attribute,
            format: array.format,
            span: span.clone(),
            completion,
        };
        let converted = BufferCache::visit(buffer, |contents, cache| {
            if bytes.end > contents.len() || !cache.is_worth_copying(bytes.len(), contents.len()) {
                return Ok(None);
            }
            cache.converted(conversion, || self.convert(fetcher, attribute, array, span))
        })?;
        Ok(converted.map(|id| {
            (
                stream(buffer_data(id, 0), size_of::<Vec4>()),
                vector_format(attribute),
            )
        }))
    }

    fn convert(
        &self,
        fetcher: Fetcher<'_>,
        attribute: Attribute,
        array: &Array,
        span: &Range<usize>,
    ) -> GlResult<Owned<BufferId>> {
        let mut vectors: Vec<Vec4> = try_zeroed(span.len())?;
        let mut column = Column {
            vectors: &mut vectors,
            step: 1,
        };
        fetcher.fetch(attribute, array, &Selection::all(span.clone()), &mut column)?;
        fetcher.complete_influences(attribute, array.format.size, &mut column);
        Ok(self
            .stream
            .device()
            .create_buffer(bytemuck::cast_slice(&vectors))?)
    }

    /// The format in which the device reads the array just as GL does, if there is one.
    fn native_format(
        &self,
        fetcher: Fetcher<'_>,
        attribute: Attribute,
        array: &Array,
    ) -> Option<VertexFormat> {
        let format = Some(&array.format).filter(|_| !fetcher.is_swapped(array))?;
        let component = match (attribute, format.kind, format.normalized) {
            (Attribute::MATRIX_INDICES, ArrayType::UnsignedByte, _) => Component::Uint8,
            (_, ArrayType::Float, _) => Component::Float32,
            (_, ArrayType::UnsignedByte, true) => Component::Unorm8,
            (_, ArrayType::UnsignedShort, true) => Component::Unorm16,
            // Wider matrix indices have to be checked, and Vulkan's signed formats map differently.
            _ => return None,
        };
        let units = self
            .setup
            .request
            .skinning
            .map_or(4, |skinning| skinning.units);
        let is_short = matches!(attribute, Attribute::WEIGHTS | Attribute::MATRIX_INDICES)
            && format.size < units;
        let capabilities = self.state.limits();
        let step = format.step();
        let is_aligned = (format.pointer.0 as usize | step).is_multiple_of(format.kind.bytes());
        let step_fits =
            (format.element_bytes()..=capabilities.max_vertex_stride as usize).contains(&step);
        Some(VertexFormat {
            component,
            count: format.size,
        })
        .filter(|&native| !is_short && is_aligned && step_fits && capabilities.fetches(native))
    }
}

/// From the lowest element that a draw uses to past the highest.
fn span(elements: &Elements<'_>, stored: &mut Vec<u32>) -> GlResult<Range<usize>> {
    match elements {
        Elements::Sequence(span) => Ok(span.clone()),
        Elements::Listed(indices) => Ok(span_of(indices)),
        Elements::Stored {
            buffer,
            bytes,
            kind,
        } => BufferCache::visit(buffer, |contents, cache| {
            Ok(cache.index_span((bytes.clone(), *kind), || {
                kind.widen(contents.get(bytes.clone()).unwrap_or_default(), stored);
                span_of(stored)
            }))
        }),
    }
}

/// Takes the draw's primitives apart into a list that the device can draw.
fn list_indices(rules: IndexRules, draw: &ArrayDraw<'_>, scratch: &mut Scratch) -> GlResult {
    let Scratch {
        stored_indices: stored,
        listed_indices: listed,
        ..
    } = scratch;
    listed.clear();
    match &draw.elements {
        Elements::Sequence(span) => {
            rules.append(draw.mode, span.len(), |i| (span.start + i) as u32, listed)
        }
        Elements::Listed(indices) => rules.append(draw.mode, indices.len(), |i| indices[i], listed),
        Elements::Stored {
            buffer,
            bytes,
            kind,
        } => {
            kind.widen(
                buffer.read()?.get(bytes.clone()).unwrap_or_default(),
                stored,
            );
            rules.append(draw.mode, stored.len(), |i| stored[i], listed);
        }
    }
    Ok(())
}
