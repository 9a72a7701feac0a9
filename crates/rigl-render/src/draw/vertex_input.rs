//! Describes a draw's arrays so that the device can fetch them as they are.

use std::{ops::Range, sync::Arc};

use glam::Vec4;
use rigl_hal::{Component, VertexAttribute, VertexFormat};
use rigl_shader::{Attribute, Attributes};
use rigl_state::vertex::{Array, ArrayFormat, ArrayType, Arrays, Fetcher};

use super::Drawing;
use crate::own_draw::vector_format;

/// Vulkan guarantees an attribute's offset up to here.
const MAX_INTERLEAVED_BYTES: i64 = 2048;
/// No component is larger.
const LARGEST_ALIGNMENT: u64 = 4;

/// Where one of the device's vertex streams comes from.
pub struct Source {
    /// The first of the arrays that are interleaved in it.
    pub lead: Attribute,
    /// The bytes of element 0 of them all, from the lead's pointer. `None` if the device lacks the
    /// array's format, so that it has to be converted.
    pub first: Option<Range<i64>>,
}

/// All of an array that its description depends on.
#[derive(PartialEq)]
struct Shape {
    /// Its pointer is only what is left over by the largest alignment.
    format: ArrayFormat,
    is_in_buffer: bool,
}

impl Shape {
    #[inline]
    fn of(array: &Array) -> Self {
        let mut format = array.format;
        format.pointer.0 %= LARGEST_ALIGNMENT;
        Self {
            format,
            is_in_buffer: array.buffer.is_some(),
        }
    }
}

/// What an attribute was described from.
struct Origin {
    attribute: Attribute,
    /// `None` for a constant.
    shape: Option<Shape>,
    /// The lead of the stream that it joined, and how far from that array it lies.
    interleaved: Option<(Attribute, i64)>,
}

/// The rest that a description depends on.
#[derive(Clone, Copy, Default, PartialEq)]
struct Conditions {
    layout: Attributes,
    skinning_units: u8,
    swaps: bool,
}

/// It is kept from draw to draw, since programs change pointers and buffers far more often than
/// formats.
#[derive(Default)]
pub struct VertexInput {
    pub sources: Vec<Source>,
    pub attributes: Vec<VertexAttribute>,
    /// The values of the attributes that have no array. They are a stream after the others.
    pub constants: Vec<Vec4>,
    conditions: Conditions,
    origins: Vec<Origin>,
}

/// Stands for the stream of constants, until its number is known.
const CONSTANTS: u8 = u8::MAX;

/// How far one array lies after another. `None` if they are in different places.
#[inline]
fn distance(from: &Array, to: &Array) -> Option<i64> {
    let is_together = from.buffer.as_ref().map(Arc::as_ptr) == to.buffer.as_ref().map(Arc::as_ptr);
    is_together.then(|| (to.format.pointer.0.wrapping_sub(from.format.pointer.0)).cast_signed())
}

impl VertexInput {
    /// Whether the description holds for these arrays too. If so, it takes the current constants.
    #[inline]
    fn refresh(&mut self, fetcher: Fetcher<'_>, arrays: &Arrays) -> bool {
        let mut constants = self.constants.iter_mut();
        self.origins.iter().all(|origin| {
            let Some(array) = arrays.source(origin.attribute) else {
                let constant = constants.next().filter(|_| origin.shape.is_none());
                return constant
                    .map(|it| *it = fetcher.current[origin.attribute])
                    .is_some();
            };
            origin.shape == Some(Shape::of(array))
                && origin.interleaved.is_none_or(|(lead, known)| {
                    arrays.source(lead).and_then(|it| distance(it, array)) == Some(known)
                })
        })
    }

    /// Interleaved arrays share a stream, so their bytes are copied once and bound once. Returns the
    /// lead of the stream that this one has joined, and its distance from that.
    fn interleave(
        &mut self,
        arrays: &Arrays,
        array: &Array,
        format: VertexFormat,
    ) -> Option<(Attribute, i64)> {
        let step = array.format.step();
        // A stream lies at a multiple of its stride, so every offset then stays aligned.
        let is_aligned = |it: &Array| it.format.pointer.0.is_multiple_of(LARGEST_ALIGNMENT);
        (0..).zip(&mut self.sources).find_map(|(stream, source)| {
            let (lead, first) = (arrays.source(source.lead)?, source.first.as_mut()?);
            let start = distance(lead, array).filter(|it| it.unsigned_abs() < step as u64)?;
            let end = start + array.format.element_bytes() as i64;
            let joined = first.start.min(start)..first.end.max(end);
            let fits = joined.end - joined.start <= MAX_INTERLEAVED_BYTES.min(step as i64);
            if !(fits && lead.format.step() == step && is_aligned(lead) && is_aligned(array)) {
                return None;
            }
            for earlier in self.attributes.iter_mut().filter(|it| it.stream == stream) {
                earlier.offset += (first.start - joined.start) as u16;
            }
            self.attributes.push(VertexAttribute {
                stream,
                offset: (start - joined.start) as u16,
                format,
            });
            *first = joined;
            Some((source.lead, start))
        })
    }

