//! Vulkan's feature structures, as a physical device offers them or as a host has enabled them.

use std::ffi::{CStr, CString};

use ash::{khr, vk};
use rigl_hal::GpuResult;

use super::{
    EXTENSIONS, Features,
    portability::{self, Subset},
    promoted,
};
use crate::{DeviceError, error::OrGpuError, instance::Instance};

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
    // Vulkan 1.3 has what these five enable.
    pub rendering: vk::PhysicalDeviceDynamicRenderingFeatures<'static>,
    pub timeline: vk::PhysicalDeviceTimelineSemaphoreFeatures<'static>,
    pub state: vk::PhysicalDeviceExtendedDynamicStateFeaturesEXT<'static>,
    pub state_2: vk::PhysicalDeviceExtendedDynamicState2FeaturesEXT<'static>,
    pub demote: vk::PhysicalDeviceShaderDemoteToHelperInvocationFeatures<'static>,
    /// `None` on a device that has all of Vulkan.
    pub subset: Option<Subset>,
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
            DYNAMIC_RENDERING: rendering,
            TIMELINE_SEMAPHORES: timeline,
            DYNAMIC_STATE: state,
            DYNAMIC_STATE_2: state_2,
            DEMOTE: demote,
        }
        if let Some(subset) = &mut self.subset {
            subset.p_next = std::ptr::null_mut();
            head = head.push_next(subset);
        }
        head
    }
}

/// The extensions and features that rigl may choose from.
pub(crate) struct Offer {
    /// The latest that both the instance and the device have.
    pub(super) version: u32,
    extensions: Vec<CString>,
    pub(super) core: vk::PhysicalDeviceFeatures,
    pub(super) extended: Extended,
    indexing: vk::PhysicalDeviceDescriptorIndexingFeatures<'static>,
    maintenance4: vk::Bool32,
}

impl Offer {
    /// All that a device of Vulkan 1.1 or later has.
    pub fn of_device(instance: &Instance, device: vk::PhysicalDevice) -> GpuResult<Self> {
        // SAFETY: the device came from this instance.
        let listed = unsafe { instance.raw.enumerate_device_extension_properties(device) };
        let listed = listed.or_gpu_error()?;
        let names = listed
            .iter()
            .filter_map(|it| it.extension_name_as_c_str().ok());
        let mut offer = Self {
            version: instance.version_with(device),
            extensions: names.map(CStr::to_owned).collect(),
            core: Default::default(),
            extended: Default::default(),
            indexing: Default::default(),
            maintenance4: vk::FALSE,
        };
        let has_1_3 = offer.version >= vk::API_VERSION_1_3;
        let is_subset = offer.has_extension(khr::portability_subset::NAME);
        offer.extended.subset = is_subset.then(Subset::default);
        let present = !(offer.absent(&EXTENSIONS) | offer.absent(&promoted::EXTENSIONS));
        let mut head = offer.extended.chain(present);
        if has_1_3 {
            head = head.push_next(&mut offer.indexing);
        }
        // SAFETY: the chain holds only structures of the device's version and extensions.
        unsafe {
            instance
                .raw
                .get_physical_device_features2(device, &mut head)
        };
        offer.core = head.features;
        if has_1_3 {
            // That version requires them.
            offer.extended.rendering.dynamic_rendering = vk::TRUE;
            offer.extended.timeline.timeline_semaphore = vk::TRUE;
            offer.extended.demote.shader_demote_to_helper_invocation = vk::TRUE;
            offer.maintenance4 = vk::TRUE;
        }
        Ok(offer)
    }

