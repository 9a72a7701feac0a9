//! A texture unit's coordinate generation (2.11.4) and environment (3.8.13).

use glam::Vec4;
use rigl_shader::{
    Argument, Attribute, BaseFormat, CombineFunction, Combiner, EnvMode, Operand, Source,
    TexGenMode, TextureEnv, TextureTarget,
};

use crate::{
    api::Api,
    decode::{GlEnum, numbered},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    limits::{MAX_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_UNITS},
    matrices::Matrices,
    params::Params,
    persist_as, record,
    value::Value,
    vendor::{Bump, TextureShader},
};

gl_enum!(TextureTarget "texture target" {
    D1 = TEXTURE_1D, D2 = TEXTURE_2D, D3 = TEXTURE_3D,
    Rectangle = TEXTURE_RECTANGLE_ARB, Cube = TEXTURE_CUBE_MAP,
});

gl_enum!(TexGenMode "generation mode" {
    ObjectLinear = OBJECT_LINEAR, EyeLinear = EYE_LINEAR, SphereMap = SPHERE_MAP,
    NormalMap = NORMAL_MAP, ReflectionMap = REFLECTION_MAP,
});

gl_enum!(EnvMode "texture function" {
    Replace = REPLACE, Modulate = MODULATE, Decal = DECAL, Blend = BLEND, Add = ADD, Combine = COMBINE,
    Combine4 = COMBINE4_NV, None = NONE,
});

gl_enum!(CombineFunction "combine function" {
    Replace = REPLACE, Modulate = MODULATE, Add = ADD, AddSigned = ADD_SIGNED,
    Interpolate = INTERPOLATE, Subtract = SUBTRACT, Dot3Rgb = DOT3_RGB, Dot3Rgba = DOT3_RGBA,
    ModulateAdd = MODULATE_ADD_ATI, ModulateSignedAdd = MODULATE_SIGNED_ADD_ATI,
    ModulateSubtract = MODULATE_SUBTRACT_ATI,
});

gl_enum!(Operand "operand" {
    Color = SRC_COLOR, OneMinusColor = ONE_MINUS_SRC_COLOR,
    Alpha = SRC_ALPHA, OneMinusAlpha = ONE_MINUS_SRC_ALPHA,
});

impl GlEnum for Source {
    const UNKNOWN: GlError = GlError::enumerant("no such source");

    fn from_gl(raw: u32) -> Option<Self> {
        match raw {
            gl::TEXTURE => Some(Self::Texture),
            gl::CONSTANT => Some(Self::Constant),
            gl::PRIMARY_COLOR => Some(Self::PrimaryColor),
            gl::PREVIOUS => Some(Self::Previous),
            gl::ZERO => Some(Self::Zero),
            gl::ONE => Some(Self::One),
            _ => numbered(raw, gl::TEXTURE0, MAX_TEXTURE_UNITS).map(|unit| Self::Unit(unit as u8)),
        }
    }

    fn to_gl(self) -> u32 {
        match self {
            Self::Texture => gl::TEXTURE,
            Self::Constant => gl::CONSTANT,
            Self::PrimaryColor => gl::PRIMARY_COLOR,
            Self::Previous => gl::PREVIOUS,
            Self::Zero => gl::ZERO,
            Self::One => gl::ONE,
            Self::Unit(unit) => gl::TEXTURE0 + u32::from(unit),
        }
    }
}

/// `TEXTURE_FILTER_CONTROL`'s bias, which every image unit has.
pub type LodBiases = [f32; MAX_TEXTURE_IMAGE_UNITS];

#[derive(Clone, Debug)]
pub struct TextureUnit {
    /// Made of [`Self::target_bit`] and [`Self::generation_bit`].
    pub enables: u16,
    pub generation_modes: [TexGenMode; 4],
    pub object_planes: [Vec4; 4],
    pub eye_planes: [Vec4; 4],
    pub mode: EnvMode,
    pub color: Vec4,
    pub combine: TextureEnv,
    /// EXT_texture_env_dot3's own enum for the RGB function, which ignores the scale.
    pub unscaled_dot3: Option<u32>,
    pub bump: Bump,
    pub shader: TextureShader,
}

