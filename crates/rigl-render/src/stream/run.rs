//! A *run*: consecutive draws that the device fetches from the same buffers, in the same formats.
//!
//! Each becomes a part of one draw. It may start at another vertex and another index, and have its
//! own textures, modelview, material, bones and program uniforms.

use std::{ops::Range, sync::Arc};

use arrayvec::ArrayVec;
use rigl_hal::{BufferId, Data, Elements, IndexFormat, Topology, VertexAttribute, VertexStream};
use rigl_shader::Attribute;
use rigl_state::{buffer::Buffer, error::GlResult, state::State};

use super::{Geometry, Stream};
use crate::tools::BatchEnd;

/// A run is sent at this size, so that the device gets to work.
const FULL_RUN_ELEMENTS: usize = 1 << 17;
/// More indices from the host are not worth the copy that waiting in a run takes.
const MOST_COPIED_INDEX_BYTES: usize = 8 << 10;

/// A vertex stream of the run's first draw.
struct Source {
    buffer: BufferId,
    offset: u64,
    stride: u32,
    /// Of all that the run reads.
    end: u64,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Indices {
    #[default]
    None,
    Copied(IndexFormat),
    Stored(BufferId, IndexFormat),
}

#[derive(Default)]
pub(super) struct Run {
    /// `None` while no run is open.
    topology: Option<Topology>,
    attributes: Vec<VertexAttribute>,
    sources: Vec<Source>,
    constants: Vec<u8>,
    indices: Indices,
    copied_indices: Vec<u8>,
    /// The elements that all parts lie within. Stored indices count from their buffer's start.
    elements: Range<u32>,
    /// By how many vertices a draw starts before the first one, at most.
    lead: u32,
    drawn: usize,
    /// They own the copies on the device.
    buffers: Vec<Arc<Buffer>>,
}

/// A draw whose vertices are all on the device, but for a last stream of constants.
struct Fetch<'a> {
    geometry: &'a Geometry<'a>,
    streams: &'a [VertexStream<'a>],
    constants: &'a [u8],
    indices: Indices,
}

impl<'a> Fetch<'a> {
    #[inline]
    fn of(geometry: &'a Geometry<'a>) -> Option<Self> {
        let (streams, constants) = match geometry.streams.split_last()? {
            (
                &VertexStream {
                    data: Data::Bytes(constants),
                    stride: 0,
                },
                others,
            ) => (others, constants),
            _ => (geometry.streams, &[][..]),
        };
        let is_stored = |stream: &VertexStream<'_>| matches!(stream.data, Data::Buffer { .. });
        let indices = match geometry.elements {
            Elements::Sequence { .. } => Indices::None,
            Elements::Indexed { data, format, .. } => match data {
                Data::Buffer { id, .. } => Indices::Stored(id, format),
                Data::Bytes(it) if it.len() <= MOST_COPIED_INDEX_BYTES => Indices::Copied(format),
                _ => return None,
            },
        };
        (!streams.is_empty() && streams.iter().all(is_stored)).then_some(Self {
            geometry,
            streams,
            constants,
            indices,
        })
    }

    /// Each stream's buffer, bytes and stride.
    #[inline]
    fn sources(&self) -> impl Iterator<Item = Source> {
        self.streams.iter().filter_map(|stream| match stream.data {
            Data::Buffer { id, offset, bytes } => Some(Source {
                buffer: id,
                offset,
                stride: stream.stride,
                end: offset + bytes,
            }),
            _ => None,
        })
    }
}

impl Run {
    #[inline]
    pub fn is_open(&self) -> bool {
        self.topology.is_some()
    }

    /// By how many vertices a draw starts after the run's first, if it can join the run.
    #[inline]
    fn distance_of(&self, fetch: &Fetch<'_>) -> Option<i32> {
        let is_alike = self.topology == Some(fetch.geometry.topology)
            && self.indices == fetch.indices
            && self.sources.len() == fetch.streams.len()
            && self.attributes == fetch.geometry.attributes
            && self.constants.iter().eq(fetch.constants)
            && self.drawn < FULL_RUN_ELEMENTS;
        if !is_alike {
            return None;
        }
        let mut distance = None;
        for (known, new) in self.sources.iter().zip(fetch.sources()) {
            let bytes = i32::try_from(new.offset.wrapping_sub(known.offset).cast_signed()).ok()?;
            let stride = known.stride.cast_signed();
            let vertices = *distance.get_or_insert(bytes.checked_div(stride)?);
            let is_in_step = vertices.checked_mul(stride) == Some(bytes);
            if known.buffer != new.buffer || known.stride != new.stride || !is_in_step {
                return None;
            }
        }
        distance
    }

