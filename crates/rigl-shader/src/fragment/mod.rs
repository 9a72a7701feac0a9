//! The fragment stage's entry point.

mod texturing;
mod user;
mod vendor;

use naga::{BinaryOperator, Binding, BuiltIn, ImageDimension, Interpolation, Module, ShaderStage};
use rigl_hal::{Compare, MAX_COLOR_TARGETS};

use crate::{
    BuildOptions, DESTINATION_TEXTURE_SLOT, EmulatedPrimitive, FogMode, FragmentKey, FragmentRange,
    PIXEL_TEXTURE_SLOT, PixelSource, Resources, Slot, Varying, Varyings,
    builder::{BOOL, Builder, FLOAT, VEC2, VEC4, Value, location},
};

struct FragmentStage<'a> {
    key: &'a FragmentKey,
    code: Builder,
    varyings: Varyings,
}

pub(crate) fn build(key: &FragmentKey, options: BuildOptions) -> (Module, Varyings) {
    let mut stage = FragmentStage {
        key,
        code: Builder::new(options),
        varyings: Varyings::default(),
    };
    if key.range == FragmentRange::Unclamped {
        stage.code.substitute("clamp_color", "keep_color");
    }
    if matches!(key.range, FragmentRange::Clamped | FragmentRange::Unclamped) {
        stage.code.substitute("tested_alpha", "exact_alpha");
    }
    if options.resources == Resources::OfPart {
        stage.code.take_part_from_vertex_stage();
    }
    let pixel_color = key.pixels.and_then(|source| stage.read_pixel(source));
    let colors = match &key.user {
        Some(shader) => stage.run_user_shader(shader, pixel_color),
        None => [stage.fixed_function_color(pixel_color); MAX_COLOR_TARGETS],
    };
    // Discards come after all lookups, whose derivatives need the neighbouring fragments.
    stage.discard_uncovered();
    let mut first = stage.cover_and_test(colors[0]);
    if key.logic_op {
        first = stage.apply_logic_op(first);
    }
    for target in (0..MAX_COLOR_TARGETS).filter(|target| key.targets >> target & 1 != 0) {
        let color = if colors[target] == colors[0] {
            first
        } else {
            colors[target]
        };
        let binding = location(target, Some(Interpolation::Perspective));
        stage
            .code
            .output(&format!("color{target}"), VEC4, binding, color);
    }
    let FragmentStage {
        mut code, varyings, ..
    } = stage;
    code.renumber_inputs(|index| varyings.rank(Varying::from_index(index)));
    (code.finish(ShaderStage::Fragment), varyings)
}

