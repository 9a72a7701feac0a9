//! Queries of the vertex arrays (tables 6.6 to 6.8).

use rigl_shader::Attribute;

use super::{Array, VertexArrays, generic_attribute};
use crate::{
    api::Api,
    buffer::name_of,
    current::Current,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl::*,
    memory::Address,
    value::Value,
};
const ABSENT: u32 = u32::MAX;

/// For each array: its name, and those of its size, type, stride, buffer and pointer.
#[rustfmt::skip]
const ARRAYS: [[u32; 6]; 12] = [
    [VERTEX_ARRAY, VERTEX_ARRAY_SIZE, VERTEX_ARRAY_TYPE, VERTEX_ARRAY_STRIDE, VERTEX_ARRAY_BUFFER_BINDING, VERTEX_ARRAY_POINTER],
    [NORMAL_ARRAY, ABSENT, NORMAL_ARRAY_TYPE, NORMAL_ARRAY_STRIDE, NORMAL_ARRAY_BUFFER_BINDING, NORMAL_ARRAY_POINTER],
    [COLOR_ARRAY, COLOR_ARRAY_SIZE, COLOR_ARRAY_TYPE, COLOR_ARRAY_STRIDE, COLOR_ARRAY_BUFFER_BINDING, COLOR_ARRAY_POINTER],
    [SECONDARY_COLOR_ARRAY, SECONDARY_COLOR_ARRAY_SIZE, SECONDARY_COLOR_ARRAY_TYPE, SECONDARY_COLOR_ARRAY_STRIDE, SECONDARY_COLOR_ARRAY_BUFFER_BINDING, SECONDARY_COLOR_ARRAY_POINTER],
    [FOG_COORD_ARRAY, ABSENT, FOG_COORD_ARRAY_TYPE, FOG_COORD_ARRAY_STRIDE, FOG_COORD_ARRAY_BUFFER_BINDING, FOG_COORD_ARRAY_POINTER],
    [INDEX_ARRAY, ABSENT, INDEX_ARRAY_TYPE, INDEX_ARRAY_STRIDE, INDEX_ARRAY_BUFFER_BINDING, INDEX_ARRAY_POINTER],
    [EDGE_FLAG_ARRAY, ABSENT, ABSENT, EDGE_FLAG_ARRAY_STRIDE, EDGE_FLAG_ARRAY_BUFFER_BINDING, EDGE_FLAG_ARRAY_POINTER],
    [TEXTURE_COORD_ARRAY, TEXTURE_COORD_ARRAY_SIZE, TEXTURE_COORD_ARRAY_TYPE, TEXTURE_COORD_ARRAY_STRIDE, TEXTURE_COORD_ARRAY_BUFFER_BINDING, TEXTURE_COORD_ARRAY_POINTER],
    [WEIGHT_ARRAY_ARB, WEIGHT_ARRAY_SIZE_ARB, WEIGHT_ARRAY_TYPE_ARB, WEIGHT_ARRAY_STRIDE_ARB, WEIGHT_ARRAY_BUFFER_BINDING, WEIGHT_ARRAY_POINTER_ARB],
    [MATRIX_INDEX_ARRAY_ARB, MATRIX_INDEX_ARRAY_SIZE_ARB, MATRIX_INDEX_ARRAY_TYPE_ARB, MATRIX_INDEX_ARRAY_STRIDE_ARB, MATRIX_INDEX_ARRAY_BUFFER_BINDING_OES, MATRIX_INDEX_ARRAY_POINTER_ARB],
    [VERTEX_WEIGHT_ARRAY_EXT, VERTEX_WEIGHT_ARRAY_SIZE_EXT, VERTEX_WEIGHT_ARRAY_TYPE_EXT, VERTEX_WEIGHT_ARRAY_STRIDE_EXT, ABSENT, VERTEX_WEIGHT_ARRAY_POINTER_EXT],
    [POINT_SIZE_ARRAY_OES, ABSENT, POINT_SIZE_ARRAY_TYPE_OES, POINT_SIZE_ARRAY_STRIDE_OES, POINT_SIZE_ARRAY_BUFFER_BINDING_OES, POINT_SIZE_ARRAY_POINTER_OES],
];

