//! GL's functions, made from the front end's list of entry points.

use std::{
    collections::HashMap,
    ffi::{c_char, c_void},
    ptr,
    sync::LazyLock,
};

use rigl_front::{Address, DebugProc, Fixed, GlString, Input, Memory, Output, Unmapped, entry};

use crate::{context::with_current, ffi::Function};

/// The program's own memory. A bad pointer is the program's fault, as with any other driver.
pub struct HostMemory;

fn pointer(address: Address) -> *mut u8 {
    ptr::with_exposed_provenance_mut(address.0 as usize)
}

impl Memory for HostMemory {
    #[inline]
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        // SAFETY: GL's rules make the program vouch for the range that a command reads.
        unsafe { bytes.as_mut_ptr().copy_from(pointer(address), bytes.len()) };
        Ok(())
    }

    #[inline]
    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        // SAFETY: GL's rules make the program vouch for the range that a command writes.
        unsafe { pointer(address).copy_from(bytes.as_ptr(), bytes.len()) };
        Ok(())
    }

    #[inline]
    fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        let is_possible = address != Address::NULL && isize::try_from(length).is_ok();
        // SAFETY: as for `read`. The borrow ends with the command, before the program goes on.
        is_possible.then(|| unsafe { std::slice::from_raw_parts(pointer(address), length) })
    }
}

/// A type of the front end's signatures that comes from C.
trait Parameter {
    type C;
    fn from_c(value: Self::C) -> Self;
}

/// A type of the front end's signatures that goes to C. The default is that of a failed call.
trait Return: Default {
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

same_in_c!((), i8, u8, i16, u16, i32, u32, i64, u64, isize, f32, f64, DebugProc);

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
        pointer(self)
    }
}

impl Return for GlString {
    type C = *const c_char;
    fn into_c(self) -> Self::C {
        self.map_or(ptr::null(), |text| text.as_ptr())
    }
}

/// The type that stands for a parameter on its way from C.
macro_rules! parameter {
    (value $type:ty) => {
        $type
    };
    ($pointer:ident $type:ty) => {
        Address
    };
}

macro_rules! argument {
    (value $type:ty, $value:expr) => {
        $value
    };
    (input $type:ty, $address:expr) => {
        Input::<$type>::from($address)
    };
    (output $type:ty, $address:expr) => {
        Output::<$type>::from($address)
    };
}

macro_rules! c_functions {
    ($(
        $c_name:literal [$($alias:literal)*]
        fn $name:ident($($parameter:ident: $kind:ident($type:ty),)*) -> $result:ty;
    )*) => {
        $(extern "C" fn $name(
            $($parameter: <parameter!($kind $type) as Parameter>::C),*
        ) -> <$result as Return>::C {
            $(let $parameter = argument!($kind $type, <parameter!($kind $type)>::from_c($parameter));)*
            with_current(|cx| entry::$name(cx, $($parameter),*)).unwrap_or_default().into_c()
        })*

        /// The names of each function, and its address.
        fn all() -> Vec<(&'static [&'static str], Function)> {
            vec![$((&[$c_name, $($alias),*], $name as Function)),*]
        }
    };
}

mod generated {
    use super::*;

    rigl_front::for_each_entry_point!(c_functions);

    pub static ADDRESSES: LazyLock<HashMap<&str, usize>> = LazyLock::new(|| {
        let entries = |(names, function): (&'static [&str], Function)| {
            names.iter().map(move |&name| (name, function.expose_provenance()))
        };
        all().into_iter().flat_map(entries).collect()
    });
}

pub fn function(name: &str) -> Function {
    match generated::ADDRESSES.get(name) {
        Some(&address) => ptr::with_exposed_provenance(address),
        None => crate::unimplemented::function(name),
    }
}
