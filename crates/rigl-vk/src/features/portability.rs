//! Devices that are layered on another API, as MoltenVK is on Metal, and lack parts of Vulkan
//! (`VK_KHR_portability_subset`).
//!
//! rigl uses no events, triangle fans, tessellation, multisampled arrays, interpolation functions
//! or views that change a format's channels. The rest of the subset is below.

use ash::vk;

use super::Features;

pub(super) type Subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'static>;

/// What strides are multiples of without [`Features::UNALIGNED_STRIDES`], as Metal wants.
pub(super) const STRIDE_ALIGNMENT: u32 = 4;

/// Those that rigl cannot do without.
pub(super) fn required(subset: &Subset) -> [(&'static str, vk::Bool32); 5] {
    [
        (
            "constantAlphaColorBlendFactors",
            subset.constant_alpha_color_blend_factors,
        ),
        ("imageViewFormatSwizzle", subset.image_view_format_swizzle),
        (
            "mutableComparisonSamplers",
            subset.mutable_comparison_samplers,
        ),
        ("separateStencilMaskRef", subset.separate_stencil_mask_ref),
        (
            "vertexAttributeAccessBeyondStride",
            subset.vertex_attribute_access_beyond_stride,
        ),
    ]
}

pub(super) fn optional(subset: &Subset) -> [(Features, vk::Bool32); 3] {
    [
        (Features::POLYGON_MODES, subset.point_polygons),
        (Features::SAMPLER_LOD_BIAS, subset.sampler_mip_lod_bias),
        (Features::SLICE_TARGETS, subset.image_view2_d_on3_d_image),
    ]
}
