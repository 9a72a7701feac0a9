//! The least that Vulkan lets a device offer (its table "Required Limits").

use ash::vk;

/// Covers every limit that rigl reads.
pub(super) fn lower_to_minimum(limits: &mut vk::PhysicalDeviceLimits) {
    let samples = vk::SampleCountFlags::TYPE_1 | vk::SampleCountFlags::TYPE_4;
    *limits = vk::PhysicalDeviceLimits {
        max_image_dimension2_d: 4096,
        max_image_dimension3_d: 256,
        max_image_dimension_cube: 4096,
        max_framebuffer_width: 4096,
        max_framebuffer_height: 4096,
        max_viewport_dimensions: [4096; 2],
        max_color_attachments: 4,
        framebuffer_color_sample_counts: samples,
        framebuffer_depth_sample_counts: samples,
        framebuffer_stencil_sample_counts: samples,
        max_uniform_buffer_range: 16384,
        max_storage_buffer_range: 1 << 27,
        max_push_constants_size: 128,
        max_per_stage_descriptor_samplers: 16,
        max_per_stage_descriptor_sampled_images: 16,
        max_vertex_input_attributes: 16,
        max_vertex_input_bindings: 16,
        max_vertex_input_attribute_offset: 2047,
        max_vertex_input_binding_stride: 2048,
        max_vertex_output_components: 64,
        max_fragment_input_components: 64,
        sub_pixel_precision_bits: 4,
        max_sampler_lod_bias: 2.0,
        // These three are 1 on a device without their features.
        max_sampler_anisotropy: limits.max_sampler_anisotropy.min(16.0),
        point_size_range: limits.point_size_range.map(|size| size.min(64.0)),
        line_width_range: limits.line_width_range.map(|width| width.min(8.0)),
        min_uniform_buffer_offset_alignment: 256,
        min_storage_buffer_offset_alignment: 256,
        non_coherent_atom_size: 256,
        ..*limits
    };
}
