//! Pipelines and their cache. A key holds only the state that the device cannot set dynamically.

use std::sync::{Arc, atomic::Ordering};

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    ColorOutput, Draw, DrawState, GpuResult, LineShape, LogicOp, MAX_COLOR_TARGETS, Multisample,
    PolygonMode, ShaderId, Stage, Topology, VertexAttribute,
};
use rustc_hash::FxHashMap;
use slotmap::SlotMap;

use crate::{
    Features, convert, dynamic_state,
    error::{misuse, require},
    format::vertex_format,
    handle::Handle,
    layout::{Interface, Layout, Shader},
    logical::Logical,
    pass::PassFormats,
    submission::Submission,
};

pub(crate) const MAX_ATTRIBUTES: usize = 32;
const MAX_PIPELINES: usize = 4096;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub strides: ArrayVec<u32, MAX_ATTRIBUTES>,
    pub attributes: ArrayVec<VertexAttribute, MAX_ATTRIBUTES>,
}

impl VertexLayout {
    pub fn new(device: &Logical, draw: &Draw<'_>) -> GpuResult<Self> {
        let limits = &device.support.limits;
        let count = draw.streams.len().max(draw.attributes.len());
        let most = limits
            .max_vertex_input_attributes
            .min(limits.max_vertex_input_bindings);
        require(
            count <= MAX_ATTRIBUTES.min(most as usize),
            "too many vertex attributes",
        )?;
        let stride_fits = |stride| stride <= limits.max_vertex_input_binding_stride;
        require(
            draw.streams.iter().all(|it| stride_fits(it.stride)),
            "a stride is too large",
        )?;
        let is_valid = |attribute: &VertexAttribute| {
            usize::from(attribute.stream) < draw.streams.len()
                && u32::from(attribute.offset) <= limits.max_vertex_input_attribute_offset
                && device.formats.fetches(attribute.format)
        };
        require(draw.attributes.iter().all(is_valid), "bad vertex attribute")?;
        Ok(Self {
            strides: draw.streams.iter().map(|stream| stream.stride).collect(),
            attributes: draw.attributes.iter().copied().collect(),
        })
    }

    pub fn matches(&self, draw: &Draw<'_>) -> bool {
        self.attributes[..] == *draw.attributes
            && self
                .strides
                .iter()
                .eq(draw.streams.iter().map(|stream| &stream.stride))
    }

    pub fn bindings(&self) -> impl Iterator<Item = vk::VertexInputBindingDescription> {
        (0..)
            .zip(&self.strides)
            .map(|(binding, &stride)| vk::VertexInputBindingDescription {
                binding,
                stride,
                input_rate: vk::VertexInputRate::VERTEX,
            })
    }

