//! The values of commands such as `glLightfv`, whose meaning and number depend on a `pname`.

use glam::Vec4;

use crate::{
    decode::{GlEnum, decode},
    error::{GlError, GlResult, require},
    gl,
    memory::{AddressSpace, Input},
    number::Number,
};

#[derive(Clone, Copy, Debug)]
pub struct Params {
    /// The values as plain numbers, and zeros after them.
    pub vector: Vec4,
    /// The values as colour components.
    pub color: Vec4,
    /// The first value as an enum or a count.
    pub integer: i64,
}

impl Params {
    fn new<T: Number>(values: [T; 4]) -> Self {
        Self {
            vector: values.map(T::to_f32).into(),
            color: values.map(T::normalized).into(),
            integer: values[0].to_integer(),
        }
    }

    pub fn float(&self) -> f32 {
        self.vector.x
    }

    pub fn boolean(&self) -> bool {
        self.vector.x != 0.0
    }

    pub fn enumerant<E: GlEnum>(&self) -> GlResult<E> {
        decode(u32::try_from(self.integer).map_err(|_| E::UNKNOWN)?)
    }
}

/// A parameter has the same number of values in every command that takes it.
fn value_count(pname: u32) -> usize {
    match pname {
        gl::AMBIENT
        | gl::DIFFUSE
        | gl::SPECULAR
        | gl::EMISSION
        | gl::AMBIENT_AND_DIFFUSE
        | gl::POSITION
        | gl::LIGHT_MODEL_AMBIENT
        | gl::FOG_COLOR
        | gl::OBJECT_PLANE
        | gl::EYE_PLANE
        | gl::TEXTURE_ENV_COLOR
        | gl::CONSTANT_COLOR0_NV
        | gl::CONSTANT_COLOR1_NV
        | gl::CULL_MODES_NV
        | gl::OFFSET_TEXTURE_MATRIX_NV
        | gl::BUMP_ROT_MATRIX_ATI
        | gl::COLOR_TABLE_SCALE
        | gl::COLOR_TABLE_BIAS
        | gl::CONVOLUTION_FILTER_SCALE
        | gl::CONVOLUTION_FILTER_BIAS
        | gl::CONVOLUTION_BORDER_COLOR
        | gl::TEXTURE_CROP_RECT_OES
        | gl::TEXTURE_SWIZZLE_RGBA_EXT
        | gl::TEXTURE_BORDER_COLOR
        | gl::TEXTURE_BORDER_VALUES_NV => 4,
        gl::SPOT_DIRECTION
        | gl::CONST_EYE_NV
        | gl::COLOR_INDEXES
        | gl::POINT_DISTANCE_ATTENUATION => 3,
        _ => 1,
    }
}

/// The last argument of either form of such a command: one number, or a pointer.
pub trait ParamSource {
    fn read_params(self, memory: &AddressSpace, count: usize) -> GlResult<Params>;
}

impl<T: Number> ParamSource for T {
    fn read_params(self, _: &AddressSpace, count: usize) -> GlResult<Params> {
        require(
            count == 1,
            GlError::enumerant("the parameter has several values"),
        )?;
        Ok(Params::new([self, T::zeroed(), T::zeroed(), T::zeroed()]))
    }
}

impl<T: Number> ParamSource for Input<'_, T> {
    fn read_params(self, memory: &AddressSpace, count: usize) -> GlResult<Params> {
        let mut values = [T::zeroed(); 4];
        self.read_into(memory, &mut values[..count])?;
        Ok(Params::new(values))
    }
}

impl AddressSpace {
    /// Reads as many values as the parameter has.
    pub fn read_params(&self, pname: u32, source: impl ParamSource) -> GlResult<Params> {
        source.read_params(self, value_count(pname))
    }
}
