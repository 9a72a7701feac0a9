//! Creates whole pipelines, and the four libraries from which one can be linked instead.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Parts};
use rigl_hal::{GpuResult, LogicOp, Stage};

use super::{FixedState, PipelineKey, RasterKey, VertexLayout};
use crate::{
    Features, aliased, convert, dynamic_state, handle::Handle, layout::Layout, logical::Logical,
    shader::Shader,
};

/// What the parts of a pipeline are made from. Those that are `None` are left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Recipe<'a> {
    pub vertex_input: Option<(&'a PipelineKey, &'a VertexLayout)>,
    pub vertex_shader: Option<(&'a Shader, RasterKey)>,
    pub fragment_shader: Option<&'a Shader>,
    pub output: Option<&'a PipelineKey>,
    pub fixed: FixedState,
}

impl<'a> Recipe<'a> {
    pub fn shader_library(shader: &'a Shader) -> Self {
        match shader.stage {
            Stage::Vertex => Self {
                vertex_shader: Some((shader, RasterKey::USUAL)),
                ..Self::default()
            },
            Stage::Fragment => Self {
                fragment_shader: Some(shader),
                ..Self::default()
            },
        }
    }

    fn parts(&self) -> Parts {
        let parts = [
            self.vertex_input.map(|_| Parts::VERTEX_INPUT_INTERFACE),
            self.vertex_shader.map(|_| Parts::PRE_RASTERIZATION_SHADERS),
            self.fragment_shader.map(|_| Parts::FRAGMENT_SHADER),
            self.output.map(|_| Parts::FRAGMENT_OUTPUT_INTERFACE),
        ];
        parts
            .into_iter()
            .flatten()
            .fold(Parts::empty(), |all, part| all | part)
    }

