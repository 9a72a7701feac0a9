//! How the protocol names and describes a vertex array.

use rigl_front::gl;
use rigl_shader::Attribute;
use rigl_state::{
    decode::{GlEnum, decode},
    limits::MAX_VERTEX_ATTRIBS,
    vertex::{ArrayFormat, ArrayType},
};

use crate::bytes::{Reader, TooShort, Writer};

/// Stands for a generic array, where the others have their enums.
pub const GENERIC_ARRAY: u32 = 0;

const NAMED_ARRAYS: [(Attribute, u32); 10] = [
    (Attribute::POSITION, gl::VERTEX_ARRAY),
    (Attribute::NORMAL, gl::NORMAL_ARRAY),
    (Attribute::COLOR, gl::COLOR_ARRAY),
    (Attribute::SECONDARY_COLOR, gl::SECONDARY_COLOR_ARRAY),
    (Attribute::FOG_COORD, gl::FOG_COORD_ARRAY),
    (Attribute::COLOR_INDEX, gl::INDEX_ARRAY),
    (Attribute::EDGE_FLAG, gl::EDGE_FLAG_ARRAY),
    (Attribute::WEIGHTS, gl::WEIGHT_ARRAY_ARB),
    (Attribute::MATRIX_INDICES, gl::MATRIX_INDEX_ARRAY_ARB),
    (Attribute::VERTEX_WEIGHT, gl::VERTEX_WEIGHT_ARRAY_EXT),
];

#[derive(Clone, Copy)]
pub struct ArrayName {
    pub array: u32,
    /// The texture unit, or the generic attribute.
    pub index: u32,
}

impl ArrayName {
    pub fn of(attribute: Attribute) -> Option<Self> {
        let named = NAMED_ARRAYS.iter().find(|it| it.0 == attribute);
        let generic = || (0..MAX_VERTEX_ATTRIBS).find(|&it| Attribute::generic(it) == attribute);
        let (array, index) = match (named, attribute.tex_coord_unit()) {
            (Some(&(_, array)), _) => (array, 0),
            (_, Some(unit)) => (gl::TEXTURE_COORD_ARRAY, unit),
            _ => (GENERIC_ARRAY, generic()?),
        };
        let index = index as u32;
        Some(Self { array, index })
    }
}

/// The encoding's `ARRAY_INFO`.
#[derive(Clone, Copy)]
pub struct ArrayInfo {
    pub name: ArrayName,
    pub kind: u32,
    pub size: u32,
    pub normalized: bool,
}

impl ArrayInfo {
    pub fn new(name: ArrayName, format: &ArrayFormat) -> Self {
        let (size, kind) = format.as_given();
        Self {
            name,
            kind: kind.to_gl(),
            size,
            normalized: format.normalized,
        }
    }

    /// GLX 1.3's form has only the first three fields of ARB_vertex_buffer_object's.
    pub fn read(reader: &mut Reader<'_>, is_long: bool) -> Result<Self, TooShort> {
        let [kind, size, array] = reader.u32s()?;
        let (index, normalized) = match is_long {
            true => (reader.u32()?, reader.bytes(4)?[0] != 0),
            false => (0, false),
        };
        Ok(Self {
            name: ArrayName { array, index },
            kind,
            size,
            normalized,
        })
    }

    pub fn write(&self, writer: &mut Writer) {
        writer.u32s([self.kind, self.size, self.name.array, self.name.index]);
        writer.u8(self.normalized.into()).zeros(3);
    }

    /// `None` if no array has such elements.
    pub fn element_bytes(&self) -> Option<usize> {
        let kind: ArrayType = decode(self.kind).ok()?;
        let count = match self.size {
            gl::BGRA => 4,
            size @ 1..=4 => size as usize,
            _ => return None,
        };
        Some(count * kind.bytes())
    }
}
