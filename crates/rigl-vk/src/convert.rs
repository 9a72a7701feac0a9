//! The interface's enums as Vulkan's.

use ash::vk;
use rigl_hal::{
    Aspect, Aspects, BlendEquation, BlendFactor, Channel, ColorOutput, Compare, Filter,
    PolygonMode, Rect, StencilOp, Topology, Wrap,
};

pub(crate) fn compare(compare: Compare) -> vk::CompareOp {
    vk::CompareOp::from_raw(compare as i32)
}

pub(crate) fn stencil_op(op: StencilOp) -> vk::StencilOp {
    match op {
        StencilOp::Keep => vk::StencilOp::KEEP,
        StencilOp::Zero => vk::StencilOp::ZERO,
        StencilOp::Replace => vk::StencilOp::REPLACE,
        StencilOp::Increment => vk::StencilOp::INCREMENT_AND_CLAMP,
        StencilOp::Decrement => vk::StencilOp::DECREMENT_AND_CLAMP,
        StencilOp::Invert => vk::StencilOp::INVERT,
        StencilOp::IncrementWrap => vk::StencilOp::INCREMENT_AND_WRAP,
        StencilOp::DecrementWrap => vk::StencilOp::DECREMENT_AND_WRAP,
    }
}

pub(crate) fn topology(topology: Topology) -> vk::PrimitiveTopology {
    match topology {
        Topology::Points => vk::PrimitiveTopology::POINT_LIST,
        Topology::Lines => vk::PrimitiveTopology::LINE_LIST,
        Topology::LineStrip => vk::PrimitiveTopology::LINE_STRIP,
        Topology::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
        Topology::TriangleStrip => vk::PrimitiveTopology::TRIANGLE_STRIP,
    }
}

pub(crate) fn polygon_mode(mode: PolygonMode) -> vk::PolygonMode {
    match mode {
        PolygonMode::Point => vk::PolygonMode::POINT,
        PolygonMode::Line => vk::PolygonMode::LINE,
        PolygonMode::Fill => vk::PolygonMode::FILL,
    }
}

fn blend_factor(factor: BlendFactor) -> vk::BlendFactor {
    match factor {
        BlendFactor::Zero => vk::BlendFactor::ZERO,
        BlendFactor::One => vk::BlendFactor::ONE,
        BlendFactor::SourceColor => vk::BlendFactor::SRC_COLOR,
        BlendFactor::OneMinusSourceColor => vk::BlendFactor::ONE_MINUS_SRC_COLOR,
        BlendFactor::TargetColor => vk::BlendFactor::DST_COLOR,
        BlendFactor::OneMinusTargetColor => vk::BlendFactor::ONE_MINUS_DST_COLOR,
        BlendFactor::SourceAlpha => vk::BlendFactor::SRC_ALPHA,
        BlendFactor::OneMinusSourceAlpha => vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
        BlendFactor::TargetAlpha => vk::BlendFactor::DST_ALPHA,
        BlendFactor::OneMinusTargetAlpha => vk::BlendFactor::ONE_MINUS_DST_ALPHA,
        BlendFactor::ConstantColor => vk::BlendFactor::CONSTANT_COLOR,
        BlendFactor::OneMinusConstantColor => vk::BlendFactor::ONE_MINUS_CONSTANT_COLOR,
        BlendFactor::ConstantAlpha => vk::BlendFactor::CONSTANT_ALPHA,
        BlendFactor::OneMinusConstantAlpha => vk::BlendFactor::ONE_MINUS_CONSTANT_ALPHA,
        BlendFactor::SourceAlphaSaturate => vk::BlendFactor::SRC_ALPHA_SATURATE,
    }
}

fn blend_equation(equation: BlendEquation) -> (vk::BlendFactor, vk::BlendFactor, vk::BlendOp) {
    let op = match equation.op {
        rigl_hal::BlendOp::Add => vk::BlendOp::ADD,
        rigl_hal::BlendOp::Subtract => vk::BlendOp::SUBTRACT,
        rigl_hal::BlendOp::ReverseSubtract => vk::BlendOp::REVERSE_SUBTRACT,
        rigl_hal::BlendOp::Min => vk::BlendOp::MIN,
        rigl_hal::BlendOp::Max => vk::BlendOp::MAX,
    };
    (
        blend_factor(equation.source),
        blend_factor(equation.target),
        op,
    )
}

pub(crate) fn color_output(output: ColorOutput) -> vk::PipelineColorBlendAttachmentState {
    let mut state = vk::PipelineColorBlendAttachmentState::default().color_write_mask(
        vk::ColorComponentFlags::from_raw(u32::from(output.write_mask & 0xf)),
    );
    if let Some(blend) = output.blend {
        state.blend_enable = vk::TRUE;
        (
            state.src_color_blend_factor,
            state.dst_color_blend_factor,
            state.color_blend_op,
        ) = blend_equation(blend.color);
        (
            state.src_alpha_blend_factor,
            state.dst_alpha_blend_factor,
            state.alpha_blend_op,
        ) = blend_equation(blend.alpha);
    }
    state
}

pub(crate) fn filter(filter: Filter) -> vk::Filter {
    match filter {
        Filter::Nearest => vk::Filter::NEAREST,
        Filter::Linear => vk::Filter::LINEAR,
    }
}

pub(crate) fn wrap(wrap: Wrap) -> vk::SamplerAddressMode {
    match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::MirroredRepeat => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::ClampToEdge => vk::SamplerAddressMode::CLAMP_TO_EDGE,
        Wrap::MirrorClampToEdge => vk::SamplerAddressMode::MIRROR_CLAMP_TO_EDGE,
        Wrap::ClampToBorder => vk::SamplerAddressMode::CLAMP_TO_BORDER,
    }
}

pub(crate) const IDENTITY: [Channel; 4] = Channel::RGBA;

pub(crate) fn swizzle(channels: [Channel; 4]) -> vk::ComponentMapping {
    let [r, g, b, a] = channels.map(|channel| match channel {
        Channel::Red => vk::ComponentSwizzle::R,
        Channel::Green => vk::ComponentSwizzle::G,
        Channel::Blue => vk::ComponentSwizzle::B,
        Channel::Alpha => vk::ComponentSwizzle::A,
        Channel::Zero => vk::ComponentSwizzle::ZERO,
        Channel::One => vk::ComponentSwizzle::ONE,
    });
    vk::ComponentMapping { r, g, b, a }
}

pub(crate) fn aspect(aspect: Aspect) -> Aspects {
    match aspect {
        Aspect::Color => Aspects::COLOR,
        Aspect::Depth => Aspects::DEPTH,
        Aspect::Stencil => Aspects::STENCIL,
    }
}

/// The bits are the same.
pub(crate) fn aspects(aspects: Aspects) -> vk::ImageAspectFlags {
    vk::ImageAspectFlags::from_raw(aspects.bits().into())
}

pub(crate) fn rect(
    Rect {
        offset: [x, y],
        size: [width, height],
    }: Rect,
) -> vk::Rect2D {
    vk::Rect2D {
        offset: vk::Offset2D {
            x: x as i32,
            y: y as i32,
        },
        extent: vk::Extent2D { width, height },
    }
}
