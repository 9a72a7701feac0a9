//! Draws that bypass the batch: the device fetches their arrays in the program's own formats.
//!
//! A buffer's bytes come from its copy on the device if it has one, and are otherwise streamed, as
//! a client array's are.

use std::ops::Range;

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{BufferId, Data, IndexFormat, Instances, Owned, Topology, VertexStream};
use rigl_shader::Attribute;
use rigl_state::{
    buffer::{Buffer, BufferBytes},
    current::to_indices,
    error::{GlResult, try_zeroed},
    memory::Address,
    settings::FastPaths,
    vertex::{Array, Column, Elements, Fetcher, IndexType, Mode, Selection, VertexList, span_of},
};

use super::{
    ArrayDraw, Drawing, Scratch, instances::repeat_constants, recent_buffers::ResidentCopies,
    vertex_input::Source,
};
use crate::{
    buffer_cache::{BufferCache, Conversion},
    stream::{Geometry, IndexRules, listed_elements},
};

/// Below this, copying the vertices into the batch costs less than a draw of their own.
pub const FEWEST_ELEMENTS: usize = 256;
/// The same, for a draw that would be alone in its batch.
const FEWEST_LONE_ELEMENTS: usize = 24;
/// Streaming copies the gaps between the elements too. Past this many bytes for each vertex that
/// is drawn, picking the elements out is cheaper.
const MAX_STREAMED_BYTES_PER_VERTEX: usize = 128;

/// Some bytes, as a draw gets them.
enum Located<'a> {
    OnDevice(BufferId, Range<usize>),
    InBuffer(BufferBytes<'a>, Range<usize>),
    InMemory(&'a [u8]),
}

/// Each with its stride.
type LocatedStreams<'a> = ArrayVec<(Located<'a>, usize), { Attribute::COUNT }>;
type LocatedIndices<'a> = (Located<'a>, IndexFormat);

impl Located<'_> {
    #[inline(always)]
    fn data(&self) -> Data<'_> {
        match self {
            Self::OnDevice(id, range) => Data::Buffer {
                id: *id,
                offset: range.start as u64,
                bytes: range.len() as u64,
            },
            Self::InBuffer(contents, range) => Data::Bytes(&contents[range.clone()]),
            Self::InMemory(bytes) => Data::Bytes(bytes),
        }
    }
}

/// Which vertices a draw uses.
struct Extent {
    /// From the lowest element to past the highest.
    span: Range<usize>,
    count: usize,
}

impl Extent {
    fn is_large(&self) -> bool {
        self.count >= FEWEST_ELEMENTS
    }
}

