//! The C boundary: the types of its pointers, and the guard that keeps panics from crossing it.

use std::{
    ffi::{CStr, c_char, c_int, c_void},
    mem::MaybeUninit,
    panic::{AssertUnwindSafe, catch_unwind},
};

#[cfg(unix)]
pub use crate::linux::glvnd::{Handshake, malloc_array};

/// Runs the body of a function that C calls. The panic hook has logged what `None` means.
#[inline(always)]
pub fn guard<T>(body: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(body)).ok()
}

/// A function as `GetProcAddress` returns it.
pub type Function = *const c_void;

/// Finds a function by its name, or gives null.
macro_rules! functions {
    ($name:expr; $($($c_name:literal)|+ => $function:expr,)*) => {
        match $name {
            $($($c_name)|+ => $function as $crate::ffi::Function,)*
            _ => std::ptr::null(),
        }
    };
}
pub(crate) use functions;

/// A C string. Only C makes one.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub fn as_str(&self) -> &str {
        if self.0.is_null() {
            return "";
        }
        // SAFETY: the caller passed a string that ends with a NUL.
        unsafe { CStr::from_ptr(self.0) }
            .to_str()
            .unwrap_or_default()
    }
}

/// Where a function stores a result, if the program wants it.
#[repr(transparent)]
pub struct Out<'a, T>(Option<&'a mut MaybeUninit<T>>);

impl<T> Out<'_, T> {
    pub fn is_null(&self) -> bool {
        self.0.is_none()
    }

    pub fn set(self, value: T) {
        if let Some(place) = self.0 {
            place.write(value);
        }
    }
}

/// A list of attributes that ends with `END`, or null. Only C makes one.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Attributes<T, const END: c_int>(*const T);

impl<T: Copy + TryInto<c_int>, const END: c_int> Attributes<T, END> {
    /// Each attribute with its value. One for which `is_flag` holds has none, and gets 1.
    ///
    /// Callers stop at an unknown attribute, since the list makes no sense after it.
    pub fn with_flags(
        self,
        is_flag: impl Fn(c_int) -> bool,
    ) -> impl Iterator<Item = (c_int, c_int)> {
        let mut cursor = self.0;
        // SAFETY: the list goes on to its terminator, after which `fuse` lets nothing be read.
        let mut next = move || unsafe {
            let word = cursor.read();
            cursor = cursor.add(1);
            word.try_into().unwrap_or(c_int::MAX)
        };
        std::iter::from_fn(move || {
            let name = (!self.is_null())
                .then(&mut next)
                .filter(|&name| name != END)?;
            Some((name, if is_flag(name) { 1 } else { next() }))
        })
        .fuse()
    }

    pub fn pairs(self) -> impl Iterator<Item = (c_int, c_int)> {
        self.with_flags(|_| false)
    }

    pub fn is_null(self) -> bool {
        self.0.is_null()
    }
}