    pub fn descriptions(&self) -> impl Iterator<Item = vk::VertexInputAttributeDescription> {
        (0..).zip(&self.attributes).map(|(location, attribute)| {
            vk::VertexInputAttributeDescription {
                location,
                binding: attribute.stream.into(),
                format: vertex_format(attribute.format).unwrap_or_default(),
                offset: attribute.offset.into(),
            }
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub shaders: [ShaderId; 2],
    pass: PassFormats,
    /// Any topology of the same class can be set dynamically.
    topology: Topology,
    multisample: Multisample,
    logic_op: Option<LogicOp>,
    line_mode: vk::LineRasterizationModeEXT,
    line_stipple: bool,
    polygon_mode: PolygonMode,
    outputs: [ColorOutput; MAX_COLOR_TARGETS],
    /// From [`Pipelines::vertex_layout_id`].
    vertex_layout: usize,
}

impl PipelineKey {
    pub fn new(device: &Logical, draw: &Draw<'_>, pass: PassFormats, vertex_layout: usize) -> Self {
        let state = draw.state;
        let topology = match draw.topology {
            Topology::LineStrip => Topology::Lines,
            Topology::TriangleStrip => Topology::Triangles,
            list => list,
        };
        let polygon_mode = match topology {
            Topology::Triangles => dynamic_state::polygon_mode(device, &state.raster),
            _ => PolygonMode::Fill,
        };
        let multisample = Multisample {
            sample_mask: state.multisample.sample_mask & u32::MAX >> (32 - pass.samples),
            alpha_to_coverage: state.multisample.alpha_to_coverage,
            alpha_to_one: state.multisample.alpha_to_one && device.has(Features::ALPHA_TO_ONE),
        };
        let draws_lines = topology == Topology::Lines || polygon_mode == PolygonMode::Line;
        let line_stipple = state.raster.line_stipple.is_some();
        let lines = draws_lines
            .then(|| line_mode(device, state.raster.line_shape, line_stipple, multisample))
            .flatten();
        let is_dynamic = device.has(Features::DYNAMIC_BLEND);
        Self {
            shaders: [state.vertex_shader, state.fragment_shader],
            pass,
            topology,
            multisample,
            logic_op: state.logic_op.filter(|_| device.has(Features::LOGIC_OP)),
            line_mode: lines.unwrap_or_default(),
            line_stipple: line_stipple && lines.is_some(),
            polygon_mode: if is_dynamic {
                PolygonMode::Fill
            } else {
                polygon_mode
            },
            outputs: if is_dynamic {
                Default::default()
            } else {
                static_outputs(device, state)
            },
            vertex_layout,
        }
    }
}

/// Without independent blending, all targets take the blending of one that writes the most
/// channels. Targets differ only in whether they have alpha.
fn static_outputs(device: &Logical, state: &DrawState) -> [ColorOutput; MAX_COLOR_TARGETS] {
    if device.has(Features::INDEPENDENT_BLEND) {
        return state.outputs;
    }
    let targets = state.targets.colors.iter().zip(state.outputs);
    let fullest = targets
        .filter_map(|(target, output)| target.and(Some(output)))
        .max_by_key(|output| output.write_mask);
    [fullest.unwrap_or_default(); MAX_COLOR_TARGETS]
}

/// The mode nearest to `shape` that the device can draw, with a stipple if there is one.
fn line_mode(
    device: &Logical,
    shape: LineShape,
    stippled: bool,
    multisample: Multisample,
) -> Option<vk::LineRasterizationModeEXT> {
    use vk::LineRasterizationModeEXT as Mode;
    let (support, kind) = (&device.support, usize::from(stippled));
    // Vulkan allows these two only with rectangular lines.
    let plain = !multisample.alpha_to_coverage && !multisample.alpha_to_one;
    let bresenham = (plain && support.bresenham_lines[kind]).then_some(Mode::BRESENHAM);
    let smooth = (plain && support.smooth_lines[kind]).then_some(Mode::RECTANGULAR_SMOOTH);
    let rectangular = support.rectangular_lines[kind].then_some(Mode::RECTANGULAR);
    match shape {
        LineShape::Aliased => bresenham.or(rectangular),
        LineShape::Rectangular => rectangular.or(bresenham.filter(|_| stippled)),
        LineShape::Smooth => smooth.or(rectangular).or(bresenham),
    }
}

pub(crate) struct Pipeline {
    pub handle: Handle<vk::Pipeline>,
    pub layout: Arc<Layout>,
}

pub(crate) struct Pipelines {
    device: Arc<Logical>,
    pipelines: FxHashMap<PipelineKey, Pipeline>,
    layouts: FxHashMap<[Interface; 2], Arc<Layout>>,
    vertex_layouts: FxHashMap<VertexLayout, usize>,
}

impl Pipelines {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        Ok(Self {
            device: Arc::clone(device),
            pipelines: FxHashMap::default(),
            layouts: FxHashMap::default(),
            vertex_layouts: FxHashMap::default(),
        })
    }

    pub fn is_full(&self) -> bool {
        self.pipelines.len().max(self.vertex_layouts.len()) >= MAX_PIPELINES
    }

    /// A small stand-in for a layout, which keeps keys cheap to compare.
    pub fn vertex_layout_id(&mut self, layout: &VertexLayout) -> usize {
        let next = self.vertex_layouts.len();
        *self.vertex_layouts.entry(layout.clone()).or_insert(next)
    }

    pub fn discard(&mut self, submission: &mut Submission, which: impl Fn(&PipelineKey) -> bool) {
        self.layouts
            .retain(|_, layout| Arc::strong_count(layout) > 1);
        for (_, pipeline) in self.pipelines.extract_if(|key, _| which(key)) {
            submission.discard(pipeline, 0);
        }
    }

    pub fn get(
        &mut self,
        key: &PipelineKey,
        vertices: &VertexLayout,
        shaders: &SlotMap<ShaderId, Shader>,
    ) -> GpuResult<&Pipeline> {
        use std::collections::hash_map::Entry;
        let vacancy = match self.pipelines.entry(*key) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(vacancy) => vacancy,
        };
        let find = |id, stage| {
            let shader = shaders
                .get(id)
                .filter(|shader: &&Shader| shader.stage == stage);
            shader.ok_or_else(|| misuse("no such shader"))
        };
        let stages = [
            find(key.shaders[0], Stage::Vertex)?,
            find(key.shaders[1], Stage::Fragment)?,
        ];
        let layout = match self.layouts.entry(stages.map(|shader| shader.interface)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacancy) => {
                let layout = Layout::new(&self.device, *vacancy.key())?;
                vacancy.insert(Arc::new(layout))
            }
        };
        let handle = create(&self.device, key, vertices, stages, layout)?;
        self.device.pipelines_built.fetch_add(1, Ordering::Relaxed);
        Ok(vacancy.insert(Pipeline {
            handle,
            layout: Arc::clone(layout),
        }))
    }
}