    fn stages(&self) -> ArrayVec<vk::PipelineShaderStageCreateInfo<'static>, 2> {
        let stage = |shader: &Shader, stage| {
            let info = vk::PipelineShaderStageCreateInfo::default();
            info.stage(stage).module(shader.module.raw()).name(c"main")
        };
        let vertex = self
            .vertex_shader
            .map(|(it, _)| stage(it, vk::ShaderStageFlags::VERTEX));
        let fragment = self
            .fragment_shader
            .map(|it| stage(it, vk::ShaderStageFlags::FRAGMENT));
        vertex.into_iter().chain(fragment).collect()
    }

    /// A pipeline if there are all four parts, and else a library.
    pub fn create(
        &self,
        device: &Arc<Logical>,
        layout: &Layout,
    ) -> GpuResult<Handle<vk::Pipeline>> {
        let mut stages = self.stages();
        let per_sample;
        if self.output.is_some_and(|key| key.multisample.aliased)
            && let Some(spirv) = self.fragment_shader.and_then(|it| it.spirv.as_deref())
            && let Some(fragment) = stages.last_mut()
        {
            per_sample = aliased::module(device, spirv)?;
            fragment.module = per_sample.raw();
        }
        let dynamic_states = dynamic_state::states(device);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic_states);
        let mut info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .dynamic_state(&dynamic)
            .layout(layout.pipeline.raw());

        // `info` points at these, so they are declared outside the branches that fill them.
        let (bindings, attributes, vertex_input, assembly);
        if let Some((key, vertices)) = self.vertex_input {
            bindings = Vec::from_iter(vertices.bindings());
            attributes = Vec::from_iter(vertices.descriptions());
            vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
                .vertex_binding_descriptions(&bindings)
                .vertex_attribute_descriptions(&attributes);
            assembly = self.fixed.input_assembly(key.topology);
            info = info.input_assembly_state(&assembly);
            if !device.has(Features::DYNAMIC_VERTEX_INPUT) {
                info = info.vertex_input_state(&vertex_input);
            }
        }

        let viewport = vk::PipelineViewportStateCreateInfo::default()
            .viewport_count(1)
            .scissor_count(1);
        let mut provoking = vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT::default()
            .provoking_vertex_mode(vk::ProvokingVertexModeEXT::LAST_VERTEX);
        let (mut lines, mut raster);
        if let Some((_, key)) = self.vertex_shader {
            lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
                .line_rasterization_mode(key.line_mode)
                .stippled_line_enable(key.line_stipple)
                .line_stipple_factor(1);
            raster = vk::PipelineRasterizationStateCreateInfo::default()
                .depth_clamp_enable(key.depth_clamp)
                .cull_mode(self.fixed.cull_mode)
                .front_face(self.fixed.front_face)
                .depth_bias_enable(self.fixed.depth_bias)
                .polygon_mode(convert::polygon_mode(key.polygon_mode));
            if device.has(Features::PROVOKING_VERTEX) {
                raster = raster.push_next(&mut provoking);
            }
            if device.has(Features::LINE_RASTERIZATION) {
                raster = raster.push_next(&mut lines);
            }
            info = info.viewport_state(&viewport).rasterization_state(&raster);
        }

        let depth_stencil = self.fixed.depth_stencil();
        if self.fragment_shader.is_some() {
            info = info.depth_stencil_state(&depth_stencil);
        }

        let mut rendering = vk::PipelineRenderingCreateInfo::default();
        let (multisample, outputs, blend);
        if let Some(key) = self.output {
            multisample = vk::PipelineMultisampleStateCreateInfo::default()
                .rasterization_samples(vk::SampleCountFlags::from_raw(key.pass.samples.into()))
                .sample_mask(std::slice::from_ref(&key.multisample.sample_mask))
                .sample_shading_enable(key.multisample.aliased)
                .min_sample_shading(1.0)
                .alpha_to_coverage_enable(key.multisample.alpha_to_coverage)
                .alpha_to_one_enable(key.multisample.alpha_to_one);
            outputs = key.outputs.map(convert::color_output);
            blend = vk::PipelineColorBlendStateCreateInfo::default()
                .logic_op_enable(key.logic_op.is_some())
                .logic_op(vk::LogicOp::from_raw(
                    key.logic_op.unwrap_or(LogicOp::Copy) as i32
                ))
                .attachments(&outputs[..key.pass.colors().len()]);
            rendering = key.pass.rendering_info();
            info = info
                .multisample_state(&multisample)
                .color_blend_state(&blend);
        }
        info = match self.output {
            Some(key) if !device.has(Features::DYNAMIC_RENDERING) => {
                info.render_pass(device.loading_render_pass(key.pass)?)
            }
            _ => info.push_next(&mut rendering),
        };

        let mut library = vk::GraphicsPipelineLibraryCreateInfoEXT::default().flags(self.parts());
        if self.parts().as_raw().count_ones() < 4 {
            info = info
                .flags(vk::PipelineCreateFlags::LIBRARY_KHR)
                .push_next(&mut library);
        }
        // SAFETY: the keys hold only state that the device has enabled, and the layout has all that
        // the shaders use.
        unsafe { create(device, info) }
    }
}

/// Joins a library for each of the four parts, all made with this layout, without compiling.
pub(super) fn link(
    device: &Arc<Logical>,
    layout: &Layout,
    libraries: [vk::Pipeline; 4],
) -> GpuResult<Handle<vk::Pipeline>> {
    let mut libraries = vk::PipelineLibraryCreateInfoKHR::default().libraries(&libraries);
    let info = vk::GraphicsPipelineCreateInfo::default()
        .layout(layout.pipeline.raw())
        .push_next(&mut libraries);
    // SAFETY: the libraries are alive, and make a whole pipeline.
    unsafe { create(device, info) }
}

/// # Safety
/// `info` is valid for the device.
unsafe fn create(
    device: &Arc<Logical>,
    info: vk::GraphicsPipelineCreateInfo<'_>,
) -> GpuResult<Handle<vk::Pipeline>> {
    device.build_gate.pass(|| {
        // SAFETY: the caller vouches for `info`, and the driver synchronises the cache.
        let created = unsafe {
            device
                .raw
                .create_graphics_pipelines(device.pipeline_cache, &[info], None)
        };
        Handle::new(device, created.map(|it| it[0]).map_err(|(_, error)| error))
    })
}
