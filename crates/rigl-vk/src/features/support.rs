//! What rigl uses of a device.

use ash::{khr, vk};
use rigl_hal::{MAX_TEXTURE_SLOTS, TEXTURE_TABLE_ENTRIES};

use super::{
    Features, Offer,
    limits::lower_to_minimum,
    portability::{STRIDE_ALIGNMENT, Subset},
};
use crate::sampler::MAX_SAMPLERS;

const LAVAPIPE: u32 = vk::VendorId::MESA.as_raw().cast_unsigned();

/// Whether the device can draw one kind of line: plain, then stippled.
type LineSupport = [bool; 2];

/// What is on offer, less what was switched off.
pub(crate) struct Support {
    pub features: Features,
    pub limits: vk::PhysicalDeviceLimits,
    pub swapchains: bool,
    /// lavapipe 22 crashes on a set with descriptors that were never written, though Vulkan allows
    /// them.
    pub reads_unused_descriptors: bool,
    pub bresenham_lines: LineSupport,
    pub rectangular_lines: LineSupport,
    pub smooth_lines: LineSupport,
    pub vertex_stride_alignment: u32,
    pub(super) wide_indices: bool,
    pub(super) version: u32,
    pub(super) subset: Option<Subset>,
}

impl Support {
    pub fn new(
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        offer: &Offer,
        disabled: Features,
    ) -> Self {
        let mut features = offer.features(disabled);
        // A library is made before the pass and the fixed state of its draws are known.
        let for_libraries = Features::VULKAN_1_3
            | Features::DYNAMIC_RENDERING
            | Features::DYNAMIC_STATE
            | Features::DYNAMIC_STATE_2;
        if !features.contains(for_libraries) {
            features -= Features::PIPELINE_LIBRARIES;
        }
        let mut subset = vk::PhysicalDevicePortabilitySubsetPropertiesKHR::default();
        let mut libraries = vk::PhysicalDeviceGraphicsPipelineLibraryPropertiesEXT::default();
        let mut border = vk::PhysicalDeviceCustomBorderColorPropertiesEXT::default();
        let mut indexing = vk::PhysicalDeviceDescriptorIndexingProperties::default();
        let mut properties = vk::PhysicalDeviceProperties2::default();
        if features.contains(Features::PIPELINE_LIBRARIES) {
            properties = properties
                .push_next(&mut libraries)
                .push_next(&mut indexing);
        }
        if offer.extended.subset.is_some() {
            properties = properties.push_next(&mut subset);
        }
        if features.contains(Features::CUSTOM_BORDER_COLOR) {
            properties = properties.push_next(&mut border);
        }
        // SAFETY: the chain holds only the structures of extensions that the device offers.
        unsafe { instance.get_physical_device_properties2(device, &mut properties) };
        let vk::PhysicalDeviceProperties {
            device_type,
            vendor_id,
            mut limits,
            ..
        } = properties.properties;
        if device_type != vk::PhysicalDeviceType::CPU {
            features -= Features::FOR_CPUS;
        }
        if (border.max_custom_border_color_samplers as usize) < MAX_SAMPLERS {
            features -= Features::CUSTOM_BORDER_COLOR | Features::BORDER_COLOR_SWIZZLE;
        }
        if limits.timestamp_compute_and_graphics == vk::FALSE {
            features -= Features::TIMESTAMPS;
        }
        // SwiftShader would wait at each.
        if !features.contains(Features::TIMESTAMPS) || vendor_id != LAVAPIPE {
            features -= Features::RASTERIZER_CUES;
        }
        if !features.contains(Features::HIGH_LIMITS) {
            lower_to_minimum(&mut limits);
        }
        if !features.contains(Features::SAMPLER_LOD_BIAS) {
            limits.max_sampler_lod_bias = 0.0;
        }
        // Libraries share one layout, which has every texture slot in both stages.
        let most_textures = (limits.max_per_stage_descriptor_samplers)
            .min(limits.max_per_stage_descriptor_sampled_images);
        let libraries_pay = libraries.graphics_pipeline_library_fast_linking == vk::TRUE
            && !features.contains(Features::WHOLE_PIPELINES);
        if !libraries_pay || (most_textures as usize) < MAX_TEXTURE_SLOTS {
            features -= Features::PIPELINE_LIBRARIES;
        }
        // Without libraries, changing to other shaders would make a frame late.
        if !features.contains(Features::PIPELINE_LIBRARIES) || !has_room_for_table(&indexing) {
            features -= Features::DESCRIPTOR_INDEXING;
        }
        // Pipeline keys are what makes all targets blend alike.
        if !features.contains(Features::INDEPENDENT_BLEND) {
            features -= Features::DYNAMIC_BLEND;
        }
        let least_alignment = match features.contains(Features::UNALIGNED_STRIDES) {
            true => 1,
            false => STRIDE_ALIGNMENT,
        };
        let (lines, has_lines) = (
            offer.extended.lines,
            features.contains(Features::LINE_RASTERIZATION),
        );
        let kind =
            |plain, stippled| [plain, plain & stippled].map(|flag| has_lines && flag == vk::TRUE);
        Self {
            features,
            limits,
            reads_unused_descriptors: device_type == vk::PhysicalDeviceType::CPU,
            swapchains: offer.has_extension(khr::swapchain::NAME),
            bresenham_lines: kind(lines.bresenham_lines, lines.stippled_bresenham_lines),
            rectangular_lines: kind(lines.rectangular_lines, lines.stippled_rectangular_lines),
            smooth_lines: kind(lines.smooth_lines, lines.stippled_smooth_lines),
            vertex_stride_alignment: least_alignment
                .max(subset.min_vertex_input_binding_stride_alignment),
            version: offer.version,
            subset: offer.extended.subset,
            wide_indices: offer.core.full_draw_index_uint32 == vk::TRUE,
        }
    }

    pub fn has(&self, feature: Features) -> bool {
        self.features.contains(feature)
    }

    pub fn stipples_lines(&self) -> bool {
        [
            self.bresenham_lines,
            self.rectangular_lines,
            self.smooth_lines,
        ]
        .iter()
        .any(|kind| kind[1])
    }
}

fn has_room_for_table(limits: &vk::PhysicalDeviceDescriptorIndexingProperties<'_>) -> bool {
    let entries = (limits.max_per_stage_descriptor_update_after_bind_samplers)
        .min(limits.max_per_stage_descriptor_update_after_bind_sampled_images)
        // The images share this with the buffers.
        .min(limits.max_per_stage_update_after_bind_resources / 2);
    entries >= TEXTURE_TABLE_ENTRIES
}
