//! The state that is a part of the pipeline on a device that cannot set it with commands.

use ash::vk;
use rigl_hal::{Compare, Draw, StencilOp, Topology};

use crate::{Features, convert, draw::restarts_primitives, dynamic_state, logical::Logical};

/// The comparison, and what happens on failing it, on failing the depth test and on passing both.
type StencilOps = (Compare, [StencilOp; 3]);

/// What the device does set with commands keeps its default.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct FixedState {
    topology: Option<Topology>,
    pub cull_mode: vk::CullModeFlags,
    pub front_face: vk::FrontFace,
    /// With whether it writes.
    depth: Option<(Compare, bool)>,
    depth_bounds: bool,
    stencil: Option<[StencilOps; 2]>,
    pub depth_bias: bool,
    primitive_restart: bool,
}

impl FixedState {
    /// With both, a device has no such state.
    pub const AVOIDED_BY: Features = Features::DYNAMIC_STATE.union(Features::DYNAMIC_STATE_2);

    pub fn new(device: &Logical, draw: &Draw<'_>) -> Self {
        let (state, mut fixed) = (draw.state, Self::default());
        if !device.has(Features::DYNAMIC_STATE) {
            fixed.topology = Some(draw.topology);
            fixed.cull_mode = dynamic_state::cull_mode(&state.raster);
            fixed.front_face = dynamic_state::front_face(&state.raster);
            fixed.depth = state.depth.map(|test| (test.compare, test.write));
            fixed.depth_bounds = state.depth_bounds.is_some() && device.has(Features::DEPTH_BOUNDS);
            fixed.stencil = state.stencil.map(|faces| {
                faces.map(|it| (it.compare, [it.on_fail, it.on_depth_fail, it.on_pass]))
            });
        }
        if !device.has(Features::DYNAMIC_STATE_2) {
            fixed.depth_bias = state.raster.depth_bias.is_some();
            fixed.primitive_restart = restarts_primitives(draw);
        }
        fixed
    }

    /// `class` is any topology of the draw's class.
    pub fn input_assembly(
        &self,
        class: Topology,
    ) -> vk::PipelineInputAssemblyStateCreateInfo<'static> {
        let topology = match self.primitive_restart {
            // Vulkan wants a strip here even if the topology is dynamic.
            true => Topology::LineStrip,
            false => self.topology.unwrap_or(class),
        };
        vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(convert::topology(topology))
            .primitive_restart_enable(self.primitive_restart)
    }

    pub fn depth_stencil(&self) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
        let mut info = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_bounds_test_enable(self.depth_bounds);
        if let Some((compare, write)) = self.depth {
            info = (info.depth_test_enable(true).depth_write_enable(write))
                .depth_compare_op(convert::compare(compare));
        }
        if let Some(faces) = self.stencil {
            let [front, back] = faces.map(|(compare, operations)| {
                let [fail_op, depth_fail_op, pass_op] = operations.map(convert::stencil_op);
                vk::StencilOpState {
                    fail_op,
                    pass_op,
                    depth_fail_op,
                    compare_op: convert::compare(compare),
                    ..Default::default()
                }
            });
            info = info.stencil_test_enable(true).front(front).back(back);
        }
        info
    }
}
