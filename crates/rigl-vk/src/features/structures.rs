//! Vulkan's feature structures, as a physical device offers them or as a host has enabled them.

use std::ffi::{CStr, CString};

use ash::vk;
use rigl_hal::GpuResult;

use super::{EXTENSIONS, Features};
use crate::{DeviceError, error::OrGpuError};

/// The feature structures of the extensions.
#[derive(Clone, Copy, Default)]
pub(super) struct Extended {
    pub blend: vk::PhysicalDeviceExtendedDynamicState3FeaturesEXT<'static>,
    pub vertex_input: vk::PhysicalDeviceVertexInputDynamicStateFeaturesEXT<'static>,
    pub provoking: vk::PhysicalDeviceProvokingVertexFeaturesEXT<'static>,
    pub lines: vk::PhysicalDeviceLineRasterizationFeaturesEXT<'static>,
    pub border: vk::PhysicalDeviceCustomBorderColorFeaturesEXT<'static>,
    pub swizzle: vk::PhysicalDeviceBorderColorSwizzleFeaturesEXT<'static>,
    pub libraries: vk::PhysicalDeviceGraphicsPipelineLibraryFeaturesEXT<'static>,
    pub cube: vk::PhysicalDeviceNonSeamlessCubeMapFeaturesEXT<'static>,
}

impl Extended {
    /// Links the structures of these features' extensions, whatever they were linked to before.
    pub fn chain(&mut self, features: Features) -> vk::PhysicalDeviceFeatures2<'_> {
        let mut head = vk::PhysicalDeviceFeatures2::default();
        macro_rules! link {
            ($($feature:ident: $structure:ident,)*) => {$(
                if features.contains(Features::$feature) {
                    self.$structure.p_next = std::ptr::null_mut();
                    head = head.push_next(&mut self.$structure);
                }
            )*};
        }
        link! {
            DYNAMIC_BLEND: blend,
            DYNAMIC_VERTEX_INPUT: vertex_input,
            PROVOKING_VERTEX: provoking,
            LINE_RASTERIZATION: lines,
            CUSTOM_BORDER_COLOR: border,
            BORDER_COLOR_SWIZZLE: swizzle,
            NON_SEAMLESS_CUBE_MAP: cube,
            PIPELINE_LIBRARIES: libraries,
        }
        head
    }
}

/// The extensions and features that rigl may choose from.
pub(crate) struct Offer {
    extensions: Vec<CString>,
    pub(super) core: vk::PhysicalDeviceFeatures,
    pub(super) extended: Extended,
    indexing: vk::PhysicalDeviceDescriptorIndexingFeatures<'static>,
    demotes: vk::Bool32,
}

impl Offer {
    /// All that a device of Vulkan 1.3 or later has.
    pub fn of_device(instance: &ash::Instance, device: vk::PhysicalDevice) -> GpuResult<Self> {
        // SAFETY: the device came from this instance.
        let listed = unsafe { instance.enumerate_device_extension_properties(device) };
        let listed = listed.or_gpu_error()?;
        let names = listed
            .iter()
            .filter_map(|it| it.extension_name_as_c_str().ok());
        let extensions = names.map(CStr::to_owned).collect();
        let mut offer = Self {
            extensions,
            core: Default::default(),
            extended: Default::default(),
            indexing: Default::default(),
            // Vulkan 1.3 requires it.
            demotes: vk::TRUE,
        };
        let present = !offer.absent_extensions();
        let mut head = offer.extended.chain(present).push_next(&mut offer.indexing);
        // SAFETY: the chain holds only the structures of extensions that the device offers.
        unsafe { instance.get_physical_device_features2(device, &mut head) };
        offer.core = head.features;
        Ok(offer)
    }

