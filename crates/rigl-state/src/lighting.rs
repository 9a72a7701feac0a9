//! Lights, materials and the shade model (2.14).

use glam::{Mat3, Mat4, Vec3, Vec4};
use rigl_shader::{MaterialProperty, uniforms};

use crate::{
    decode::{GlEnum, numbered},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    limits::MAX_LIGHTS,
    params::Params,
    rasterization::Faces,
    record,
    value::Value,
};

gl_enum!(pub enum ShadeModel "shade model" { Flat = FLAT, Smooth = SMOOTH });

gl_enum!(pub enum ProvokingVertex "provoking vertex" {
    First = FIRST_VERTEX_CONVENTION,
    Last = LAST_VERTEX_CONVENTION,
});

gl_enum!(pub enum ColorControl "colour control" {
    Single = SINGLE_COLOR,
    SeparateSpecular = SEPARATE_SPECULAR_COLOR,
});

gl_enum!(MaterialProperty "material colour" {
    Emission = EMISSION,
    Ambient = AMBIENT,
    Diffuse = DIFFUSE,
    Specular = SPECULAR,
    AmbientAndDiffuse = AMBIENT_AND_DIFFUSE,
});

const DIM: Vec4 = Vec4::new(0.2, 0.2, 0.2, 1.0);

#[derive(Clone, Debug)]
pub struct Lighting {
    pub lights: [Light; MAX_LIGHTS],
    pub ambient: Vec4,
    pub local_viewer: bool,
    pub two_sided: bool,
    pub color_control: ColorControl,
    pub shade_model: ShadeModel,
    pub provoking_vertex: ProvokingVertex,
    pub color_material: (Faces, MaterialProperty),
}

impl Default for Lighting {
    fn default() -> Self {
        Self {
            lights: std::array::from_fn(|i| Light::new(if i == 0 { Vec4::ONE } else { Vec4::W })),
            ambient: DIM,
            local_viewer: false,
            two_sided: false,
            color_control: ColorControl::Single,
            shade_model: ShadeModel::Smooth,
            provoking_vertex: ProvokingVertex::Last,
            color_material: (Faces::Both, MaterialProperty::AmbientAndDiffuse),
        }
    }
}

/// The position and the spot direction are in eye space.
#[derive(Clone, Debug)]
pub struct Light {
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    pub position: Vec4,
    pub spot_direction: Vec3,
    pub spot_exponent: f32,
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: Vec3,
}

impl Light {
    fn new(color: Vec4) -> Self {
        Self {
            ambient: Vec4::W,
            diffuse: color,
            specular: color,
            position: Vec4::Z,
            spot_direction: Vec3::NEG_Z,
            spot_exponent: 0.0,
            spot_cutoff: 180.0,
            attenuation: Vec3::X,
        }
    }

    /// As shaders read it.
    pub fn uniforms(&self) -> uniforms::Light {
        let position = match self.position.w {
            0.0 => self.position.truncate().normalize_or_zero().extend(0.0),
            w => self.position / w,
        };
        uniforms::Light {
            ambient: self.ambient,
            diffuse: self.diffuse,
            specular: self.specular,
            position,
            spot_direction: self.spot_direction.normalize_or(Vec3::ZERO).into(),
            spot_cos_cutoff: self.spot_cutoff.to_radians().cos(),
            attenuation: self.attenuation.into(),
            spot_exponent: self.spot_exponent,
        }
    }

    pub fn is_spot(&self) -> bool {
        self.spot_cutoff != 180.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub emission: Vec4,
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    pub shininess: f32,
    pub color_indexes: Vec3,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            emission: Vec4::W,
            ambient: DIM,
            diffuse: Vec4::new(0.8, 0.8, 0.8, 1.0),
            specular: Vec4::W,
            shininess: 0.0,
            color_indexes: Vec3::new(0.0, 1.0, 1.0),
        }
    }
}

impl Material {
    /// As shaders read it.
    #[inline]
    pub fn uniforms(&self) -> uniforms::Material {
        let Self {
            emission,
            ambient,
            diffuse,
            specular,
            shininess,
            color_indexes: _,
        } = *self;
        uniforms::Material {
            emission,
            ambient,
            diffuse,
            specular: specular.truncate().into(),
            shininess,
        }
    }

    fn set_color(&mut self, property: MaterialProperty, color: Vec4) {
        match property {
            MaterialProperty::Emission => self.emission = color,
            MaterialProperty::Ambient => self.ambient = color,
            MaterialProperty::Diffuse => self.diffuse = color,
            MaterialProperty::Specular => self.specular = color,
            MaterialProperty::AmbientAndDiffuse => (self.ambient, self.diffuse) = (color, color),
        }
    }
}

pub fn light_index(light: u32) -> GlResult<usize> {
    numbered(light, gl::LIGHT0, MAX_LIGHTS).ok_or(GlError::enumerant("no such light"))
}

fn exponent(params: &Params) -> GlResult<f32> {
    require(
        (0.0..=128.0).contains(&params.float()),
        GlError::value("an exponent is 0 to 128"),
    )?;
    Ok(params.float())
}

