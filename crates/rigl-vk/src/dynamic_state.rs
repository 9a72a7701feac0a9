//! The state that commands set, rather than pipelines. Only what has changed is set.

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    ColorOutput, Compare, DrawState, MAX_COLOR_TARGETS, PolygonMode, Raster, StencilFace,
    StencilOp, Viewport,
};

use crate::{
    Features,
    capabilities::color_targets,
    convert,
    logical::Logical,
    pipeline::{MAX_ATTRIBUTES, VertexLayout},
};

/// Every pipeline has the same list, so binding one disturbs nothing.
pub(crate) fn states(device: &Logical) -> Vec<vk::DynamicState> {
    use vk::DynamicState as State;
    let mut states = vec![
        State::VIEWPORT,
        State::SCISSOR,
        State::LINE_WIDTH,
        State::DEPTH_BIAS,
        State::BLEND_CONSTANTS,
        State::STENCIL_COMPARE_MASK,
        State::STENCIL_WRITE_MASK,
        State::STENCIL_REFERENCE,
    ];
    if device.has(Features::DEPTH_BOUNDS) {
        states.push(State::DEPTH_BOUNDS);
    }
    if device.has(Features::DEPTH_BOUNDS | Features::DYNAMIC_STATE) {
        states.push(State::DEPTH_BOUNDS_TEST_ENABLE);
    }
    if device.has(Features::DYNAMIC_STATE) {
        states.extend([
            State::CULL_MODE,
            State::FRONT_FACE,
            State::PRIMITIVE_TOPOLOGY,
            State::DEPTH_TEST_ENABLE,
            State::DEPTH_WRITE_ENABLE,
            State::DEPTH_COMPARE_OP,
            State::STENCIL_TEST_ENABLE,
            State::STENCIL_OP,
        ]);
    }
    if device.has(Features::DYNAMIC_STATE_2) {
        states.extend([State::DEPTH_BIAS_ENABLE, State::PRIMITIVE_RESTART_ENABLE]);
    }
    if device.has(Features::DYNAMIC_BLEND) {
        states.extend([
            State::COLOR_BLEND_ENABLE_EXT,
            State::COLOR_BLEND_EQUATION_EXT,
            State::COLOR_WRITE_MASK_EXT,
            State::POLYGON_MODE_EXT,
        ]);
    }
    states.extend(
        device
            .has(Features::DYNAMIC_VERTEX_INPUT)
            .then_some(State::VERTEX_INPUT_EXT),
    );
    states.extend(
        device
            .support
            .stipples_lines()
            .then_some(State::LINE_STIPPLE_EXT),
    );
    states
}

pub(crate) fn polygon_mode(device: &Logical, raster: &Raster) -> PolygonMode {
    if device.has(Features::POLYGON_MODES) {
        raster.polygon_mode
    } else {
        PolygonMode::Fill
    }
}

pub(crate) fn cull_mode(raster: &Raster) -> vk::CullModeFlags {
    vk::CullModeFlags::from_raw(u32::from(raster.cull_front) | u32::from(raster.cull_back) << 1)
}

/// Vulkan looks at the image with row 0 at the top, so it sees the opposite winding.
pub(crate) fn front_face(raster: &Raster) -> vk::FrontFace {
    if raster.front_is_clockwise {
        vk::FrontFace::COUNTER_CLOCKWISE
    } else {
        vk::FrontFace::CLOCKWISE
    }
}

const UNUSED_STENCIL: StencilFace = StencilFace {
    compare: Compare::Always,
    reference: 0,
    compare_mask: 0,
    write_mask: 0,
    on_fail: StencilOp::Keep,
    on_depth_fail: StencilOp::Keep,
    on_pass: StencilOp::Keep,
};

/// Takes a command buffer that is recording from one state to another.
pub(crate) struct Change<'a> {
    pub device: &'a Logical,
    pub commands: vk::CommandBuffer,
    /// `None` if nothing has been set.
    pub old: Option<&'a DrawState>,
    pub new: &'a DrawState,
}

