//! The state of the fixed stages around the shaders.

use rigl_hal::{
    Blend, BlendEquation, BlendFactor, ColorOutput, DepthBias, DepthTest, DrawState, LineShape,
    LineStipple, Multisample, PolygonMode, Raster, StencilFace, Viewport,
};

use crate::{
    Context,
    framebuffer::DrawTarget,
    state::fragment_ops::Rectangle,
    state::{enables::Enables, fragment_ops::StencilSide, rasterization::Winding},
    texture::format::RGBA,
    vertex::primitive::Class,
};

const ALPHA_CHANNEL: u8 = 0b1000;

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

impl Context {
    /// `None` if the draw can make no fragment.
    pub(super) fn draw_state(&self) -> Option<DrawState> {
        let (setup, state) = (&self.renderer.setup, &self.state);
        let target = setup.target.as_ref()?;
        let logic_op = self
            .enabled(Enables::COLOR_LOGIC_OP)
            .then_some(state.color_buffer.logic_op);
        let blend = (self.enabled(Enables::BLEND) && logic_op.is_none())
            .then_some(state.color_buffer.blend);
        let depth = DepthTest {
            compare: state.depth.compare,
            write: state.depth.write,
        };
        let draw_state = DrawState {
            vertex_shader: setup.vertex.as_ref()?.1.id(),
            fragment_shader: setup.fragment.as_ref()?.1.id(),
            targets: target.targets,
            viewport: self.device_viewport(target)?,
            scissor: self.scissored_texels(target)?,
            raster: self.raster(),
            multisample: self.multisample(target.samples),
            depth: (target.has_depth && self.enabled(Enables::DEPTH_TEST)).then_some(depth),
            stencil: (target.has_stencil && self.enabled(Enables::STENCIL_TEST))
                .then(|| state.stencil.in_effect(*state.enables).map(stencil_face)),
            outputs: target
                .color_masks
                .map(|channels| self.color_output(channels, blend)),
            blend_color: state.color_buffer.blend_color.into(),
            logic_op,
            query: self.queries.active.as_ref().map(|query| query.counter.id()),
        };
        Some(match &self.renderer.request.rectangles {
            Some(pass) => self.rectangle_state(pass, target, draw_state),
            None => draw_state,
        })
    }

    fn device_viewport(&self, target: &DrawTarget) -> Option<Viewport> {
        let (size, viewport) = (target.targets.size, &self.state.viewport);
        if let Some(pass) = &self.renderer.request.rectangles {
            let size = size.map(|side| side as f32);
            return Some(Viewport {
                offset: [0.0; 2],
                size,
                depth_range: pass.depth_range,
            });
        }
        let largest = self.capabilities().max_viewport_size;
        let texels = Rectangle {
            offset: viewport
                .rectangle
                .offset
                .map(|edge| edge.saturating_mul(target.scale as i32)),
            size: viewport
                .rectangle
                .size
                .map(|side| side.saturating_mul(target.scale).min(largest)),
        };
        texels.within(size).map(|_| Viewport {
            offset: texels.offset.map(|edge| edge as f32),
            size: texels.size.map(|side| side as f32),
            depth_range: viewport.depth_range,
        })
    }

    /// The prepared target's texels for each of the program's pixels, each way.
    #[inline]
    pub(super) fn target_scale(&self) -> f32 {
        self.renderer
            .setup
            .target
            .as_ref()
            .map_or(1.0, |target| target.scale as f32)
    }

    fn color_output(&self, channels: u8, blend: Option<Blend>) -> ColorOutput {
        // The other channels mean nothing, and sparing them would cost a read of every pixel.
        let write_mask = match channels & self.state.color_buffer.write_mask {
            written if written == channels && written != 0 => RGBA,
            written => written,
        };
        let blend = blend
            .filter(|_| write_mask != 0)
            .map(|blend| match channels & ALPHA_CHANNEL {
                0 => Blend {
                    color: with_opaque_target(blend.color),
                    alpha: with_opaque_target(blend.color),
                },
                _ => blend,
            });
        ColorOutput { blend, write_mask }
    }

    /// Whether front faces are culled, and back faces.
    pub(crate) fn culled_sides(&self) -> [bool; 2] {
        let culled = self.state.polygon.culled.sides();
        [0, 1].map(|side| self.enabled(Enables::CULL_FACE) && culled.contains(&side))
    }

    fn raster(&self) -> Raster {
        let (request, polygon) = (&self.renderer.request, &self.state.polygon);
        let is_polygon = request.class == Class::Triangles && request.rectangles.is_none();
        let rasterized = request.rasterized();
        let [cull_front, cull_back] = match request.unfilled {
            _ if !is_polygon => [false; 2],
            Some(pass) => pass.sides.map(|drawn| !drawn),
            None => self.culled_sides(),
        };
        let offset = self.enabled(match rasterized {
            PolygonMode::Point => Enables::POLYGON_OFFSET_POINT,
            PolygonMode::Line => Enables::POLYGON_OFFSET_LINE,
            PolygonMode::Fill => Enables::POLYGON_OFFSET_FILL,
        });
        // The factor is for the slope across one of the program's pixels.
        let (scale, stipple) = (self.target_scale(), self.state.line.stipple);
        let stipple = LineStipple {
            factor: (stipple.factor * scale as u16).min(256),
            ..stipple
        };
        let bias = DepthBias {
            slope: polygon.offset_factor * scale,
            constant: polygon.offset_units,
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
            depth_bias: (is_polygon && offset).then_some(bias),
            line_width,
            line_shape,
            line_stipple: (is_line && self.enabled(Enables::LINE_STIPPLE)).then_some(stipple),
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
            (width * self.target_scale()).min(self.capabilities().max_line_width),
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
        }
    }
}
