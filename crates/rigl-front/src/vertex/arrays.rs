//! The state of the vertex arrays (2.8).

use std::{ops::RangeInclusive, sync::Arc};

use rigl_shader::{Attribute, Attributes, Slot};

use crate::{
    Address, Api, Context,
    buffer::{Buffer, BufferTarget},
    decode::{GlEnum, decode, gl_enum},
    error::{GlError, GlResult, require},
    gl,
};

gl_enum!(pub(crate) enum ArrayType "type for this array" {
    Byte = BYTE, UnsignedByte = UNSIGNED_BYTE, Short = SHORT, UnsignedShort = UNSIGNED_SHORT,
    Int = INT, UnsignedInt = UNSIGNED_INT, Float = FLOAT, Double = DOUBLE, Fixed = FIXED,
});

impl ArrayType {
    #[inline]
    pub fn bytes(self) -> usize {
        match self {
            Self::Byte | Self::UnsignedByte => 1,
            Self::Short | Self::UnsignedShort => 2,
            Self::Int | Self::UnsignedInt | Self::Float | Self::Fixed => 4,
            Self::Double => 8,
        }
    }
}

/// How an array's elements are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ArrayFormat {
    pub size: u8,
    pub kind: ArrayType,
    pub normalized: bool,
    /// As the program gave it: 0 means tightly packed.
    pub stride: u32,
    pub pointer: Address,
}

impl ArrayFormat {
    #[inline]
    pub fn element_bytes(&self) -> usize {
        usize::from(self.size) * self.kind.bytes()
    }

