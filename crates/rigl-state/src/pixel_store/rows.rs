//! Where the storage modes put each row of a rectangle of pixels (3.6.4).

use std::ops::Range;

use super::PixelStore;
use crate::{
    error::{GlError, GlResult, require},
    memory::Pointer,
    pixel::{Layout, PixelType},
};

/// The rectangle or box that a command names. Only a volume heeds the modes for images.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub size: [u32; 3],
    pub is_volume: bool,
}

impl Extent {
    pub fn flat([width, height]: [u32; 2]) -> Self {
        Self {
            size: [width, height, 1],
            is_volume: false,
        }
    }
}

/// Where the rows of a box that is not empty lie in memory.
pub struct Rows {
    pub start: usize,
    /// Of rows, and of images.
    pub strides: [usize; 2],
    pub counts: [usize; 2],
    pub row_bytes: usize,
    /// For bitmaps, the first pixel's place in its byte.
    pub first_bit: usize,
    pub end: usize,
}

impl Rows {
    /// Locates the box of this size at `offset` within `whole`.
    pub fn new(
        store: &PixelStore,
        layout: Layout,
        whole: Extent,
        offset: [u32; 2],
        size: [u32; 3],
    ) -> GlResult<Self> {
        let or = |mode: u32, side: u32| u128::from(if mode > 0 { mode } else { side });
        let is_bitmap = layout.element == PixelType::Bitmap;
        let bits = if is_bitmap {
            1
        } else {
            8 * layout.pixel_bytes() as u128
        };
        let row = (or(store.row_length, whole.size[0]) * bits).div_ceil(8);
        let row = row.next_multiple_of(store.alignment.into());
        let image = if whole.is_volume {
            row * or(store.image_height, whole.size[1])
        } else {
            0
        };
        let [x, y] = [0, 1].map(|axis| u128::from(store.skip[axis]) + u128::from(offset[axis]));
        let [width, height, depth] = size.map(u128::from);
        let start = u128::from(store.skip[2]) * image + y * row + x * bits / 8;
        let first_bit = x * bits % 8;
        let row_bytes = (first_bit + width * bits).div_ceil(8);
        let end = start + (depth - 1) * image + (height - 1) * row + row_bytes;
        require(
            end <= isize::MAX as u128,
            GlError::operation("the pixels exceed all memory"),
        )?;
        Ok(Self {
            start: start as usize,
            strides: [row as usize, image as usize],
            counts: [height as usize, depth as usize],
            row_bytes: row_bytes as usize,
            first_bit: first_bit as usize,
            end: end as usize,
        })
    }

    /// Joins rows with no gaps between them into one.
    pub fn joined(self) -> Self {
        let [rows, images] = self.counts;
        let tight_images = images == 1 || self.strides[1] == self.row_bytes * rows;
        match self.strides[0] == self.row_bytes && tight_images {
            true => Self {
                row_bytes: self.end - self.start,
                counts: [1, 1],
                ..self
            },
            false => self,
        }
    }

    pub fn starts(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        let [rows, images] = self.counts;
        (0..rows * images)
            .map(move |i| self.start + i % rows * self.strides[0] + i / rows * self.strides[1])
    }

    /// The byte of a row that holds a bitmap's pixel, and its bit.
    pub fn bit(&self, store: &PixelStore, x: usize) -> (usize, u8) {
        let bit = self.first_bit + x;
        (
            bit / 8,
            if store.lsb_first != 0 {
                1 << (bit % 8)
            } else {
                0x80 >> (bit % 8)
            },
        )
    }
}

/// The range of a pixel buffer that a command touches.
pub fn buffer_range<Slice>(
    pointer: &Pointer<Slice>,
    length: usize,
    element_bytes: usize,
    buffer_bytes: usize,
) -> GlResult<Range<usize>> {
    let start = pointer.buffer_offset()?;
    require(
        start % element_bytes == 0,
        GlError::operation("the offset is not aligned"),
    )?;
    let end = start.checked_add(length).filter(|&end| end <= buffer_bytes);
    Ok(start..end.ok_or(GlError::operation("the pixels end past the buffer"))?)
}
