//! Turns raw arguments into typed ones, or into the error that GL names.

use crate::{
    error::{GlError, GlResult},
    number::{Fixed, Number},
};

pub trait Decode<Raw>: Sized {
    fn decode(raw: Raw) -> GlResult<Self>;
}

#[inline]
pub fn decode<Raw, T: Decode<Raw>>(raw: Raw) -> GlResult<T> {
    T::decode(raw)
}

impl<T> Decode<T> for T {
    #[inline]
    fn decode(raw: T) -> GlResult<T> {
        Ok(raw)
    }
}

macro_rules! decodings {
    ($(|$raw:ident: $from:ty| -> $to:ty $body:block)*) => {$(
        impl Decode<$from> for $to {
            #[inline]
            fn decode($raw: $from) -> GlResult<$to> $body
        }
    )*};
}

const NEGATIVE: GlError = GlError::value("a size, count or offset is negative");

decodings! {
    |raw: u8| -> bool { Ok(raw != 0) }
    |raw: f64| -> f32 { Ok(raw.to_f32()) }
    |raw: Fixed| -> f32 { Ok(raw.to_f32()) }
    |raw: f32| -> f64 { Ok(raw.to_f64()) }
    |raw: Fixed| -> f64 { Ok(raw.to_f64()) }
    |raw: i32| -> u32 { raw.try_into().map_err(|_| NEGATIVE) }
    |raw: i32| -> usize { raw.try_into().map_err(|_| NEGATIVE) }
    |raw: isize| -> usize { raw.try_into().map_err(|_| NEGATIVE) }
}

/// A `GLsizei`, which must not be negative.
#[inline]
pub fn size(raw: i32) -> GlResult<usize> {
    decode(raw)
}

/// A Rust enum whose variants stand for GL enums.
pub trait GlEnum: Copy {
    const UNKNOWN: GlError;

    fn from_gl(raw: u32) -> Option<Self>;

    fn to_gl(self) -> u32;
}

impl<E: GlEnum> Decode<u32> for E {
    #[inline]
    fn decode(raw: u32) -> GlResult<E> {
        E::from_gl(raw).ok_or(E::UNKNOWN)
    }
}

/// Gives an enum its GL names. With `enum` in front it also declares the enum.
/// The string is what messages call it.
#[macro_export]
macro_rules! gl_enum {
    (
        $(#[$attribute:meta])* $visibility:vis enum $name:ident $what:literal {
            $($(#[$variant_attribute:meta])* $variant:ident = $gl:ident),* $(,)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $visibility enum $name { $($(#[$variant_attribute])* $variant),* }

        $crate::gl_enum!($name $what { $($variant = $gl),* });
    };
    ($name:ident $what:literal { $($variant:ident = $gl:ident),* $(,)? }) => {
        impl $crate::decode::GlEnum for $name {
            const UNKNOWN: $crate::error::GlError =
                $crate::error::GlError::enumerant(concat!("no such ", $what));

            #[inline]
            fn from_gl(raw: u32) -> Option<Self> {
                match raw {
                    $($crate::gl::$gl => Some(Self::$variant),)*
                    _ => None,
                }
            }

            fn to_gl(self) -> u32 {
                match self {
                    $(Self::$variant => $crate::gl::$gl),*
                }
            }
        }
    };
}

/// The position of `raw` among the `count` enums from `first` on, such as `LIGHT0`.
#[inline]
pub fn numbered(raw: u32, first: u32, count: usize) -> Option<usize> {
    Some(raw.wrapping_sub(first) as usize).filter(|&index| index < count)
}

/// Decodes an array of enums.
pub fn decode_each<E: GlEnum, const N: usize>(raw: [u32; N]) -> GlResult<[E; N]> {
    let mut decoded = [decode(raw[0])?; N];
    for (slot, raw) in decoded.iter_mut().zip(raw) {
        *slot = decode(raw)?;
    }
    Ok(decoded)
}
