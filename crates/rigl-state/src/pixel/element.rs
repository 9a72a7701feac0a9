//! Reads and writes the elements of pixel data as numbers (tables 2.9, 4.6 and 4.7).

use std::mem::size_of;

use bytemuck::Pod;

use super::{Field, PixelType};
use crate::number::{Half, Number, saturate};

/// Calls a generic function with the Rust type of an element.
macro_rules! with_type {
    ($element:expr, $function:ident($($argument:expr),*)) => {
        match ($element, $element.bytes()) {
            (PixelType::I8, _) => $function::<i8>($($argument),*),
            (PixelType::I16, _) => $function::<i16>($($argument),*),
            (PixelType::I32, _) => $function::<i32>($($argument),*),
            (PixelType::Half, _) => $function::<Half>($($argument),*),
            (PixelType::Float | PixelType::FloatAndStencil, _) => $function::<f32>($($argument),*),
            (_, 1) => $function::<u8>($($argument),*),
            (_, 2) => $function::<u16>($($argument),*),
            _ => $function::<u32>($($argument),*),
        }
    };
}

trait Element: Number {
    /// An integer type clamps the component to its range.
    fn from_component(value: f32) -> Self;

    fn from_index(index: u32) -> Self;
}

macro_rules! elements {
    ($($type:ty),*) => {$(
        impl Element for $type {
            #[inline]
            fn from_component(value: f32) -> Self {
                let scaled = f64::from(value) * f64::from(Self::MAX);
                (scaled + 0.5_f64.copysign(scaled)) as Self
            }

            #[inline]
            fn from_index(index: u32) -> Self {
                (index & Self::MAX as u32) as Self
            }
        }
    )*};
}

elements!(u8, u16, u32, i8, i16, i32);

impl Element for f32 {
    #[inline]
    fn from_component(value: f32) -> Self {
        value
    }

    #[inline]
    fn from_index(index: u32) -> Self {
        index as f32
    }
}

impl Element for Half {
    #[inline]
    fn from_component(value: f32) -> Self {
        Self(half::f16::from_f32(value).to_bits())
    }

    #[inline]
    fn from_index(index: u32) -> Self {
        Self::from_component(index as f32)
    }
}

fn elements<T: Pod>(bytes: &[u8]) -> impl Iterator<Item = T> {
    bytes
        .chunks_exact(size_of::<T>())
        .map(bytemuck::pod_read_unaligned)
}

fn store<T: Pod>(bytes: &mut [u8], values: impl Iterator<Item = T>) {
    for (slot, value) in bytes.chunks_exact_mut(size_of::<T>()).zip(values) {
        slot.copy_from_slice(bytemuck::bytes_of(&value));
    }
}

fn largest(width: u32) -> u32 {
    (1 << width) - 1
}

/// Gives a value for each component of each pixel.
pub fn read_components(element: PixelType, bytes: &[u8], values: &mut [f32]) {
    fn read<T: Element>(fields: &[Field], bytes: &[u8], values: &mut [f32]) {
        if fields.is_empty() {
            return values
                .iter_mut()
                .zip(elements::<T>(bytes))
                .for_each(|(v, e)| *v = e.normalized());
        }
        for (pixel, word) in values
            .chunks_exact_mut(fields.len())
            .zip(elements::<T>(bytes))
        {
            let word = word.to_f64() as u32;
            for (value, &(shift, width)) in pixel.iter_mut().zip(fields) {
                *value = (word >> shift & largest(width)) as f32 / largest(width) as f32;
            }
        }
    }
    with_type!(element, read(element.fields(), bytes, values));
}

/// Takes a value for each component of each pixel.
pub fn write_components(element: PixelType, values: &[f32], bytes: &mut [u8]) {
    fn write<T: Element>(fields: &[Field], values: &[f32], bytes: &mut [u8]) {
        if fields.is_empty() {
            return store(bytes, values.iter().map(|&value| T::from_component(value)));
        }
        let field = |(&value, &(shift, width)): (&f32, &Field)| {
            ((f64::from(saturate(value)) * f64::from(largest(width)) + 0.5) as u32) << shift
        };
        let word = |pixel: &[f32]| T::from_index(pixel.iter().zip(fields).map(field).sum());
        store(bytes, values.chunks_exact(fields.len()).map(word));
    }
    with_type!(element, write(element.fields(), values, bytes));
}

/// Of depth with stencil, gives the stencil value.
pub fn read_indices(element: PixelType, bytes: &[u8], indices: &mut [u32]) {
    fn read<T: Element>(mask: u32, bytes: &[u8], indices: &mut [u32]) {
        for (index, element) in indices.iter_mut().zip(elements::<T>(bytes)) {
            *index = element.to_f64() as i64 as u32 & mask;
        }
    }
    if element == PixelType::FloatAndStencil {
        let stencils = elements::<[u32; 2]>(bytes).map(|[_, word]| word & 0xFF);
        return indices
            .iter_mut()
            .zip(stencils)
            .for_each(|(index, stencil)| *index = stencil);
    }
    let mask = if element == PixelType::Packed248 {
        0xFF
    } else {
        u32::MAX
    };
    with_type!(element, read(mask, bytes, indices));
}

/// Of depth with stencil, sets the stencil value and keeps the depth.
pub fn write_indices(element: PixelType, indices: &[u32], bytes: &mut [u8]) {
    fn write<T: Element>(indices: &[u32], bytes: &mut [u8]) {
        store(bytes, indices.iter().map(|&index| T::from_index(index)));
    }
    if element == PixelType::Packed248 {
        for (word, index) in bytes.as_chunks_mut().0.iter_mut().zip(indices) {
            *word = (u32::from_ne_bytes(*word) & !0xFF | index & 0xFF).to_ne_bytes();
        }
    } else if element == PixelType::FloatAndStencil {
        for (pixel, index) in bytes.as_chunks_mut::<8>().0.iter_mut().zip(indices) {
            pixel[4..].copy_from_slice(&(index & 0xFF).to_ne_bytes());
        }
    } else {
        with_type!(element, write(indices, bytes));
    }
}

/// Writes whole numbers as they are, one for each component of each pixel, and none larger than its
/// type can hold.
pub fn write_counts(element: PixelType, counts: &[u32], bytes: &mut [u8]) {
    fn write<T: Element>(fields: &[Field], counts: &[u32], bytes: &mut [u8]) {
        if fields.is_empty() {
            let most = T::from_component(f32::MAX).to_f64() as u32;
            return store(
                bytes,
                counts.iter().map(|&count| T::from_index(count.min(most))),
            );
        }
        let field = |(&count, &(shift, width)): (&u32, &Field)| count.min(largest(width)) << shift;
        let word = |pixel: &[u32]| T::from_index(pixel.iter().zip(fields).map(field).sum());
        store(bytes, counts.chunks_exact(fields.len()).map(word));
    }
    with_type!(element, write(element.fields(), counts, bytes));
}