impl VertexArrays {
    /// The array that a name belongs to, and the name's column in [`ARRAYS`].
    fn named_array(&self, api: Api, pname: u32) -> Option<(&Array, usize)> {
        let find = |row: &[u32; 6]| {
            Some((
                row[0],
                row.iter().position(|&it| it == pname && it != ABSENT)?,
            ))
        };
        let (name, column) = ARRAYS.iter().find_map(find)?;
        let attribute: Attribute = self.client_array(api, name)?;
        Some((&self.arrays[attribute], column))
    }

    pub fn array_pointer(&self, api: Api, pname: u32) -> Option<Address> {
        self.named_array(api, pname)
            .filter(|&(_, column)| column == 5)
            .map(|(array, _)| array.format.pointer)
    }

    pub fn query(&self, api: Api, pname: u32) -> Option<Value> {
        let [first_locked, locked] = self.locked_elements.unwrap_or_default();
        Some(match (pname, self.named_array(api, pname)) {
            (_, Some((array, 1))) => array.format.as_given().0.into(),
            (_, Some((array, 2))) => array.format.as_given().1.into(),
            (_, Some((array, 3))) => array.format.stride.into(),
            (_, Some((array, 4))) => name_of(&array.buffer).into(),
            (CLIENT_ACTIVE_TEXTURE, _) => {
                Value::bits([TEXTURE0 + self.client_active_texture as u32])
            }
            (SELECTED_TEXTURE_COORD_SET_SGIS, _) => {
                Value::bits([TEXTURE0_SGIS + self.client_active_texture as u32])
            }
            (VERTEX_ARRAY_BINDING, _) => self.array_objects.bound.into(),
            (PRIMITIVE_RESTART_INDEX_NV, _) => Value::bits([self.restart.index]),
            (ARRAY_ELEMENT_LOCK_FIRST_EXT, _) => first_locked.into(),
            (ARRAY_ELEMENT_LOCK_COUNT_EXT, _) => locked.into(),
            // EXT_vertex_array's counts are hints, which need not be kept.
            (VERTEX_ARRAY_COUNT_EXT | NORMAL_ARRAY_COUNT_EXT | COLOR_ARRAY_COUNT_EXT, _)
            | (
                INDEX_ARRAY_COUNT_EXT | TEXTURE_COORD_ARRAY_COUNT_EXT | EDGE_FLAG_ARRAY_COUNT_EXT,
                _,
            ) => 0.into(),
            _ => return None,
        })
    }

    pub fn get_vertex_attrib(
        &self,
        api: Api,
        current: &Current,
        index: u32,
        pname: u32,
    ) -> GlResult<Value> {
        let attribute = generic_attribute(index)?;
        let arrays = &self.arrays;
        let format = arrays[attribute].format;
        Ok(match pname {
            VERTEX_ATTRIB_ARRAY_ENABLED => arrays.enabled.contains(attribute).into(),
            VERTEX_ATTRIB_ARRAY_SIZE => format.as_given().0.into(),
            VERTEX_ATTRIB_ARRAY_STRIDE => format.stride.into(),
            VERTEX_ATTRIB_ARRAY_TYPE => format.as_given().1.into(),
            VERTEX_ATTRIB_ARRAY_DIVISOR_ARB => arrays[attribute].divisor.into(),
            VERTEX_ATTRIB_ARRAY_NORMALIZED => format.normalized.into(),
            VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&arrays[attribute].buffer).into(),
            CURRENT_VERTEX_ATTRIB => {
                require(
                    index != 0 || api != Api::Gl,
                    GlError::operation("attribute 0 has no current value"),
                )?;
                current[if index == 0 {
                    Attribute::POSITION
                } else {
                    attribute
                }]
                .into()
            }
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }

    pub fn get_vertex_attrib_pointer(&self, index: u32, pname: u32) -> GlResult<Address> {
        let array = &self.arrays[generic_attribute(index)?];
        require(pname == VERTEX_ATTRIB_ARRAY_POINTER, UNKNOWN_PARAMETER)?;
        Ok(array.format.pointer)
    }
}
