//! What selects a pipeline: only the state that the device cannot set dynamically.

use ash::vk;
use rigl_hal::{
    ColorOutput, Draw, DrawState, LineShape, LogicOp, MAX_COLOR_TARGETS, Multisample, PolygonMode,
    ShaderId, Topology,
};

use crate::{Features, aliased, dynamic_state, logical::Logical, pass::PassFormats};

/// What has to be known to compile a vertex shader.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct RasterKey {
    pub line_mode: vk::LineRasterizationModeEXT,
    pub line_stipple: bool,
    pub polygon_mode: PolygonMode,
    pub depth_clamp: bool,
}

impl RasterKey {
    /// That of points and filled triangles, for which libraries are built.
    pub const USUAL: Self = Self {
        line_mode: vk::LineRasterizationModeEXT::DEFAULT,
        line_stipple: false,
        polygon_mode: PolygonMode::Fill,
        depth_clamp: false,
    };
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub shaders: [ShaderId; 2],
    pub pass: PassFormats,
    /// Any topology of the same class can be set dynamically.
    pub topology: Topology,
    pub multisample: Multisample,
    pub logic_op: Option<LogicOp>,
    pub raster: RasterKey,
    pub outputs: [ColorOutput; MAX_COLOR_TARGETS],
    /// From [`Pipelines::vertex_layout_number`](super::Pipelines::vertex_layout_number). On a
    /// device with [`FixedState`](super::FixedState), it stands for that too.
    vertex_layout: u64,
}

impl PipelineKey {
    pub fn new(device: &Logical, draw: &Draw<'_>, pass: PassFormats, vertex_layout: u64) -> Self {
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
            aliased: state.multisample.aliased && aliased::applies(device, draw),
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
            raster: RasterKey {
                line_mode: lines.unwrap_or_default(),
                line_stipple: line_stipple && lines.is_some(),
                polygon_mode: if is_dynamic {
                    PolygonMode::Fill
                } else {
                    polygon_mode
                },
                depth_clamp: state.raster.depth_clamp && device.has(Features::DEPTH_CLAMP),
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