fn create(
    device: &Arc<Logical>,
    key: &PipelineKey,
    vertices: &VertexLayout,
    [vertex, fragment]: [&Shader; 2],
    layout: &Layout,
) -> GpuResult<Handle<vk::Pipeline>> {
    let stages = [
        (vertex, vk::ShaderStageFlags::VERTEX),
        (fragment, vk::ShaderStageFlags::FRAGMENT),
    ]
    .map(|(shader, stage)| {
        let info = vk::PipelineShaderStageCreateInfo::default();
        info.stage(stage).module(shader.module.raw()).name(c"main")
    });
    let bindings: Vec<_> = vertices.bindings().collect();
    let attributes: Vec<_> = vertices.descriptions().collect();
    let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(convert::topology(key.topology));
    let viewport = vk::PipelineViewportStateCreateInfo::default()
        .viewport_count(1)
        .scissor_count(1);

    let mut provoking = vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT::default()
        .provoking_vertex_mode(vk::ProvokingVertexModeEXT::LAST_VERTEX);
    let mut lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
        .line_rasterization_mode(key.line_mode)
        .stippled_line_enable(key.line_stipple)
        .line_stipple_factor(1);
    let mut raster = vk::PipelineRasterizationStateCreateInfo::default()
        .polygon_mode(convert::polygon_mode(key.polygon_mode));
    if device.has(Features::PROVOKING_VERTEX) {
        raster = raster.push_next(&mut provoking);
    }
    if device.has(Features::LINE_RASTERIZATION) {
        raster = raster.push_next(&mut lines);
    }

    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(key.pass.samples.into()))
        .sample_mask(std::slice::from_ref(&key.multisample.sample_mask))
        .alpha_to_coverage_enable(key.multisample.alpha_to_coverage)
        .alpha_to_one_enable(key.multisample.alpha_to_one);
    let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default();
    let outputs = key.outputs.map(convert::color_output);
    let blend = vk::PipelineColorBlendStateCreateInfo::default()
        .logic_op_enable(key.logic_op.is_some())
        .logic_op(vk::LogicOp::from_raw(
            key.logic_op.unwrap_or(LogicOp::Copy) as i32
        ))
        .attachments(&outputs[..key.pass.colors().len()]);
    let dynamic_states = dynamic_state::states(device);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic_states);
    let mut rendering = key.pass.rendering_info();
    let mut info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(layout.pipeline.raw())
        .push_next(&mut rendering);
    if !device.has(Features::DYNAMIC_VERTEX_INPUT) {
        info = info.vertex_input_state(&vertex_input);
    }
    // SAFETY: the key holds only state that the device has enabled, and the layout was made from
    // these shaders.
    let created = unsafe {
        device
            .raw
            .create_graphics_pipelines(device.pipeline_cache, &[info], None)
    };
    Handle::new(
        device,
        created
            .map(|pipelines| pipelines[0])
            .map_err(|(_, error)| error),
    )
}
