//! Pixel storage modes (3.6.1), and the way between [`Pixels`] and the program's memory or a
//! pixel buffer (3.6.4, 4.3.2).

use std::mem::size_of;

use bytemuck::Pod;

use super::{Layout, PixelType, Pixels, pixel_count};
use crate::{
    Context, Input, Output,
    buffer::BufferTarget,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require, try_zeroed},
    gl,
    limits::MAX_PIXELS,
    memory::{AddressSpace, Pointer, swap_each},
    params::Params,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PixelStore {
    pub(super) swap_bytes: u32,
    pub(super) lsb_first: u32,
    pub(super) row_length: u32,
    pub(super) image_height: u32,
    /// Pixels, rows and images.
    pub(super) skip: [u32; 3],
    pub(super) alignment: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self {
            swap_bytes: 0,
            lsb_first: 0,
            row_length: 0,
            image_height: 0,
            skip: [0; 3],
            alignment: 4,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PixelStores {
    pub pack: PixelStore,
    pub unpack: PixelStore,
}

impl PixelStores {
    pub(super) fn mode(&mut self, pname: u32) -> Option<&mut u32> {
        let Self { pack, unpack } = self;
        Some(match pname {
            gl::PACK_SWAP_BYTES => &mut pack.swap_bytes,
            gl::PACK_LSB_FIRST => &mut pack.lsb_first,
            gl::PACK_ROW_LENGTH => &mut pack.row_length,
            gl::PACK_IMAGE_HEIGHT => &mut pack.image_height,
            gl::PACK_SKIP_PIXELS => &mut pack.skip[0],
            gl::PACK_SKIP_ROWS => &mut pack.skip[1],
            gl::PACK_SKIP_IMAGES => &mut pack.skip[2],
            gl::PACK_ALIGNMENT => &mut pack.alignment,
            gl::UNPACK_SWAP_BYTES => &mut unpack.swap_bytes,
            gl::UNPACK_LSB_FIRST => &mut unpack.lsb_first,
            gl::UNPACK_ROW_LENGTH => &mut unpack.row_length,
            gl::UNPACK_IMAGE_HEIGHT => &mut unpack.image_height,
            gl::UNPACK_SKIP_PIXELS => &mut unpack.skip[0],
            gl::UNPACK_SKIP_ROWS => &mut unpack.skip[1],
            gl::UNPACK_SKIP_IMAGES => &mut unpack.skip[2],
            gl::UNPACK_ALIGNMENT => &mut unpack.alignment,
            _ => return None,
        })
    }
}

/// The rectangle or box that a command names. Only a volume heeds the modes for images.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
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
struct Rows {
    start: usize,
    /// Of rows, and of images.
    strides: [usize; 2],
    counts: [usize; 2],
    row_bytes: usize,
    /// For bitmaps, the first pixel's place in its byte.
    first_bit: usize,
    end: usize,
}

impl Rows {
    /// Locates the box of this size at `offset` within `whole`.
    fn new(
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
    fn joined(self) -> Self {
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

    fn starts(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        let [rows, images] = self.counts;
        (0..rows * images)
            .map(move |i| self.start + i % rows * self.strides[0] + i / rows * self.strides[1])
    }

    /// The byte of a row that holds a bitmap's pixel, and its bit.
    fn bit(&self, store: &PixelStore, x: usize) -> (usize, u8) {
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

impl PixelStore {
    fn swap(&self, memory: &AddressSpace, pixels: &mut Pixels) {
        if (self.swap_bytes != 0) != memory.swaps() {
            swap_each(&mut pixels.bytes, pixels.layout.element.bytes());
        }
    }
}

/// The range of a pixel buffer that a command touches.
fn buffer_range<Slice>(
    pointer: &Pointer<Slice>,
    length: usize,
    element_bytes: usize,
    buffer_bytes: usize,
) -> GlResult<std::ops::Range<usize>> {
    let start = pointer.buffer_offset()?;
    require(
        start % element_bytes == 0,
        GlError::operation("the offset is not aligned"),
    )?;
    let end = start.checked_add(length).filter(|&end| end <= buffer_bytes);
    Ok(start..end.ok_or(GlError::operation("the pixels end past the buffer"))?)
}

impl Context {
    pub(crate) fn pixel_store(&mut self, pname: u32, params: Params) -> GlResult {
        let mode = self
            .state
            .pixel
            .stores
            .mode(pname)
            .ok_or(UNKNOWN_PARAMETER)?;
        let value = match pname {
            gl::PACK_SWAP_BYTES | gl::UNPACK_SWAP_BYTES => Some(params.boolean().into()),
            gl::PACK_LSB_FIRST | gl::UNPACK_LSB_FIRST => Some(params.boolean().into()),
            gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT => {
                Some(params.integer).filter(|bytes| matches!(bytes, 1 | 2 | 4 | 8))
            }
            _ => Some(params.integer.min(i32::MAX.into())).filter(|&count| count >= 0),
        };
        *mode = value.ok_or(GlError::value("the mode cannot have this value"))? as u32;
        Ok(())
    }

    /// Whether a command was given no data. With a buffer bound, null is an offset like any other.
    pub(crate) fn lacks_data(&self, data: Input<'_, u8>) -> bool {
        data.is_null() && self.state.buffers[BufferTarget::PixelUnpack].is_none()
    }

    pub(crate) fn unpack(
        &self,
        layout: Layout,
        extent: Extent,
        data: Input<'_, u8>,
    ) -> GlResult<Pixels> {
        let store = &self.state.pixel.stores.unpack;
        if extent.size.contains(&0) {
            return Pixels::zeroed(layout, extent.size);
        }
        let fits = pixel_count(extent.size) <= MAX_PIXELS;
        require(
            fits,
            GlError::out_of_memory("a command takes at most 2^29 pixels"),
        )?;
        let rows = Rows::new(store, layout, extent, [0; 2], extent.size)?;
        let buffer = self.state.buffers[BufferTarget::PixelUnpack].as_ref();
        let buffer = buffer.map(|buffer| buffer.read()).transpose()?;
        let data = match &buffer {
            Some(bytes) => {
                bytes[buffer_range(&data.0, rows.end, layout.element.bytes(), bytes.len())?].into()
            }
            None => data,
        };
        let mut pixels = Pixels::zeroed(layout, extent.size)?;
        if layout.element == PixelType::Bitmap {
            for (row, start) in pixels
                .bytes
                .chunks_mut(extent.size[0] as usize)
                .zip(rows.starts())
            {
                let bits = data.skip(start).read(&self.memory, rows.row_bytes)?;
                for (x, pixel) in row.iter_mut().enumerate() {
                    let (byte, bit) = rows.bit(store, x);
                    *pixel = u8::from(bits[byte] & bit != 0);
                }
            }
        } else {
            let rows = rows.joined();
            for (row, start) in pixels.bytes.chunks_mut(rows.row_bytes).zip(rows.starts()) {
                data.skip(start).read_into(&self.memory, row)?;
            }
            store.swap(&self.memory, &mut pixels);
        }
        Ok(pixels)
    }

    /// Raises the errors that packing a whole extent into the bound buffer would.
    pub(crate) fn check_pack(
        &self,
        layout: Layout,
        whole: Extent,
        out: &Output<'_, u8>,
    ) -> GlResult {
        let Some(buffer) = &self.state.buffers[BufferTarget::PixelPack] else {
            return Ok(());
        };
        let buffer_bytes = buffer.read()?.len();
        if !whole.size.contains(&0) {
            let rows = Rows::new(
                &self.state.pixel.stores.pack,
                layout,
                whole,
                [0; 2],
                whole.size,
            )?;
            buffer_range(&out.0, rows.end, layout.element.bytes(), buffer_bytes)?;
        }
        Ok(())
    }

    /// Stores the pixels at `offset` within `whole`, and leaves the rest of that as it is.
    pub(crate) fn pack(
        &self,
        mut pixels: Pixels,
        whole: Extent,
        offset: [u32; 2],
        out: Output<'_, u8>,
    ) -> GlResult {
        let (store, layout) = (&self.state.pixel.stores.pack, pixels.layout);
        if pixels.size.contains(&0) {
            return Ok(());
        }
        let rows = Rows::new(store, layout, whole, offset, pixels.size)?;
        let buffer = self.state.buffers[BufferTarget::PixelPack].as_ref();
        let mut buffer = buffer.map(|buffer| buffer.write()).transpose()?;
        let mut out = match &mut buffer {
            Some(bytes) => {
                let range = buffer_range(&out.0, rows.end, layout.element.bytes(), bytes.len())?;
                (&mut bytes[range]).into()
            }
            None => out,
        };
        // The last row goes first, so that a slice that is too short stays as it was.
        if layout.element == PixelType::Bitmap {
            for (row, start) in pixels
                .bytes
                .chunks(pixels.row_bytes())
                .zip(rows.starts())
                .rev()
            {
                let present: Input<'_, u8> = match &out.0 {
                    Pointer::Slice(slice) => (&**slice).into(),
                    Pointer::Address(address) => (*address).into(),
                };
                let mut bits = present
                    .skip(start)
                    .read(&self.memory, rows.row_bytes)?
                    .into_owned();
                for (x, pixel) in row.iter().enumerate() {
                    let (byte, bit) = rows.bit(store, x);
                    bits[byte] = bits[byte] & !bit | (bit * (pixel & 1));
                }
                out.write_at(&self.memory, start, &bits)?;
            }
        } else {
            store.swap(&self.memory, &mut pixels);
            let rows = rows.joined();
            for (row, start) in pixels.bytes.chunks(rows.row_bytes).zip(rows.starts()).rev() {
                out.write_at(&self.memory, start, row)?;
            }
        }
        Ok(())
    }

    /// Reads values that the storage modes do not affect, but a pixel buffer does.
    pub(crate) fn unpack_values<T: Pod>(
        &self,
        data: Input<'_, T>,
        count: usize,
    ) -> GlResult<Vec<T>> {
        let Some(buffer) = &self.state.buffers[BufferTarget::PixelUnpack] else {
            return Ok(data.read(&self.memory, count)?.into_owned());
        };
        let bytes = buffer.read()?;
        let range = buffer_range(&data.0, count * size_of::<T>(), size_of::<T>(), bytes.len())?;
        let mut values = try_zeroed(count)?;
        self.copy_numbers::<T>(&bytes[range], bytemuck::cast_slice_mut(&mut values));
        Ok(values)
    }

    /// The reverse of [`Self::unpack_values`].
    pub(crate) fn pack_values<T: Pod>(&self, out: Output<'_, T>, values: &[T]) -> GlResult {
        let Some(buffer) = &self.state.buffers[BufferTarget::PixelPack] else {
            return self.write(out, values);
        };
        let mut bytes = buffer.write()?;
        let range = buffer_range(&out.0, size_of_val(values), size_of::<T>(), bytes.len())?;
        self.copy_numbers::<T>(bytemuck::cast_slice(values), &mut bytes[range]);
        Ok(())
    }

    /// Copies from the program's byte order to the host's, or back.
    pub(crate) fn copy_numbers<T>(&self, from: &[u8], to: &mut [u8]) {
        to.copy_from_slice(from);
        if self.memory.swaps() {
            swap_each(to, size_of::<T>());
        }
    }
}
