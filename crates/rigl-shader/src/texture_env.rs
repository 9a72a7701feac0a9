//! Texture environments (3.8.13). Every mode is expressed as a `COMBINE`.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureEnv {
    pub rgb: Combiner,
    pub alpha: Combiner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Combiner {
    pub function: CombineFunction,
    pub arguments: [Argument; 4],
    /// 1, 2 or 4.
    pub scale: u8,
    /// The function takes the products of two arguments each (NV_texture_env_combine4). This is
    /// derived from the mode, and no part of GL's state.
    pub multiplies_pairs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CombineFunction {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    Dot3Rgb,
    Dot3Rgba,
    /// This and the next two multiply the first argument by the third (ATI_texture_env_combine3).
    ModulateAdd,
    ModulateSignedAdd,
    ModulateSubtract,
}

impl CombineFunction {
    /// For one of ATI's, the function that takes the product and the second argument.
    pub(crate) fn after_modulation(self) -> Option<Self> {
        match self {
            Self::ModulateAdd => Some(Self::Add),
            Self::ModulateSignedAdd => Some(Self::AddSigned),
            Self::ModulateSubtract => Some(Self::Subtract),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub source: Source,
    pub operand: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Texture,
    /// Another unit's texture.
    Unit(u8),
    Constant,
    PrimaryColor,
    Previous,
    Zero,
    One,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Color,
    OneMinusColor,
    Alpha,
    OneMinusAlpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EnvMode {
    Replace,
    Modulate,
    Decal,
    Blend,
    Add,
    Combine,
    Combine4,
    None,
}

/// Which components a texture has. Sampling gives 0 for missing colour and 1 for missing alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BaseFormat {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Red,
    Rg,
    Rgb,
    Rgba,
}

const fn color_of(source: Source) -> Argument {
    Argument {
        source,
        operand: Operand::Color,
    }
}

const TEXTURE: Argument = color_of(Source::Texture);
const PREVIOUS: Argument = color_of(Source::Previous);
const CONSTANT: Argument = color_of(Source::Constant);
const TEXTURE_ALPHA: Argument = Argument {
    source: Source::Texture,
    operand: Operand::Alpha,
};

impl Combiner {
    /// Passes the previous result on.
    pub const KEEP: Self = Self {
        function: CombineFunction::Replace,
        arguments: [PREVIOUS; 4],
        scale: 1,
        multiplies_pairs: false,
    };

    fn new(function: CombineFunction, given: &[Argument]) -> Self {
        let arguments = std::array::from_fn(|i| given.get(i).copied().unwrap_or(PREVIOUS));
        Self {
            function,
            arguments,
            ..Self::KEEP
        }
    }

    pub fn used_arguments(&self) -> &[Argument] {
        &self.arguments[..match self.function {
            _ if self.multiplies_pairs => 4,
            CombineFunction::Replace => 1,
            CombineFunction::Interpolate => 3,
            function if function.after_modulation().is_some() => 3,
            _ => 2,
        }]
    }

    fn canonical(self) -> Self {
        Self {
            scale: self.scale,
            multiplies_pairs: self.multiplies_pairs,
            ..Self::new(self.function, self.used_arguments())
        }
    }

    /// `COMBINE4_NV` leaves functions other than the sums undefined, and here they stay as they are.
    fn with_four_arguments(self) -> Self {
        let multiplies_pairs = matches!(
            self.function,
            CombineFunction::Add | CombineFunction::AddSigned
        );
        Self {
            multiplies_pairs,
            ..self
        }
    }
}

impl TextureEnv {
    pub const KEEP: Self = Self {
        rgb: Combiner::KEEP,
        alpha: Combiner::KEEP,
    };

    /// What a unit computes, given its mode, its `COMBINE` state and its texture (tables 3.22,
    /// 3.23).
    pub fn new(mode: EnvMode, combine: &Self, format: BaseFormat) -> Self {
        use BaseFormat::*;
        use CombineFunction as F;

        let keep = Combiner::KEEP;
        let modulate = Combiner::new(F::Modulate, &[PREVIOUS, TEXTURE]);
        let function = match mode {
            EnvMode::None => return Self::KEEP,
            EnvMode::Combine4 => {
                let [rgb, alpha] = [combine.rgb, combine.alpha].map(Combiner::with_four_arguments);
                return Self::new(EnvMode::Combine, &Self { rgb, alpha }, format);
            }
            EnvMode::Combine if combine.rgb.function == F::Dot3Rgba => {
                let rgb = combine.rgb.canonical();
                // The product is the alpha too, which still has a scale of its own.
                let alpha = Combiner {
                    scale: combine.alpha.scale,
                    ..rgb
                };
                return Self { rgb, alpha };
            }
            EnvMode::Combine => {
                return Self {
                    rgb: combine.rgb.canonical(),
                    alpha: combine.alpha.canonical(),
                };
            }
            EnvMode::Replace => Combiner::new(F::Replace, &[TEXTURE]),
            EnvMode::Modulate => modulate,
            EnvMode::Decal => Combiner::new(F::Interpolate, &[TEXTURE, PREVIOUS, TEXTURE_ALPHA]),
            EnvMode::Blend => Combiner::new(F::Interpolate, &[CONSTANT, PREVIOUS, TEXTURE]),
            EnvMode::Add => Combiner::new(F::Add, &[PREVIOUS, TEXTURE]),
        };
        let rgb = match (mode, format) {
            // Decal is undefined for formats without three colours.
            (_, Alpha) | (EnvMode::Decal, Luminance | LuminanceAlpha | Intensity) => keep,
            _ => function,
        };
        let alpha = match (mode, format) {
            (EnvMode::Decal, _) | (EnvMode::Replace, Luminance | Red | Rg | Rgb) => keep,
            (EnvMode::Replace, _) | (_, Intensity) => function,
            _ => modulate,
        };
        Self { rgb, alpha }
    }

    pub(crate) fn is_alone(&self) -> bool {
        self.crossbar_units().next().is_none()
    }

    /// The other units whose textures this one reads.
    pub fn crossbar_units(&self) -> impl Iterator<Item = usize> {
        let arguments = self
            .rgb
            .used_arguments()
            .iter()
            .chain(self.alpha.used_arguments());
        arguments.filter_map(|argument| match argument.source {
            Source::Unit(unit) => Some(unit.into()),
            _ => None,
        })
    }
}
