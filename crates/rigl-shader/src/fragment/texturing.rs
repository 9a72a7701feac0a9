//! Samples each unit's texture, and runs the chain of texture environments.

use naga::{Expression, ImageDimension, ImageQuery, SampleLevel};

use super::FragmentStage;
use crate::{
    Argument, CombineFunction, Combiner, CoordClamp, MAX_TEXTURE_UNITS, Operand, Sampling, Source,
    Spread, TextureTarget, Varying,
    builder::{VEC4, Value},
};

/// What one unit's combiners can read.
struct Sources<'a> {
    unit: usize,
    texels: &'a [Option<Value>; MAX_TEXTURE_UNITS],
    primary: Value,
    previous: Value,
}

impl FragmentStage<'_> {
    pub(super) fn apply_textures(&mut self, primary: Value) -> Value {
        let units = self.key.units;
        let texels: [_; MAX_TEXTURE_UNITS] =
            std::array::from_fn(|i| units[i].map(|unit| self.sample(i, unit.sampling)));
        let mut previous = primary;
        if self.key.general {
            for (unit, texel) in texels
                .iter()
                .enumerate()
                .filter_map(|(i, it)| Some((i, (*it)?)))
            {
                let unit = self.code.index(unit);
                previous = self
                    .code
                    .call("general_env", &[unit, texel, primary, previous]);
            }
            return previous;
        }
        for (unit, env) in units
            .iter()
            .enumerate()
            .filter_map(|(i, unit)| Some((i, (*unit)?.env?)))
        {
            let sources = Sources {
                unit,
                texels: &texels,
                primary,
                previous,
            };
            let mut color = self.combine(&env.rgb, &sources);
            if env.alpha != env.rgb {
                let alpha = self.combine(&env.alpha, &sources);
                color = self.code.call("join_channels", &[color, alpha]);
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

    fn sample(&mut self, unit: usize, sampling: Sampling) -> Value {
        let (dimension, shadow) = match sampling.target {
            TextureTarget::D3 => (ImageDimension::D3, None),
            TextureTarget::Cube => (ImageDimension::Cube, None),
            _ => (ImageDimension::D2, sampling.shadow),
        };
        let [image, sampler] = self.code.texture(unit as u32, dimension, shadow.is_some());
        let coord = self.lookup_coord(unit, sampling, image);
        let coordinate = match dimension {
            ImageDimension::D2 => self.code.call("in_plane", &[coord]),
            _ => coord,
        };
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
                let channels = result.0.map(|channel| match channel {
                    Spread::Result => sampled,
                    Spread::Zero => self.code.float(0.0),
                    Spread::One => self.code.float(1.0),
                });
                self.code.compose(VEC4, channels.into())
            }
            None => self.clamp_if_asked(sampled),
        };
        self.code.name(texel, format!("unit{unit}_texel"))
    }

    fn lookup_coord(&mut self, unit: usize, sampling: Sampling, image: Value) -> Value {
        let given = self.tex_coord(unit);
        if sampling.target == TextureTarget::Cube {
            return self.code.call("cube_direction", &[given]);
        }
        let mut coord = self.code.call("divide_by_q", &[given]);
        let size = |stage: &mut Self| {
            let query = ImageQuery::Size { level: None };
            stage
                .code
                .expression(Expression::ImageQuery { image, query })
        };
        if sampling.target == TextureTarget::D1 {
            coord = self.code.call("along_one_row", &[coord]);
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
        let arguments = combiner.used_arguments().iter();
        let arguments: Vec<_> = arguments
            .map(|&argument| self.argument(argument, sources))
            .collect();
        let function = match combiner.function {
            CombineFunction::Replace => None,
            CombineFunction::Modulate => Some("combine_modulate"),
            CombineFunction::Add => Some("combine_add"),
            CombineFunction::AddSigned => Some("combine_add_signed"),
            CombineFunction::Interpolate => Some("combine_interpolate"),
            CombineFunction::Subtract => Some("combine_subtract"),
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

    fn argument(&mut self, argument: Argument, sources: &Sources<'_>) -> Value {
        let texel = |unit: usize| sources.texels[unit].unwrap_or(sources.previous);
        let mut value = match argument.source {
            Source::Texture => texel(sources.unit),
            Source::Unit(other) => texel(other.into()),
            Source::PrimaryColor => sources.primary,
            Source::Previous => sources.previous,
            Source::Constant => {
                let unit = self.code.index(sources.unit);
                self.code.call("env_color", &[unit])
            }
        };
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
