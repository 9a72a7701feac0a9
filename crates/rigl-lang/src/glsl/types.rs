//! GLSL's types and constant values.

use std::fmt;
use std::sync::Arc;

use crate::{SamplerType, TextureTarget, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScalarType {
    Float,
    Int,
    Bool,
}

/// A scalar, a vector (one column) or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub scalar: ScalarType,
    pub columns: u8,
    pub rows: u8,
}

impl Shape {
    pub const fn vector(scalar: ScalarType, rows: u8) -> Self {
        Self {
            scalar,
            columns: 1,
            rows,
        }
    }

    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self {
            scalar: ScalarType::Float,
            columns,
            rows,
        }
    }

    pub fn components(self) -> usize {
        usize::from(self.columns * self.rows)
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }

    pub(super) fn is_scalar(self) -> bool {
        self.rows == 1
    }

    pub(super) fn is_vector(self) -> bool {
        !self.is_scalar() && !self.is_matrix()
    }

    pub(super) fn column(self) -> Self {
        Self { columns: 1, ..self }
    }

    pub(super) fn of(self, scalar: ScalarType) -> Self {
        Self { scalar, ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    Void,
    Numeric(Shape),
    Sampler(SamplerType),
    /// A length of 0 is yet to be found.
    Array(Arc<Type>, u32),
    Struct(Arc<Struct>),
}

#[derive(Debug)]
pub(super) struct Struct {
    pub name: String,
    pub members: Vec<(String, Type)>,
    components: u32,
    samplers: u32,
    depth: u32,
    has_array: bool,
}

/// Within a shader, each definition makes a type of its own.
impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

const SAMPLER_NAMES: [(&str, TextureTarget, bool); 8] = [
    ("sampler1D", TextureTarget::D1, false),
    ("sampler2D", TextureTarget::D2, false),
    ("sampler3D", TextureTarget::D3, false),
    ("samplerCube", TextureTarget::Cube, false),
    ("sampler2DRect", TextureTarget::Rectangle, false),
    ("sampler1DShadow", TextureTarget::D1, true),
    ("sampler2DShadow", TextureTarget::D2, true),
    ("sampler2DRectShadow", TextureTarget::Rectangle, true),
];

impl Type {
    pub const FLOAT: Self = Self::vec(1);
    pub const INT: Self = Self::Numeric(Shape::vector(ScalarType::Int, 1));
    pub const BOOL: Self = Self::Numeric(Shape::vector(ScalarType::Bool, 1));

    pub const fn vec(rows: u8) -> Self {
        Self::Numeric(Shape::vector(ScalarType::Float, rows))
    }

    /// The type that a keyword names in some version of the language.
    pub fn named(name: &str) -> Option<Self> {
        let size = |digit: &u8| digit - b'0';
        Some(match name.as_bytes() {
            b"void" => Self::Void,
            b"float" => Self::FLOAT,
            b"int" => Self::INT,
            b"bool" => Self::BOOL,
            [prefix @ .., b'v', b'e', b'c', rows @ b'2'..=b'4'] => {
                let scalar = match prefix {
                    b"" => ScalarType::Float,
                    b"i" => ScalarType::Int,
                    b"b" => ScalarType::Bool,
                    _ => return None,
                };
                Self::Numeric(Shape::vector(scalar, size(rows)))
            }
            [b'm', b'a', b't', n @ b'2'..=b'4'] => Self::Numeric(Shape::matrix(size(n), size(n))),
            [
                b'm',
                b'a',
                b't',
                columns @ b'2'..=b'4',
                b'x',
                rows @ b'2'..=b'4',
            ] => Self::Numeric(Shape::matrix(size(columns), size(rows))),
            _ => {
                let &(_, target, shadow) = SAMPLER_NAMES.iter().find(|row| row.0 == name)?;
                Self::Sampler(SamplerType { target, shadow })
            }
        })
    }

    pub fn array(element: Self, length: u32) -> Result<Self, String> {
        match element {
            Self::Array(..) => return Err("arrays of arrays are not allowed".into()),
            Self::Void => return Err("arrays of `void` are not allowed".into()),
            _ => within_size_limit(u64::from(element.size()) * u64::from(length))?,
        }
        Ok(Self::Array(Arc::new(element), length))
    }

    pub fn structure(name: &str, members: Vec<(String, Self)>) -> Result<Self, String> {
        let types = || members.iter().map(|member| &member.1);
        within_size_limit(types().map(|ty| u64::from(ty.size())).sum())?;
        let depth = 1 + types().map(Self::depth).max().unwrap_or(0);
        if depth > limits::STRUCT_NESTING {
            return Err(format!(
                "structures nest past the limit of {}",
                limits::STRUCT_NESTING
            ));
        }
        Ok(Self::Struct(Arc::new(Struct {
            name: name.to_owned(),
            components: types().map(Self::components).sum(),
            samplers: types().map(Self::samplers).sum(),
            has_array: types().any(Self::has_array),
            depth,
            members,
        })))
    }

    pub fn shape(&self) -> Option<Shape> {
        if let Self::Numeric(shape) = self {
            Some(*shape)
        } else {
            None
        }
    }

    /// The type itself, or that of its elements.
    pub fn without_array(&self) -> &Self {
        if let Self::Array(element, _) = self {
            element
        } else {
            self
        }
    }

    pub fn is_unsized(&self) -> bool {
        matches!(self, Self::Array(_, 0))
    }

    pub fn components(&self) -> u32 {
        match self {
            Self::Void | Self::Sampler(_) => 0,
            Self::Numeric(shape) => shape.components() as u32,
            Self::Array(element, length) => element.components() * length,
            Self::Struct(definition) => definition.components,
        }
    }

    pub fn samplers(&self) -> u32 {
        match self {
            Self::Void | Self::Numeric(_) => 0,
            Self::Sampler(_) => 1,
            Self::Array(element, length) => element.samplers() * length,
            Self::Struct(definition) => definition.samplers,
        }
    }

    pub fn size(&self) -> u32 {
        self.components() + self.samplers()
    }

    pub fn has_sampler(&self) -> bool {
        self.without_array().samplers() > 0
    }

    pub fn has_array(&self) -> bool {
        matches!(self, Self::Array(..)) || matches!(self, Self::Struct(s) if s.has_array)
    }

    fn depth(&self) -> u32 {
        if let Self::Struct(definition) = self.without_array() {
            definition.depth
        } else {
            0
        }
    }

    /// The number of components, columns, elements or members.
    pub fn part_count(&self) -> usize {
        match self {
            Self::Numeric(shape) if shape.is_matrix() => shape.columns.into(),
            Self::Numeric(shape) if shape.is_vector() => shape.rows.into(),
            Self::Array(_, length) => *length as usize,
            Self::Struct(definition) => definition.members.len(),
            _ => 0,
        }
    }

    pub fn part(&self, index: usize) -> Self {
        match self {
            Self::Numeric(shape) if shape.is_matrix() => Self::Numeric(shape.column()),
            Self::Numeric(shape) => Self::Numeric(Shape::vector(shape.scalar, 1)),
            Self::Struct(definition) => definition.members[index].1.clone(),
            _ => self.without_array().clone(),
        }
    }

    /// The sum of `measure` over the parts before part `index`.
    pub fn before_part(&self, index: usize, measure: fn(&Self) -> u32) -> u32 {
        match self {
            Self::Struct(s) => s.members[..index]
                .iter()
                .map(|member| measure(&member.1))
                .sum(),
            _ => measure(&self.part(0)) * index as u32,
        }
    }

    /// Equality between shaders, which define their structures separately.
    pub fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(a, m), Self::Array(b, n)) => m == n && a.matches(b),
            (Self::Struct(a), Self::Struct(b)) => {
                a.name == b.name
                    && a.members.len() == b.members.len()
                    && a.members
                        .iter()
                        .zip(&b.members)
                        .all(|(a, b)| a.0 == b.0 && a.1.matches(&b.1))
            }
            _ => self == other,
        }
    }
}

