//! The device's limits, in the interface's terms.

use ash::vk;
use rigl_hal::{Capabilities, Format, MAX_COLOR_TARGETS, PartIndexing};

use crate::{Features, logical::Logical, pipeline::MAX_ATTRIBUTES};

pub(crate) fn capabilities(device: &Logical, name: &str) -> Capabilities {
    let limits = &device.support.limits;
    let or_one = |feature, limit| if device.has(feature) { limit } else { 1.0 };
    let max_viewport_size = limits
        .max_viewport_dimensions
        .into_iter()
        .min()
        .unwrap_or_default();
    let max_target_size = max_viewport_size
        .min(limits.max_framebuffer_width)
        .min(limits.max_framebuffer_height);
    let varying_components = limits
        .max_vertex_output_components
        .min(limits.max_fragment_input_components);
    Capabilities {
        device_name: name.to_owned(),
        max_image_size: limits.max_image_dimension2_d.min(max_target_size),
        max_image_size_3d: limits.max_image_dimension3_d.min(max_target_size),
        max_image_size_cube: limits.max_image_dimension_cube.min(max_target_size),
        max_viewport_size,
        max_color_targets: color_targets(device) as u32,
        independent_blend: device.has(Features::INDEPENDENT_BLEND),
        // A sample mask has one word.
        sample_counts: sample_counts(device).as_raw() & 0x3f,
        max_anisotropy: or_one(Features::ANISOTROPY, limits.max_sampler_anisotropy),
        max_lod_bias: limits.max_sampler_lod_bias,
        max_point_size: or_one(Features::LARGE_POINTS, limits.point_size_range[1]),
        max_line_width: or_one(Features::WIDE_LINES, limits.line_width_range[1]),
        subpixel_bits: limits.sub_pixel_precision_bits,
        max_vertex_attributes: (limits.max_vertex_input_attributes)
            .min(limits.max_vertex_input_bindings)
            .min(MAX_ATTRIBUTES as u32),
        max_vertex_stride: limits.max_vertex_input_binding_stride,
        vertex_stride_alignment: device.support.vertex_stride_alignment,
        max_varyings: varying_components / 4,
        max_stage_textures: limits
            .max_per_stage_descriptor_samplers
            .min(limits.max_per_stage_descriptor_sampled_images),
        vertex_formats: device.formats.vertices,
        provoking_vertex_last: device.has(Features::PROVOKING_VERTEX),
        line_stipple: device.support.bresenham_lines[1],
        logic_op: device.has(Features::LOGIC_OP),
        polygon_modes: device.has(Features::POLYGON_MODES),
        // That one takes them from each edge's own.
        flat_outlines: !name.starts_with("SwiftShader"),
        clip_distances: device.has(Features::CLIP_DISTANCES),
        depth_clamp: device.has(Features::DEPTH_CLAMP),
        depth_bounds: device.has(Features::DEPTH_BOUNDS),
        mirror_clamp: device.has(Features::MIRROR_CLAMP),
        paired_loads: device.has(Features::PAIRED_LOADS),
        compiles_ahead: device.has(Features::PIPELINE_LIBRARIES),
        float_depth: device.formats.get(Format::DepthStencil).raw == vk::Format::D32_SFLOAT_S8_UINT,
        demotes: device.has(Features::DEMOTE),
        part_indexing: match device.has(Features::DESCRIPTOR_INDEXING) {
            true if device.has(Features::GRADUAL_INDEXING) => PartIndexing::Gradual,
            true => PartIndexing::AtOnce,
            false => PartIndexing::Never,
        },
        multi_draw: device.has(Features::MULTI_DRAW),
        compact_formats: Format::ALL
            .into_iter()
            .filter(|&it| is_compact(device, it))
            .collect(),
        unfiltered_formats: Format::ALL
            .into_iter()
            .filter(|&it| !device.formats.get(it).filters())
            .collect(),
        blends_float_32: Format::ALL
            .into_iter()
            .filter(|it| it.is_float_32())
            .all(|it| {
                (device.formats.get(it).features).contains(
                    vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND
                        | vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR,
                )
            }),
        streams_large_buffers: device.has(Features::STREAMED_BUFFERS),
    }
}

/// Whether a texture may be kept in this format in place of RGBA.
fn is_compact(device: &Logical, format: Format) -> bool {
    let features = device.formats.get(format).features;
    if format.block_bytes().is_some() {
        device.has(Features::BLOCK_FORMATS)
    } else if format.is_packed() {
        use vk::FormatFeatureFlags as Flags;
        device.has(Features::PACKED_FORMATS)
            && features.contains(Flags::SAMPLED_IMAGE_FILTER_LINEAR | Flags::BLIT_SRC)
    } else {
        device.has(Features::NARROW_FORMATS)
    }
}

pub(crate) fn color_targets(device: &Logical) -> usize {
    MAX_COLOR_TARGETS.min(device.support.limits.max_color_attachments as usize)
}

/// The limits speak of some format. A particular one may have fewer counts.
fn sample_counts(device: &Logical) -> vk::SampleCountFlags {
    let of_format = |format| {
        let format = device.formats.get(format);
        // SAFETY: the physical device came from this instance.
        let properties = unsafe {
            device
                .instance
                .raw
                .get_physical_device_image_format_properties(
                    device.physical,
                    format.raw,
                    vk::ImageType::TYPE_2D,
                    vk::ImageTiling::OPTIMAL,
                    format.usage(4),
                    vk::ImageCreateFlags::empty(),
                )
        };
        properties.map_or(vk::SampleCountFlags::TYPE_1, |it| it.sample_counts)
    };
    let limits = &device.support.limits;
    let most = limits.framebuffer_color_sample_counts
        & limits.framebuffer_depth_sample_counts
        & limits.framebuffer_stencil_sample_counts;
    [
        Format::Rgba8,
        Format::Rgba8Srgb,
        Format::Rgba16,
        Format::Rgba16Float,
        Format::Rgba32Float,
        Format::Depth16,
        Format::DepthStencil,
        Format::FloatDepthStencil,
    ]
    .into_iter()
    .fold(most, |counts, format| counts & of_format(format))
}
