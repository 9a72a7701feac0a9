//! The optional features: which a device has, and how to enable them.

use std::ffi::CStr;

use ash::{ext, khr, vk};
use rigl_hal::GpuResult;

use crate::{
    error::OrGpuError,
    instance::{Instance, lists},
    sampler::MAX_SAMPLERS,
};

bitflags::bitflags! {
    /// What rigl uses where a device has it, and can do without.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Features: u32 {
        /// Blending, write masks and the polygon mode change without a new pipeline.
        const DYNAMIC_BLEND = 1 << 0;
        const DYNAMIC_VERTEX_INPUT = 1 << 1;
        const PUSH_DESCRIPTORS = 1 << 2;
        const PROVOKING_VERTEX = 1 << 3;
        const LINE_RASTERIZATION = 1 << 4;
        const CUSTOM_BORDER_COLOR = 1 << 5;
        const BORDER_COLOR_SWIZZLE = 1 << 6;
        const NON_SEAMLESS_CUBE_MAP = 1 << 7;
        const WIDE_LINES = 1 << 8;
        const LARGE_POINTS = 1 << 9;
        const LOGIC_OP = 1 << 10;
        const POLYGON_MODES = 1 << 11;
        const INDEPENDENT_BLEND = 1 << 12;
        const ANISOTROPY = 1 << 13;
        const PRECISE_QUERIES = 1 << 14;
        const ALPHA_TO_ONE = 1 << 15;
        /// 24-bit depth with stencil. Without it, depth is a 32-bit float.
        const DEPTH_24 = 1 << 16;
        /// Frames that were drawn on the CPU go to the X server without a swapchain.
        const WINDOW_COPIES = 1 << 17;
        /// A device that renders on the CPU gets its work in small pieces.
        const SHORT_SUBMISSIONS = 1 << 18;
        /// A device that renders on the CPU loads bones 64 bits at a time.
        const PAIRED_LOADS = 1 << 19;
    }
}

const EXTENSIONS: [(Features, &CStr); 8] = [
    (Features::DYNAMIC_BLEND, ext::extended_dynamic_state3::NAME),
    (Features::DYNAMIC_VERTEX_INPUT, ext::vertex_input_dynamic_state::NAME),
    (Features::PUSH_DESCRIPTORS, khr::push_descriptor::NAME),
    (Features::PROVOKING_VERTEX, ext::provoking_vertex::NAME),
    (Features::LINE_RASTERIZATION, ext::line_rasterization::NAME),
    (Features::CUSTOM_BORDER_COLOR, ext::custom_border_color::NAME),
    (Features::BORDER_COLOR_SWIZZLE, ext::border_color_swizzle::NAME),
    (Features::NON_SEAMLESS_CUBE_MAP, ext::non_seamless_cube_map::NAME),
];

/// The feature structures of the extensions.
#[derive(Clone, Copy, Default)]
struct Extended {
    blend: vk::PhysicalDeviceExtendedDynamicState3FeaturesEXT<'static>,
    vertex_input: vk::PhysicalDeviceVertexInputDynamicStateFeaturesEXT<'static>,
    provoking: vk::PhysicalDeviceProvokingVertexFeaturesEXT<'static>,
    lines: vk::PhysicalDeviceLineRasterizationFeaturesEXT<'static>,
    border: vk::PhysicalDeviceCustomBorderColorFeaturesEXT<'static>,
    swizzle: vk::PhysicalDeviceBorderColorSwizzleFeaturesEXT<'static>,
    cube: vk::PhysicalDeviceNonSeamlessCubeMapFeaturesEXT<'static>,
}

impl Extended {
    fn chain(&mut self, features: Features) -> vk::PhysicalDeviceFeatures2<'_> {
        let mut head = vk::PhysicalDeviceFeatures2::default();
        let links: [(_, &mut dyn vk::ExtendsPhysicalDeviceFeatures2); 7] = [
            (Features::DYNAMIC_BLEND, &mut self.blend),
            (Features::DYNAMIC_VERTEX_INPUT, &mut self.vertex_input),
            (Features::PROVOKING_VERTEX, &mut self.provoking),
            (Features::LINE_RASTERIZATION, &mut self.lines),
            (Features::CUSTOM_BORDER_COLOR, &mut self.border),
            (Features::BORDER_COLOR_SWIZZLE, &mut self.swizzle),
            (Features::NON_SEAMLESS_CUBE_MAP, &mut self.cube),
        ];
        for (feature, link) in links {
            if features.contains(feature) {
                head = head.push_next(link);
            }
        }
        head
    }
}

