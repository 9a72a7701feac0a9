//! Samples each unit's texture, and runs the chain of texture environments.

use naga::{Expression, ImageDimension, ImageQuery, SampleLevel};
use rigl_lang::sample_bilinear;

use super::FragmentStage;
use crate::{
    Argument, CombineFunction, Combiner, CoordClamp, MAX_TEXTURE_UNITS, Operand, Sampling, Source,
    Spread, TextureEnv, TextureTarget, Varying,
    builder::{VEC2, VEC4, Value},
};

pub(super) type Texels = [Option<Value>; MAX_TEXTURE_UNITS];

/// What an environment does where textures can be negative (NV_texture_shader, section 3.8.9).
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Negatives {
    Absent,
    /// A mode older than `COMBINE` clamps only the share in an interpolation.
    Kept,
    Clamped,
}

/// What one unit's combiners can read.
struct Sources<'a> {
    unit: usize,
    texels: &'a Texels,
    negatives: Negatives,
    primary: Value,
    previous: Value,
}

impl FragmentStage<'_> {
    pub(super) fn apply_textures(&mut self, primary: Value) -> Value {
        let units = self.key.units;
        let texels: Texels = std::array::from_fn(|unit| {
            let sampling = units[unit]?.sampling;
            let coord = self.projected_coord(unit, sampling);
            Some(self.sample(unit, sampling, coord))
        });
        // A general key leaves the environments out, but each of its units has one.
        let stand_in = self.key.general.then_some(TextureEnv::KEEP);
        let environments = units.map(|unit| unit?.env.or(stand_in));
        self.apply_environments(environments, &texels, primary, |_| Negatives::Absent)
    }

    pub(super) fn apply_environments(
        &mut self,
        environments: [Option<TextureEnv>; MAX_TEXTURE_UNITS],
        texels: &Texels,
        primary: Value,
        negatives: impl Fn(usize) -> Negatives,
    ) -> Value {
        let mut previous = primary;
        for (unit, (env, &texel)) in environments.into_iter().zip(texels).enumerate() {
            let Some((env, texel)) = env.zip(texel) else {
                continue;
            };
            if self.key.general {
                let arguments = [self.code.index(unit), texel, primary, previous];
                let color = self.code.call("general_env", &arguments);
                previous = self.clamp_if_asked(color);
                continue;
            }
            let sources = Sources {
                unit,
                texels,
                negatives: negatives(unit),
                primary,
                previous,
            };
            let mut color = self.combine(&env.rgb, &sources);
            if env.alpha != env.rgb {
                let alpha = self.combine(&env.alpha, &sources);
                color = self.code.call("join_channels", &[color, alpha]);
            }
            // The vendors' stages have ranges of their own.
            if self.key.vendor.is_none() {
                color = self.clamp_if_asked(color);
            }
            previous = self.code.name(color, format!("unit{unit}_result"));
        }
        previous
    }

    /// A unit's coordinates, which a point sprite may replace.
    pub(super) fn tex_coord(&mut self, unit: usize) -> Value {
        if self.key.sprite_coords >> unit & 1 == 0 {
            return self.varying(Varying::tex_coord(unit));
        }
        let point_coord = self.point_coord();
        self.code.call("sprite_coord", &[point_coord])
    }

    /// Where conventional texturing looks a unit's texture up.
    pub(super) fn projected_coord(&mut self, unit: usize, sampling: Sampling) -> Value {
        let given = self.tex_coord(unit);
        match sampling.target {
            TextureTarget::Cube => self.code.call("without_q", &[given]),
            _ => self.code.call("divide_by_q", &[given]),
        }
    }

    /// `coord` has s, t and r.
    pub(super) fn sample(&mut self, unit: usize, sampling: Sampling, coord: Value) -> Value {
        let (dimension, shadow) = match sampling.target {
            TextureTarget::D3 => (ImageDimension::D3, None),
            TextureTarget::Cube => (ImageDimension::Cube, None),
            _ => (ImageDimension::D2, sampling.shadow),
        };
        let [image, sampler] = self.code.texture(unit as u32, dimension, shadow.is_some());
        let coord = self.lookup_coord(coord, sampling, image);
        let coordinate = match dimension {
            ImageDimension::D2 => self.code.call("in_plane", &[coord]),
            _ => coord,
        };
        if sampling.filters_in_shader {
            let vec2 = self.code.type_of(VEC2);
            let add = |expression| self.code.expression(expression);
            let texel = sample_bilinear(add, vec2, [image, sampler], coordinate);
            return self.code.name(texel, format!("unit{unit}_texel"));
        }
        let depth_ref = shadow.map(|_| self.code.call("shadow_reference", &[coord]));
        // Not in the library, since naga cannot pass an element of a binding array to a function.
        let sampled = self.code.expression(Expression::ImageSample {
            image,
            sampler,
            gather: None,
            coordinate,
            array_index: None,
            offset: None,
            level: SampleLevel::Auto,
            depth_ref,
            clamp_to_edge: false,
        });
        let texel = match shadow {
            Some(result) => {
                let sampled = match result.fail_value() {
                    Some(value) => {
                        let value = self.code.float(value);
                        self.code.call("with_fail_value", &[sampled, value])
                    }
                    None => sampled,
                };
                let channels = result.channels.map(|channel| match channel {
                    Spread::Result => sampled,
                    Spread::Zero => self.code.float(0.0),
                    Spread::One => self.code.float(1.0),
                });
                self.code.compose(VEC4, channels.into())
            }
            None => sampled,
        };
        self.code.name(texel, format!("unit{unit}_texel"))
    }

    fn lookup_coord(&mut self, mut coord: Value, sampling: Sampling, image: Value) -> Value {
        if sampling.target == TextureTarget::Cube {
            return coord;
        }
        let size = |stage: &mut Self| {
            let query = ImageQuery::Size { level: None };
            stage
                .code
                .expression(Expression::ImageQuery { image, query })
        };
        if sampling.target == TextureTarget::D1 {
            coord = self.code.call("along_one_row", &[coord]);
        } else if let Some([width, height]) = sampling.rectangle_size {
            let size = self.code.constant([width.into(), height.into(), 1.0, 1.0]);
            coord = self.code.call("from_pixels", &[coord, size]);
        } else if sampling.target == TextureTarget::Rectangle {
            let size = size(self);
            coord = self.code.call("from_texels", &[coord, size]);
        }
        let mut axes_with =
            |stage: &mut Self, function, is_such: fn(CoordClamp) -> bool, extra: Option<Value>| {
                if sampling.clamp.into_iter().any(is_such) {
                    let flags = sampling.clamp.map(|it| stage.code.boolean(is_such(it)));
                    let arguments = Vec::from_iter([coord].into_iter().chain(flags).chain(extra));
                    coord = stage.code.call(function, &arguments);
                }
            };
        if sampling.clamp.into_iter().any(CoordClamp::folds) {
            let function = match sampling.target {
                TextureTarget::D3 => "fold_coordinates",
                _ => "fold_flat_coordinates",
            };
            let size = size(self);
            axes_with(self, function, CoordClamp::folds, Some(size));
        }
        axes_with(self, "clamp_coordinates", CoordClamp::saturates, None);
        axes_with(
            self,
            "clamp_mirrored_coordinates",
            |it| it == CoordClamp::Signed,
            None,
        );
        coord
    }

    fn combine(&mut self, combiner: &Combiner, sources: &Sources<'_>) -> Value {
        let mut arguments = Vec::new();
        for (position, &argument) in combiner.used_arguments().iter().enumerate() {
            let is_clamped = match sources.negatives {
                Negatives::Absent => false,
                Negatives::Kept => position == 2,
                Negatives::Clamped => true,
            };
            arguments.push(self.argument(argument, is_clamped, sources));
        }
        let after_modulation = combiner.function.after_modulation();
        let mut product = |a, b| self.code.call("combine_modulate", &[a, b]);
        let arguments = match arguments[..] {
            [a, b, c, d] => vec![product(a, b), product(c, d)],
            [a, b, c] if after_modulation.is_some() => vec![product(a, c), b],
            _ => arguments,
        };
        let function = match combiner.function {
            CombineFunction::Replace => None,
            CombineFunction::Modulate => Some("combine_modulate"),
            CombineFunction::Add if sources.negatives == Negatives::Kept => {
                Some("combine_add_keeping_sign")
            }
            CombineFunction::Add | CombineFunction::ModulateAdd => Some("combine_add"),
            CombineFunction::AddSigned | CombineFunction::ModulateSignedAdd => {
                Some("combine_add_signed")
            }
            CombineFunction::Interpolate => Some("combine_interpolate"),
            CombineFunction::Subtract | CombineFunction::ModulateSubtract => {
                Some("combine_subtract")
            }
            CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba => Some("combine_dot3"),
        };
        let color = function.map_or(arguments[0], |function| {
            self.code.call(function, &arguments)
        });
        if combiner.scale == 1 {
            return color;
        }
        let scale = self.code.float(combiner.scale.into());
        self.code.call("scale_color", &[color, scale])
    }

    fn argument(&mut self, argument: Argument, is_clamped: bool, sources: &Sources<'_>) -> Value {
        let texel = |unit: usize| sources.texels[unit].unwrap_or(sources.previous);
        let mut value = match argument.source {
            Source::Texture => texel(sources.unit),
            Source::Unit(other) => texel(other.into()),
            Source::PrimaryColor => sources.primary,
            Source::Previous => sources.previous,
            Source::Zero => self.code.constant([0.0; 4]),
            Source::One => self.code.constant([1.0; 4]),
            Source::Constant => {
                let unit = self.code.index(sources.unit);
                self.code.call("env_color", &[unit])
            }
        };
        if is_clamped {
            value = self.code.call("unsigned_identity", &[value]);
        }
        if matches!(argument.operand, Operand::Alpha | Operand::OneMinusAlpha) {
            value = self.code.call("alpha_of", &[value]);
        }
        if matches!(
            argument.operand,
            Operand::OneMinusColor | Operand::OneMinusAlpha
        ) {
            value = self.code.call("one_minus", &[value]);
        }
        value
    }
}
