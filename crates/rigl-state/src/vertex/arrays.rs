//! The format and the source of each vertex array (2.8).

use std::{ops::RangeInclusive, sync::Arc};

use rigl_shader::{Attribute, Attributes, Slot};

use crate::{
    api::Api,
    buffer::Buffer,
    decode::{GlEnum, decode, numbered},
    error::{GlError, GlResult, require},
    gl, gl_enum,
    limits::MAX_VERTEX_ATTRIBS,
    memory::Address,
};

gl_enum!(pub enum ArrayType "type for this array" {
    Byte = BYTE, UnsignedByte = UNSIGNED_BYTE, Short = SHORT, UnsignedShort = UNSIGNED_SHORT,
    Int = INT, UnsignedInt = UNSIGNED_INT, Float = FLOAT, Double = DOUBLE, Fixed = FIXED,
    Half = HALF_FLOAT, EsHalf = HALF_FLOAT_OES,
    /// Four unsigned bytes with blue first. A program gives this enum as the size.
    Bgra = BGRA,
});

impl ArrayType {
    #[inline]
    pub fn bytes(self) -> usize {
        match self {
            Self::Byte | Self::UnsignedByte | Self::Bgra => 1,
            Self::Short | Self::UnsignedShort | Self::Half | Self::EsHalf => 2,
            Self::Int | Self::UnsignedInt | Self::Float | Self::Fixed => 4,
            Self::Double => 8,
        }
    }
}

/// How an array's elements are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayFormat {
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

    /// The size and the type as the program gave them.
    pub fn as_given(&self) -> (u32, ArrayType) {
        match self.kind {
            ArrayType::Bgra => (gl::BGRA, ArrayType::UnsignedByte),
            kind => (self.size.into(), kind),
        }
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
pub struct Array {
    pub format: ArrayFormat,
    pub buffer: Option<Arc<Buffer>>,
    /// If this is not 0, the array advances once in so many instances.
    pub divisor: u32,
}

#[derive(Clone, Debug)]
pub struct Arrays {
    pub enabled: Attributes,
    /// The generic arrays that `glEnableClientState` has enabled (NV_vertex_program).
    pub nv_enabled: Attributes,
    /// The arrays whose divisor is not 0.
    pub(super) with_divisor: Attributes,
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
                divisor: 0,
            }
        };
        Self {
            enabled: Attributes::default(),
            nv_enabled: Attributes::default(),
            with_divisor: Attributes::default(),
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

    /// Arrays whose element 0 is element `base` of these, if those all lie in buffers.
    pub fn starting_at(&self, base: i32) -> Option<Self> {
        let base = u64::try_from(base).ok()?;
        let mut moved = self.clone();
        for attribute in self.enabled.iter().filter(|_| base > 0) {
            let Array {
                format,
                buffer,
                divisor,
            } = &mut moved[attribute];
            if *divisor == 0 {
                buffer.as_ref()?;
                format.pointer.0 = format.pointer.0.checked_add(base * format.step() as u64)?;
            }
        }
        Some(moved)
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
pub fn is_normalized(attribute: Attribute) -> bool {
    use Attribute as A;
    matches!(
        attribute,
        A::NORMAL | A::COLOR | A::SECONDARY_COLOR | A::WEIGHTS
    )
}

/// A row of table 2.4.
pub struct Rules {
    pub sizes: RangeInclusive<u8>,
    pub types: &'static [ArrayType],
}

impl Rules {
    #[inline(always)]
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
            Half,
        ];
        // Fixed point is ARB_ES2_compatibility's.
        const GENERIC: &[ArrayType] = &[
            Byte,
            UnsignedByte,
            Short,
            UnsignedShort,
            Int,
            UnsignedInt,
            Float,
            Double,
            Half,
            Fixed,
        ];
        // Bytes are OES_byte_coordinates'.
        const COORDINATE: &[ArrayType] = &[Byte, Short, Int, Float, Double, Half];
        let (sizes, types): (_, &[_]) = match attribute {
            _ if api == Api::Gles2 => (
                1..=4,
                &[
                    Byte,
                    UnsignedByte,
                    Short,
                    UnsignedShort,
                    Float,
                    Fixed,
                    EsHalf,
                ],
            ),
            _ if api == Api::Gles1 => return Self::of_es1(attribute),
            Attribute::POSITION => (2..=4, COORDINATE),
            Attribute::NORMAL => (3..=3, COORDINATE),
            Attribute::COLOR => (3..=4, ANY),
            Attribute::SECONDARY_COLOR => (3..=3, ANY),
            Attribute::FOG_COORD => (1..=1, &[Float, Double, Half]),
            Attribute::COLOR_INDEX => (1..=1, &[UnsignedByte, Short, Int, Float, Double]),
            Attribute::EDGE_FLAG => (1..=1, &[UnsignedByte]),
            Attribute::VERTEX_WEIGHT | Attribute::POINT_SIZE => (1..=1, &[Float]),
            Attribute::MATRIX_INDICES => (1..=4, &[UnsignedByte, UnsignedShort, UnsignedInt]),
            _ if attribute.tex_coord_unit().is_some() => (1..=4, COORDINATE),
            _ if attribute.is_generic() => (1..=4, GENERIC),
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

impl ArrayFormat {
    /// Checks the arguments of a command such as `glVertexPointer`.
    #[inline(always)]
    pub fn new(
        api: Api,
        attribute: Attribute,
        size: i32,
        kind: u32,
        normalized: bool,
        stride: i32,
        pointer: Address,
    ) -> GlResult<Self> {
        let is_bgra = size == gl::BGRA as i32 && api == Api::Gl && can_be_bgra(attribute);
        let rules = Rules::of(attribute, api);
        let size = u8::try_from(size)
            .ok()
            .filter(|size| rules.sizes.contains(size))
            .or(is_bgra.then_some(4));
        let size = size.ok_or(GlError::value("the array cannot have this size"))?;
        let stride = decode(stride)?;
        let mut kind = decode(kind)?;
        if is_bgra {
            require(
                kind == ArrayType::UnsignedByte && normalized,
                GlError::operation("a BGRA array has normalised unsigned bytes"),
            )?;
            kind = ArrayType::Bgra;
        } else {
            require(rules.types.contains(&kind), ArrayType::UNKNOWN)?;
        }
        Ok(Self {
            size,
            kind,
            normalized,
            stride,
            pointer,
        })
    }
}

pub fn can_be_bgra(attribute: Attribute) -> bool {
    attribute.is_generic() || matches!(attribute, Attribute::COLOR | Attribute::SECONDARY_COLOR)
}

pub fn generic_index(index: u32) -> GlResult<usize> {
    require(
        (index as usize) < MAX_VERTEX_ATTRIBS,
        GlError::value("no such generic attribute"),
    )?;
    Ok(index as usize)
}

pub fn generic_attribute(index: u32) -> GlResult<Attribute> {
    generic_index(index).map(Attribute::generic)
}

/// The array that a name such as `VERTEX_ATTRIB_ARRAY0_NV` stands for.
pub fn nv_array(name: u32) -> Option<Attribute> {
    numbered(name, gl::VERTEX_ATTRIB_ARRAY0_NV, MAX_VERTEX_ATTRIBS).map(Attribute::generic)
}
