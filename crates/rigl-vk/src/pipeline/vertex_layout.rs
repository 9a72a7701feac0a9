//! The strides and the attributes of a draw.

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{Draw, GpuResult, VertexAttribute};

use crate::{error::require, format::vertex_format, logical::Logical};

pub(crate) const MAX_ATTRIBUTES: usize = 32;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub strides: ArrayVec<u32, MAX_ATTRIBUTES>,
    pub attributes: ArrayVec<VertexAttribute, MAX_ATTRIBUTES>,
    first_instance_stream: Option<u8>,
}

fn first_instance_stream(draw: &Draw<'_>) -> Option<u8> {
    draw.instances.map(|instances| instances.first_stream)
}

impl VertexLayout {
    pub fn new(device: &Logical, draw: &Draw<'_>) -> GpuResult<Self> {
        let limits = &device.support.limits;
        let count = draw.streams.len().max(draw.attributes.len());
        let most = limits
            .max_vertex_input_attributes
            .min(limits.max_vertex_input_bindings);
        require(
            count <= MAX_ATTRIBUTES.min(most as usize),
            "too many vertex attributes",
        )?;
        let stride_fits = |stride: u32| {
            stride <= limits.max_vertex_input_binding_stride
                && stride.is_multiple_of(device.support.vertex_stride_alignment)
        };
        require(
            draw.streams.iter().all(|it| stride_fits(it.stride)),
            "a stride is too large, or not aligned",
        )?;
        let is_valid = |attribute: &VertexAttribute| {
            usize::from(attribute.stream) < draw.streams.len()
                && u32::from(attribute.offset) <= limits.max_vertex_input_attribute_offset
                && device.formats.fetches(attribute.format)
        };
        require(draw.attributes.iter().all(is_valid), "bad vertex attribute")?;
        Ok(Self {
            strides: draw.streams.iter().map(|stream| stream.stride).collect(),
            attributes: draw.attributes.iter().copied().collect(),
            first_instance_stream: first_instance_stream(draw),
        })
    }

    pub fn matches(&self, draw: &Draw<'_>) -> bool {
        self.attributes[..] == *draw.attributes
            && self.first_instance_stream == first_instance_stream(draw)
            && self
                .strides
                .iter()
                .eq(draw.streams.iter().map(|stream| &stream.stride))
    }

    pub fn bindings(&self) -> impl Iterator<Item = vk::VertexInputBindingDescription> {
        (0..)
            .zip(&self.strides)
            .map(|(binding, &stride)| vk::VertexInputBindingDescription {
                binding,
                stride,
                input_rate: match self.first_instance_stream {
                    Some(first) if binding >= first.into() => vk::VertexInputRate::INSTANCE,
                    _ => vk::VertexInputRate::VERTEX,
                },
            })
    }

    pub fn descriptions(&self) -> impl Iterator<Item = vk::VertexInputAttributeDescription> {
        (0..).zip(&self.attributes).map(|(location, attribute)| {
            vk::VertexInputAttributeDescription {
                location,
                binding: attribute.stream.into(),
                format: vertex_format(attribute.format).unwrap_or_default(),
                offset: attribute.offset.into(),
            }
        })
    }
}
