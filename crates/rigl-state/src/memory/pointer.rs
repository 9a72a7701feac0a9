//! Pointer parameters: a slice of the host's, or an address in the program's memory.

use std::borrow::Cow;

use bytemuck::Pod;

use super::{Address, AddressSpace, swap_each};
use crate::error::{GlError, GlResult, try_zeroed};

/// What a `const T *` parameter takes: a slice, an array or an [`Address`].
///
/// A slice that is shorter than the command needs raises `INVALID_OPERATION`.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a, T>(pub Pointer<&'a [T]>);

/// What a `T *` parameter takes: a mutable slice, array or value, or an [`Address`].
///
/// A slice that is shorter than the command needs raises `INVALID_OPERATION`.
#[derive(Debug)]
pub struct Output<'a, T>(pub Pointer<&'a mut [T]>);

#[derive(Clone, Copy, Debug)]
pub enum Pointer<Slice> {
    Slice(Slice),
    Address(Address),
}

macro_rules! pointer_conversions {
    ($($target:ident<$($n:ident)?>: |$source:ident: $type:ty| $pointer:expr;)*) => {$(
        impl<'a, T: Pod, $(const $n: usize)?> From<$type> for $target<'a, T> {
            #[inline]
            fn from($source: $type) -> Self {
                Self($pointer)
            }
        }
    )*};
}

pointer_conversions! {
    Input<>: |address: Address| Pointer::Address(address);
    Input<>: |slice: &'a [T]| Pointer::Slice(slice);
    Input<>: |vector: &'a Vec<T>| Pointer::Slice(vector);
    Input<N>: |array: &'a [T; N]| Pointer::Slice(array);
    Output<>: |address: Address| Pointer::Address(address);
    Output<>: |slice: &'a mut [T]| Pointer::Slice(slice);
    Output<>: |vector: &'a mut Vec<T>| Pointer::Slice(vector);
    Output<N>: |array: &'a mut [T; N]| Pointer::Slice(array);
    Output<>: |value: &'a mut T| Pointer::Slice(std::slice::from_mut(value));
}

impl<'a, T> Input<'a, T> {
    /// The first values, if they can be had without the program's memory.
    #[inline]
    pub fn in_place<const N: usize>(&self) -> Option<&'a [T; N]> {
        match self.0 {
            Pointer::Slice(slice) => slice.first_chunk(),
            Pointer::Address(_) => None,
        }
    }
}

const SHORT_SLICE: GlError = GlError::operation("a slice is shorter than the command needs");

/// Null stays null, and no index wraps around to the start of memory.
#[inline]
fn element_address<T>(array: Address, index: usize) -> Address {
    let offset = (index as u64).saturating_mul(size_of::<T>() as u64);
    if array == Address::NULL {
        array
    } else {
        Address(array.0.saturating_add(offset))
    }
}

impl<Slice> Pointer<Slice> {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Address(Address::NULL))
    }

    /// The pointer as an offset, for when a buffer object is bound.
    pub fn buffer_offset(&self) -> GlResult<usize> {
        match self {
            Self::Address(address) => Ok(usize::try_from(address.0).unwrap_or(usize::MAX)),
            Self::Slice(_) => Err(GlError::operation(
                "a bound buffer needs an offset, not a slice",
            )),
        }
    }
}

impl<'a, T: Pod> Input<'a, T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// The pointer `count` elements further on.
    pub fn skip(self, count: usize) -> Self {
        Self(match self.0 {
            Pointer::Slice(slice) => Pointer::Slice(slice.get(count..).unwrap_or_default()),
            Pointer::Address(at) => Pointer::Address(element_address::<T>(at, count)),
        })
    }

    #[inline]
    pub fn read_into(self, memory: &AddressSpace, values: &mut [T]) -> GlResult {
        match self.0 {
            _ if values.is_empty() => {}
            Pointer::Slice(slice) => {
                values.copy_from_slice(slice.get(..values.len()).ok_or(SHORT_SLICE)?)
            }
            Pointer::Address(address) => {
                let bytes = bytemuck::cast_slice_mut(values);
                memory.read_bytes(address, bytes)?;
                if size_of::<T>() > 1 && memory.swaps() {
                    swap_each(bytes, size_of::<T>());
                }
            }
        }
        Ok(())
    }

    /// The first `count` elements, copied only if they have to be.
    #[inline]
    pub fn read(self, memory: &'a AddressSpace, count: usize) -> GlResult<Cow<'a, [T]>> {
        let borrowed = match self.0 {
            _ if count == 0 => Some(&[][..]),
            Pointer::Slice(slice) => Some(slice.get(..count).ok_or(SHORT_SLICE)?),
            Pointer::Address(_) if size_of::<T>() > 1 && memory.swaps() => None,
            Pointer::Address(address) => (count.checked_mul(size_of::<T>()))
                .and_then(|length| memory.borrow(address, length))
                .and_then(|bytes| bytemuck::try_cast_slice(bytes).ok()),
        };
        if let Some(values) = borrowed {
            return Ok(Cow::Borrowed(values));
        }
        let mut values = try_zeroed(count)?;
        self.read_into(memory, &mut values)?;
        Ok(Cow::Owned(values))
    }
}

impl<T: Pod> Output<'_, T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// Stores `values` from element `first` on.
    pub fn write_at(&mut self, memory: &AddressSpace, first: usize, values: &[T]) -> GlResult {
        match &mut self.0 {
            _ if values.is_empty() => {}
            Pointer::Slice(slice) => {
                let target = slice
                    .get_mut(first..)
                    .and_then(|rest| rest.get_mut(..values.len()));
                target.ok_or(SHORT_SLICE)?.copy_from_slice(values);
            }
            Pointer::Address(address) => {
                let mut bytes = Cow::Borrowed(bytemuck::cast_slice(values));
                if size_of::<T>() > 1 && memory.swaps() {
                    swap_each(bytes.to_mut(), size_of::<T>());
                }
                memory.write_bytes(element_address::<T>(*address, first), &bytes)?;
            }
        }
        Ok(())
    }
}
