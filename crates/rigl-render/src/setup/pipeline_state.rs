//! The state of the fixed stages around the shaders.

use rigl_hal::{
    Blend, BlendEquation, BlendFactor, ColorOutput, DepthBias, DepthTest, DrawState, LineShape,
    LineStipple, Multisample, PolygonMode, QueryId, Raster, StencilFace, Viewport,
};
use rigl_state::{
    enables::Enables, fragment_ops::StencilSide, number::saturate_color, pixel::ALPHA,
    rasterization::Winding, rectangle::Rectangle, state::State,
};

use super::Inputs;
use crate::{
    device::MAX_EMULATED_LINE_WIDTH,
    image::{DrawTarget, device_write_mask},
    stream::Bound,
};

/// The same equation for a target that has no alpha, which then counts as 1 (4.1.8).
fn with_opaque_target(equation: BlendEquation) -> BlendEquation {
    let factor = |factor| match factor {
        BlendFactor::TargetAlpha => BlendFactor::One,
        BlendFactor::OneMinusTargetAlpha | BlendFactor::SourceAlphaSaturate => BlendFactor::Zero,
        other => other,
    };
    BlendEquation {
        source: factor(equation.source),
        target: factor(equation.target),
        ..equation
    }
}

fn stencil_face(side: &StencilSide) -> StencilFace {
    let [on_fail, on_depth_fail, on_pass] = side.operations;
    StencilFace {
        compare: side.compare,
        reference: side.reference.clamp(0, u8::MAX.into()) as u8,
        compare_mask: side.compare_mask as u8,
        write_mask: side.write_mask as u8,
        on_fail,
        on_depth_fail,
        on_pass,
    }
}

pub fn is_multisampled(state: &State, target: &DrawTarget) -> bool {
    state.enabled(Enables::MULTISAMPLE) && target.samples > 1
}

/// In texels.
pub fn emulated_line_width(state: &State, target: &DrawTarget) -> f32 {
    let width = state.line.width.clamp(1.0, MAX_EMULATED_LINE_WIDTH);
    let is_exact = state.enabled(Enables::LINE_SMOOTH) || is_multisampled(state, target);
    match is_exact {
        true => target.scale.factor() * width,
        false => (target.scale.factor() * width.round()).round(),
    }
}

/// The shaders of an emulated primitive do what the device cannot.
fn make_thin(raster: &mut Raster) {
    raster.line_width = 1.0;
    raster.line_stipple = None;
    if raster.line_shape == LineShape::Smooth {
        raster.line_shape = LineShape::Aliased;
    }
}

