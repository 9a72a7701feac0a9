//! Queries of shader and program objects (2.15.3, 6.1.14).

use rigl_lang::{
    SamplerType, StageKind, TextureTarget,
    glsl::{ScalarType, Shape, Uniform, UniformType},
};

use super::{Body, Linked, ObjectKind, Program, Shader, ShaderObjects, reported_elements};
use crate::{
    api::Api,
    decode::size,
    error::{GlError, GlResult, UNKNOWN_PARAMETER},
    gl,
    memory::{AddressSpace, Output},
    value::Value,
};

/// An active attribute or uniform, as GL describes it.
pub struct Active {
    name: String,
    size: usize,
    ty: u32,
}

#[derive(Clone, Copy)]
pub enum Variables {
    Attributes,
    Uniforms,
}

fn numeric_type(
    Shape {
        scalar,
        columns,
        rows,
    }: Shape,
) -> u32 {
    let by_rows = match (scalar, columns) {
        (ScalarType::Bool, _) => [gl::BOOL, gl::BOOL_VEC2, gl::BOOL_VEC3, gl::BOOL_VEC4],
        (ScalarType::Int, _) => [gl::INT, gl::INT_VEC2, gl::INT_VEC3, gl::INT_VEC4],
        (ScalarType::Float, 1) => [gl::FLOAT, gl::FLOAT_VEC2, gl::FLOAT_VEC3, gl::FLOAT_VEC4],
        (ScalarType::Float, 2) => [gl::NONE, gl::FLOAT_MAT2, gl::FLOAT_MAT2x3, gl::FLOAT_MAT2x4],
        (ScalarType::Float, 3) => [gl::NONE, gl::FLOAT_MAT3x2, gl::FLOAT_MAT3, gl::FLOAT_MAT3x4],
        (ScalarType::Float, _) => [gl::NONE, gl::FLOAT_MAT4x2, gl::FLOAT_MAT4x3, gl::FLOAT_MAT4],
    };
    by_rows[usize::from(rows) - 1]
}

fn sampler_type(SamplerType { target, shadow }: SamplerType) -> u32 {
    match (target, shadow) {
        (TextureTarget::D1, false) => gl::SAMPLER_1D,
        (TextureTarget::D1, true) => gl::SAMPLER_1D_SHADOW,
        (TextureTarget::D2, false) => gl::SAMPLER_2D,
        (TextureTarget::D2, true) => gl::SAMPLER_2D_SHADOW,
        (TextureTarget::Rectangle, false) => gl::SAMPLER_2D_RECT_ARB,
        (TextureTarget::Rectangle, true) => gl::SAMPLER_2D_RECT_SHADOW_ARB,
        (TextureTarget::D3, _) => gl::SAMPLER_3D,
        (TextureTarget::Cube, _) => gl::SAMPLER_CUBE,
    }
}

fn describe(uniform: &Uniform) -> Active {
    let ty = match uniform.ty {
        UniformType::Numeric(shape) => numeric_type(shape),
        UniformType::Sampler(sampler) => sampler_type(sampler),
    };
    let suffix = if uniform.length.is_some() { "[0]" } else { "" };
    Active {
        name: format!("{}{suffix}", uniform.name),
        size: reported_elements(uniform),
        ty,
    }
}

impl Linked {
    fn active(&self, variables: Variables, index: usize) -> Option<Active> {
        match variables {
            Variables::Uniforms => self.uniforms.get(index).map(describe),
            Variables::Attributes => {
                let attribute = self.attributes.get(index)?;
                Some(Active {
                    name: attribute.name.clone(),
                    size: 1,
                    ty: numeric_type(attribute.shape),
                })
            }
        }
    }
}

/// The size of the buffer that a string needs, which is 0 for an empty one.
pub fn length_with_nul(text: &str) -> Value {
    (text.len() + usize::from(!text.is_empty())).into()
}

impl Shader {
    fn parameter(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::SHADER_TYPE => self.kind.into(),
            gl::COMPILE_STATUS => self.compiled.is_some().into(),
            gl::SHADER_SOURCE_LENGTH => self
                .source
                .as_ref()
                .map_or(0, |source| source.len() + 1)
                .into(),
            _ => return None,
        })
    }
}