impl TextureUnit {
    pub fn new(api: Api) -> Self {
        let combiner = |operand, inverse| Combiner {
            function: CombineFunction::Modulate,
            arguments: [
                Argument {
                    source: Source::Texture,
                    operand,
                },
                Argument {
                    source: Source::Previous,
                    operand,
                },
                Argument {
                    source: Source::Constant,
                    operand: Operand::Alpha,
                },
                Argument {
                    source: Source::Zero,
                    operand: inverse,
                },
            ],
            scale: 1,
            multiplies_pairs: false,
        };
        let mode = if api == Api::Gles1 {
            TexGenMode::ReflectionMap
        } else {
            TexGenMode::EyeLinear
        };
        let planes = [Vec4::X, Vec4::Y, Vec4::ZERO, Vec4::ZERO];
        Self {
            enables: 0,
            generation_modes: [mode, mode, mode, TexGenMode::EyeLinear],
            object_planes: planes,
            eye_planes: planes,
            mode: EnvMode::Modulate,
            color: Vec4::ZERO,
            combine: TextureEnv {
                rgb: combiner(Operand::Color, Operand::OneMinusColor),
                alpha: combiner(Operand::Alpha, Operand::OneMinusAlpha),
            },
            unscaled_dot3: None,
            bump: Bump::default(),
            shader: TextureShader::default(),
        }
    }

    pub fn generation_bit(coordinate: usize) -> u16 {
        1 << coordinate
    }

    pub fn target_bit(target: TextureTarget) -> u16 {
        1 << (4 + target as u32)
    }

    /// The enabled target with the highest priority.
    #[inline]
    pub fn target(&self) -> Option<TextureTarget> {
        let targets = self.enables / Self::target_bit(TextureTarget::ALL[0]);
        TextureTarget::ALL
            .get(targets.checked_ilog2()? as usize)
            .copied()
    }

    /// The modes of s, t, r and q, where generation is on.
    pub fn generation(&self) -> [Option<TexGenMode>; 4] {
        let enabled = |coordinate| self.enables & Self::generation_bit(coordinate) != 0;
        std::array::from_fn(|i| enabled(i).then_some(self.generation_modes[i]))
    }

    #[inline]
    pub fn is_bump_map(&self) -> bool {
        self.bump.is_chosen && self.mode == EnvMode::Combine
    }

    /// What the unit computes from a texture of this format, if anything.
    #[inline]
    pub fn environment(
        &self,
        format: BaseFormat,
        is_enabled: impl Fn(usize) -> bool,
    ) -> Option<TextureEnv> {
        let mut combine = self.combine;
        if self.bump.is_chosen {
            combine.rgb = Combiner::KEEP;
        } else if self.unscaled_dot3.is_some() {
            combine.rgb.scale = 1;
            if combine.rgb.function == CombineFunction::Dot3Rgba {
                combine.alpha.scale = 1;
            }
        }
        let mut env = TextureEnv::new(self.mode, &combine, format);
        match self.mode {
            // A reference to a disabled unit disables the stage (ARB_texture_env_crossbar).
            EnvMode::Combine if !env.crossbar_units().all(&is_enabled) => return None,
            EnvMode::Combine4 => {
                for argument in env.rgb.arguments.iter_mut().chain(&mut env.alpha.arguments) {
                    if matches!(argument.source, Source::Unit(other) if !is_enabled(other.into())) {
                        argument.source = Source::One;
                    }
                }
            }
            _ => {}
        }
        Some(env)
    }