impl Change<'_> {
    pub fn record(&self) {
        self.window();
        if self.device.has(Features::DYNAMIC_STATE) {
            self.faces();
            self.depth_test();
        }
        self.lines();
        self.depth_bias();
        self.depth_bounds();
        self.stencil();
        if let Some(color) = self.of(|state| state.blend_color) {
            // SAFETY: the buffer is recording.
            unsafe {
                self.device
                    .raw
                    .cmd_set_blend_constants(self.commands, &color)
            };
        }
        if self.device.has(Features::DYNAMIC_BLEND) {
            self.outputs();
        }
    }

    /// The new value of a part of the state, if it has changed.
    fn of<T: PartialEq>(&self, part: impl Fn(&DrawState) -> T) -> Option<T> {
        Some(part(self.new)).filter(|new| self.old.is_none_or(|old| part(old) != *new))
    }

    fn window(&self) {
        let (device, commands) = (&self.device.raw, self.commands);
        if let Some(Viewport {
            offset: [x, y],
            size: [width, height],
            depth_range,
        }) = self.of(|state| state.viewport)
        {
            let [min_depth, max_depth] = depth_range;
            let viewport = vk::Viewport {
                x,
                y,
                width,
                height,
                min_depth,
                max_depth,
            };
            // SAFETY: the buffer is recording, and the interface keeps viewports within limits.
            unsafe { device.cmd_set_viewport(commands, 0, &[viewport]) };
        }
        if let Some(scissor) = self.of(|state| state.scissor) {
            // SAFETY: the buffer is recording, and the draw has checked the rectangle.
            unsafe { device.cmd_set_scissor(commands, 0, &[convert::rect(scissor)]) };
        }
    }

    fn faces(&self) {
        let (device, commands) = (&self.device.raw, self.commands);
        if self
            .of(|it| (it.raster.cull_front, it.raster.cull_back))
            .is_some()
        {
            // SAFETY: the buffer is recording.
            unsafe { device.cmd_set_cull_mode(commands, cull_mode(&self.new.raster)) };
        }
        if self.of(|state| state.raster.front_is_clockwise).is_some() {
            // SAFETY: the buffer is recording.
            unsafe { device.cmd_set_front_face(commands, front_face(&self.new.raster)) };
        }
    }

    fn lines(&self) {
        if let Some(width) = self.of(|state| state.raster.line_width) {
            let width = if self.device.has(Features::WIDE_LINES) {
                width
            } else {
                1.0
            };
            // SAFETY: the buffer is recording, and the width is one that the device allows.
            unsafe { self.device.raw.cmd_set_line_width(self.commands, width) };
        }
        if self.device.support.stipples_lines()
            && let Some(stipple) = self.of(|state| state.raster.line_stipple)
        {
            let (factor, pattern) = stipple.map_or((1, !0), |it| (it.factor, it.pattern));
            let set = self.device.line_rasterization.fp().cmd_set_line_stipple_ext;
            // SAFETY: the buffer is recording, and the extension is enabled.
            unsafe { set(self.commands, factor.clamp(1, 256).into(), pattern) };
        }
    }

    fn depth_bias(&self) {
        let Some(bias) = self.of(|state| state.raster.depth_bias) else {
            return;
        };
        let (device, commands) = (&self.device.raw, self.commands);
        let (constant, slope) = bias.map_or((0.0, 0.0), |it| (it.constant, it.slope));
        // SAFETY: the buffer is recording, and the bias has no clamp.
        unsafe {
            if self.device.has(Features::DYNAMIC_STATE_2) {
                device.cmd_set_depth_bias_enable(commands, bias.is_some());
            }
            device.cmd_set_depth_bias(commands, constant, 0.0, slope);
        }
    }

    fn depth_test(&self) {
        let (device, commands) = (&self.device.raw, self.commands);
        // SAFETY: the buffer is recording.
        unsafe {
            if let Some(enabled) = self.of(|state| state.depth.is_some()) {
                device.cmd_set_depth_test_enable(commands, enabled);
            }
            if let Some(write) = self.of(|state| state.depth.is_some_and(|test| test.write)) {
                device.cmd_set_depth_write_enable(commands, write);
            }
            if let Some(compare) = self.of(|it| it.depth.map_or(Compare::Less, |test| test.compare))
            {
                device.cmd_set_depth_compare_op(commands, convert::compare(compare));
            }
        }
    }

    fn depth_bounds(&self) {
        if self.device.has(Features::DEPTH_BOUNDS)
            && let Some(bounds) = self.of(|state| state.depth_bounds)
        {
            let (device, commands) = (&self.device.raw, self.commands);
            let [least, most] = bounds.unwrap_or([0.0, 1.0]).map(|it| it.clamp(0.0, 1.0));
            // SAFETY: the buffer is recording, and the feature is enabled.
            unsafe {
                if self.device.has(Features::DYNAMIC_STATE) {
                    device.cmd_set_depth_bounds_test_enable(commands, bounds.is_some());
                }
                device.cmd_set_depth_bounds(commands, least, most);
            }
        }
    }

    fn stencil(&self) {
        let Some(faces) = self.of(|state| state.stencil) else {
            return;
        };
        let (device, commands) = (&self.device.raw, self.commands);
        let [front, back] = faces.unwrap_or([UNUSED_STENCIL; 2]);
        let sides: &[_] = if front == back {
            &[(vk::StencilFaceFlags::FRONT_AND_BACK, front)]
        } else {
            &[
                (vk::StencilFaceFlags::FRONT, front),
                (vk::StencilFaceFlags::BACK, back),
            ]
        };
        let sets_test = self.device.has(Features::DYNAMIC_STATE);
        // SAFETY: the buffer is recording.
        unsafe {
            if sets_test {
                device.cmd_set_stencil_test_enable(commands, faces.is_some());
            }
            for &(side, face) in sides {
                let [fail, pass, depth_fail] =
                    [face.on_fail, face.on_pass, face.on_depth_fail].map(convert::stencil_op);
                let compare = convert::compare(face.compare);
                if sets_test {
                    device.cmd_set_stencil_op(commands, side, fail, pass, depth_fail, compare);
                }
                device.cmd_set_stencil_compare_mask(commands, side, face.compare_mask.into());
                device.cmd_set_stencil_write_mask(commands, side, face.write_mask.into());
                device.cmd_set_stencil_reference(commands, side, face.reference.into());
            }
        }
    }

    fn outputs(&self) {
        let (device, commands) = (&self.device.dynamic_blend, self.commands);
        let count = color_targets(self.device);
        // SAFETY: the buffer is recording, the caller found the feature enabled, and the device
        // has this many colour targets.
        unsafe {
            if let Some(mode) = self.of(|state| polygon_mode(self.device, &state.raster)) {
                device.cmd_set_polygon_mode(commands, convert::polygon_mode(mode));
            }
            if self
                .of(|state| state.outputs.map(|output| output.blend))
                .is_some()
            {
                let (enables, equations) = blend_state(&self.new.outputs);
                device.cmd_set_color_blend_enable(commands, 0, &enables[..count]);
                device.cmd_set_color_blend_equation(commands, 0, &equations[..count]);
            }
            if self
                .of(|state| state.outputs.map(|output| output.write_mask))
                .is_some()
            {
                let masks = self
                    .new
                    .outputs
                    .map(|it| convert::color_output(it).color_write_mask);
                device.cmd_set_color_write_mask(commands, 0, &masks[..count]);
            }
        }
    }
}

