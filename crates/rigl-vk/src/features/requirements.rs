//! What to enable on a device that rigl is to use.

use std::{ffi::CStr, ptr};

use ash::{khr, vk};
use rigl_hal::GpuResult;

use super::{EXTENSIONS, Features, Support, load_device, promoted, structures::Extended};
use crate::{error::OrGpuError, instance::Instance};

/// The extensions and features that rigl needs or can use on one physical device. A host adds its
/// own to the fields before it calls [`Requirements::chain`].
///
/// The structure of a version that the instance or the device lacks is left out of the chain. What
/// rigl wants of it is then enabled through the structures of extensions.
#[derive(Clone)]
pub struct Requirements {
    pub extensions: Vec<&'static CStr>,
    pub features: vk::PhysicalDeviceFeatures,
    pub vulkan_1_2: vk::PhysicalDeviceVulkan12Features<'static>,
    pub vulkan_1_3: vk::PhysicalDeviceVulkan13Features<'static>,
    extended: Extended,
    /// Those whose structures in `extended` are linked.
    linked: Features,
    version: u32,
}

impl Requirements {
    pub(crate) fn new(support: &Support) -> Self {
        let has_1_3 = support.has(Features::VULKAN_1_3);
        let promoted = promoted::EXTENSIONS.iter().filter(|_| !has_1_3);
        let used = (EXTENSIONS.iter().chain(promoted))
            .filter_map(|&(feature, name)| support.has(feature).then_some(name));
        let subset = support.subset.map(|_| khr::portability_subset::NAME);
        let indexes_textures = support.has(Features::DESCRIPTOR_INDEXING);

        // Vulkan forbids an extension's structure beside that of the version which includes it.
        let mut linked = support.features;
        if support.version >= vk::API_VERSION_1_2 {
            linked -= Features::TIMELINE_SEMAPHORES;
        }
        if support.version >= vk::API_VERSION_1_3 {
            linked -= Features::DYNAMIC_RENDERING | Features::DEMOTE;
        }
        if has_1_3 {
            linked -= Features::DYNAMIC_STATE | Features::DYNAMIC_STATE_2;
        }
        Self {
            extensions: used.chain(subset).collect(),
            features: support.core_features(),
            vulkan_1_2: vk::PhysicalDeviceVulkan12Features::default()
                .timeline_semaphore(support.has(Features::TIMELINE_SEMAPHORES))
                .sampler_mirror_clamp_to_edge(support.has(Features::MIRROR_CLAMP))
                .shader_sampled_image_array_non_uniform_indexing(indexes_textures)
                .descriptor_binding_sampled_image_update_after_bind(indexes_textures)
                .descriptor_binding_update_unused_while_pending(indexes_textures)
                .descriptor_binding_partially_bound(indexes_textures),
            vulkan_1_3: vk::PhysicalDeviceVulkan13Features::default()
                .dynamic_rendering(support.has(Features::DYNAMIC_RENDERING))
                .maintenance4(has_1_3)
                .shader_demote_to_helper_invocation(support.has(Features::DEMOTE)),
            extended: support.extended_features(),
            linked,
            version: support.version,
        }
    }

    /// All the features, for the `pNext` of a `VkDeviceCreateInfo`.
    pub fn chain(&mut self) -> vk::PhysicalDeviceFeatures2<'_> {
        (self.vulkan_1_2.p_next, self.vulkan_1_3.p_next) = (ptr::null_mut(), ptr::null_mut());
        let mut head = self.extended.chain(self.linked).features(self.features);
        if self.version >= vk::API_VERSION_1_2 {
            head = head.push_next(&mut self.vulkan_1_2);
        }
        if self.version >= vk::API_VERSION_1_3 {
            head = head.push_next(&mut self.vulkan_1_3);
        }
        head
    }
}

impl Support {
    /// Opens the device with one queue, and with all that is supported enabled.
    pub fn create_device(
        &self,
        instance: &Instance,
        device: vk::PhysicalDevice,
        queue_family: u32,
    ) -> GpuResult<ash::Device> {
        let mut wanted = Requirements::new(self);
        wanted
            .extensions
            .extend(self.swapchains.then_some(khr::swapchain::NAME));
        let extensions: Vec<_> = wanted.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut features = wanted.chain();
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(queue_family)
            .queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut features);
        let (create, mut raw) = (instance.raw.fp_v1_0().create_device, vk::Device::null());
        // SAFETY: each extension and feature is on offer, and the new device is of this instance.
        unsafe {
            let outcome = create(device, &info, ptr::null(), &mut raw);
            outcome.result().or_gpu_error()?;
            Ok(load_device(instance, raw, self))
        }
    }

    fn core_features(&self) -> vk::PhysicalDeviceFeatures {
        vk::PhysicalDeviceFeatures::default()
            .robust_buffer_access(true)
            .shader_clip_distance(self.has(Features::CLIP_DISTANCES))
            .full_draw_index_uint32(self.wide_indices)
            .shader_sampled_image_array_dynamic_indexing(self.has(Features::DESCRIPTOR_INDEXING))
            .multi_draw_indirect(self.has(Features::MULTI_DRAW))
            .draw_indirect_first_instance(self.has(Features::MULTI_DRAW))
            .shader_int64(self.has(Features::PAIRED_LOADS))
            .texture_compression_bc(self.has(Features::BLOCK_FORMATS))
            .wide_lines(self.has(Features::WIDE_LINES))
            .large_points(self.has(Features::LARGE_POINTS))
            .logic_op(self.has(Features::LOGIC_OP))
            .fill_mode_non_solid(self.has(Features::POLYGON_MODES))
            .independent_blend(self.has(Features::INDEPENDENT_BLEND))
            .sampler_anisotropy(self.has(Features::ANISOTROPY))
            .occlusion_query_precise(self.has(Features::PRECISE_QUERIES))
            .alpha_to_one(self.has(Features::ALPHA_TO_ONE))
            .depth_clamp(self.has(Features::DEPTH_CLAMP))
            .depth_bounds(self.has(Features::DEPTH_BOUNDS))
            .sample_rate_shading(self.has(Features::SAMPLE_SHADING))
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
            border: none
                .border
                .custom_border_colors(true)
                .custom_border_color_without_format(true),
            swizzle: none.swizzle.border_color_swizzle(true),
            libraries: none.libraries.graphics_pipeline_library(true),
            cube: none.cube.non_seamless_cube_map(true),
            rendering: none.rendering.dynamic_rendering(true),
            timeline: none.timeline.timeline_semaphore(true),
            state: none.state.extended_dynamic_state(true),
            state_2: none.state_2.extended_dynamic_state2(true),
            demote: none.demote.shader_demote_to_helper_invocation(true),
            subset: self.subset,
        }
    }
}