    /// What a host enabled, which has to include the features that rigl cannot do without.
    ///
    /// # Safety
    /// `info` is valid for `vkCreateDevice`.
    pub unsafe fn of_host(info: &vk::DeviceCreateInfo<'_>) -> Result<Self, DeviceError> {
        // SAFETY: the caller vouches for every pointer in the structure.
        let (chain, extensions, plain) = unsafe {
            let name = |index| CStr::from_ptr(*info.pp_enabled_extension_names.add(index));
            let names = (0..info.enabled_extension_count as usize).map(name);
            let plain = info.p_enabled_features.as_ref().copied();
            (Chain::new(info), names.map(CStr::to_owned).collect(), plain)
        };
        let core = plain.unwrap_or(chain.get::<vk::PhysicalDeviceFeatures2<'_>>().features);
        chain.check_required(&core)?;
        let extended = Extended {
            blend: chain.get(),
            vertex_input: chain.get(),
            provoking: chain.get(),
            lines: chain.get(),
            border: chain.get(),
            swizzle: chain.get(),
            cube: chain.get(),
            libraries: chain.get(),
        };
        Ok(Self {
            extensions,
            core,
            extended,
            indexing: chain.descriptor_indexing(),
            demotes: chain.demotes(),
        })
    }

    pub(super) fn has_extension(&self, name: &CStr) -> bool {
        self.extensions.iter().any(|offered| **offered == *name)
    }

    fn absent_extensions(&self) -> Features {
        let absent = EXTENSIONS
            .iter()
            .filter(|(_, name)| !self.has_extension(name));
        absent.map(|&(feature, _)| feature).collect()
    }

    pub(super) fn lacking(&self) -> Features {
        let Extended {
            blend,
            vertex_input,
            provoking,
            border,
            swizzle,
            cube,
            libraries,
            ..
        } = &self.extended;
        let (core, indexing) = (&self.core, &self.indexing);
        let indexes_textures = core.shader_sampled_image_array_dynamic_indexing
            & indexing.shader_sampled_image_array_non_uniform_indexing
            & indexing.descriptor_binding_sampled_image_update_after_bind
            & indexing.descriptor_binding_update_unused_while_pending
            & indexing.descriptor_binding_partially_bound;
        let needs = [
            (Features::DEMOTE, self.demotes),
            (Features::DESCRIPTOR_INDEXING, indexes_textures),
            (
                Features::MULTI_DRAW,
                core.multi_draw_indirect & core.draw_indirect_first_instance,
            ),
            (
                Features::DYNAMIC_BLEND,
                blend.extended_dynamic_state3_color_blend_enable,
            ),
            (
                Features::DYNAMIC_BLEND,
                blend.extended_dynamic_state3_color_blend_equation,
            ),
            (
                Features::DYNAMIC_BLEND,
                blend.extended_dynamic_state3_color_write_mask,
            ),
            (
                Features::DYNAMIC_BLEND,
                blend.extended_dynamic_state3_polygon_mode,
            ),
            (
                Features::DYNAMIC_VERTEX_INPUT,
                vertex_input.vertex_input_dynamic_state,
            ),
            (Features::PROVOKING_VERTEX, provoking.provoking_vertex_last),
            (Features::CUSTOM_BORDER_COLOR, border.custom_border_colors),
            (
                Features::CUSTOM_BORDER_COLOR,
                border.custom_border_color_without_format,
            ),
            (Features::BORDER_COLOR_SWIZZLE, swizzle.border_color_swizzle),
            (Features::NON_SEAMLESS_CUBE_MAP, cube.non_seamless_cube_map),
            (
                Features::PIPELINE_LIBRARIES,
                libraries.graphics_pipeline_library,
            ),
            (Features::BLOCK_FORMATS, core.texture_compression_bc),
            (Features::WIDE_LINES, core.wide_lines),
            (Features::PAIRED_LOADS, core.shader_int64),
            (Features::LARGE_POINTS, core.large_points),
            (Features::LOGIC_OP, core.logic_op),
            (Features::POLYGON_MODES, core.fill_mode_non_solid),
            (Features::INDEPENDENT_BLEND, core.independent_blend),
            (Features::ANISOTROPY, core.sampler_anisotropy),
            (Features::PRECISE_QUERIES, core.occlusion_query_precise),
            (Features::ALPHA_TO_ONE, core.alpha_to_one),
            (Features::SAMPLE_SHADING, core.sample_rate_shading),
            (Features::DEPTH_CLAMP, core.depth_clamp),
            (Features::DEPTH_BOUNDS, core.depth_bounds),
        ];
        let unmet = needs.into_iter().filter(|&(_, flag)| flag == vk::FALSE);
        unmet.map(|(feature, _)| feature).collect::<Features>() | self.absent_extensions()
    }
}

/// The structures that extend a valid `VkDeviceCreateInfo`.
struct Chain<'a>(&'a vk::DeviceCreateInfo<'a>);

impl<'a> Chain<'a> {
    /// # Safety
    /// `info` is valid for `vkCreateDevice`.
    unsafe fn new(info: &'a vk::DeviceCreateInfo<'a>) -> Self {
        Self(info)
    }

