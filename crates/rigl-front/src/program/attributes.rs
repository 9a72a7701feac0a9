//! Generic vertex attributes (2.7, 2.8).

use glam::Vec4;
use rigl_shader::Attribute;

use super::generic_index;
use crate::{
    Address, Api, Context,
    buffer::name_of,
    entry::Command,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    value::Value,
};

pub(crate) fn generic_attribute(index: u32) -> GlResult<Attribute> {
    generic_index(index).map(Attribute::generic)
}

impl Context {
    /// Attribute 0 makes a vertex.
    #[inline]
    pub(crate) fn vertex_attrib(&mut self, index: u32, value: Vec4) -> GlResult {
        self.send(match index {
            0 => Command::Vertex { position: value },
            _ => Command::Attribute {
                attribute: generic_attribute(index)?,
                value,
            },
        })
    }

    pub(crate) fn set_attrib_array(&mut self, attribute: Attribute, on: bool) -> GlResult {
        self.arrays_mut().enabled.set(attribute, on);
        Ok(())
    }

    pub(crate) fn get_vertex_attrib(&self, index: u32, pname: u32) -> GlResult<Value> {
        let (attribute, arrays) = (generic_attribute(index)?, &self.state.arrays);
        let format = arrays[attribute].format;
        Ok(match pname {
            gl::VERTEX_ATTRIB_ARRAY_ENABLED => arrays.enabled.contains(attribute).into(),
            gl::VERTEX_ATTRIB_ARRAY_SIZE => Value::numbers([format.size]),
            gl::VERTEX_ATTRIB_ARRAY_STRIDE => format.stride.into(),
            gl::VERTEX_ATTRIB_ARRAY_TYPE => format.kind.into(),
            gl::VERTEX_ATTRIB_ARRAY_NORMALIZED => format.normalized.into(),
            gl::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&arrays[attribute].buffer).into(),
            gl::CURRENT_VERTEX_ATTRIB => {
                require(
                    index != 0 || self.api != Api::Gl,
                    GlError::operation("attribute 0 has no current value"),
                )?;
                self.state.current[if index == 0 {
                    Attribute::POSITION
                } else {
                    attribute
                }]
                .into()
            }
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub(crate) fn get_vertex_attrib_pointer(&self, index: u32, pname: u32) -> GlResult<Address> {
        let array = &self.state.arrays[generic_attribute(index)?];
        require(pname == gl::VERTEX_ATTRIB_ARRAY_POINTER, UNKNOWN_PARAMETER)?;
        Ok(array.format.pointer)
    }
}
