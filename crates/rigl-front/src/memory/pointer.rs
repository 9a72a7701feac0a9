//! Pointer parameters, and the reads and writes that commands make through them.

use std::borrow::Cow;

use bytemuck::Pod;

use super::{Address, AddressSpace, swap_each};
use crate::{
    Context,
    error::{GlError, GlResult, require, try_zeroed},
    limits::{MAX_ARRAY_LENGTH, MAX_STRING_BYTES},
};

/// What a `const T *` parameter takes: a slice, an array or an [`Address`].
///
/// A slice that is shorter than the command needs raises `INVALID_OPERATION`.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a, T>(pub(crate) Pointer<&'a [T]>);

/// What a `T *` parameter takes: a mutable slice, array or value, or an [`Address`].
///
/// A slice that is shorter than the command needs raises `INVALID_OPERATION`.
#[derive(Debug)]
pub struct Output<'a, T>(pub(crate) Pointer<&'a mut [T]>);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Pointer<Slice> {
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

impl<T> Input<'_, T> {
    #[inline]
    pub(crate) fn is_slice(&self) -> bool {
        matches!(self.0, Pointer::Slice(_))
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
    pub(crate) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// The pointer `count` elements further on.
    pub(crate) fn skip(self, count: usize) -> Self {
        Self(match self.0 {
            Pointer::Slice(slice) => Pointer::Slice(slice.get(count..).unwrap_or_default()),
            Pointer::Address(at) => Pointer::Address(element_address::<T>(at, count)),
        })
    }

    #[inline]
    pub(crate) fn read_into(self, memory: &AddressSpace, values: &mut [T]) -> GlResult {
        match self.0 {
            _ if values.is_empty() => {}
            Pointer::Slice(slice) => {
                values.copy_from_slice(slice.get(..values.len()).ok_or(SHORT_SLICE)?)
            }
            Pointer::Address(address) => {
                let bytes = bytemuck::cast_slice_mut(values);
                memory.read(address, bytes)?;
                if size_of::<T>() > 1 && memory.swaps() {
                    swap_each(bytes, size_of::<T>());
                }
            }
        }
        Ok(())
    }

    /// The first `count` elements, copied only if they have to be.
    #[inline]
    pub(crate) fn read(self, memory: &'a AddressSpace, count: usize) -> GlResult<Cow<'a, [T]>> {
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
    pub(crate) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// Stores `values` from element `first` on.
    pub(crate) fn write_at(
        &mut self,
        memory: &AddressSpace,
        first: usize,
        values: &[T],
    ) -> GlResult {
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
                memory.write(element_address::<T>(*address, first), &bytes)?;
            }
        }
        Ok(())
    }
}

/// The `GLsizei` that counts the values behind a pointer.
pub(crate) fn array_length(count: i32) -> GlResult<usize> {
    let count = crate::decode::size(count)?;
    require(
        count <= MAX_ARRAY_LENGTH,
        GlError::out_of_memory("an array has at most 2^24 values"),
    )?;
    Ok(count)
}

pub(crate) const LONG_STRING: GlError = GlError::out_of_memory("a string is at most 4 MiB");

impl Context {
    #[inline]
    pub(crate) fn read_array<T: Pod, const N: usize>(
        &self,
        input: Input<'_, T>,
    ) -> GlResult<[T; N]> {
        // In place, the copy has a constant size.
        let in_place = match input.0 {
            Pointer::Slice(slice) => slice.first_chunk().copied(),
            Pointer::Address(_) if self.memory.swaps() => None,
            Pointer::Address(address) => self
                .memory
                .borrow(address, size_of::<[T; N]>())
                .map(bytemuck::pod_read_unaligned),
        };
        in_place.map_or_else(|| self.copy_array(input), Ok)
    }

    #[cold]
    #[inline(never)]
    fn copy_array<T: Pod, const N: usize>(&self, input: Input<'_, T>) -> GlResult<[T; N]> {
        let mut values = [T::zeroed(); N];
        input.read_into(&self.memory, &mut values)?;
        Ok(values)
    }

    /// Reads as many values as a `GLsizei` says.
    pub(crate) fn read_vec<T: Pod>(&self, input: Input<'_, T>, count: i32) -> GlResult<Vec<T>> {
        Ok(input.read(&self.memory, array_length(count)?)?.into_owned())
    }

    /// Reads pointers, which are as wide as the program's.
    pub(crate) fn read_addresses(
        &self,
        input: Input<'_, Address>,
        count: i32,
    ) -> GlResult<Vec<Address>> {
        match input.0 {
            Pointer::Address(address) if self.memory.is_narrow() => {
                let narrow = self.read_vec::<u32>(address.into(), count)?;
                Ok(narrow
                    .into_iter()
                    .map(|pointer| Address(pointer.into()))
                    .collect())
            }
            _ => self.read_vec(input, count),
        }
    }

    /// Reads `length` bytes, or up to a NUL or a slice's end if `length` is negative.
    pub(crate) fn read_string(&self, input: Input<'_, u8>, length: i32) -> GlResult<Vec<u8>> {
        if let Ok(count) = usize::try_from(length) {
            return require(count <= MAX_STRING_BYTES, LONG_STRING)
                .and_then(|()| self.read_vec(input, length));
        }
        let mut text = Vec::new();
        loop {
            let byte = match input.0 {
                Pointer::Slice(bytes) => bytes.get(text.len()).copied().unwrap_or(0),
                Pointer::Address(_) => self.read_array::<u8, 1>(input.skip(text.len()))?[0],
            };
            if byte == 0 {
                return Ok(text);
            }
            require(text.len() < MAX_STRING_BYTES, LONG_STRING)?;
            text.push(byte);
        }
    }

    pub(crate) fn write<T: Pod>(&self, mut output: Output<'_, T>, values: &[T]) -> GlResult {
        output.write_at(&self.memory, 0, values)
    }

    /// Writes to a parameter that may be null.
    pub(crate) fn write_optional<T: Pod>(&self, output: Output<'_, T>, values: &[T]) -> GlResult {
        if output.is_null() {
            Ok(())
        } else {
            self.write(output, values)
        }
    }

    pub(crate) fn write_address(&self, output: Output<'_, Address>, value: Address) -> GlResult {
        match output.0 {
            Pointer::Address(address) if self.memory.is_narrow() => {
                self.write(address.into(), &[value.0 as u32])
            }
            _ => self.write(output, &[value]),
        }
    }

    /// Writes as much of `text` as fits in `capacity` bytes with a NUL, and the length without it.
    pub(crate) fn write_string(
        &self,
        text: &[u8],
        capacity: i32,
        length: Output<'_, i32>,
        output: Output<'_, u8>,
    ) -> GlResult {
        let room = crate::decode::size(capacity)?.checked_sub(1);
        let text = &text[..text.len().min(room.unwrap_or(0))];
        if room.is_some() {
            self.write_optional(output, &[text, &[0]].concat())?;
        }
        self.write_optional(length, &[text.len() as i32])
    }
}
