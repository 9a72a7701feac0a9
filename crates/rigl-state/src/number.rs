//! GL's number types, and their conversions to floating point (table 2.9).

use bytemuck::{Pod, Zeroable};
use glam::Vec4;

/// `GLfixed`: a number with 16 bits of fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Fixed(pub i32);

/// `GLhalf`: the bits of a 16-bit float.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub struct Half(pub u16);

impl Number for Half {
    #[inline]
    fn to_f64(self) -> f64 {
        half::f16::from_bits(self.0).to_f64()
    }
}

pub trait Number: Pod {
    /// The number's value.
    fn to_f64(self) -> f64;

    #[inline]
    fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }

    /// The number as a colour or normal component: an integer type's range maps to [-1, 1] or [0,
    /// 1].
    #[inline]
    fn normalized(self) -> f32 {
        self.to_f32()
    }

    /// The number as an enum or a count, which `GLfixed` carries unscaled.
    fn to_integer(self) -> i64 {
        self.to_f64().round() as i64
    }
}

macro_rules! integers {
    ($($type:ty: |$c:ident| $normalized:expr;)*) => {$(
        impl Number for $type {
            #[inline]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline]
            fn normalized(self) -> f32 {
                let $c = self;
                $normalized
            }
        }
    )*};
}

integers! {
    u8: |c| NORMALIZED_BYTES[usize::from(c)];
    u16: |c| f32::from(c) / 65535.0;
    u32: |c| (f64::from(c) / 4_294_967_295.0) as f32;
    i8: |c| (2.0 * f32::from(c) + 1.0) / 255.0;
    i16: |c| (2.0 * f32::from(c) + 1.0) / 65535.0;
    i32: |c| ((2.0 * f64::from(c) + 1.0) / 4_294_967_295.0) as f32;
}

impl Number for f32 {
    #[inline]
    fn to_f64(self) -> f64 {
        self.into()
    }

    #[inline]
    fn to_f32(self) -> f32 {
        self
    }
}

impl Number for f64 {
    #[inline]
    fn to_f64(self) -> f64 {
        self
    }
}

impl Number for Fixed {
    #[inline]
    fn to_f64(self) -> f64 {
        f64::from(self.0) / 65536.0
    }

    fn to_integer(self) -> i64 {
        self.0.into()
    }
}

/// Completes a vector with (0, 0, 0, 1).
#[inline]
fn complete<const N: usize>(values: [f32; N]) -> Vec4 {
    Vec4::from_array(std::array::from_fn(|i| {
        values.get(i).copied().unwrap_or(Vec4::W[i])
    }))
}

/// One to four coordinates as a vector.
#[inline]
pub fn coordinates<T: Number, const N: usize>(values: [T; N]) -> Vec4 {
    complete(values.map(T::to_f32))
}

/// Most colours are bytes, and dividing is slow.
static NORMALIZED_BYTES: [f32; 256] = {
    let mut values = [0.0; 256];
    let mut byte = 0;
    while byte < values.len() {
        values[byte] = byte as f32 / 255.0;
        byte += 1;
    }
    values
};

/// The components of a colour or a normal as a vector.
#[inline]
pub fn normalized<T: Number, const N: usize>(values: [T; N]) -> Vec4 {
    complete(values.map(T::normalized))
}

/// Clamps to [0, 1], and NaN to 0.
#[inline]
pub fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

#[inline]
pub fn saturate_color(color: Vec4) -> Vec4 {
    color.map(saturate)
}