    #[inline]
    fn start<'a>(&mut self, fetch: &Fetch<'_>, buffers: impl Iterator<Item = &'a Arc<Buffer>>) {
        self.topology = Some(fetch.geometry.topology);
        self.attributes.extend_from_slice(fetch.geometry.attributes);
        self.sources.extend(fetch.sources());
        self.constants.extend_from_slice(fetch.constants);
        self.indices = fetch.indices;
        self.buffers.extend(buffers.cloned());
    }

    /// Returns the part's first element and base vertex.
    #[inline]
    fn add(&mut self, fetch: &Fetch<'_>, distance: i32) -> (u32, i32) {
        for (known, new) in self.sources.iter_mut().zip(fetch.sources()) {
            known.end = known.end.max(new.end);
        }
        self.lead = self.lead.max(distance.min(0).unsigned_abs());
        let (first, base_vertex) = match fetch.geometry.elements {
            Elements::Sequence { .. } => (0, 0),
            Elements::Indexed {
                data,
                format,
                base_vertex,
                ..
            } => {
                let offset = match data {
                    Data::Buffer { offset, .. } => offset,
                    _ => self.copied_indices.len() as u64,
                };
                if let Data::Bytes(bytes) = data {
                    self.copied_indices.extend_from_slice(bytes);
                }
                ((offset >> format.shift()) as u32, base_vertex)
            }
        };
        let count = fetch.geometry.elements.count();
        self.elements = match self.drawn {
            0 => first..first + count,
            _ => self.elements.start.min(first)..self.elements.end.max(first + count),
        };
        self.drawn += count as usize;
        (first, base_vertex.wrapping_add(distance))
    }

    /// Each from the lowest vertex that a part starts at.
    #[inline]
    fn streams<'a>(&'a self, streams: &mut ArrayVec<VertexStream<'a>, { Attribute::COUNT }>) {
        for source in &self.sources {
            let offset = source.offset - u64::from(self.lead) * u64::from(source.stride);
            let (id, bytes) = (source.buffer, source.end - offset);
            streams.push(VertexStream {
                data: Data::Buffer { id, offset, bytes },
                stride: source.stride,
            });
        }
        if !self.constants.is_empty() {
            streams.push(VertexStream {
                data: Data::Bytes(&self.constants),
                stride: 0,
            });
        }
    }

    #[inline]
    fn elements(&self) -> Elements<'_> {
        let count = self.elements.len() as u32;
        let (data, format) = match self.indices {
            Indices::None => return Elements::Sequence { count },
            Indices::Copied(format) => (Data::Bytes(&self.copied_indices), format),
            Indices::Stored(id, format) => {
                let [offset, bytes] =
                    [self.elements.start, count].map(|it| u64::from(it) << format.shift());
                (Data::Buffer { id, offset, bytes }, format)
            }
        };
        Elements::Indexed {
            data,
            format,
            count,
            base_vertex: 0,
        }
    }

    #[inline]
    fn clear(&mut self) {
        self.topology = None;
        self.attributes.clear();
        self.sources.clear();
        self.constants.clear();
        self.copied_indices.clear();
        self.lead = 0;
        self.drawn = 0;
        self.buffers.clear();
    }
}

impl Stream {
    /// Makes a draw that bypasses the batch. `buffers` are all those whose copies it names.
    #[inline]
    pub fn draw_direct<'a>(
        &mut self,
        state: &State,
        geometry: &Geometry<'_>,
        buffers: impl Iterator<Item = &'a Arc<Buffer>>,
    ) -> GlResult {
        self.listeners.counts.direct_draws += 1;
        let may_join = self.merges_draws() && geometry.instances.is_none();
        let Some(fetch) = Fetch::of(geometry).filter(|_| may_join) else {
            return self.bypass_batch(state)?.draw(geometry);
        };
        let distance = match self.run.distance_of(&fetch) {
            Some(distance) if self.parts.has_room() => distance,
            joined => {
                self.end_batch(joined.map_or(BatchEnd::LargeDraw, |_| BatchEnd::Full))?;
                self.run.start(&fetch, buffers);
                0
            }
        };
        self.send_current_records(state);
        let (first, base_vertex) = self.run.add(&fetch, distance);
        let records = self.records.sent_block().bytes.len() as u32;
        let block_bytes = self.bound.part_block_bytes(records);
        let count = geometry.elements.count();
        self.parts.push(first, count, base_vertex, block_bytes);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn send_run(&mut self, cause: BatchEnd) -> GlResult {
        self.listeners.counts.batch_ends[cause as usize] += 1;
        for part in &mut self.parts.list {
            part.first -= self.run.elements.start;
            part.base_vertex = part.base_vertex.wrapping_add_unsigned(self.run.lead);
        }
        let result = self.draw_run();
        self.run.clear();
        self.parts.clear();
        result
    }

    #[inline]
    fn draw_run(&mut self) -> GlResult {
        self.choose_variants(false)?;
        let (run, _, sender) = self.split_for_sending();
        let Some(topology) = run.topology else {
            return Ok(());
        };
        let mut streams = ArrayVec::new();
        run.streams(&mut streams);
        sender.send(&Geometry {
            topology,
            streams: &streams,
            attributes: &run.attributes,
            elements: run.elements(),
            instances: None,
        })
    }
}
