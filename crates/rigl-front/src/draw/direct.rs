//! Large draws, which fetch from copies of their buffers on the device.

use std::ops::Range;

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{
    BufferId, Component, Data, IndexFormat, Owned, Topology, VertexAttribute, VertexFormat,
    VertexStream,
};
use rigl_shader::Attribute;

use super::batch::vector_format;
use crate::{
    Context,
    buffer::{Buffer, derived::Conversion},
    error::{GlResult, try_zeroed},
    settings::FastPaths,
    state::{current::to_indices, enables::Enables},
    vertex::{
        arrays::{Array, ArrayType, Arrays},
        elements::{Elements, IndexType, span_of},
        fetch::{Column, Selection},
        primitive::Mode,
    },
};

/// Below this, copying the vertices into the batch costs less than a draw of their own.
pub(super) const FEWEST_ELEMENTS: usize = 256;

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

impl Elements<'_> {
    fn count(&self) -> usize {
        match self {
            Self::Sequence(span) => span.len(),
            Self::Listed(indices) => indices.len(),
            Self::Stored { bytes, kind, .. } => bytes.len() / kind.bytes(),
        }
    }
}

impl Context {
    /// Returns false, having drawn nothing, if the draw has to go through the batch.
    #[inline]
    pub(super) fn draw_direct(
        &mut self,
        arrays: &Arrays,
        mode: Mode,
        elements: &Elements<'_>,
    ) -> GlResult<bool> {
        let in_buffer = |attribute| {
            arrays
                .source(attribute)
                .is_none_or(|it| it.buffer.is_some())
        };
        let is_fit = elements.count() >= FEWEST_ELEMENTS
            && self.batch_layout().iter().all(in_buffer)
            && self.device.settings.takes(FastPaths::DIRECT_DRAWS);
        if is_fit {
            self.draw_from_buffers(arrays, mode, elements)
        } else {
            Ok(false)
        }
    }

    #[inline(never)]
    fn draw_from_buffers(
        &mut self,
        arrays: &Arrays,
        mode: Mode,
        elements: &Elements<'_>,
    ) -> GlResult<bool> {
        let Some((state, list_topology)) = self.renderer.setup.state else {
            return Ok(true);
        };
        let span = self.span(elements)?;
        let Ok(first) = i32::try_from(span.start) else {
            return Ok(false);
        };
        let Some(VertexInput {
            streams,
            attributes,
            constants,
        }) = self.vertex_input(arrays, &span)?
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

        self.send_current_records()?;
        self.renderer.stats.device_draws += 1;
        if let Some((topology, elements)) = self.native_elements(mode, elements, first)? {
            return self
                .submit(&state, topology, &streams, &attributes, elements)
                .map(|()| true);
        }
        self.list_indices(mode, elements)?;
        let result = self.submit(
            &state,
            list_topology,
            &streams,
            &attributes,
            self.batch_elements(-first),
        );
        self.renderer.batch.indices.clear();
        result.map(|()| true)
    }

    fn span(&mut self, elements: &Elements<'_>) -> GlResult<Range<usize>> {
        Ok(match elements {
            Elements::Sequence(span) => span.clone(),
            Elements::Listed(indices) => span_of(indices),
            Elements::Stored {
                buffer,
                bytes,
                kind,
            } => {
                let (contents, indices) = (buffer.read()?, &mut self.renderer.stored_indices);
                buffer
                    .derived
                    .lock()
                    .index_span((bytes.clone(), *kind), || {
                        kind.widen(contents.get(bytes.clone()).unwrap_or_default(), indices);
                        span_of(indices)
                    })
            }
        })
    }