impl FragmentStage<'_> {
    fn interpolated(&mut self, varying: Varying, interpolation: Interpolation) -> Value {
        self.varyings.insert(varying);
        let name = format!("in_{}", varying.name());
        self.code
            .input(&name, VEC4, location(varying.index(), Some(interpolation)))
    }

    fn varying(&mut self, varying: Varying) -> Value {
        self.interpolated(varying, Interpolation::Perspective)
    }

    /// A colour, under the shade model and of the side that shows.
    fn color(&mut self, front: Varying, back: Varying) -> Value {
        let interpolation = if self.key.flat {
            Interpolation::Flat
        } else {
            Interpolation::Perspective
        };
        let front = self.interpolated(front, interpolation);
        if !self.key.two_sided {
            return front;
        }
        let back = self.interpolated(back, interpolation);
        let is_front = self.code.built_in("is_front", BOOL, BuiltIn::FrontFacing);
        self.code.call("by_facing", &[front, back, is_front])
    }

    /// For a colour that is in range unless the key says otherwise.
    fn clamp_if_asked(&mut self, color: Value) -> Value {
        match self.key.range {
            FragmentRange::ClampedToFixed | FragmentRange::Clamped => {
                self.code.call("clamp_color", &[color])
            }
            FragmentRange::Fixed | FragmentRange::Unclamped => color,
        }
    }

    fn texel(&mut self) -> Value {
        self.code
            .built_in("texel", VEC4, BuiltIn::Position { invariant: false })
    }

    fn window_coord(&mut self) -> Value {
        let texel = self.texel();
        self.code.call("window_coord", &[texel])
    }

    fn load_pixel(&mut self, slot: u32, coord: Value) -> Value {
        let [image, sampler] = self.code.texture(slot, ImageDimension::D2, false);
        self.code.call("load_pixel", &[image, sampler, coord])
    }

    fn apply_logic_op(&mut self, color: Value) -> Value {
        let texel = self.texel();
        let destination = self.load_pixel(DESTINATION_TEXTURE_SLOT, texel);
        self.code.call("apply_logic_op", &[color, destination])
    }

    fn point_coord(&mut self) -> Value {
        if self.key.emulated.is_some() {
            let corner = self.varying(Varying::EDGES);
            return self.code.call("spread_point_coord", &[corner]);
        }
        self.code.built_in("point_coord", VEC2, BuiltIn::PointCoord)
    }

    /// Applies a pixel rectangle's image, and returns the colour if that is what it holds.
    fn read_pixel(&mut self, source: PixelSource) -> Option<Value> {
        if source == PixelSource::Bitmap {
            return None;
        }
        let coord = self.varying(Varying::PIXEL_COORD);
        let pixel = self.load_pixel(PIXEL_TEXTURE_SLOT, coord);
        match source {
            PixelSource::Color => return Some(pixel),
            PixelSource::Power => return Some(self.code.call("raised", &[pixel])),
            PixelSource::WeightedSum => {
                let other = self.load_pixel(DESTINATION_TEXTURE_SLOT, coord);
                return Some(self.code.call("weighted_sum", &[pixel, other]));
            }
            PixelSource::Depth => {
                let depth = self.code.component(pixel, 0);
                self.code
                    .output("depth", FLOAT, Binding::BuiltIn(BuiltIn::FragDepth), depth);
            }
            PixelSource::StencilBit => self.code.run("require_stencil_bit", &[pixel]),
            PixelSource::Bitmap => {}
        }
        None
    }

    fn fixed_function_color(&mut self, pixel_color: Option<Value>) -> Value {
        let primary =
            pixel_color.unwrap_or_else(|| self.color(Varying::COLOR, Varying::BACK_COLOR));
        let primary = self.clamp_if_asked(primary);
        if let Some(stages) = &self.key.vendor {
            return self.vendor_color(stages, primary);
        }
        let color = self.apply_textures(primary);
        self.sum_and_fog(color)
    }

    fn sum_and_fog(&mut self, mut color: Value) -> Value {
        if self.key.general {
            let secondary = self.color(Varying::SECONDARY_COLOR, Varying::BACK_SECONDARY_COLOR);
            let summed = self.code.call("general_color_sum", &[color, secondary]);
            let coord = self.varying(Varying::FOG_COORD);
            return self.code.call("general_fog", &[summed, coord]);
        }
        if self.key.color_sum {
            let secondary = self.color(Varying::SECONDARY_COLOR, Varying::BACK_SECONDARY_COLOR);
            color = self.code.call("add_secondary_color", &[color, secondary]);
        }
        self.key
            .fog
            .map_or(color, |mode| self.apply_fog(mode, color))
    }

    fn fog_visibility(&mut self, mode: FogMode) -> Value {
        let function = match mode {
            FogMode::Linear => "linear_fog",
            FogMode::Exp => "exp_fog",
            FogMode::Exp2 => "exp2_fog",
        };
        let coord = self.varying(Varying::FOG_COORD);
        self.code.call(function, &[coord])
    }

    fn apply_fog(&mut self, mode: FogMode, color: Value) -> Value {
        let visibility = self.fog_visibility(mode);
        let fogged = self.code.call("apply_fog", &[color, visibility]);
        self.code.name(fogged, "fogged")
    }

    /// Drops the fragments that GL's rasteriser would not have made.
    fn discard_uncovered(&mut self) {
        if self.key.hide_edges {
            let edges = self.varying(Varying::EDGES);
            self.code.run("hide_edges", &[edges]);
        }
        if let Some(EmulatedPrimitive::Line { stippled: true, .. }) = self.key.emulated {
            let arguments = [self.texel(), self.varying(Varying::EDGES)];
            self.code.run("line_stipple", &arguments);
        }
        if self.key.pixels == Some(PixelSource::Bitmap) {
            let [place, bits] = [Varying::PIXEL_COORD, Varying::EDGES]
                .map(|it| self.interpolated(it, Interpolation::Flat));
            let window = self.window_coord();
            self.code.run("require_bitmap_bit", &[window, place, bits]);
        }
        let vectors = usize::from(self.key.clip_distances.div_ceil(4));
        for varying in Varying::CLIP_DISTANCES.into_iter().take(vectors) {
            let distances = self.varying(varying);
            self.code.run("discard_clipped", &[distances]);
        }
        if self.key.polygon_stipple {
            let window = self.window_coord();
            self.code.run("polygon_stipple", &[window]);
        }
    }

    /// Applies antialiasing coverage, then the alpha test.
    fn cover_and_test(&mut self, mut color: Value) -> Value {
        if self.key.smooth_points {
            let arguments = [color, self.point_coord(), self.varying(Varying::POINT_SIZE)];
            color = self.code.call("apply_point_coverage", &arguments);
        }
        if let Some(EmulatedPrimitive::Line { smooth: true, .. }) = self.key.emulated {
            let arguments = [color, self.texel(), self.varying(Varying::PIXEL_COORD)];
            color = self.code.call("apply_line_coverage", &arguments);
        }
        let passed = match self.key.general {
            true => Some(self.code.call("general_alpha_test", &[color])),
            false => self
                .key
                .alpha_test
                .map(|compare| self.alpha_test(compare, color)),
        };
        if let Some(passed) = passed {
            self.code.run("discard_unless", &[passed]);
        }
        color
    }

    fn alpha_test(&mut self, compare: Compare, color: Value) -> Value {
        let operator = match compare {
            Compare::Never | Compare::Always => {
                return self.code.boolean(compare == Compare::Always);
            }
            Compare::Less => BinaryOperator::Less,
            Compare::Equal => BinaryOperator::Equal,
            Compare::LessEqual => BinaryOperator::LessEqual,
            Compare::Greater => BinaryOperator::Greater,
            Compare::NotEqual => BinaryOperator::NotEqual,
            Compare::GreaterEqual => BinaryOperator::GreaterEqual,
        };
        let alpha = self.code.call("tested_alpha", &[color]);
        let reference = self.code.call("alpha_reference", &[]);
        self.code.binary(operator, alpha, reference)
    }
}
