//! The result of a query, and its conversion to the type that the program asks for (6.1.2).

use arrayvec::ArrayVec;
use bytemuck::Pod;
use glam::{Mat4, Vec3, Vec4};

use crate::{
    decode::GlEnum,
    error::GlResult,
    memory::{AddressSpace, Output},
    number::{Fixed, saturate},
};

/// The longest result is the list of compressed formats.
const CAPACITY: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    numbers: ArrayVec<f64, CAPACITY>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number,
    /// An enum or a mask, whose bits are kept.
    Bits,
    /// A colour, normal or depth: as an integer, [-1, 1] spans the type's range.
    Normalized,
}

impl Value {
    fn new<T: Into<f64>>(kind: Kind, numbers: impl IntoIterator<Item = T>) -> Self {
        Self {
            numbers: numbers.into_iter().take(CAPACITY).map(Into::into).collect(),
            kind,
        }
    }

    pub fn numbers<T: Into<f64>>(numbers: impl IntoIterator<Item = T>) -> Self {
        Self::new(Kind::Number, numbers)
    }

    pub fn bits(words: impl IntoIterator<Item = u32>) -> Self {
        Self::new(Kind::Bits, words)
    }

    pub fn normalized<T: Into<f64>>(numbers: impl IntoIterator<Item = T>) -> Self {
        Self::new(Kind::Normalized, numbers)
    }

    pub fn color(color: Vec4) -> Self {
        Self::normalized(color.to_array())
    }

    pub fn at_most(self, limit: f64) -> Self {
        Self::new(self.kind, self.numbers.iter().map(|it| it.min(limit)))
    }

    /// With each number clamped to [0, 1].
    pub fn saturated(mut self) -> Self {
        self.numbers
            .iter_mut()
            .for_each(|it| *it = saturate(*it as f32).into());
        self
    }
}

macro_rules! values {
    ($(|$value:ident: $type:ty| $numbers:expr;)*) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                Self::numbers($numbers)
            }
        }
    )*};
}

values! {
    |value: bool| [u8::from(value)];
    |value: i32| [value];
    |value: u32| [value];
    |value: usize| [value as f64];
    |value: f32| [value];
    |value: f64| [value];
    |value: Vec3| value.to_array();
    |value: Vec4| value.to_array();
    |value: Mat4| value.to_cols_array();
}

impl<E: GlEnum> From<E> for Value {
    fn from(value: E) -> Self {
        Self::bits([value.to_gl()])
    }
}

/// A type that a query can return. `u8` is `GLboolean`.
pub trait QueryType: Pod {
    fn convert(number: f64, kind: Kind) -> Self;
}

macro_rules! query_types {
    ($(|$number:ident, $kind:pat_param| -> $type:ty $body:block)*) => {$(
        impl QueryType for $type {
            fn convert($number: f64, kind: Kind) -> Self {
                let $kind = kind;
                $body
            }
        }
    )*};
}

query_types! {
    |number, _| -> u8 { (number != 0.0).into() }
    |number, _| -> f32 { number as f32 }
    |number, _| -> f64 { number }
    |number, _| -> u32 { number.round() as u32 }
    |number, _| -> u64 { number.round() as u64 }
    |number, kind| -> i64 {
        match kind {
            Kind::Number | Kind::Bits => number.round() as i64,
            Kind::Normalized => i32::convert(number, kind).into(),
        }
    }
    |number, kind| -> i32 {
        match kind {
            Kind::Number => number.round() as i32,
            Kind::Bits => number as u32 as i32,
            Kind::Normalized => ((4_294_967_295.0 * number - 1.0) / 2.0) as i32,
        }
    }
    |number, kind| -> Fixed {
        Fixed(if kind == Kind::Bits { number as u32 as i32 } else { (number * 65536.0).round() as i32 })
    }
}

impl AddressSpace {
    pub fn write_value<T: QueryType>(&self, output: Output<'_, T>, value: Value) -> GlResult {
        let converted: ArrayVec<T, CAPACITY> = value
            .numbers
            .iter()
            .map(|&number| T::convert(number, value.kind))
            .collect();
        self.write(output, &converted)
    }
}