    /// The elements as they are, if the device can use them so.
    fn native_elements(
        &self,
        mode: Mode,
        elements: &Elements<'_>,
        first: i32,
    ) -> GlResult<Option<(Topology, rigl_hal::Elements<'static>)>> {
        let topology = match mode {
            _ if self.needs_provoking_vertex_first() => return Ok(None),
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
                    .settled_copy(buffer, bytes)?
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

    /// Puts the draw's indices in the empty batch.
    fn list_indices(&mut self, mode: Mode, elements: &Elements<'_>) -> GlResult {
        match elements {
            Elements::Sequence(span) => {
                self.append_indices(mode, span.len(), |i| (span.start + i) as u32)
            }
            Elements::Listed(indices) => self.append_indices(mode, indices.len(), |i| indices[i]),
            Elements::Stored {
                buffer,
                bytes,
                kind,
            } => {
                let mut indices = std::mem::take(&mut self.renderer.stored_indices);
                kind.widen(
                    buffer.read()?.get(bytes.clone()).unwrap_or_default(),
                    &mut indices,
                );
                self.append_indices(mode, indices.len(), |i| indices[i]);
                self.renderer.stored_indices = indices;
            }
        }
        Ok(())
    }

    /// The buffer on the device, if it holds these bytes and is worth keeping there.
    fn settled_copy(&self, buffer: &Buffer, bytes: &Range<usize>) -> GlResult<Option<BufferId>> {
        let (contents, mut derived) = (buffer.read()?, buffer.derived.lock());
        let usable =
            bytes.end <= contents.len() && derived.has_settled(bytes.len(), contents.len());
        usable
            .then(|| derived.copy(&self.device.gpu, &contents))
            .transpose()
    }

    /// Each stream starts at the span's first element.
    fn vertex_input(&self, arrays: &Arrays, span: &Range<usize>) -> GlResult<Option<VertexInput>> {
        let (mut input, layout) = (VertexInput::default(), self.batch_layout());
        let constant_stream = layout
            .iter()
            .filter(|&it| arrays.source(it).is_some())
            .count() as u8;
        for attribute in layout.iter() {
            let Some(array) = arrays.source(attribute) else {
                let (offset, format) = (
                    size_of_val(&*input.constants) as u16,
                    vector_format(attribute),
                );
                input.attributes.push(VertexAttribute {
                    stream: constant_stream,
                    offset,
                    format,
                });
                input.constants.push(self.state.current[attribute]);
                continue;
            };
            let Some((stream, format)) = self.stream(attribute, array, span)? else {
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

    fn stream(
        &self,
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
        if let Some(format) = self.native_format(attribute, array) {
            let copy = self.settled_copy(buffer, &bytes)?;
            return Ok(copy.map(|id| {
                (
                    stream(buffer_data(id, bytes.start), array.format.step()),
                    format,
                )
            }));
        }
        let (contents, mut derived) = (buffer.read()?, buffer.derived.lock());
        if bytes.end > contents.len() || !derived.has_settled(bytes.len(), contents.len()) {
            return Ok(None);
        }
        let completion = match attribute {
            Attribute::WEIGHTS => [self.enabled(Enables::WEIGHT_SUM_UNITY_ARB).into(); 4],
            Attribute::MATRIX_INDICES => to_indices(self.state.current[attribute]).into(),
            _ => [0; 4],
        };
        let conversion = Conversion {
            attribute,
            format: array.format,
            span: span.clone(),
            completion,
        };
        let converted = derived.converted(conversion, || self.convert(attribute, array, span))?;
        Ok(converted.map(|id| {
            (
                stream(buffer_data(id, 0), size_of::<Vec4>()),
                vector_format(attribute),
            )
        }))
    }

    fn convert(
        &self,
        attribute: Attribute,
        array: &Array,
        span: &Range<usize>,
    ) -> GlResult<Owned<BufferId>> {
        let mut vectors: Vec<Vec4> = try_zeroed(span.len())?;
        let mut column = Column {
            vectors: &mut vectors,
            step: 1,
        };
        self.fetch(attribute, array, &Selection::all(span.clone()), &mut column)?;
        self.complete_influences(attribute, array.format.size, &mut column);
        let gpu = &self.device.gpu;
        Ok(Owned::new(
            gpu,
            gpu.create_buffer(bytemuck::cast_slice(&vectors))?,
        ))
    }

    /// The format in which the device reads the array just as GL does, if there is one.
    fn native_format(&self, attribute: Attribute, array: &Array) -> Option<VertexFormat> {
        let format = Some(&array.format).filter(|_| !self.is_swapped(array))?;
        let component = match (attribute, format.kind, format.normalized) {
            (Attribute::MATRIX_INDICES, ArrayType::UnsignedByte, _) => Component::Uint8,
            (_, ArrayType::Float, _) => Component::Float32,
            (_, ArrayType::UnsignedByte, true) => Component::Unorm8,
            (_, ArrayType::UnsignedShort, true) => Component::Unorm16,
            // Wider matrix indices have to be checked, and Vulkan's signed formats map differently.
            _ => return None,
        };
        let units = self
            .renderer
            .request
            .blending
            .map_or(4, |blending| blending.units);
        let is_short = matches!(attribute, Attribute::WEIGHTS | Attribute::MATRIX_INDICES)
            && format.size < units;
        let (capabilities, step) = (self.capabilities(), format.step());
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
