//! Reads a command's arguments and writes its results through pointer parameters.

use bytemuck::Pod;

use super::{Address, AddressSpace, Input, Output, Pointer, swap_each};
use crate::{
    decode::size,
    error::{GlError, GlResult, require},
    limits::{MAX_ARRAY_LENGTH, MAX_STRING_BYTES},
};

/// The `GLsizei` that counts the values behind a pointer.
pub fn array_length(count: i32) -> GlResult<usize> {
    let count = size(count)?;
    require(
        count <= MAX_ARRAY_LENGTH,
        GlError::out_of_memory("an array has at most 2^24 values"),
    )?;
    Ok(count)
}

pub const LONG_STRING: GlError = GlError::out_of_memory("a string is at most 4 MiB");

impl AddressSpace {
    #[inline(always)]
    pub fn read_array<T: Pod, const N: usize>(&self, input: Input<'_, T>) -> GlResult<[T; N]> {
        // In place, the copy has a constant size.
        let in_place = match input.0 {
            Pointer::Slice(slice) => slice.first_chunk().copied(),
            Pointer::Address(_) if self.swaps() => None,
            Pointer::Address(address) => self
                .borrow(address, size_of::<[T; N]>())
                .map(bytemuck::pod_read_unaligned),
        };
        match in_place {
            Some(values) => Ok(values),
            None => {
                let mut values = [T::zeroed(); N];
                self.copy_into(input, &mut values).map(|()| values)
            }
        }
    }

    /// It returns no array, or else the usual result would have to pass through memory too.
    #[cold]
    #[inline(never)]
    fn copy_into<T: Pod>(&self, input: Input<'_, T>, values: &mut [T]) -> GlResult {
        input.read_into(self, values)
    }

    /// Reads as many values as a `GLsizei` says.
    pub fn read_vec<T: Pod>(&self, input: Input<'_, T>, count: i32) -> GlResult<Vec<T>> {
        Ok(input.read(self, array_length(count)?)?.into_owned())
    }

    /// Reads pointers, which are as wide as the program's.
    pub fn read_addresses(&self, input: Input<'_, Address>, count: i32) -> GlResult<Vec<Address>> {
        match input.0 {
            Pointer::Address(address) if self.is_narrow() => {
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
    pub fn read_string(&self, input: Input<'_, u8>, length: i32) -> GlResult<Vec<u8>> {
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

    pub fn write<T: Pod>(&self, mut output: Output<'_, T>, values: &[T]) -> GlResult {
        output.write_at(self, 0, values)
    }

    /// Writes to a parameter that may be null.
    pub fn write_optional<T: Pod>(&self, output: Output<'_, T>, values: &[T]) -> GlResult {
        if output.is_null() {
            Ok(())
        } else {
            self.write(output, values)
        }
    }

    pub fn write_address(&self, output: Output<'_, Address>, value: Address) -> GlResult {
        match output.0 {
            Pointer::Address(address) if self.is_narrow() => {
                self.write(address.into(), &[value.0 as u32])
            }
            _ => self.write(output, &[value]),
        }
    }

    /// Writes as much of `text` as fits in `capacity` bytes with a NUL, and the length without it.
    pub fn write_string(
        &self,
        text: &[u8],
        capacity: i32,
        length: Output<'_, i32>,
        output: Output<'_, u8>,
    ) -> GlResult {
        let room = size(capacity)?.checked_sub(1);
        let text = &text[..text.len().min(room.unwrap_or(0))];
        if room.is_some() {
            self.write_optional(output, &[text, &[0]].concat())?;
        }
        self.write_optional(length, &[text.len() as i32])
    }

    /// The name of an attribute or a uniform.
    pub fn read_name(&self, name: Input<'_, u8>) -> GlResult<String> {
        Ok(String::from_utf8_lossy(&self.read_string(name, -1)?).into_owned())
    }

    /// Joins the strings of `glShaderSource`.
    pub fn read_shader_source(
        &self,
        count: i32,
        strings: Input<'_, Address>,
        lengths: Input<'_, i32>,
    ) -> GlResult<Vec<u8>> {
        require(
            !strings.is_null(),
            GlError::value("the array of strings is null"),
        )?;
        let strings = self.read_addresses(strings, count)?;
        let lengths = if lengths.is_null() {
            Vec::new()
        } else {
            self.read_vec(lengths, count)?
        };
        let mut source = Vec::new();
        for (index, string) in strings.into_iter().enumerate() {
            let text =
                self.read_string(string.into(), lengths.get(index).copied().unwrap_or(-1))?;
            require(source.len() + text.len() <= MAX_STRING_BYTES, LONG_STRING)?;
            source.extend(text);
        }
        Ok(source)
    }

    /// Copies numbers from the program's byte order to the host's, or back.
    pub fn copy_numbers<T>(&self, from: &[u8], to: &mut [u8]) {
        to.copy_from_slice(from);
        if self.swaps() {
            swap_each(to, size_of::<T>());
        }
    }
}