    /// What a host enabled, which has to include the features that rigl cannot do without.
    ///
    /// # Safety
    /// `info` is valid for `vkCreateDevice`.
    pub unsafe fn of_host(
        info: &vk::DeviceCreateInfo<'_>,
        version: u32,
    ) -> Result<Self, DeviceError> {
        // SAFETY: the caller vouches for every pointer in the structure.
        let (chain, extensions, plain) = unsafe {
            let name = |index| CStr::from_ptr(*info.pp_enabled_extension_names.add(index));
            let names = (0..info.enabled_extension_count as usize).map(name);
            let plain = info.p_enabled_features.as_ref().copied();
            (Chain::new(info), names.map(CStr::to_owned).collect(), plain)
        };
        let mut offer = Self {
            version,
            extensions,
            core: plain.unwrap_or(chain.get::<vk::PhysicalDeviceFeatures2<'_>>().features),
            extended: chain.extended(),
            indexing: chain.descriptor_indexing(),
            maintenance4: chain.maintenance4(),
        };
        let is_subset = offer.has_extension(khr::portability_subset::NAME);
        offer.extended.subset = is_subset.then(|| chain.get());
        match offer.unmet_requirements() {
            Some(names) => Err(DeviceError::NotEnabled(names)),
            None => Ok(offer),
        }
    }

    /// The names of the features that rigl needs and does not find.
    pub fn unmet_requirements(&self) -> Option<String> {
        let of_subset = self.extended.subset.iter().flat_map(portability::required);
        let missing: Vec<_> = [("robustBufferAccess", self.core.robust_buffer_access)]
            .into_iter()
            .chain(of_subset)
            .filter_map(|(name, flag)| (flag == vk::FALSE).then_some(name))
            .collect();
        (!missing.is_empty()).then(|| missing.join(", "))
    }

    pub(super) fn has_extension(&self, name: &CStr) -> bool {
        self.extensions.iter().any(|offered| **offered == *name)
    }

    fn absent(&self, extensions: &[(Features, &CStr)]) -> Features {
        let absent = (extensions.iter()).filter(|(_, name)| !self.has_extension(name));
        absent.map(|&(feature, _)| feature).collect()
    }

    /// What is left once rigl does without `disabled`.
    pub(super) fn features(&self, disabled: Features) -> Features {
        let mut lacking = disabled | self.switched_off() | self.absent(&EXTENSIONS);
        if self.version < vk::API_VERSION_1_3 || disabled.contains(Features::VULKAN_1_3) {
            let Extended { state, state_2, .. } = &self.extended;
            lacking |= Features::VULKAN_1_3
                | self.absent(&promoted::EXTENSIONS)
                | with_false_flags([
                    (Features::DYNAMIC_STATE, state.extended_dynamic_state),
                    (Features::DYNAMIC_STATE_2, state_2.extended_dynamic_state2),
                ]);
        }
        !lacking
    }

    fn switched_off(&self) -> Features {
        let Extended {
            blend,
            vertex_input,
            provoking,
            border,
            swizzle,
            cube,
            libraries,
            rendering,
            timeline,
            demote,
            subset,
            ..
        } = &self.extended;
        let (core, indexing) = (&self.core, &self.indexing);
        let indexes_textures = core.shader_sampled_image_array_dynamic_indexing
            & indexing.shader_sampled_image_array_non_uniform_indexing
            & indexing.descriptor_binding_sampled_image_update_after_bind
            & indexing.descriptor_binding_update_unused_while_pending
            & indexing.descriptor_binding_partially_bound;
        let needs = [
            (Features::DYNAMIC_RENDERING, rendering.dynamic_rendering),
            (Features::TIMELINE_SEMAPHORES, timeline.timeline_semaphore),
            (Features::DEMOTE, demote.shader_demote_to_helper_invocation),
            (Features::CLIP_DISTANCES, core.shader_clip_distance),
            // A library outlives the layout that it was made with.
            (Features::PIPELINE_LIBRARIES, self.maintenance4),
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
        let of_subset = subset.iter().flat_map(portability::optional);
        with_false_flags(needs.into_iter().chain(of_subset))
    }
}

fn with_false_flags(needs: impl IntoIterator<Item = (Features, vk::Bool32)>) -> Features {
    let unmet = needs.into_iter().filter(|&(_, flag)| flag == vk::FALSE);
    unmet.map(|(feature, _)| feature).collect()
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

    fn maintenance4(&self) -> vk::Bool32 {
        let all: vk::PhysicalDeviceVulkan13Features<'_> = self.get();
        let own: vk::PhysicalDeviceMaintenance4Features<'_> = self.get();
        all.maintenance4 | own.maintenance4
    }

    fn extended(&self) -> Extended {
        let vulkan_1_2: vk::PhysicalDeviceVulkan12Features<'_> = self.get();
        let vulkan_1_3: vk::PhysicalDeviceVulkan13Features<'_> = self.get();
        let mut extended = Extended {
            blend: self.get(),
            vertex_input: self.get(),
            provoking: self.get(),
            lines: self.get(),
            border: self.get(),
            swizzle: self.get(),
            cube: self.get(),
            libraries: self.get(),
            rendering: self.get(),
            timeline: self.get(),
            state: self.get(),
            state_2: self.get(),
            demote: self.get(),
            subset: None,
        };
        extended.timeline.timeline_semaphore |= vulkan_1_2.timeline_semaphore;
        extended.rendering.dynamic_rendering |= vulkan_1_3.dynamic_rendering;
        extended.demote.shader_demote_to_helper_invocation |=
            vulkan_1_3.shader_demote_to_helper_invocation;
        extended
    }
}
