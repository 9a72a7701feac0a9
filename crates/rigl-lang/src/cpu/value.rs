//! naga's types and values, as trees of scalars.

use std::{ops::Range, rc::Rc};

use naga::{ArraySize, Handle, Module, ScalarKind, Type, TypeInner};

use super::operations::Register;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Float,
    Integer,
    Boolean,
}

impl From<naga::Scalar> for Kind {
    fn from(scalar: naga::Scalar) -> Self {
        match scalar.kind {
            ScalarKind::Float | ScalarKind::AbstractFloat => Self::Float,
            ScalarKind::Bool => Self::Boolean,
            _ => Self::Integer,
        }
    }
}

#[derive(Clone)]
pub enum Shape {
    Scalar(Kind),
    /// An array, a vector, or a matrix as its columns.
    Repeated(Rc<Shape>, u32),
    Struct(Rc<[Shape]>),
}

impl Shape {
    /// `None` for what holds no numbers, such as an image.
    pub fn of(module: &Module, ty: Handle<Type>) -> Option<Self> {
        let vector = |scalar: naga::Scalar, size| {
            Self::Repeated(Rc::new(Self::Scalar(scalar.into())), size as u32)
        };
        Some(match module.types[ty].inner {
            TypeInner::Scalar(scalar) => Self::Scalar(scalar.into()),
            TypeInner::Vector { size, scalar } => vector(scalar, size),
            TypeInner::Matrix {
                columns,
                rows,
                scalar,
            } => Self::Repeated(Rc::new(vector(scalar, rows)), columns as u32),
            TypeInner::Array {
                base,
                size: ArraySize::Constant(length),
                ..
            } => Self::Repeated(Rc::new(Self::of(module, base)?), length.get()),
            TypeInner::Struct { ref members, .. } => {
                let shapes = members.iter().map(|it| Self::of(module, it.ty));
                Self::Struct(shapes.collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    pub fn scalars(&self) -> u32 {
        match self {
            Self::Scalar(_) => 1,
            Self::Repeated(part, count) => part.scalars().saturating_mul(*count),
            Self::Struct(members) => members
                .iter()
                .map(Self::scalars)
                .fold(0, u32::saturating_add),
        }
    }

    /// One part, and how many scalars come before it.
    pub fn part(&self, index: u32) -> Option<(Self, u32)> {
        match self {
            Self::Scalar(_) => None,
            Self::Repeated(part, _) => Some((Self::clone(part), index * part.scalars())),
            Self::Struct(members) => {
                let (earlier, rest) = members.split_at_checked(index as usize)?;
                Some((
                    rest.first()?.clone(),
                    earlier.iter().map(Self::scalars).sum(),
                ))
            }
        }
    }

    /// A value of this shape, whose scalars `next` gives in order.
    pub fn build(&self, next: &mut impl FnMut() -> Register) -> Value {
        match self {
            Self::Scalar(kind) => Value::Scalar(next(), *kind),
            Self::Repeated(part, count) => (0..*count).map(|_| part.build(next)).collect(),
            Self::Struct(members) => members.iter().map(|it| it.build(next)).collect(),
        }
    }
}

/// A place within a variable or the uniform block.
#[derive(Clone)]
pub struct Pointer {
    pub shape: Shape,
    /// The registers of the whole variable, or `None` for the uniform block.
    pub variable: Option<Range<Register>>,
    /// The scalars before the place: a known number, plus one that is computed.
    pub offset: u32,
    pub computed_offset: Option<Register>,
}

#[derive(Clone)]
pub enum Value {
    Scalar(Register, Kind),
    Parts(Rc<[Value]>),
    Pointer(Pointer),
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(parts: I) -> Self {
        Self::Parts(parts.into_iter().collect())
    }
}

impl Value {
    /// A scalar is its own only part.
    pub fn parts(&self) -> &[Value] {
        match self {
            Self::Parts(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// 0 for a scalar, 1 for a vector and 2 for a matrix.
    pub fn rank(&self) -> usize {
        match self {
            Self::Parts(parts) => 1 + parts.first().map_or(0, Self::rank),
            _ => 0,
        }
    }

    /// That of the first scalar.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Scalar(_, kind) => Some(*kind),
            Self::Parts(parts) => parts.first()?.kind(),
            Self::Pointer(_) => None,
        }
    }

    pub fn registers(&self) -> Vec<Register> {
        match self {
            Self::Scalar(register, _) => vec![*register],
            Self::Parts(parts) => parts.iter().flat_map(Self::registers).collect(),
            Self::Pointer(_) => Vec::new(),
        }
    }

    pub fn register(&self) -> Option<Register> {
        match self {
            Self::Scalar(register, _) => Some(*register),
            _ => None,
        }
    }

    pub fn pointer(&self) -> Option<&Pointer> {
        match self {
            Self::Pointer(pointer) => Some(pointer),
            _ => None,
        }
    }

    /// The same bits as another kind.
    pub fn with_kind(&self, kind: Kind) -> Self {
        match self {
            Self::Scalar(register, _) => Self::Scalar(*register, kind),
            Self::Parts(parts) => parts.iter().map(|it| it.with_kind(kind)).collect(),
            Self::Pointer(_) => self.clone(),
        }
    }
}