impl Light {
    /// `glLight`. The modelview matrix takes positions and directions to eye space.
    pub fn set(&mut self, pname: u32, params: Params, modelview: Mat4) -> GlResult {
        let value = params.float();
        match pname {
            gl::AMBIENT => self.ambient = params.color,
            gl::DIFFUSE => self.diffuse = params.color,
            gl::SPECULAR => self.specular = params.color,
            gl::POSITION => self.position = modelview * params.vector,
            gl::SPOT_DIRECTION => {
                self.spot_direction = Mat3::from_mat4(modelview) * params.vector.truncate();
            }
            gl::SPOT_EXPONENT => self.spot_exponent = exponent(&params)?,
            gl::SPOT_CUTOFF => {
                let allowed = (0.0..=90.0).contains(&value) || value == 180.0;
                require(allowed, GlError::value("a cutoff is 0 to 90, or 180"))?;
                self.spot_cutoff = value;
            }
            gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
                require(value >= 0.0, GlError::value("attenuation is negative"))?;
                self.attenuation[(pname - gl::CONSTANT_ATTENUATION) as usize] = value;
            }
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub fn get(&self, pname: u32) -> GlResult<Value> {
        Ok(match pname {
            gl::AMBIENT => Value::color(self.ambient),
            gl::DIFFUSE => Value::color(self.diffuse),
            gl::SPECULAR => Value::color(self.specular),
            gl::POSITION => self.position.into(),
            gl::SPOT_DIRECTION => self.spot_direction.into(),
            gl::SPOT_EXPONENT => self.spot_exponent.into(),
            gl::SPOT_CUTOFF => self.spot_cutoff.into(),
            gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
                self.attenuation[(pname - gl::CONSTANT_ATTENUATION) as usize].into()
            }
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}

impl Lighting {
    /// `glLightModel`.
    pub fn set_model(&mut self, pname: u32, params: Params) -> GlResult {
        match pname {
            gl::LIGHT_MODEL_AMBIENT => self.ambient = params.color,
            gl::LIGHT_MODEL_LOCAL_VIEWER => self.local_viewer = params.boolean(),
            gl::LIGHT_MODEL_TWO_SIDE => self.two_sided = params.boolean(),
            gl::LIGHT_MODEL_COLOR_CONTROL => self.color_control = params.enumerant()?,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    /// The materials, with a colour in what `glColorMaterial` has tied to it.
    pub fn with_color(&self, mut materials: [Material; 2], color: Vec4) -> [Material; 2] {
        let (faces, property) = self.color_material;
        for side in &mut materials[faces.sides()] {
            side.set_color(property, color);
        }
        materials
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::SHADE_MODEL => self.shade_model.into(),
            gl::PROVOKING_VERTEX => self.provoking_vertex.into(),
            gl::QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION => false.into(),
            gl::MAX_SHININESS_NV | gl::MAX_SPOT_EXPONENT_NV => 128.into(),
            gl::COLOR_MATERIAL_FACE => self.color_material.0.into(),
            gl::COLOR_MATERIAL_PARAMETER => self.color_material.1.into(),
            gl::LIGHT_MODEL_AMBIENT => Value::color(self.ambient),
            gl::LIGHT_MODEL_LOCAL_VIEWER => self.local_viewer.into(),
            gl::LIGHT_MODEL_TWO_SIDE => self.two_sided.into(),
            gl::LIGHT_MODEL_COLOR_CONTROL => self.color_control.into(),
            _ => return None,
        })
    }
}

impl Material {
    /// `glMaterial`, for one side.
    pub fn set(&mut self, pname: u32, params: &Params) -> GlResult {
        match (pname, MaterialProperty::from_gl(pname)) {
            (_, Some(property)) => self.set_color(property, params.color),
            (gl::SHININESS, _) => self.shininess = exponent(params)?,
            (gl::COLOR_INDEXES, _) => self.color_indexes = params.vector.truncate(),
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub fn get(&self, pname: u32) -> GlResult<Value> {
        Ok(match pname {
            gl::EMISSION => Value::color(self.emission),
            gl::AMBIENT => Value::color(self.ambient),
            gl::DIFFUSE => Value::color(self.diffuse),
            gl::SPECULAR => Value::color(self.specular),
            gl::SHININESS => self.shininess.into(),
            gl::COLOR_INDEXES => self.color_indexes.into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}

record! {
    Lighting {
        lights, ambient, local_viewer, two_sided, color_control, shade_model, provoking_vertex,
        color_material,
    };
    Light {
        ambient, diffuse, specular, position, spot_direction,
        spot_exponent if (0.0..=128.0).contains(spot_exponent),
        spot_cutoff if (0.0..=90.0).contains(spot_cutoff) || *spot_cutoff == 180.0,
        attenuation if attenuation.to_array().iter().all(|&factor| factor >= 0.0),
    };
    Material {
        emission, ambient, diffuse, specular, color_indexes,
        shininess if (0.0..=128.0).contains(shininess),
    };
}
