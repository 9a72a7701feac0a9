//! GL state as flags, and the keys that it selects.

use std::array;

use clap::{Args, ValueEnum, value_parser};
use rigl_hal::Compare;
use rigl_lang::{Input, Output};
use rigl_shader::{
    BaseFormat, BoneSource, EnvMode, FogMode, FragmentKey, Light, Lighting, MAX_LIGHTS,
    MAX_PALETTE_MATRICES, MAX_TEXTURE_UNITS, MAX_VERTEX_UNITS, MaterialProperty, Sampling,
    SkinnedNormals, Skinning, TextureEnv, TextureTarget, TextureUnit, Transform, UserShader,
    Varying, Varyings, VertexKey,
};

use crate::error::Error;

#[derive(Args)]
#[command(next_help_heading = "State")]
pub struct State {
    /// Skin with a palette of 1 to 256 matrices
    #[arg(long, value_name = "SIZE", value_parser = value_parser!(u16).range(1..=MAX_PALETTE_MATRICES as i64))]
    pub palette: Option<u16>,
    /// Blend 1 to 4 matrices: the palette's, where 4 is the default, or else the modelviews
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=MAX_VERTEX_UNITS as i64))]
    units: Option<u8>,
    /// How skinning transforms normals; `rigid` is what bones without scale get
    #[arg(long, value_name = "MODE", default_value = "blended")]
    normals: Normals,
    /// Turn lighting on, with 0 to 8 lights
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(0..=MAX_LIGHTS as i64))]
    lights: Option<u8>,
    /// What kind all the lights are
    #[arg(
        long,
        value_name = "KIND",
        default_value = "directional",
        requires = "lights"
    )]
    light_kind: LightKind,
    /// Give the material a specular colour
    #[arg(long, requires = "lights")]
    specular: bool,
    /// GL_COLOR_MATERIAL, for the ambient and diffuse colours
    #[arg(long, requires = "lights")]
    color_material: bool,
    /// GL_LIGHT_MODEL_TWO_SIDE
    #[arg(long, requires = "lights")]
    two_sided: bool,
    /// GL_NORMALIZE
    #[arg(long)]
    normalize: bool,
    /// The mode of the next unit's 2D RGBA texture; repeat the flag, or use commas
    #[arg(long, value_name = "MODE", value_delimiter = ',')]
    texture: Vec<TextureMode>,
    /// GL_FOG, in this mode
    #[arg(long, value_name = "MODE")]
    fog: Option<Fog>,
    /// GL_ALPHA_TEST, with this function
    #[arg(long, value_name = "FUNCTION")]
    alpha_test: Option<AlphaTest>,
    /// GL_FLAT shading
    #[arg(long)]
    flat: bool,
}

/// Declares the values of a flag, and what each stands for.
macro_rules! choices {
    ($($name:ident -> $meaning:ty { $($variant:ident = $value:expr),* $(,)? })*) => {$(
        #[derive(Clone, Copy, ValueEnum)]
        enum $name { $($variant),* }

        impl From<$name> for $meaning {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => $value),* }
            }
        }
    )*};
}

choices! {
    Normals -> SkinnedNormals {
        Rigid = Self::Rigid, Blended = Self::Blended, Exact = Self::Exact { rescale: false },
    }
    LightKind -> Light {
        Directional = Self { positional: false, spot: false },
        Positional = Self { positional: true, spot: false },
        Spot = Self { positional: true, spot: true },
    }
    TextureMode -> EnvMode {
        Modulate = Self::Modulate, Replace = Self::Replace, Decal = Self::Decal,
        Blend = Self::Blend, Add = Self::Add,
    }
    Fog -> FogMode { Linear = Self::Linear, Exp = Self::Exp, Exp2 = Self::Exp2 }
    AlphaTest -> Compare {
        Never = Self::Never, Less = Self::Less, Equal = Self::Equal, Lequal = Self::LessEqual,
        Greater = Self::Greater, Notequal = Self::NotEqual, Gequal = Self::GreaterEqual,
    }
}

fn replaced(flags: &str, stage: &str) -> Error {
    Error::Shader(format!(
        "{flags} would have no effect: the file replaces the {stage} stage"
    ))
}

impl State {
    pub fn fragment_key(
        &self,
        user: Option<UserShader>,
        user_vertex: Option<&UserShader>,
    ) -> Result<FragmentKey, Error> {
        if self.texture.len() > MAX_TEXTURE_UNITS {
            let given = self.texture.len();
            let message =
                format!("--texture names {given} units, but there are {MAX_TEXTURE_UNITS}");
            return Err(Error::Shader(message));
        }
        if user.is_some() && (!self.texture.is_empty() || self.fog.is_some()) {
            return Err(replaced("--texture and --fog", "fragment"));
        }
        let unit = |&mode: &TextureMode| TextureUnit {
            sampling: Sampling::plain(TextureTarget::D2),
            env: Some(TextureEnv::new(
                mode.into(),
                &TextureEnv::KEEP,
                BaseFormat::Rgba,
            )),
        };
        let writes_secondary_color = user_vertex.is_some_and(|it| {
            it.stage
                .interface
                .outputs
                .contains(&Output::FrontSecondaryColor)
        });
        Ok(FragmentKey {
            units: array::from_fn(|index| self.texture.get(index).map(unit)),
            color_sum: user.is_none() && writes_secondary_color,
            fog: user
                .as_ref()
                .map_or(self.fog.map(Into::into), |it| it.stage.interface.fog),
            alpha_test: self.alpha_test.map(Into::into),
            flat: self.flat,
            two_sided: self.two_sided,
            targets: 1,
            user,
            ..Default::default()
        })
    }

    pub fn vertex_key(
        &self,
        user: Option<UserShader>,
        outputs: Varyings,
    ) -> Result<VertexKey, Error> {
        let has_transform = user
            .as_ref()
            .is_none_or(|it| it.stage.interface.inputs.contains(&Input::FixedPosition));
        let is_skinned = self.palette.is_some() || self.units.is_some();
        if user.is_some() && self.lights.is_some() || is_skinned && !has_transform {
            return Err(replaced("--lights, --palette and --units", "vertex"));
        }
        let count = self.lights.filter(|_| outputs.contains(Varying::COLOR));
        let follows_color = self
            .color_material
            .then_some(MaterialProperty::AmbientAndDiffuse);
        let lighting = count.map(|count| Lighting {
            lights: array::from_fn(|index| (index < count.into()).then(|| self.light_kind.into())),
            specular: self.specular,
            color_material: [follows_color, follows_color.filter(|_| self.two_sided)],
            ..Default::default()
        });
        let mut key = VertexKey {
            user,
            lighting,
            outputs,
            ..Default::default()
        };
        key.normalize = self.normalize && key.reads_normal();
        if is_skinned {
            key.transform = Transform::Skinned(Skinning {
                bones: if self.palette.is_some() {
                    BoneSource::Palette
                } else {
                    BoneSource::Modelviews
                },
                units: self.units.unwrap_or(MAX_VERTEX_UNITS as u8),
                projective: false,
                paired_loads: false,
                normals: if key.reads_normal() {
                    self.normals.into()
                } else {
                    SkinnedNormals::Rigid
                },
            });
        } else if !has_transform {
            key.transform = Transform::None;
        }
        Ok(key)
    }
}