    pub fn set_env(&mut self, pname: u32, params: &Params) -> GlResult {
        let TextureEnv { rgb, alpha } = &mut self.combine;
        let argument = |first| (pname - first) as usize;
        match pname {
            gl::TEXTURE_ENV_MODE => self.mode = params.enumerant()?,
            gl::TEXTURE_ENV_COLOR => self.color = params.color,
            gl::BUMP_TARGET_ATI => {
                self.bump.target = unit_index(params.integer as u32, MAX_TEXTURE_UNITS)? as u8
            }
            gl::COMBINE_RGB if params.integer == gl::BUMP_ENVMAP_ATI.into() => {
                self.bump.is_chosen = true
            }
            gl::COMBINE_RGB => {
                let raw = params.integer as u32;
                (rgb.function, self.unscaled_dot3) = match raw {
                    gl::DOT3_RGB_EXT => (CombineFunction::Dot3Rgb, Some(raw)),
                    gl::DOT3_RGBA_EXT => (CombineFunction::Dot3Rgba, Some(raw)),
                    _ => (params.enumerant()?, None),
                };
                self.bump.is_chosen = false;
            }
            gl::COMBINE_ALPHA => match params.enumerant()? {
                CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba => {
                    return Err(CombineFunction::UNKNOWN);
                }
                function => alpha.function = function,
            },
            gl::SRC0_RGB..=gl::SOURCE3_RGB_NV => {
                rgb.arguments[argument(gl::SRC0_RGB)].source = params.enumerant()?;
            }
            gl::SRC0_ALPHA..=gl::SOURCE3_ALPHA_NV => {
                alpha.arguments[argument(gl::SRC0_ALPHA)].source = params.enumerant()?;
            }
            gl::OPERAND0_RGB..=gl::OPERAND3_RGB_NV => {
                rgb.arguments[argument(gl::OPERAND0_RGB)].operand = params.enumerant()?;
            }
            gl::OPERAND0_ALPHA..=gl::OPERAND3_ALPHA_NV => match params.enumerant()? {
                Operand::Color | Operand::OneMinusColor => return Err(Operand::UNKNOWN),
                operand => alpha.arguments[argument(gl::OPERAND0_ALPHA)].operand = operand,
            },
            gl::RGB_SCALE => rgb.scale = scale(params)?,
            gl::ALPHA_SCALE => alpha.scale = scale(params)?,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub fn get_env(&self, pname: u32) -> GlResult<Value> {
        let TextureEnv { rgb, alpha } = &self.combine;
        let argument = |combiner: &Combiner, first| combiner.arguments[(pname - first) as usize];
        Ok(match pname {
            gl::TEXTURE_ENV_MODE => self.mode.into(),
            gl::TEXTURE_ENV_COLOR => Value::color(self.color),
            gl::BUMP_TARGET_ATI => Value::bits([gl::TEXTURE0 + u32::from(self.bump.target)]),
            gl::COMBINE_RGB if self.bump.is_chosen => Value::bits([gl::BUMP_ENVMAP_ATI]),
            gl::COMBINE_RGB => Value::bits([self.unscaled_dot3.unwrap_or(rgb.function.to_gl())]),
            gl::COMBINE_ALPHA => alpha.function.into(),
            gl::SRC0_RGB..=gl::SOURCE3_RGB_NV => argument(rgb, gl::SRC0_RGB).source.into(),
            gl::SRC0_ALPHA..=gl::SOURCE3_ALPHA_NV => argument(alpha, gl::SRC0_ALPHA).source.into(),
            gl::OPERAND0_RGB..=gl::OPERAND3_RGB_NV => {
                argument(rgb, gl::OPERAND0_RGB).operand.into()
            }
            gl::OPERAND0_ALPHA..=gl::OPERAND3_ALPHA_NV => {
                argument(alpha, gl::OPERAND0_ALPHA).operand.into()
            }
            gl::RGB_SCALE => Value::numbers([rgb.scale]),
            gl::ALPHA_SCALE => Value::numbers([alpha.scale]),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}

/// Whether an argument of `glTexEnv` is of an extension that ES lacks.
pub fn is_vendor_environment(pname: u32, params: &Params) -> bool {
    use gl::*;
    let value = params.integer as u32;
    match pname {
        TEXTURE_ENV_MODE => matches!(value, COMBINE4_NV | NONE),
        COMBINE_RGB | COMBINE_ALPHA => matches!(
            value,
            MODULATE_ADD_ATI..=MODULATE_SUBTRACT_ATI | BUMP_ENVMAP_ATI
        ),
        SRC0_RGB..=SRC2_RGB | SRC0_ALPHA..=SRC2_ALPHA => matches!(value, ZERO | ONE),
        _ => false,
    }
}

fn scale(params: &Params) -> GlResult<u8> {
    require(
        [1.0, 2.0, 4.0].contains(&params.float()),
        GlError::value("a scale is 1, 2 or 4"),
    )?;
    Ok(params.float() as u8)
}

pub fn coordinate_index(coordinate: u32) -> GlResult<usize> {
    // In OES_texture_cube_map s stands for s, t and r, which change together.
    let coordinate = if coordinate == gl::TEXTURE_GEN_STR_OES {
        gl::S
    } else {
        coordinate
    };
    numbered(coordinate, gl::S, 4).ok_or(GlError::enumerant("no such coordinate"))
}

pub fn unit_index(texture: u32, units: usize) -> GlResult<usize> {
    numbered(texture, gl::TEXTURE0, units).ok_or(GlError::enumerant("no such texture unit"))
}

/// A unit of SGIS_multitexture. Programs have the enums that drivers shipped, and its text others.
pub fn sgis_unit_index(texture: u32) -> GlResult<usize> {
    const TEXTURE0_OF_TEXT: u32 = 0x83C7;
    let after = |first| numbered(texture, first, MAX_TEXTURE_UNITS);
    let unit = after(gl::TEXTURE0_SGIS).or(after(TEXTURE0_OF_TEXT));
    unit.ok_or(GlError::enumerant("no such texture unit"))
}

/// The attribute of `glMultiTexCoord`.
#[inline]
pub fn tex_coord_attribute(texture: u32) -> GlResult<Attribute> {
    unit_index(texture, MAX_TEXTURE_UNITS).map(Attribute::tex_coord)
}

impl TextureUnit {
    /// The bits in [`Self::enables`] that a name for `glEnable` stands for.
    pub fn enable_bits(capability: u32) -> Option<u16> {
        if capability == gl::TEXTURE_GEN_STR_OES {
            return Some((0..3).map(Self::generation_bit).sum());
        }
        let generation = numbered(capability, gl::TEXTURE_GEN_S, 4).map(Self::generation_bit);
        generation.or(TextureTarget::from_gl(capability).map(Self::target_bit))
    }

    /// `glTexGen`. The matrices take an eye plane to eye space.
    pub fn set_generation(
        &mut self,
        coordinate: u32,
        pname: u32,
        params: Params,
        matrices: &Matrices,
    ) -> GlResult {
        let index = coordinate_index(coordinate)?;
        match pname {
            gl::TEXTURE_GEN_MODE => {
                let mode = params.enumerant()?;
                let coordinates = match mode {
                    TexGenMode::SphereMap => 2,
                    TexGenMode::NormalMap | TexGenMode::ReflectionMap => 3,
                    TexGenMode::ObjectLinear | TexGenMode::EyeLinear => 4,
                };
                require(
                    index < coordinates,
                    GlError::enumerant("the mode lacks this coordinate"),
                )?;
                let count = if coordinate == gl::TEXTURE_GEN_STR_OES {
                    3
                } else {
                    1
                };
                require(count == 1 || coordinates == 3, TexGenMode::UNKNOWN)?;
                self.generation_modes[index..][..count].fill(mode);
            }
            gl::OBJECT_PLANE => self.object_planes[index] = params.vector,
            gl::EYE_PLANE => {
                self.eye_planes[index] = matrices.eye_plane(params.vector);
            }
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub fn get_generation(&self, coordinate: u32, pname: u32) -> GlResult<Value> {
        let index = coordinate_index(coordinate)?;

        match pname {
            gl::TEXTURE_GEN_MODE => Ok(self.generation_modes[index].into()),
            gl::OBJECT_PLANE => Ok(self.object_planes[index].into()),
            gl::EYE_PLANE => Ok(self.eye_planes[index].into()),
            _ => Err(UNKNOWN_PARAMETER),
        }
    }
}

record! {
    TextureUnit {
        enables as UnitEnables,
        generation_modes if generation_modes[2] != TexGenMode::SphereMap
            && matches!(generation_modes[3], TexGenMode::ObjectLinear | TexGenMode::EyeLinear),
        object_planes, eye_planes, mode,
        color,
        combine,
        unscaled_dot3 if unscaled_dot3.is_none_or(|raw| match combine.rgb.function {
            CombineFunction::Dot3Rgb => raw == gl::DOT3_RGB_EXT,
            CombineFunction::Dot3Rgba => raw == gl::DOT3_RGBA_EXT,
            _ => false, }),
        bump, shader,
    };
    TextureEnv {
        rgb,
        alpha if !matches!(alpha.function, CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba)
            && (alpha.arguments.iter())
                .all(|it| matches!(it.operand, Operand::Alpha | Operand::OneMinusAlpha)),
    };
    Combiner { function, arguments, scale if matches!(scale, 1 | 2 | 4) }
        except { multiplies_pairs: false };
    Argument { source, operand };
}

/// A unit's [`TextureUnit::enables`], which are saved as the names that `glEnable` takes.
#[derive(Clone, Copy)]
struct UnitEnables(u16);

pub struct EachUnitsEnables(pub [u16; MAX_TEXTURE_UNITS]);

persist_as! {
    UnitEnables as Vec<u32>:
        |it| {
            let targets = TextureTarget::ALL.map(GlEnum::to_gl);
            let names = (gl::TEXTURE_GEN_S..=gl::TEXTURE_GEN_Q).chain(targets);
            let is_on = |&name: &u32| TextureUnit::enable_bits(name).is_some_and(|bit| it.0 & bit != 0);
            let mut names: Vec<_> = names.filter(is_on).collect();
            names.sort_unstable();
            names
        },
        |names| names.into_iter().try_fold(0, |bits, name| Some(bits | TextureUnit::enable_bits(name)?)).map(Self);
    EachUnitsEnables as [UnitEnables; MAX_TEXTURE_UNITS]:
        |it| it.0.map(UnitEnables),
        |units| Some(Self(units.map(|unit| unit.0)));
}