/// Whether the device can draw one kind of line: plain, then stippled.
type LineSupport = [bool; 2];

/// What a device offers, less what was switched off.
pub(crate) struct Support {
    pub features: Features,
    pub limits: vk::PhysicalDeviceLimits,
    pub max_push_descriptors: u32,
    pub swapchains: bool,
    pub bresenham_lines: LineSupport,
    pub rectangular_lines: LineSupport,
    pub smooth_lines: LineSupport,
    clip_distances: bool,
}

impl Support {
    pub fn query(
        instance: &Instance,
        device: vk::PhysicalDevice,
        disabled: Features,
    ) -> GpuResult<Self> {
        // SAFETY: the device came from this instance.
        let offered =
            unsafe { instance.raw.enumerate_device_extension_properties(device) }.or_gpu_error()?;
        let absent = EXTENSIONS.iter().filter(|(_, name)| !lists(&offered, name));
        let candidates = !(absent.map(|&(feature, _)| feature).collect::<Features>() | disabled);

        let mut extended = Extended::default();
        let mut head = extended.chain(candidates);
        let mut push = vk::PhysicalDevicePushDescriptorPropertiesKHR::default();
        let mut border = vk::PhysicalDeviceCustomBorderColorPropertiesEXT::default();
        let mut properties = vk::PhysicalDeviceProperties2::default();
        if candidates.contains(Features::PUSH_DESCRIPTORS) {
            properties = properties.push_next(&mut push);
        }
        if candidates.contains(Features::CUSTOM_BORDER_COLOR) {
            properties = properties.push_next(&mut border);
        }
        // SAFETY: the chains hold only the structures of extensions that the device offers.
        unsafe {
            instance.raw.get_physical_device_features2(device, &mut head);
            instance.raw.get_physical_device_properties2(device, &mut properties);
        }
        let (core, limits) = (head.features, properties.properties.limits);

        let mut features = candidates - lacking(&core, &extended);
        if (border.max_custom_border_color_samplers as usize) < MAX_SAMPLERS
            || !features.contains(Features::CUSTOM_BORDER_COLOR)
        {
            features -= Features::CUSTOM_BORDER_COLOR | Features::BORDER_COLOR_SWIZZLE;
        }
        let lines = extended.lines;
        let kind = |plain, stippled| [plain, plain & stippled].map(|flag| flag == vk::TRUE);
        Ok(Self {
            features,
            limits,
            max_push_descriptors: push.max_push_descriptors,
            swapchains: instance.has_surface_extension(khr::surface::NAME)
                && lists(&offered, khr::swapchain::NAME),
            bresenham_lines: kind(lines.bresenham_lines, lines.stippled_bresenham_lines),
            rectangular_lines: kind(lines.rectangular_lines, lines.stippled_rectangular_lines),
            smooth_lines: kind(lines.smooth_lines, lines.stippled_smooth_lines),
            clip_distances: core.shader_clip_distance == vk::TRUE,
        })
    }

    pub fn has(&self, feature: Features) -> bool {
        self.features.contains(feature)
    }

    pub fn stipples_lines(&self) -> bool {
        [self.bresenham_lines, self.rectangular_lines, self.smooth_lines].iter().any(|kind| kind[1])
    }