impl Inputs<'_> {
    /// `None` if the draw can make no fragment.
    pub(super) fn draw_state(&self, bound: &Bound, query: Option<QueryId>) -> Option<DrawState> {
        let Self { state, target, .. } = *self;
        let logic_op = self
            .enabled(Enables::COLOR_LOGIC_OP)
            .then_some(state.color_buffer.logic_op);
        let blend = logic_op.is_none().then_some(state.color_buffer.blend);
        let unblendable = if state.limits().blends_float_32 {
            0
        } else {
            target.wide_floats
        };
        let (blend_enables, write_masks) = (state.blend_enables(), state.color_write_masks());
        let depth = DepthTest {
            compare: state.depth.compare,
            write: state.depth.write,
        };
        let mut raster = self.raster();
        if self.request.emulated.is_some() {
            make_thin(&mut raster);
        }
        Some(DrawState {
            vertex_shader: bound.vertex.as_ref()?.shader.id(),
            fragment_shader: bound.fragment.as_ref()?.shader.id(),
            targets: target.targets,
            viewport: self.device_viewport(target)?,
            scissor: target.scale.rect(state.scissored(target.size())?),
            raster,
            multisample: self.multisample(target.samples),
            depth: (target.has_depth && self.enabled(Enables::DEPTH_TEST)).then_some(depth),
            stencil: (target.has_stencil && self.enabled(Enables::STENCIL_TEST))
                .then(|| state.stencil.in_effect(*state.enables).map(stencil_face)),
            depth_bounds: (target.has_depth && self.enabled(Enables::DEPTH_BOUNDS_TEST_EXT))
                .then_some(state.depth.bounds),
            outputs: std::array::from_fn(|index| {
                let blend = blend.filter(|_| blend_enables[index] && unblendable >> index & 1 == 0);
                Self::color_output(target.color_masks[index], write_masks[index], blend)
            }),
            blend_color: match target.floats {
                0 => saturate_color(state.color_buffer.blend_color),
                _ => state.color_buffer.blend_color,
            }
            .into(),
            logic_op,
            query,
        })
    }

    fn device_viewport(&self, target: &DrawTarget) -> Option<Viewport> {
        let viewport = &self.state.viewport;
        if let Some(pass) = &self.request.rectangles {
            return Some(Viewport {
                offset: [0.0; 2],
                size: target.viewport_size(),
                depth_range: pass.depth_range,
            });
        }
        let (largest, scale) = (self.state.limits().max_viewport_size, target.scale.factor());
        let visible = Rectangle {
            offset: viewport.rectangle.offset,
            size: (viewport.rectangle.size).map(|side| side.min((largest as f32 / scale) as u32)),
        };
        visible.within(target.size()).map(|_| Viewport {
            offset: visible.offset.map(|edge| edge as f32 * scale),
            size: visible.size.map(|side| side as f32 * scale),
            depth_range: viewport.depth_range,
        })
    }

    fn color_output(channels: u8, write_mask: u8, blend: Option<Blend>) -> ColorOutput {
        let write_mask = device_write_mask(channels, write_mask);
        let blend = blend
            .filter(|_| write_mask != 0)
            .map(|blend| match channels & ALPHA {
                0 => Blend {
                    color: with_opaque_target(blend.color),
                    alpha: with_opaque_target(blend.color),
                },
                _ => blend,
            });
        ColorOutput { blend, write_mask }
    }

    #[inline]
    fn offsets_polygons(&self) -> bool {
        self.request.is_polygon()
            && self.enabled(match self.request.rasterized() {
                PolygonMode::Point => Enables::POLYGON_OFFSET_POINT,
                PolygonMode::Line => Enables::POLYGON_OFFSET_LINE,
                PolygonMode::Fill => Enables::POLYGON_OFFSET_FILL,
            })
    }

    /// What the vertex shader adds to z / w for polygon offset's units. Programs count on a step of
    /// 24-bit depth, and a device that stores floats would take ever smaller ones near the eye.
    #[inline]
    pub(super) fn depth_offset(&self) -> f32 {
        const STEP_OF_24_BITS: f32 = 1.0 / (1 << 24) as f32;
        let is_float = self.state.limits().float_depth && self.target.has_depth_24;
        if !is_float || !self.offsets_polygons() {
            return 0.0;
        }
        let [near, far] = self.state.viewport.depth_range;
        let offset = self.state.polygon.offset_units * STEP_OF_24_BITS / (far - near);
        // A range that is too narrow for the offset leaves it to the device.
        if offset.abs() < 1.0 { offset } else { 0.0 }
    }

    fn raster(&self) -> Raster {
        let request = &self.request;
        let polygon = &self.state.polygon;
        let is_polygon = request.is_polygon();
        let rasterized = request.rasterized();
        let [cull_front, cull_back] = match request.unfilled {
            _ if !is_polygon => [false; 2],
            Some(pass) => pass.sides.map(|drawn| !drawn),
            None => polygon.culled_sides(*self.state.enables),
        };
        // The factor is for the slope across one of the program's pixels.
        let scale = self.target.scale.factor();
        let stipple = || LineStipple {
            factor: ((f32::from(self.state.line.stipple.factor) * scale).round() as u16).min(256),
            ..self.state.line.stipple
        };
        let bias = DepthBias {
            slope: polygon.offset_factor * scale,
            // One unit from the device makes up for the shader's rounding.
            constant: match self.depth_offset() {
                0.0 => polygon.offset_units,
                _ => polygon.offset_units.clamp(-1.0, 1.0),
            },
        };
        let is_line = rasterized == PolygonMode::Line;
        let (line_shape, line_width) = if is_line {
            self.line_shape()
        } else {
            (LineShape::Aliased, 1.0)
        };
        Raster {
            cull_front,
            cull_back,
            // Points, lines and pixels count as front faces, so rectangles are wound that way.
            front_is_clockwise: is_polygon && polygon.front == Winding::Clockwise,
            polygon_mode: if is_polygon {
                rasterized
            } else {
                PolygonMode::Fill
            },
            depth_bias: self.offsets_polygons().then_some(bias),
            depth_clamp: self.enabled(Enables::DEPTH_CLAMP),
            line_width,
            line_shape,
            line_stipple: (is_line && self.enabled(Enables::LINE_STIPPLE)).then(stipple),
        }
    }

    fn line_shape(&self) -> (LineShape, f32) {
        let width = self.state.line.width.max(1.0);
        let (shape, width) = match (self.is_multisampled(), self.enabled(Enables::LINE_SMOOTH)) {
            (true, _) => (LineShape::Rectangular, width),
            (false, true) => (LineShape::Smooth, width),
            (false, false) => (LineShape::Aliased, width.round()),
        };
        (
            shape,
            (width * self.target.scale.factor()).min(self.state.limits().max_line_width),
        )
    }

    fn multisample(&self, samples: u32) -> Multisample {
        let enabled = |capability| self.is_multisampled() && self.enabled(capability);
        let state = &self.state.multisample;
        let covered = ((1u64 << (state.coverage * samples as f32).round() as u32) - 1) as u32;
        let covered = if state.invert { !covered } else { covered };
        Multisample {
            sample_mask: if enabled(Enables::SAMPLE_COVERAGE) {
                covered
            } else {
                u32::MAX
            },
            alpha_to_coverage: enabled(Enables::SAMPLE_ALPHA_TO_COVERAGE),
            alpha_to_one: enabled(Enables::SAMPLE_ALPHA_TO_ONE),
            // The edges of pixel rectangles lie between pixels anyway.
            aliased: samples > 1 && !self.is_multisampled() && self.request.rectangles.is_none(),
        }
    }
}
