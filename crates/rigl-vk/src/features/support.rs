//! What rigl uses of a device.

use ash::{khr, vk};

use super::{
    Features, Offer,
    limits::{LEAST_PUSH_DESCRIPTORS, lower_to_minimum},
};
use crate::sampler::MAX_SAMPLERS;

/// These only pay on a device that renders on the CPU.
const FOR_CPUS: Features = Features::WINDOW_COPIES
    .union(Features::SHORT_SUBMISSIONS)
    .union(Features::PAIRED_LOADS)
    .union(Features::WARM_HEAP);

/// Whether the device can draw one kind of line: plain, then stippled.
type LineSupport = [bool; 2];

/// What is on offer, less what was switched off.
pub(crate) struct Support {
    pub features: Features,
    pub limits: vk::PhysicalDeviceLimits,
    pub max_push_descriptors: u32,
    pub swapchains: bool,
    pub bresenham_lines: LineSupport,
    pub rectangular_lines: LineSupport,
    pub smooth_lines: LineSupport,
    pub(super) wide_indices: bool,
}

impl Support {
    pub fn new(
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        offer: &Offer,
        disabled: Features,
    ) -> Self {
        let mut features = !(offer.lacking() | disabled);
        let mut push = vk::PhysicalDevicePushDescriptorPropertiesKHR::default();
        let mut border = vk::PhysicalDeviceCustomBorderColorPropertiesEXT::default();
        let mut properties = vk::PhysicalDeviceProperties2::default();
        if features.contains(Features::PUSH_DESCRIPTORS) {
            properties = properties.push_next(&mut push);
        }
        if features.contains(Features::CUSTOM_BORDER_COLOR) {
            properties = properties.push_next(&mut border);
        }
        // SAFETY: the chain holds only the structures of extensions that the device offers.
        unsafe { instance.get_physical_device_properties2(device, &mut properties) };
        let vk::PhysicalDeviceProperties {
            device_type,
            mut limits,
            ..
        } = properties.properties;
        if device_type != vk::PhysicalDeviceType::CPU {
            features -= FOR_CPUS;
        }
        if (border.max_custom_border_color_samplers as usize) < MAX_SAMPLERS {
            features -= Features::CUSTOM_BORDER_COLOR | Features::BORDER_COLOR_SWIZZLE;
        }
        if !features.contains(Features::HIGH_LIMITS) {
            lower_to_minimum(&mut limits);
            push.max_push_descriptors = push.max_push_descriptors.min(LEAST_PUSH_DESCRIPTORS);
        }
        // Pipeline keys are what makes all targets blend alike.
        if !features.contains(Features::INDEPENDENT_BLEND) {
            features -= Features::DYNAMIC_BLEND;
        }
        let (lines, has_lines) = (
            offer.extended.lines,
            features.contains(Features::LINE_RASTERIZATION),
        );
        let kind =
            |plain, stippled| [plain, plain & stippled].map(|flag| has_lines && flag == vk::TRUE);
        Self {
            features,
            limits,
            max_push_descriptors: push.max_push_descriptors,
            swapchains: offer.has_extension(khr::swapchain::NAME),
            bresenham_lines: kind(lines.bresenham_lines, lines.stippled_bresenham_lines),
            rectangular_lines: kind(lines.rectangular_lines, lines.stippled_rectangular_lines),
            smooth_lines: kind(lines.smooth_lines, lines.stippled_smooth_lines),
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