impl Drawing<'_> {
    /// Returns false, having drawn nothing, if the draw has to go through the batch.
    #[inline]
    pub fn draw_direct(&mut self, draw: &ArrayDraw<'_>, scratch: &mut Scratch) -> GlResult<bool> {
        let fewest = if self.stream.expects_lone_draw() {
            FEWEST_LONE_ELEMENTS
        } else {
            FEWEST_ELEMENTS
        };
        if draw.elements.count() < fewest || !self.state.settings().takes(FastPaths::DIRECT_DRAWS) {
            return Ok(false);
        }
        self.try_direct_draw(draw, None, scratch)
    }

    #[inline(never)]
    pub(super) fn try_direct_draw(
        &mut self,
        draw: &ArrayDraw<'_>,
        instances: Option<&VertexList>,
        scratch: &mut Scratch,
    ) -> GlResult<bool> {
        let Some((_, list_topology)) = self.stream.bound().state else {
            return Ok(true);
        };
        let topology = self.native_topology(draw.mode);
        let (span, stored) = self.locate_elements(&draw.elements, topology.is_some(), scratch)?;
        let (Ok(first), false) = (i32::try_from(span.start), span.is_empty()) else {
            return Ok(false);
        };
        let extent = Extent {
            span,
            count: draw.elements.count(),
        };

        let fetcher = self.state.fetcher(draw.memory);
        let recent = &mut scratch.recent_buffers;
        self.describe_arrays(fetcher, draw.arrays, &mut recent.vertex_input);
        let input = &recent.vertex_input;
        let mut located = LocatedStreams::new();
        for source in &input.sources {
            let Some(array) = draw.arrays.source(source.lead) else {
                return Ok(false);
            };
            if !self.locate_source(
                fetcher,
                source,
                array,
                &extent,
                &mut recent.copies,
                &mut located,
            )? {
                return Ok(false);
            }
        }
        let mut streams = ArrayVec::<_, { Attribute::COUNT }>::new();
        for (bytes, stride) in &located {
            streams.push(VertexStream {
                data: bytes.data(),
                stride: *stride as u32,
            });
        }
        let (constants, stride) = match instances {
            None => (&input.constants, 0),
            Some(instances) => {
                let (layout, vectors) =
                    (self.stream.bound().layout(), &mut scratch.vertices.vectors);
                repeat_constants(layout, draw.arrays, &input.constants, instances, vectors)?;
                (&*vectors, size_of_val(&*input.constants) as u32)
            }
        };
        if !constants.is_empty() {
            streams.push(VertexStream {
                data: Data::Bytes(bytemuck::cast_slice(constants)),
                stride,
            });
        }

        let count = extent.count as u32;
        let (topology, elements) = match (topology, &draw.elements, &stored) {
            (Some(topology), Elements::Sequence(_), _) => {
                (topology, rigl_hal::Elements::Sequence { count })
            }
            (Some(topology), Elements::Listed(indices), _) => {
                (topology, listed_elements(indices, -first))
            }
            (Some(topology), _, Some((indices, format))) => {
                let (data, format) = (indices.data(), *format);
                (
                    topology,
                    rigl_hal::Elements::Indexed {
                        data,
                        format,
                        count,
                        base_vertex: -first,
                    },
                )
            }
            _ => {
                let (stored, listed) = (&mut scratch.stored_indices, &mut scratch.listed_indices);
                list_indices(self.stream.index_rules(), draw, stored, listed)?;
                (
                    list_topology,
                    listed_elements(&scratch.listed_indices, -first),
                )
            }
        };
        let geometry = Geometry {
            topology,
            streams: &streams,
            attributes: &input.attributes,
            elements,
            instances: instances.map(|instances| Instances {
                count: instances.count as u32,
                first_stream: located.len() as u8,
            }),
        };
        let index_buffer = match draw.elements {
            Elements::Stored { buffer, .. } => Some(buffer),
            _ => None,
        };
        let buffer_of = |source: &Source| draw.arrays.source(source.lead)?.buffer.as_ref();
        let buffers = input.sources.iter().filter_map(buffer_of);
        self.stream
            .draw_direct(self.state, &geometry, buffers.chain(index_buffer))?;
        Ok(true)
    }

    /// The device's topology for a mode, if it takes the same indices.
    #[inline]
    fn native_topology(&self, mode: Mode) -> Option<Topology> {
        match mode {
            _ if self.stream.index_rules().reorders() => None,
            Mode::Points => Some(Topology::Points),
            Mode::Lines => Some(Topology::Lines),
            Mode::Triangles => Some(Topology::Triangles),
            Mode::TriangleStrip => Some(Topology::TriangleStrip),
            _ => None,
        }
    }

    /// The span of the elements. If they are indices in a buffer that the device can use, also
    /// those.
    #[inline]
    fn locate_elements<'a>(
        &mut self,
        elements: &Elements<'a>,
        has_topology: bool,
        scratch: &mut Scratch,
    ) -> GlResult<(Range<usize>, Option<LocatedIndices<'a>>)> {
        let (buffer, bytes, kind) = match *elements {
            Elements::Sequence(ref span) => return Ok((span.clone(), None)),
            Elements::Listed(indices) => return Ok((span_of(indices), None)),
            Elements::Stored {
                buffer,
                ref bytes,
                kind,
            } => (buffer, bytes, kind),
        };
        let format = match kind {
            _ if !has_topology || bytes.start % kind.bytes() != 0 => None,
            IndexType::U8 => None,
            IndexType::U16 => Some(IndexFormat::U16),
            IndexType::U32 => Some(IndexFormat::U32),
        };
        let recent = &mut scratch.recent_buffers;
        let span = recent.span(buffer, bytes, kind, &mut scratch.stored_indices)?;
        let (Some(span), Some(format)) = (span.clone(), format) else {
            return Ok((span.unwrap_or_default(), None));
        };
        let is_large = elements.count() >= FEWEST_ELEMENTS;
        let copy = recent
            .copies
            .copy_for(self.stream, buffer, bytes, is_large)?;
        Ok((
            span,
            in_buffer(buffer, copy, bytes.clone())?.map(|it| (it, format)),
        ))
    }

    /// Adds the bytes of a stream from the span's first element on. Returns false if the device cannot
    /// have them as they are.
    #[inline]
    fn locate_source<'a>(
        &mut self,
        fetcher: Fetcher<'a>,
        source: &Source,
        array: &'a Array,
        extent: &Extent,
        copies: &mut ResidentCopies,
        streams: &mut LocatedStreams<'a>,
    ) -> GlResult<bool> {
        let Some(first) = &source.first else {
            let id = self.converted_copy(fetcher, source.lead, array, extent)?;
            let bytes = 0..extent.span.len().saturating_mul(size_of::<Vec4>());
            streams.extend(id.map(|id| (Located::OnDevice(id, bytes), size_of::<Vec4>())));
            return Ok(id.is_some());
        };
        let (pointer, step) = (array.format.pointer.0, array.format.step());
        let offset = |from_pointer: i64, element: usize| {
            usize::try_from(pointer.checked_add_signed(from_pointer)?)
                .ok()?
                .checked_add(element.checked_mul(step)?)
        };
        let Some((start, end)) =
            offset(first.start, extent.span.start).zip(offset(first.end, extent.span.end - 1))
        else {
            return Ok(false);
        };
        if let Some(buffer) = &array.buffer
            && let Some(copy) =
                copies.copy_for(self.stream, buffer, &(start..end), extent.is_large())?
        {
            streams.push((Located::OnDevice(copy, start..end), step));
            return Ok(true);
        }

        let is_dense = end - start <= extent.count * MAX_STREAMED_BYTES_PER_VERTEX;
        let located = match &array.buffer {
            Some(buffer) => in_buffer(buffer, None, start..end)?.filter(|_| is_dense),
            None if is_dense && offset(first.start, 0) != Some(0) => fetcher
                .memory
                .borrow(Address(start as u64), end - start)
                .map(Located::InMemory),
            None => None,
        };
        Ok(located.map(|it| streams.push((it, step))).is_some())
    }

    /// The span of an array as vectors on the device, if it is in a buffer that earns that.
    #[inline(never)]
    fn converted_copy(
        &mut self,
        fetcher: Fetcher<'_>,
        attribute: Attribute,
        array: &Array,
        extent: &Extent,
    ) -> GlResult<Option<BufferId>> {
        let (Some(buffer), Ok(pointer)) = (&array.buffer, usize::try_from(array.format.pointer.0))
        else {
            return Ok(None);
        };
        let span = &extent.span;
        let bytes = array.format.byte_range(span);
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
        // The visit may drop conversions that the open run names.
        self.stream.buffer_encoder()?;
        BufferCache::visit(buffer, |contents, cache| {
            let fits = pointer.saturating_add(bytes.end) <= contents.len();
            if !fits || !extent.is_large() || !cache.earns_upload(bytes.len(), true, contents.len())
            {
                return Ok(None);
            }
            cache.converted(conversion, || self.convert(fetcher, attribute, array, span))
        })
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
}

/// Some of a buffer's bytes, in its copy if that has them. `None` if they end past the buffer.
#[inline(always)]
fn in_buffer(
    buffer: &Buffer,
    copy: Option<BufferId>,
    bytes: Range<usize>,
) -> GlResult<Option<Located<'_>>> {
    if let Some(copy) = copy {
        return Ok(Some(Located::OnDevice(copy, bytes)));
    }
    let contents = buffer.read()?;
    Ok((bytes.end <= contents.len()).then(|| Located::InBuffer(contents, bytes)))
}

/// Takes the draw's primitives apart into a list that the device can draw.
fn list_indices(
    rules: IndexRules,
    draw: &ArrayDraw<'_>,
    stored: &mut Vec<u32>,
    listed: &mut Vec<u32>,
) -> GlResult {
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
