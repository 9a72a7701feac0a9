//! GL's functions, made from the front end's list of entry points.

use std::{collections::HashMap, ptr, sync::LazyLock};

use bytemuck::Pod;
use rigl_front::{
    Address, Input, Memory, Output, Unmapped, c_parameter,
    c_types::{Parameter, Return},
    entry,
};

use crate::{
    context::{try_shortcut, with_current},
    ffi::Function,
};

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

/// As an array, the argument of `glVertex3fv` and its kin is read without a call.
#[inline(always)]
fn borrowed<'a, T: Pod, const N: usize>(address: Address) -> Option<&'a [T; N]> {
    let array = pointer(address).cast::<[T; N]>();
    if !array.is_aligned() {
        return None;
    }
    // SAFETY: it is aligned, and GL's rules make the program vouch for it until the command returns.
    unsafe { array.as_ref() }
}

#[inline(always)]
fn vector<'a, T: Pod, const N: usize>(address: Address) -> Input<'a, T> {
    borrowed::<T, N>(address).map_or(address.into(), Into::into)
}

/// A copy for a shortcut, made element by element. A program has mostly just stored the elements one
/// at a time, and a wider load would have to wait until all of them have reached the cache.
#[inline(always)]
fn copied<T: Pod, const N: usize>(vector: &[T; N]) -> [T; N] {
    // SAFETY: a reference can be read. Only a volatile load is never merged with its neighbours.
    std::array::from_fn(|index| unsafe { ptr::read_volatile(&vector[index]) })
}

/// For the closure that tries a shortcut, from which it returns if a vector cannot be borrowed.
macro_rules! shortcut_argument {
    ($parameter:ident: input $type:ty, $length:literal) => {
        Input::from(&match borrowed::<$type, $length>(Address::from_c($parameter)) {
            Some(vector) => copied(vector),
            None => return false,
        })
    };
    ($($other:tt)*) => {
        argument!($($other)*)
    };
}

macro_rules! argument {
    ($parameter:ident: $kind:ident $type:ty $(, $length:literal)?) => {
        argument!($kind $type, <c_parameter!($kind $type)>::from_c($parameter) $(, $length)?)
    };
    (value $type:ty, $value:expr) => {
        $value
    };
    (input $type:ty, $address:expr) => {
        Input::<$type>::from($address)
    };
    (input $type:ty, $address:expr, $length:literal) => {
        vector::<$type, $length>($address)
    };
    (output $type:ty, $address:expr) => {
        Output::<$type>::from($address)
    };
}

include!(concat!(env!("OUT_DIR"), "/exports.rs"));

macro_rules! c_functions {
    ($(
        $c_name:tt [$($alias:literal)*]
        fn $name:ident($($parameter:ident: $kind:ident($type:ty) $([$length:literal])?,)*) -> $result:ty;
    )*) => {
        $(export_if_wanted! { $c_name extern "system" fn $name(
            $($parameter: <c_parameter!($kind $type) as Parameter>::C),*
        ) -> <$result as Return>::C {
            // Apart, so that the shortcut saves no registers and jumps here when it fails.
            #[inline(never)]
            extern "system" fn in_full(
                $($parameter: <c_parameter!($kind $type) as Parameter>::C),*
            ) -> <$result as Return>::C {
                #[cfg(windows)]
                crate::windows::system_gl::pass_on!(
                    $c_name,
                    ($($parameter: <c_parameter!($kind $type) as Parameter>::C),*) -> <$result as Return>::C
                );
                $(let $parameter = argument!($parameter: $kind $type $(, $length)?);)*
                with_current(|cx| entry::$name(cx, $($parameter),*)).unwrap_or_default().into_c()
            }
            let is_done = try_shortcut(|cx| {
                entry::shortcut::$name(cx, $(shortcut_argument!($parameter: $kind $type $(, $length)?)),*)
            });
            if is_done { <$result>::default().into_c() } else { in_full($($parameter),*) }
        }})*

        /// The names of each function, and its address.
        fn all() -> Vec<(&'static [&'static str], Function)> {
            vec![$((&[$c_name, $($alias),*], $name as Function)),*]
        }
    };
}

mod generated {
    use super::*;

    rigl_front::for_each_entry_point!(c_functions);

    pub static ADDRESSES: LazyLock<HashMap<&str, usize>> = LazyLock::new(|| by_name(all()));
}

pub fn by_name(
    functions: Vec<(&'static [&'static str], Function)>,
) -> HashMap<&'static str, usize> {
    let entries = |(names, function): (&'static [&str], Function)| {
        names
            .iter()
            .map(move |&name| (name, function.expose_provenance()))
    };
    functions.into_iter().flat_map(entries).collect()
}

pub fn function(name: &str) -> Function {
    find(&generated::ADDRESSES, name)
}

pub fn find(addresses: &HashMap<&str, usize>, name: &str) -> Function {
    match addresses.get(name) {
        Some(&address) => ptr::with_exposed_provenance(address),
        None => crate::os::unimplemented_function(name),
    }
}