    #[inline]
    pub fn step(&self) -> usize {
        if self.stride == 0 {
            self.element_bytes()
        } else {
            self.stride as usize
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Array {
    pub format: ArrayFormat,
    pub buffer: Option<Arc<Buffer>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arrays {
    pub enabled: Attributes,
    arrays: [Array; Attribute::COUNT],
}

impl Default for Arrays {
    fn default() -> Self {
        let initial = |index| {
            let (size, kind) = match Attribute::from_index(index) {
                Attribute::WEIGHTS => (0, ArrayType::Float),
                Attribute::MATRIX_INDICES => (0, ArrayType::UnsignedByte),
                Attribute::EDGE_FLAG => (1, ArrayType::UnsignedByte),
                attribute => (*Rules::of(attribute, Api::Gl).sizes.end(), ArrayType::Float),
            };
            let format = ArrayFormat {
                size,
                kind,
                normalized: false,
                stride: 0,
                pointer: Address::NULL,
            };
            Array {
                format,
                buffer: None,
            }
        };
        Self {
            enabled: Attributes::default(),
            arrays: std::array::from_fn(initial),
        }
    }
}

impl std::ops::Index<Attribute> for Arrays {
    type Output = Array;

    #[inline]
    fn index(&self, attribute: Attribute) -> &Array {
        &self.arrays[attribute.index()]
    }
}

impl std::ops::IndexMut<Attribute> for Arrays {
    fn index_mut(&mut self, attribute: Attribute) -> &mut Array {
        &mut self.arrays[attribute.index()]
    }
}

impl Arrays {
    /// The enabled array that supplies an attribute. Generic array 0 overrides the vertex array.
    #[inline]
    pub fn source(&self, attribute: Attribute) -> Option<&Array> {
        let overridden =
            attribute == Attribute::POSITION && self.enabled.contains(Attribute::generic(0));
        let attribute = if overridden {
            Attribute::generic(0)
        } else {
            attribute
        };
        // A skinning array that was enabled but never specified has no components.
        self.enabled
            .contains(attribute)
            .then(|| &self[attribute])
            .filter(|it| it.format.size > 0)
    }

    pub fn has_influences(&self) -> bool {
        self.source(Attribute::WEIGHTS)
            .and(self.source(Attribute::MATRIX_INDICES))
            .is_some()
    }

    /// Drops the bindings to a buffer that has been deleted (2.9).
    pub fn unbind(&mut self, deleted: &Arc<Buffer>) {
        for array in &mut self.arrays {
            if array
                .buffer
                .take_if(|bound| Arc::ptr_eq(bound, deleted))
                .is_some()
            {
                // An offset is no address: a draw must not read there.
                array.format.pointer = Address::NULL;
            }
        }
    }
}

/// Whether the integers of a conventional array are normalised.
pub(super) fn is_normalized(attribute: Attribute) -> bool {
    use Attribute as A;
    matches!(
        attribute,
        A::NORMAL | A::COLOR | A::SECONDARY_COLOR | A::WEIGHTS
    )
}

/// A row of table 2.4.
pub(super) struct Rules {
    pub sizes: RangeInclusive<u8>,
    pub types: &'static [ArrayType],
}

impl Rules {
    pub fn of(attribute: Attribute, api: Api) -> Self {
        use ArrayType::*;
        const ANY: &[ArrayType] = &[
            Byte,
            UnsignedByte,
            Short,
            UnsignedShort,
            Int,
            UnsignedInt,
            Float,
            Double,
        ];
        const COORDINATE: &[ArrayType] = &[Short, Int, Float, Double];
        let (sizes, types): (_, &[_]) = match attribute {
            _ if api == Api::Gles2 => (
                1..=4,
                &[Byte, UnsignedByte, Short, UnsignedShort, Float, Fixed],
            ),
            _ if api == Api::Gles1 => return Self::of_es1(attribute),
            Attribute::POSITION => (2..=4, COORDINATE),
            Attribute::NORMAL => (3..=3, &[Byte, Short, Int, Float, Double]),
            Attribute::COLOR => (3..=4, ANY),
            Attribute::SECONDARY_COLOR => (3..=3, ANY),
            Attribute::FOG_COORD => (1..=1, &[Float, Double]),
            Attribute::COLOR_INDEX => (1..=1, &[UnsignedByte, Short, Int, Float, Double]),
            Attribute::EDGE_FLAG => (1..=1, &[UnsignedByte]),
            Attribute::VERTEX_WEIGHT | Attribute::POINT_SIZE => (1..=1, &[Float]),
            Attribute::MATRIX_INDICES => (1..=4, &[UnsignedByte, UnsignedShort, UnsignedInt]),
            _ if attribute.tex_coord_unit().is_some() => (1..=4, COORDINATE),
            _ => (1..=4, ANY),
        };
        Self { sizes, types }
    }

    /// Table 2.4 of ES 1.1, with OES_matrix_palette's rows.
    fn of_es1(attribute: Attribute) -> Self {
        use ArrayType::*;
        let (sizes, types): (_, &[_]) = match attribute {
            Attribute::COLOR => (4..=4, &[UnsignedByte, Fixed, Float]),
            Attribute::NORMAL => (3..=3, &[Byte, Short, Fixed, Float]),
            Attribute::POINT_SIZE => (1..=1, &[Fixed, Float]),
            Attribute::WEIGHTS => (1..=4, &[Fixed, Float]),
            Attribute::MATRIX_INDICES => (1..=4, &[UnsignedByte]),
            _ => (2..=4, &[Byte, Short, Fixed, Float]),
        };
        Self { sizes, types }
    }
}

impl Context {
    pub(crate) fn arrays_mut(&mut self) -> &mut Arrays {
        Arc::make_mut(&mut self.state.arrays)
    }

    pub(crate) fn client_tex_coord(&self) -> Attribute {
        Attribute::tex_coord(self.state.client_active_texture)
    }

    /// The array that a name for `glEnableClientState` stands for.
    pub(crate) fn client_array(&self, name: u32) -> Option<Attribute> {
        Some(match name {
            gl::VERTEX_ARRAY => Attribute::POSITION,
            gl::NORMAL_ARRAY => Attribute::NORMAL,
            gl::COLOR_ARRAY => Attribute::COLOR,
            gl::SECONDARY_COLOR_ARRAY => Attribute::SECONDARY_COLOR,
            gl::FOG_COORD_ARRAY => Attribute::FOG_COORD,
            gl::INDEX_ARRAY => Attribute::COLOR_INDEX,
            gl::EDGE_FLAG_ARRAY => Attribute::EDGE_FLAG,
            gl::TEXTURE_COORD_ARRAY => self.client_tex_coord(),
            gl::WEIGHT_ARRAY_ARB => Attribute::WEIGHTS,
            gl::MATRIX_INDEX_ARRAY_ARB => Attribute::MATRIX_INDICES,
            gl::VERTEX_WEIGHT_ARRAY_EXT => Attribute::VERTEX_WEIGHT,
            gl::POINT_SIZE_ARRAY_OES if self.api == Api::Gles1 => Attribute::POINT_SIZE,
            _ => return None,
        })
    }

    pub(crate) fn set_client_state(&mut self, name: u32, on: bool) -> GlResult {
        let attribute = self
            .client_array(name)
            .ok_or(GlError::enumerant("no such array"))?;
        self.arrays_mut().enabled.set(attribute, on);
        Ok(())
    }

    pub(crate) fn client_active_texture(&mut self, unit: usize) -> GlResult {
        self.state.client_active_texture = unit;
        Ok(())
    }

    /// Specifies a conventional array.
    pub(crate) fn pointer(
        &mut self,
        attribute: Attribute,
        size: i32,
        kind: u32,
        stride: i32,
        pointer: Address,
    ) -> GlResult {
        use Attribute as A;
        if matches!(attribute, A::WEIGHTS | A::MATRIX_INDICES) {
            self.influence_count(size)?;
        }
        self.specify_array(
            attribute,
            size,
            kind,
            is_normalized(attribute),
            stride,
            pointer,
        )
    }

    pub(crate) fn specify_array(
        &mut self,
        attribute: Attribute,
        size: i32,
        kind: u32,
        normalized: bool,
        stride: i32,
        pointer: Address,
    ) -> GlResult {
        let rules = Rules::of(attribute, self.api);
        let size = u8::try_from(size)
            .ok()
            .filter(|size| rules.sizes.contains(size));
        let size = size.ok_or(GlError::value("the array cannot have this size"))?;
        let (stride, kind) = (decode(stride)?, decode(kind)?);
        require(rules.types.contains(&kind), ArrayType::UNKNOWN)?;
        let buffer = self.state.buffers[BufferTarget::Array].clone();
        let format = ArrayFormat {
            size,
            kind,
            normalized,
            stride,
            pointer,
        };
        self.arrays_mut()[attribute] = Array { format, buffer };
        Ok(())
    }

    /// EXT_compiled_vertex_array only permits caching, so the range is kept just for queries.
    pub(crate) fn lock_arrays(&mut self, first: u32, count: u32) -> GlResult {
        require(count > 0, GlError::value("the range is empty"))?;
        require(
            self.state.locked_elements.is_none(),
            GlError::operation("the arrays are locked"),
        )?;
        self.state.locked_elements = Some([first, count]);
        Ok(())
    }

    pub(crate) fn unlock_arrays(&mut self) -> GlResult {
        require(
            self.state.locked_elements.take().is_some(),
            GlError::operation("no array is locked"),
        )
    }
}