    /// A structure that is absent enables nothing.
    fn get<T: vk::TaggedStructure + Copy + Default>(&self) -> T {
        let mut link = self.0.p_next.cast::<vk::BaseInStructure<'_>>();
        // SAFETY: the chain is valid, and a structure's tag gives its type.
        unsafe {
            while !link.is_null() && (*link).s_type != T::STRUCTURE_TYPE {
                link = (*link).p_next;
            }
            link.cast::<T>().as_ref().copied().unwrap_or_default()
        }
    }

    /// A host enables these through their version's structure or through their own, never both.
    fn descriptor_indexing(&self) -> vk::PhysicalDeviceDescriptorIndexingFeatures<'static> {
        let all: vk::PhysicalDeviceVulkan12Features<'_> = self.get();
        let mut own: vk::PhysicalDeviceDescriptorIndexingFeatures<'_> = self.get();
        own.shader_sampled_image_array_non_uniform_indexing |=
            all.shader_sampled_image_array_non_uniform_indexing;
        own.descriptor_binding_sampled_image_update_after_bind |=
            all.descriptor_binding_sampled_image_update_after_bind;
        own.descriptor_binding_update_unused_while_pending |=
            all.descriptor_binding_update_unused_while_pending;
        own.descriptor_binding_partially_bound |= all.descriptor_binding_partially_bound;
        own
    }

    fn demotes(&self) -> vk::Bool32 {
        let all: vk::PhysicalDeviceVulkan13Features<'_> = self.get();
        let own: vk::PhysicalDeviceShaderDemoteToHelperInvocationFeatures<'_> = self.get();
        all.shader_demote_to_helper_invocation | own.shader_demote_to_helper_invocation
    }

    /// Each may be enabled through its version's structure or through one of its own.
    fn check_required(&self, core: &vk::PhysicalDeviceFeatures) -> Result<(), DeviceError> {
        let vulkan_1_2: vk::PhysicalDeviceVulkan12Features<'_> = self.get();
        let vulkan_1_3: vk::PhysicalDeviceVulkan13Features<'_> = self.get();
        let timeline: vk::PhysicalDeviceTimelineSemaphoreFeatures<'_> = self.get();
        let query_reset: vk::PhysicalDeviceHostQueryResetFeatures<'_> = self.get();
        let rendering: vk::PhysicalDeviceDynamicRenderingFeatures<'_> = self.get();
        let maintenance: vk::PhysicalDeviceMaintenance4Features<'_> = self.get();
        let required = [
            ("robustBufferAccess", core.robust_buffer_access),
            ("shaderClipDistance", core.shader_clip_distance),
            (
                "timelineSemaphore",
                vulkan_1_2.timeline_semaphore | timeline.timeline_semaphore,
            ),
            (
                "hostQueryReset",
                vulkan_1_2.host_query_reset | query_reset.host_query_reset,
            ),
            (
                "dynamicRendering",
                vulkan_1_3.dynamic_rendering | rendering.dynamic_rendering,
            ),
            (
                "maintenance4",
                vulkan_1_3.maintenance4 | maintenance.maintenance4,
            ),
        ];
        let missing = required.into_iter().filter(|&(_, flag)| flag == vk::FALSE);
        let missing: Vec<_> = missing.map(|(name, _)| name).collect();
        if missing.is_empty() {
            Ok(())
        } else {
            Err(DeviceError::NotEnabled(missing.join(", ")))
        }
    }
}