fn within_size_limit(size: u64) -> Result<(), String> {
    if size > u64::from(limits::TYPE_COMPONENTS) {
        return Err(format!(
            "the type is past the limit of {} scalars",
            limits::TYPE_COMPONENTS
        ));
    }
    Ok(())
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => out.write_str("void"),
            &Self::Numeric(Shape {
                scalar,
                columns,
                rows,
            }) => {
                let (name, prefix) = match scalar {
                    ScalarType::Float => ("float", ""),
                    ScalarType::Int => ("int", "i"),
                    ScalarType::Bool => ("bool", "b"),
                };
                match (columns, rows) {
                    (1, 1) => out.write_str(name),
                    (1, _) => write!(out, "{prefix}vec{rows}"),
                    _ if columns == rows => write!(out, "mat{rows}"),
                    _ => write!(out, "mat{columns}x{rows}"),
                }
            }
            Self::Sampler(ty) => {
                let row = SAMPLER_NAMES
                    .iter()
                    .find(|row| (row.1, row.2) == (ty.target, ty.shadow));
                out.write_str(row.map_or("sampler", |row| row.0))
            }
            Self::Array(element, 0) => write!(out, "{element}[]"),
            Self::Array(element, length) => write!(out, "{element}[{length}]"),
            Self::Struct(definition) => out.write_str(&definition.name),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Scalar {
    Float(f32),
    Int(i32),
    Bool(bool),
}

/// The scalars of a value of any type, in the order of its parts.
pub(super) type Constant = Arc<[Scalar]>;

impl Scalar {
    pub fn float(self) -> f32 {
        match self {
            Self::Float(value) => value,
            Self::Int(value) => value as f32,
            Self::Bool(value) => value.into(),
        }
    }

    pub fn int(self) -> i32 {
        if let Self::Int(value) = self {
            value
        } else {
            self.float() as i32
        }
    }

    pub fn is_true(self) -> bool {
        self.float() != 0.0
    }

    pub fn to(self, target: ScalarType) -> Self {
        match target {
            ScalarType::Float => Self::Float(self.float()),
            ScalarType::Int => Self::Int(self.int()),
            ScalarType::Bool => Self::Bool(self.is_true()),
        }
    }

    /// As a uniform block holds it.
    pub fn bits(self) -> u32 {
        if let Self::Float(value) = self {
            value.to_bits()
        } else {
            self.int() as u32
        }
    }
}