impl Program {
    fn parameter(&self, pname: u32, api: Api) -> Option<Value> {
        let all = |variables| {
            (0..).map_while(move |index| self.linked.as_ref()?.active(variables, index))
        };
        let longest = |variables| {
            all(variables)
                .map(|active| active.name.len() + 1)
                .max()
                .unwrap_or(0)
        };
        Some(match pname {
            gl::LINK_STATUS => self.linked.is_some().into(),
            gl::VALIDATE_STATUS => self.validated.into(),
            gl::ATTACHED_SHADERS => self.attached.len().into(),
            gl::ACTIVE_ATTRIBUTES => all(Variables::Attributes).count().into(),
            gl::ACTIVE_UNIFORMS => all(Variables::Uniforms).count().into(),
            gl::ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(Variables::Attributes).into(),
            gl::ACTIVE_UNIFORM_MAX_LENGTH => longest(Variables::Uniforms).into(),
            gl::PROGRAM_SEPARABLE_EXT if api == Api::Gles2 => self.separable.into(),
            gl::PROGRAM_BINARY_LENGTH_OES if api == Api::Gles2 => self
                .linked
                .as_ref()
                .map_or(0, |it| it.binary().len())
                .into(),
            _ => return None,
        })
    }
}

impl ShaderObjects {
    /// `kind` is `None` for ARB_shader_objects, whose commands take either.
    pub fn get_object_parameter(
        &self,
        api: Api,
        name: u32,
        kind: Option<ObjectKind>,
        pname: u32,
    ) -> GlResult<Value> {
        let mut objects = self.lock();
        let object = objects.of_kind(name, kind)?;
        let (object_type, own) = match &object.body {
            Body::Shader(shader) => (gl::SHADER_OBJECT_ARB, shader.parameter(pname)),
            Body::Program(program) => (gl::PROGRAM_OBJECT_ARB, program.parameter(pname, api)),
        };
        match pname {
            gl::DELETE_STATUS => Ok(object.deleted.into()),
            gl::INFO_LOG_LENGTH => Ok(length_with_nul(&object.log)),
            gl::OBJECT_TYPE_ARB if kind.is_none() => Ok(object_type.into()),
            _ => own.ok_or(UNKNOWN_PARAMETER),
        }
    }

    pub fn info_log(&self, name: u32, kind: Option<ObjectKind>) -> GlResult<Vec<u8>> {
        Ok(self.lock().of_kind(name, kind)?.log.clone().into())
    }

    pub fn source_of(&self, name: u32) -> GlResult<Vec<u8>> {
        Ok(self
            .lock()
            .shader(name)?
            .source
            .as_deref()
            .unwrap_or_default()
            .into())
    }

    pub fn get_attached_shaders(
        &self,
        memory: &AddressSpace,
        name: u32,
        capacity: i32,
        count: Output<'_, i32>,
        shaders: Output<'_, u32>,
    ) -> GlResult {
        let mut attached = self.lock().program(name)?.attached.clone();
        attached.truncate(size(capacity)?);
        memory.write_optional(shaders, &attached)?;
        memory.write_optional(count, &[attached.len() as i32])
    }

    pub fn get_active(
        &self,
        memory: &AddressSpace,
        variables: Variables,
        program: u32,
        index: u32,
        capacity: i32,
        (length, name): (Output<'_, i32>, Output<'_, u8>),
        (size, ty): (Output<'_, i32>, Output<'_, u32>),
    ) -> GlResult {
        let linked = self.lock().program(program)?.linked.clone();
        let active = linked.and_then(|linked| linked.active(variables, index as usize));
        let active = active.ok_or(GlError::value("the index is past the last active variable"))?;
        memory.write_string(active.name.as_bytes(), capacity, length, name)?;
        memory.write_optional(size, &[active.size as i32])?;
        memory.write_optional(ty, &[active.ty])
    }

    pub fn get_location(&self, variables: Variables, program: u32, name: &str) -> GlResult<i32> {
        let linked = self.lock().linked(program)?;
        let location = match variables {
            Variables::Uniforms => linked.location(name).map(|location| location as u32),
            Variables::Attributes => linked
                .attributes
                .iter()
                .find(|it| it.name == name)
                .and_then(|it| it.location),
        };
        Ok(location.map_or(-1, |location| location as i32))
    }

    pub fn get_uniform(&self, program: u32, location: i32) -> GlResult<Value> {
        self.lock().linked(program)?.value(location)
    }
}

/// Every precision is computed with 32 bits.
pub fn write_precision_format(
    memory: &AddressSpace,
    _: StageKind,
    precision: u32,
    range: Output<'_, i32>,
    bits: Output<'_, i32>,
) -> GlResult {
    let (exponents, fraction_bits) = match precision {
        gl::LOW_FLOAT | gl::MEDIUM_FLOAT | gl::HIGH_FLOAT => ([127, 127], 23),
        gl::LOW_INT | gl::MEDIUM_INT | gl::HIGH_INT => ([31, 30], 0),
        _ => return Err(GlError::enumerant("no such precision")),
    };
    memory.write(range, &exponents)?;
    memory.write(bits, &[fraction_bits])
}
