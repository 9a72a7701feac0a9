//! The one way to the program's memory.

use std::{borrow::Cow, mem::size_of};

use bytemuck::{Pod, Zeroable};

use crate::{
    Context,
    error::{GlError, GlResult, try_zeroed},
};

/// A pointer in the program's address space, or an offset into a bound buffer object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Address(pub u64);

impl Address {
    /// The null pointer, and the start of a buffer.
    pub const NULL: Self = Self(0);

    pub(crate) fn offset(self, bytes: usize) -> Self {
        Self(self.0.wrapping_add(bytes as u64))
    }
}

/// An address range that the program cannot reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the address range is not mapped")]
pub struct Unmapped;

/// The program's address space. No range that the front end asks for is empty or starts at 0.
pub trait Memory: Send {
    /// Fills `bytes` from this address on.
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped>;

    /// Stores `bytes` from this address on.
    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped>;

    /// The range in place, if it can be had without a copy.
    fn borrow(&self, _address: Address, _length: usize) -> Option<&[u8]> {
        None
    }

    /// The size of the program's pointers: 4 or 8.
    fn pointer_bytes(&self) -> usize {
        size_of::<usize>()
    }
}

/// An address space with nothing in it, for callers that pass slices and use buffer objects.
pub struct NoMemory;

impl Memory for NoMemory {
    fn read(&self, _: Address, _: &mut [u8]) -> Result<(), Unmapped> {
        Err(Unmapped)
    }

    fn write(&self, _: Address, _: &[u8]) -> Result<(), Unmapped> {
        Err(Unmapped)
    }
}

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

const SHORT_SLICE: GlError = GlError::operation("a slice is shorter than the command needs");

impl<Slice> Pointer<Slice> {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Address(Address::NULL))
    }

    /// The pointer as an offset, for when a buffer object is bound.
    pub fn buffer_offset(&self) -> GlResult<usize> {
        match self {
            Self::Address(address) => Ok(usize::try_from(address.0).unwrap_or(usize::MAX)),
            Self::Slice(_) => {
                Err(GlError::operation("a bound buffer needs an offset, not a slice"))
            }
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
            Pointer::Address(Address::NULL) => self.0,
            Pointer::Address(at) => Pointer::Address(at.offset(count.wrapping_mul(size_of::<T>()))),
        })
    }

    #[inline]
    pub(crate) fn read_into(self, memory: &dyn Memory, values: &mut [T]) -> GlResult {
        match self.0 {
            _ if values.is_empty() => {}
            Pointer::Slice(slice) => {
                values.copy_from_slice(slice.get(..values.len()).ok_or(SHORT_SLICE)?)
            }
            Pointer::Address(Address::NULL) => return Err(Unmapped.into()),
            Pointer::Address(address) => memory.read(address, bytemuck::cast_slice_mut(values))?,
        }
        Ok(())
    }

    /// The first `count` elements, copied only if they have to be.
    #[inline]
    pub(crate) fn read(self, memory: &'a dyn Memory, count: usize) -> GlResult<Cow<'a, [T]>> {
        let borrowed = match self.0 {
            _ if count == 0 => Some(&[][..]),
            Pointer::Slice(slice) => Some(slice.get(..count).ok_or(SHORT_SLICE)?),
            Pointer::Address(Address::NULL) => return Err(Unmapped.into()),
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
    pub(crate) fn write_at(&mut self, memory: &dyn Memory, first: usize, values: &[T]) -> GlResult {
        match &mut self.0 {
            _ if values.is_empty() => {}
            Pointer::Slice(slice) => {
                let target = slice.get_mut(first..).and_then(|rest| rest.get_mut(..values.len()));
                target.ok_or(SHORT_SLICE)?.copy_from_slice(values);
            }
            Pointer::Address(Address::NULL) => return Err(Unmapped.into()),
            Pointer::Address(address) => {
                let address = address.offset(first.wrapping_mul(size_of::<T>()));
                memory.write(address, bytemuck::cast_slice(values))?;
            }
        }
        Ok(())
    }
}

impl Context {
    #[inline]
    pub(crate) fn read_array<T: Pod, const N: usize>(
        &self,
        input: Input<'_, T>,
    ) -> GlResult<[T; N]> {
        let mut values = [T::zeroed(); N];
        input.read_into(&*self.memory, &mut values)?;
        Ok(values)
    }

    /// Reads as many values as a `GLsizei` says.
    pub(crate) fn read_vec<T: Pod>(&self, input: Input<'_, T>, count: i32) -> GlResult<Vec<T>> {
        Ok(input.read(&*self.memory, crate::decode::size(count)?)?.into_owned())
    }

    /// Reads pointers, which are as wide as the program's.
    pub(crate) fn read_addresses(
        &self,
        input: Input<'_, Address>,
        count: i32,
    ) -> GlResult<Vec<Address>> {
        match input.0 {
            Pointer::Address(address) if self.memory.pointer_bytes() == 4 => {
                let narrow = self.read_vec::<u32>(address.into(), count)?;
                Ok(narrow.into_iter().map(|pointer| Address(pointer.into())).collect())
            }
            _ => self.read_vec(input, count),
        }
    }

    /// Reads `length` bytes, or up to a NUL or a slice's end if `length` is negative.
    pub(crate) fn read_string(&self, input: Input<'_, u8>, length: i32) -> GlResult<Vec<u8>> {
        match input.0 {
            _ if length >= 0 => self.read_vec(input, length),
            Pointer::Slice(bytes) => Ok(bytes.iter().copied().take_while(|&b| b != 0).collect()),
            Pointer::Address(_) => {
                let mut text = Vec::new();
                while let [byte @ 1..=255] = self.read_array(input.skip(text.len()))? {
                    text.try_reserve(1)?;
                    text.push(byte);
                }
                Ok(text)
            }
        }
    }

    pub(crate) fn write<T: Pod>(&self, mut output: Output<'_, T>, values: &[T]) -> GlResult {
        output.write_at(&*self.memory, 0, values)
    }

    /// Writes to a parameter that may be null.
    pub(crate) fn write_optional<T: Pod>(&self, output: Output<'_, T>, values: &[T]) -> GlResult {
        if output.is_null() { Ok(()) } else { self.write(output, values) }
    }

    pub(crate) fn write_address(&self, output: Output<'_, Address>, value: Address) -> GlResult {
        match output.0 {
            Pointer::Address(address) if self.memory.pointer_bytes() == 4 => {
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