fn blend_state(
    outputs: &[ColorOutput; MAX_COLOR_TARGETS],
) -> (
    [vk::Bool32; MAX_COLOR_TARGETS],
    [vk::ColorBlendEquationEXT; MAX_COLOR_TARGETS],
) {
    let states = outputs.map(convert::color_output);
    let equations = states.map(|state| vk::ColorBlendEquationEXT {
        src_color_blend_factor: state.src_color_blend_factor,
        dst_color_blend_factor: state.dst_color_blend_factor,
        color_blend_op: state.color_blend_op,
        src_alpha_blend_factor: state.src_alpha_blend_factor,
        dst_alpha_blend_factor: state.dst_alpha_blend_factor,
        alpha_blend_op: state.alpha_blend_op,
    });
    (states.map(|state| state.blend_enable), equations)
}

/// The device must have [`Features::DYNAMIC_VERTEX_INPUT`].
pub(crate) fn set_vertex_input(
    device: &Logical,
    commands: vk::CommandBuffer,
    layout: &VertexLayout,
) {
    let bindings: ArrayVec<_, MAX_ATTRIBUTES> = (layout.bindings())
        .map(|binding| {
            let description = vk::VertexInputBindingDescription2EXT::default();
            description
                .binding(binding.binding)
                .stride(binding.stride)
                .input_rate(binding.input_rate)
                .divisor(1)
        })
        .collect();
    let attributes: ArrayVec<_, MAX_ATTRIBUTES> = (layout.descriptions())
        .map(|attribute| {
            vk::VertexInputAttributeDescription2EXT::default()
                .location(attribute.location)
                .binding(attribute.binding)
                .format(attribute.format)
                .offset(attribute.offset)
        })
        .collect();
    // SAFETY: the buffer is recording, and `VertexLayout::new` checked the limits.
    unsafe {
        device
            .dynamic_vertex_input
            .cmd_set_vertex_input(commands, &bindings, &attributes)
    };
}
