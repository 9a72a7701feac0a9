//! Binds a draw's vertices and indices.
//!
//! Binding a buffer costs a driver more than a draw does. So a buffer is bound from its start where
//! possible, and the draws that share it differ only in their first vertex and first index.

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{Data, Draw, Elements, GpuResult, IndexFormat, Part};

use crate::{error::require, pipeline::MAX_ATTRIBUTES, ring::Place, stream::Stream};

const MAX_KEPT_CONSTANT_BYTES: usize = 128;

#[derive(Default)]
pub(crate) struct BoundGeometry {
    streams: [Place; MAX_ATTRIBUTES],
    indices: Option<(vk::Buffer, IndexFormat)>,
    /// The last stream of constants, and where it lies. Most draws have the same.
    constants: Option<(ArrayVec<u8, MAX_KEPT_CONSTANT_BYTES>, Place)>,
}

/// Where a draw's elements start in what is bound.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    Sequence { vertex: u32 },
    Indexed { index: u32, base_vertex: i32 },
}

impl Start {
    /// Where one of the draw's parts starts.
    #[inline]
    pub fn of(self, part: &Part) -> Self {
        match self {
            Self::Sequence { vertex } => Self::Sequence {
                vertex: (vertex.wrapping_add(part.first)).wrapping_add_signed(part.base_vertex),
            },
            Self::Indexed { index, base_vertex } => Self::Indexed {
                index: index + part.first,
                base_vertex: base_vertex.wrapping_add(part.base_vertex),
            },
        }
    }
}

impl Stream {
    /// The pipeline has been bound, which has checked the number of streams and their strides.
    #[inline]
    pub fn bind_geometry(&mut self, draw: &Draw<'_>) -> GpuResult<Start> {
        let skipped = self.bind_streams(draw)?;
        Ok(match draw.elements {
            Elements::Sequence { .. } => Start::Sequence { vertex: skipped },
            Elements::Indexed {
                data,
                format,
                count,
                base_vertex,
            } => Start::Indexed {
                index: self.bind_indices(data, format, count)?,
                base_vertex: base_vertex.wrapping_add_unsigned(skipped),
            },
        })
    }

    /// Where the device finds `data`, which has at least `least_bytes`. Bytes from the host go to a
    /// multiple of `stride`, if there is one.
    #[inline]
    fn place(&mut self, data: Data<'_>, least_bytes: u64, stride: Option<u32>) -> GpuResult<Place> {
        let from_host = match data {
            Data::Bytes(bytes) => bytes,
            Data::Shared(shared) => shared.bytes(),
            Data::Buffer { id, offset, bytes } => {
                let buffer = self.buffers.get(id)?;
                let end = offset.saturating_add(bytes.max(1));
                let fits = bytes >= least_bytes && end <= buffer.storage.size as u64;
                require(fits, "the draw reaches past its buffer")?;
                buffer.note_read(self.passes_opened, offset..end);
                return Ok(Place {
                    buffer: buffer.storage.raw(),
                    offset,
                });
            }
        };
        require(
            from_host.len() as u64 >= least_bytes,
            "the draw reaches past its data",
        )?;
        match stride {
            Some(stride) => self.open.data.push_array(from_host, stride),
            None => self.open.data.push(from_host),
        }
    }

    #[inline]
    fn place_constants(&mut self, constants: &[u8]) -> GpuResult<Place> {
        match &self.bound.geometry.constants {
            Some((known, place)) if known[..] == *constants => Ok(*place),
            _ => {
                let place = self.open.data.push(constants)?;
                self.bound.geometry.constants = constants.try_into().ok().map(|kept| (kept, place));
                Ok(place)
            }
        }
    }

    /// Returns how many vertices lie in the bound buffers before the draw's first.
    #[inline]
    fn bind_streams(&mut self, draw: &Draw<'_>) -> GpuResult<u32> {
        let streams = draw.streams;
        // A first vertex applies to all streams but those of constants and of instances.
        let advancing = streams.iter().filter(|stream| stream.stride != 0).count();
        let can_skip = advancing == 1 && draw.instances.is_none();
        let mut skipped = 0;
        let mut has_changed = false;
        for (index, stream) in streams.iter().enumerate() {
            let stride = Some(stream.stride).filter(|&stride| stride != 0 && can_skip);
            let placed = match (stream.data, stream.stride) {
                (Data::Bytes(constants), 0) => self.place_constants(constants),
                (data, _) => self.place(data, 0, stride),
            };
            // The earlier streams have been noted, but not bound.
            let mut place =
                placed.inspect_err(|_| self.bound.geometry = BoundGeometry::default())?;
            if let Some((stride, offset)) = stride.zip(u32::try_from(place.offset).ok()) {
                skipped = offset / stride;
                place.offset = (offset % stride).into();
            }
            has_changed |=
                std::mem::replace(&mut self.bound.geometry.streams[index], place) != place;
        }
        if has_changed {
            self.record_streams(streams.len());
        }
        Ok(skipped)
    }

    fn record_streams(&self, count: usize) {
        let places = &self.bound.geometry.streams[..count];
        let buffers: ArrayVec<_, MAX_ATTRIBUTES> = places.iter().map(|it| it.buffer).collect();
        let offsets: ArrayVec<_, MAX_ATTRIBUTES> = places.iter().map(|it| it.offset).collect();
        let commands = self.open.commands.pass;
        // SAFETY: the buffer is recording, and each offset lies within its vertex buffer.
        unsafe {
            self.device
                .raw
                .cmd_bind_vertex_buffers(commands, 0, &buffers, &offsets)
        };
    }

    /// Returns the first index.
    #[inline]
    fn bind_indices(&mut self, data: Data<'_>, format: IndexFormat, count: u32) -> GpuResult<u32> {
        let index_type = match format {
            IndexFormat::U16 => vk::IndexType::UINT16,
            IndexFormat::U32 => vk::IndexType::UINT32,
        };
        let shift = format.shift();
        let Place { buffer, offset } = self.place(data, u64::from(count) << shift, None)?;
        require(
            offset.trailing_zeros() >= shift,
            "the indices are not aligned",
        )?;
        if self.bound.geometry.indices.replace((buffer, format)) != Some((buffer, format)) {
            let commands = self.open.commands.pass;
            // SAFETY: the buffer is recording, and the other is an index buffer.
            unsafe {
                self.device
                    .raw
                    .cmd_bind_index_buffer(commands, buffer, 0, index_type)
            };
        }
        Ok((offset >> shift) as u32)
    }
}