    /// Opens the device with one queue, and with all that is supported enabled.
    pub fn create_device(
        &self,
        instance: &Instance,
        device: vk::PhysicalDevice,
        queue_family: u32,
    ) -> GpuResult<ash::Device> {
        let optional = EXTENSIONS.iter().filter(|(feature, _)| self.has(*feature));
        let extensions: Vec<_> = optional
            .map(|(_, name)| name.as_ptr())
            .chain(self.swapchains.then_some(khr::swapchain::NAME.as_ptr()))
            .collect();
        let mut extended = self.extended_features();
        let mut features = extended.chain(self.features).features(self.core_features());
        let mut vulkan_1_2 = vk::PhysicalDeviceVulkan12Features::default()
            .timeline_semaphore(true)
            .host_query_reset(true);
        let mut vulkan_1_3 = vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .maintenance4(true);
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(queue_family)
            .queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut features)
            .push_next(&mut vulkan_1_2)
            .push_next(&mut vulkan_1_3);
        // SAFETY: `query` found each extension and feature, or Vulkan 1.3 requires it.
        unsafe { instance.raw.create_device(device, &info, None) }.or_gpu_error()
    }

    fn core_features(&self) -> vk::PhysicalDeviceFeatures {
        vk::PhysicalDeviceFeatures::default()
            .robust_buffer_access(true)
            .shader_clip_distance(self.clip_distances)
            .shader_int64(self.has(Features::PAIRED_LOADS))
            .wide_lines(self.has(Features::WIDE_LINES))
            .large_points(self.has(Features::LARGE_POINTS))
            .logic_op(self.has(Features::LOGIC_OP))
            .fill_mode_non_solid(self.has(Features::POLYGON_MODES))
            .independent_blend(self.has(Features::INDEPENDENT_BLEND))
            .sampler_anisotropy(self.has(Features::ANISOTROPY))
            .occlusion_query_precise(self.has(Features::PRECISE_QUERIES))
            .alpha_to_one(self.has(Features::ALPHA_TO_ONE))
    }

    fn extended_features(&self) -> Extended {
        let none = Extended::default();
        Extended {
            blend: (none.blend)
                .extended_dynamic_state3_color_blend_enable(true)
                .extended_dynamic_state3_color_blend_equation(true)
                .extended_dynamic_state3_color_write_mask(true)
                .extended_dynamic_state3_polygon_mode(true),
            vertex_input: none.vertex_input.vertex_input_dynamic_state(true),
            provoking: none.provoking.provoking_vertex_last(true),
            lines: (none.lines)
                .bresenham_lines(self.bresenham_lines[0])
                .stippled_bresenham_lines(self.bresenham_lines[1])
                .rectangular_lines(self.rectangular_lines[0])
                .stippled_rectangular_lines(self.rectangular_lines[1])
                .smooth_lines(self.smooth_lines[0])
                .stippled_smooth_lines(self.smooth_lines[1]),
            border: none.border.custom_border_colors(true).custom_border_color_without_format(true),
            swizzle: none.swizzle.border_color_swizzle(true),
            cube: none.cube.non_seamless_cube_map(true),
        }
    }
}

fn lacking(core: &vk::PhysicalDeviceFeatures, extended: &Extended) -> Features {
    let Extended { blend, vertex_input, provoking, border, swizzle, cube, .. } = extended;
    let needs = [
        (Features::DYNAMIC_BLEND, blend.extended_dynamic_state3_color_blend_enable),
        (Features::DYNAMIC_BLEND, blend.extended_dynamic_state3_color_blend_equation),
        (Features::DYNAMIC_BLEND, blend.extended_dynamic_state3_color_write_mask),
        (Features::DYNAMIC_BLEND, blend.extended_dynamic_state3_polygon_mode),
        (Features::DYNAMIC_VERTEX_INPUT, vertex_input.vertex_input_dynamic_state),
        (Features::PROVOKING_VERTEX, provoking.provoking_vertex_last),
        (Features::CUSTOM_BORDER_COLOR, border.custom_border_colors),
        (Features::CUSTOM_BORDER_COLOR, border.custom_border_color_without_format),
        (Features::BORDER_COLOR_SWIZZLE, swizzle.border_color_swizzle),
        (Features::NON_SEAMLESS_CUBE_MAP, cube.non_seamless_cube_map),
        (Features::WIDE_LINES, core.wide_lines),
        (Features::PAIRED_LOADS, core.shader_int64),
        (Features::LARGE_POINTS, core.large_points),
        (Features::LOGIC_OP, core.logic_op),
        (Features::POLYGON_MODES, core.fill_mode_non_solid),
        (Features::INDEPENDENT_BLEND, core.independent_blend),
        (Features::ANISOTROPY, core.sampler_anisotropy),
        (Features::PRECISE_QUERIES, core.occlusion_query_precise),
        (Features::ALPHA_TO_ONE, core.alpha_to_one),
    ];
    needs.into_iter().filter(|&(_, flag)| flag == vk::FALSE).map(|(feature, _)| feature).collect()
}
