//! The C types of the entry points' signatures, for the crates that make C functions of them.

use std::{
    ffi::{c_char, c_void},
    ptr,
};

use rigl_state::{debug::DebugProc, extensions::GlString, memory::Address, number::Fixed};

/// A type of the front end's signatures that comes from C.
pub trait Parameter {
    type C;
    fn from_c(value: Self::C) -> Self;
}

/// A type of the front end's signatures that goes to C. The default is that of a failed call.
pub trait Return: Default {
    type C;
    fn into_c(self) -> Self::C;
}

macro_rules! same_in_c {
    ($($type:ty),*) => {$(
        impl Parameter for $type {
            type C = Self;
            #[inline(always)]
            fn from_c(value: Self) -> Self {
                value
            }
        }

        impl Return for $type {
            type C = Self;
            #[inline(always)]
            fn into_c(self) -> Self {
                self
            }
        }
    )*};
}

same_in_c!(
    (),
    i8,
    u8,
    i16,
    u16,
    i32,
    u32,
    i64,
    u64,
    isize,
    f32,
    f64,
    DebugProc
);

impl Parameter for Fixed {
    type C = i32;
    #[inline(always)]
    fn from_c(bits: i32) -> Self {
        Self(bits)
    }
}

impl Parameter for Address {
    type C = *const c_void;
    #[inline(always)]
    fn from_c(pointer: Self::C) -> Self {
        Self(pointer.expose_provenance() as u64)
    }
}

impl Return for Address {
    type C = *mut u8;
    fn into_c(self) -> Self::C {
        ptr::with_exposed_provenance_mut(self.0 as usize)
    }
}

impl Return for GlString {
    type C = *const c_char;
    fn into_c(self) -> Self::C {
        self.map_or(ptr::null(), |text| text.as_ptr())
    }
}

/// The [`Parameter`] that stands for a kind and a type of
/// [`for_each_entry_point`](crate::for_each_entry_point).
#[macro_export]
macro_rules! c_parameter {
    (value $type:ty) => {
        $type
    };
    ($pointer:ident $type:ty) => {
        $crate::Address
    };
}