    fn add_source(&mut self, source: Source, format: VertexFormat) {
        self.attributes.push(VertexAttribute {
            stream: self.sources.len() as u8,
            offset: 0,
            format,
        });
        self.sources.push(source);
    }

    fn add_constant(&mut self, value: Vec4, format: VertexFormat) {
        self.attributes.push(VertexAttribute {
            stream: CONSTANTS,
            offset: size_of_val(&*self.constants) as u16,
            format,
        });
        self.constants.push(value);
    }
}

impl Drawing<'_> {
    /// Makes `input` describe the attributes that the vertex shader reads.
    #[inline]
    pub(super) fn describe_arrays(
        &self,
        fetcher: Fetcher<'_>,
        arrays: &Arrays,
        input: &mut VertexInput,
    ) {
        let conditions = Conditions {
            layout: self.stream.bound().layout(),
            skinning_units: self.setup.request.skinning.map_or(4, |it| it.units),
            swaps: fetcher.memory.swaps(),
        };
        if input.conditions != conditions || !input.refresh(fetcher, arrays) {
            input.conditions = conditions;
            self.describe_anew(fetcher, arrays, input);
        }
    }

    #[inline(never)]
    fn describe_anew(&self, fetcher: Fetcher<'_>, arrays: &Arrays, input: &mut VertexInput) {
        input.sources.clear();
        input.attributes.clear();
        input.constants.clear();
        input.origins.clear();
        let units = input.conditions.skinning_units;
        for attribute in input.conditions.layout.iter() {
            let array = arrays.source(attribute);
            let native =
                array.and_then(|it| Some((it, self.native_format(fetcher, attribute, it, units)?)));
            let interleaved = native.and_then(|(it, format)| input.interleave(arrays, it, format));
            if array.is_none() {
                input.add_constant(fetcher.current[attribute], vector_format(attribute));
            } else if interleaved.is_none() {
                let source = Source {
                    lead: attribute,
                    first: native.map(|(it, _)| 0..it.format.element_bytes() as i64),
                };
                input.add_source(source, native.map_or(vector_format(attribute), |it| it.1));
            }
            input.origins.push(Origin {
                attribute,
                shape: array.map(Shape::of),
                interleaved,
            });
        }
        for attribute in &mut input.attributes {
            if attribute.stream == CONSTANTS {
                attribute.stream = input.sources.len() as u8;
            }
        }
    }

    /// The format in which the device reads the array just as GL does, if there is one.
    fn native_format(
        &self,
        fetcher: Fetcher<'_>,
        attribute: Attribute,
        array: &Array,
        skinning_units: u8,
    ) -> Option<VertexFormat> {
        let format = Some(&array.format).filter(|_| !fetcher.is_swapped(array))?;
        let component = match (attribute, format.kind, format.normalized) {
            (Attribute::MATRIX_INDICES, ArrayType::UnsignedByte, _) => Component::Uint8,
            (_, ArrayType::Float, _) => Component::Float32,
            (_, ArrayType::Half | ArrayType::EsHalf, _) => Component::Float16,
            (_, ArrayType::Bgra, _) => Component::Bgra8,
            (_, ArrayType::UnsignedByte, true) => Component::Unorm8,
            (_, ArrayType::UnsignedShort, true) => Component::Unorm16,
            // Wider matrix indices have to be checked, and Vulkan's signed formats map differently.
            _ => return None,
        };
        let is_short = matches!(attribute, Attribute::WEIGHTS | Attribute::MATRIX_INDICES)
            && format.size < skinning_units;
        let capabilities = self.state.limits();
        let step = format.step();
        let is_aligned = (format.pointer.0 as usize | step).is_multiple_of(format.kind.bytes())
            && step.is_multiple_of(capabilities.vertex_stride_alignment as usize);
        let step_fits =
            (format.element_bytes()..=capabilities.max_vertex_stride as usize).contains(&step);
        Some(VertexFormat {
            component,
            count: format.size,
        })
        .filter(|&native| !is_short && is_aligned && step_fits && capabilities.fetches(native))
    }
}
