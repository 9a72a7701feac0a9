//! Lights, materials and the shade model (2.14).

use glam::{Mat3, Vec3, Vec4};
use rigl_shader::{Attribute, MaterialProperty};

use super::{enables::Enables, rasterization::Faces};
use crate::{
    Context,
    decode::{GlEnum, gl_enum, numbered},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    limits::MAX_LIGHTS,
    params::Params,
    value::Value,
};

gl_enum!(pub(crate) enum ShadeModel "shade model" { Flat = FLAT, Smooth = SMOOTH });
gl_enum!(pub(crate) enum ColorControl "colour control" {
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
pub(crate) struct Lighting {
    pub lights: [Light; MAX_LIGHTS],
    pub ambient: Vec4,
    pub local_viewer: bool,
    pub two_sided: bool,
    pub color_control: ColorControl,
    pub shade_model: ShadeModel,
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
            color_material: (Faces::Both, MaterialProperty::AmbientAndDiffuse),
        }
    }
}

/// The position and the spot direction are in eye space.
#[derive(Clone, Debug)]
pub(crate) struct Light {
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

    pub fn is_spot(&self) -> bool {
        self.spot_cutoff != 180.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Material {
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
    pub fn set(&mut self, property: MaterialProperty, color: Vec4) {
        match property {
            MaterialProperty::Emission => self.emission = color,
            MaterialProperty::Ambient => self.ambient = color,
            MaterialProperty::Diffuse => self.diffuse = color,
            MaterialProperty::Specular => self.specular = color,
            MaterialProperty::AmbientAndDiffuse => (self.ambient, self.diffuse) = (color, color),
        }
    }
}

pub(crate) fn light_index(light: u32) -> GlResult<usize> {
    numbered(light, gl::LIGHT0, MAX_LIGHTS).ok_or(GlError::enumerant("no such light"))
}

fn exponent(params: &Params) -> GlResult<f32> {
    require(
        (0.0..=128.0).contains(&params.float()),
        GlError::value("an exponent is 0 to 128"),
    )?;
    Ok(params.float())
}

impl Context {
    pub(crate) fn light(&mut self, index: usize, pname: u32, params: Params) -> GlResult {
        let (modelview, value) = (*self.modelview(), params.float());
        let light = &mut self.state.lighting.lights[index];
        match pname {
            gl::AMBIENT => light.ambient = params.color,
            gl::DIFFUSE => light.diffuse = params.color,
            gl::SPECULAR => light.specular = params.color,
            gl::POSITION => light.position = modelview * params.vector,
            gl::SPOT_DIRECTION => {
                light.spot_direction = Mat3::from_mat4(modelview) * params.vector.truncate();
            }
            gl::SPOT_EXPONENT => light.spot_exponent = exponent(&params)?,
            gl::SPOT_CUTOFF => {
                let allowed = (0.0..=90.0).contains(&value) || value == 180.0;
                require(allowed, GlError::value("a cutoff is 0 to 90, or 180"))?;
                light.spot_cutoff = value;
            }
            gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
                require(value >= 0.0, GlError::value("attenuation is negative"))?;
                light.attenuation[(pname - gl::CONSTANT_ATTENUATION) as usize] = value;
            }
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub(crate) fn get_light(&self, index: usize, pname: u32) -> GlResult<Value> {
        let light = &self.state.lighting.lights[index];
        Ok(match pname {
            gl::AMBIENT => Value::color(light.ambient),
            gl::DIFFUSE => Value::color(light.diffuse),
            gl::SPECULAR => Value::color(light.specular),
            gl::POSITION => light.position.into(),
            gl::SPOT_DIRECTION => light.spot_direction.into(),
            gl::SPOT_EXPONENT => light.spot_exponent.into(),
            gl::SPOT_CUTOFF => light.spot_cutoff.into(),
            gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
                light.attenuation[(pname - gl::CONSTANT_ATTENUATION) as usize].into()
            }
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub(crate) fn light_model(&mut self, pname: u32, params: Params) -> GlResult {
        let lighting = &mut self.state.lighting;
        match pname {
            gl::LIGHT_MODEL_AMBIENT => lighting.ambient = params.color,
            gl::LIGHT_MODEL_LOCAL_VIEWER => lighting.local_viewer = params.boolean(),
            gl::LIGHT_MODEL_TWO_SIDE => lighting.two_sided = params.boolean(),
            gl::LIGHT_MODEL_COLOR_CONTROL => lighting.color_control = params.enumerant()?,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub(crate) fn shade_model(&mut self, model: ShadeModel) -> GlResult {
        if self.state.lighting.shade_model != model {
            self.state.lighting.shade_model = model;
        }
        Ok(())
    }

    pub(crate) fn material(&mut self, faces: Faces, pname: u32, params: Params) -> GlResult {
        require(
            self.api == crate::Api::Gl || faces == Faces::Both,
            Faces::UNKNOWN,
        )?;
        let mut materials = *self.state.materials;
        for material in &mut materials[faces.sides()] {
            match (pname, MaterialProperty::from_gl(pname)) {
                (_, Some(property)) => material.set(property, params.color),
                (gl::SHININESS, _) => material.shininess = exponent(&params)?,
                (gl::COLOR_INDEXES, _) => material.color_indexes = params.vector.truncate(),
                _ => return Err(UNKNOWN_PARAMETER),
            }
        }
        self.set_materials(materials);
        Ok(())
    }

    pub(crate) fn set_materials(&mut self, materials: [Material; 2]) {
        if materials != *self.state.materials {
            self.keep_materials_of_vertices(*self.state.materials);
            *self.state.materials = materials;
        }
    }

    pub(crate) fn get_material(&self, faces: Faces, pname: u32) -> GlResult<Value> {
        require(faces != Faces::Both, Faces::UNKNOWN)?;
        let material = self.effective_materials()[faces.sides().start];
        Ok(match pname {
            gl::EMISSION => Value::color(material.emission),
            gl::AMBIENT => Value::color(material.ambient),
            gl::DIFFUSE => Value::color(material.diffuse),
            gl::SPECULAR => Value::color(material.specular),
            gl::SHININESS => material.shininess.into(),
            gl::COLOR_INDEXES => material.color_indexes.into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub(crate) fn color_material(&mut self, faces: Faces, property: MaterialProperty) -> GlResult {
        self.track_color_material();
        self.state.lighting.color_material = (faces, property);
        Ok(())
    }

    pub(crate) fn effective_materials(&self) -> [Material; 2] {
        self.with_color_material(*self.state.materials, self.state.current[Attribute::COLOR])
    }

    /// The materials, with a colour in what `COLOR_MATERIAL` ties to it.
    pub(crate) fn with_color_material(
        &self,
        mut materials: [Material; 2],
        color: Vec4,
    ) -> [Material; 2] {
        if self.enabled(Enables::COLOR_MATERIAL) {
            let (faces, property) = self.state.lighting.color_material;
            materials[faces.sides()]
                .iter_mut()
                .for_each(|side| side.set(property, color));
        }
        materials
    }

    /// Shaders substitute the colour themselves, which keeps `glColor` cheap. So the stored
    /// materials have to catch up before anything ends that tie.
    pub(crate) fn track_color_material(&mut self) {
        if self.enabled(Enables::COLOR_MATERIAL) {
            self.set_materials(self.effective_materials());
        }
    }
}
