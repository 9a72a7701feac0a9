//! Describes a draw's arrays so that the device can fetch them as they are.

use std::{ops::Range, sync::Arc};

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{Component, VertexAttribute, VertexFormat};
use rigl_shader::Attribute;
use rigl_state::vertex::{Array, ArrayType, Arrays, Fetcher};

use super::Drawing;
use crate::own_draw::vector_format;

/// Vulkan guarantees an attribute's offset up to here.
const MAX_INTERLEAVED_BYTES: u64 = 2048;

/// Where one of the device's vertex streams comes from.
pub enum Source<'a> {
    /// Arrays that are interleaved with this one. `first` are the bytes of element 0 of them all.
    Native { array: &'a Array, first: Range<u64> },
    /// An array whose format the device lacks.
    Converted {
        attribute: Attribute,
        array: &'a Array,
    },
}

#[derive(Default)]
pub struct VertexInput<'a> {
    pub sources: ArrayVec<Source<'a>, { Attribute::COUNT }>,
    pub attributes: ArrayVec<VertexAttribute, { Attribute::COUNT }>,
    /// The values of the attributes that have no array. They are a stream after the others.
    pub constants: ArrayVec<Vec4, { Attribute::COUNT }>,
}

/// Stands for the stream of constants, until its number is known.
const CONSTANTS: u8 = u8::MAX;

impl<'a> VertexInput<'a> {
    /// Interleaved arrays share a stream, so their bytes are copied once and bound once.
    #[inline]
    fn add_native(&mut self, array: &'a Array, format: VertexFormat) {
        let start = array.format.pointer.0;
        let own = start..start.saturating_add(array.format.element_bytes() as u64);
        let step = array.format.step();
        for (stream, source) in (0..).zip(&mut self.sources) {
            let Source::Native {
                array: other,
                first,
            } = source
            else {
                continue;
            };
            let joined = first.start.min(own.start)..first.end.max(own.end);
            let is_interleaved = other.format.step() == step
                && other.buffer.as_ref().map(Arc::as_ptr) == array.buffer.as_ref().map(Arc::as_ptr)
                && joined.end - joined.start <= MAX_INTERLEAVED_BYTES.min(step as u64)
                // A stream lies at a multiple of its stride, so every offset then stays aligned.
                && (first.start | own.start).is_multiple_of(4);
            if is_interleaved {
                let moved_by = (first.start - joined.start) as u16;
                for earlier in self.attributes.iter_mut().filter(|it| it.stream == stream) {
                    earlier.offset += moved_by;
                }
                let offset = (own.start - joined.start) as u16;
                *first = joined;
                return self.attributes.push(VertexAttribute {
                    stream,
                    offset,
                    format,
                });
            }
        }
        self.add_source(Source::Native { array, first: own }, format);
    }

    #[inline]
    fn add_source(&mut self, source: Source<'a>, format: VertexFormat) {
        let stream = self.sources.len() as u8;
        self.attributes.push(VertexAttribute {
            stream,
            offset: 0,
            format,
        });
        self.sources.push(source);
    }

    #[inline]
    fn add_constant(&mut self, value: Vec4, format: VertexFormat) {
        let offset = size_of_val(&*self.constants) as u16;
        self.attributes.push(VertexAttribute {
            stream: CONSTANTS,
            offset,
            format,
        });
        self.constants.push(value);
    }
}

impl Drawing<'_> {
    /// Fills `input` with the attributes that the vertex shader reads.
    #[inline]
    pub(super) fn describe_arrays<'a>(
        &self,
        fetcher: Fetcher<'_>,
        arrays: &'a Arrays,
        input: &mut VertexInput<'a>,
    ) {
        for attribute in self.stream.bound().layout().iter() {
            let Some(array) = arrays.source(attribute) else {
                input.add_constant(self.state.current[attribute], vector_format(attribute));
                continue;
            };
            match self.native_format(fetcher, attribute, array) {
                Some(format) => input.add_native(array, format),
                None => input.add_source(
                    Source::Converted { attribute, array },
                    vector_format(attribute),
                ),
            }
        }
        for constant in input
            .attributes
            .iter_mut()
            .filter(|it| it.stream == CONSTANTS)
        {
            constant.stream = input.sources.len() as u8;
        }
    }

    /// The format in which the device reads the array just as GL does, if there is one.
    #[inline]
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
