//! Reads pixels from the program's memory or from the bound pixel buffer (3.6.4).

use std::{mem::size_of, sync::Arc};

use bytemuck::Pod;

use super::{Extent, PixelStore, Rows, buffer_range};
use crate::{
    buffer::Buffer,
    error::{GlError, GlResult, require, try_zeroed},
    limits::MAX_PIXELS,
    memory::{AddressSpace, Input, Pointer},
    number::saturate,
    pixel::{
        Layout, MAX_PIXEL_MAP_TABLE, MapEntry, PixelMap, PixelType, PixelView, Pixels, Runs,
        bitmap_runs, pixel_count,
    },
    rasterization::{STIPPLE_SIDE, Stipple},
};

/// Where a command's pixel data comes from.
#[derive(Clone, Copy)]
pub struct Unpacker<'a> {
    pub store: &'a PixelStore,
    /// While one is bound, pointers are offsets into it.
    pub buffer: Option<&'a Buffer>,
    pub memory: &'a AddressSpace,
}

impl Unpacker<'_> {
    /// Whether a command was given no data. With a buffer bound, null is an offset like any other.
    pub fn lacks_data(&self, data: Input<'_, u8>) -> bool {
        data.is_null() && self.buffer.is_none()
    }

    /// The extent is not empty.
    fn locate(&self, layout: Layout, extent: Extent) -> GlResult<Rows> {
        require(
            pixel_count(extent.size) <= MAX_PIXELS,
            GlError::out_of_memory("a command takes at most 2^31 pixels"),
        )?;
        Rows::new(self.store, layout, extent, [0; 2], extent.size)
    }

    /// Visits the pixels where they lie, or a copy if they cannot be used there.
    pub fn visit<T>(
        &self,
        layout: Layout,
        extent: Extent,
        data: Input<'_, u8>,
        visit: impl FnOnce(PixelView<'_>) -> GlResult<T>,
    ) -> GlResult<T> {
        let is_swapped = self.store.swaps(self.memory) && layout.element.bytes() > 1;
        if !is_swapped && layout.element != PixelType::Bitmap && !extent.size.contains(&0) {
            let rows = self.locate(layout, extent)?;
            let buffer = self.buffer.map(Buffer::read).transpose()?;
            let bytes = match (&buffer, data.skip(rows.start).0) {
                (Some(bytes), _) => {
                    let range =
                        buffer_range(&data.0, rows.end, layout.element.bytes(), bytes.len())?;
                    bytes[range].get(rows.start..)
                }
                (None, Pointer::Slice(slice)) => slice.get(..rows.end - rows.start),
                (None, Pointer::Address(start)) => self.memory.borrow(start, rows.end - rows.start),
            };
            if let Some(bytes) = bytes {
                return visit(PixelView {
                    layout,
                    size: extent.size,
                    strides: rows.strides,
                    bytes,
                });
            }
        }
        visit(self.unpack(layout, extent, data)?.view())
    }

    /// The extent of a flat rectangle, which is empty if there is no data.
    pub fn rectangle(&self, size: [u32; 2], data: Input<'_, u8>) -> Extent {
        Extent::flat(if self.lacks_data(data) { [0; 2] } else { size })
    }

    pub fn unpack(&self, layout: Layout, extent: Extent, data: Input<'_, u8>) -> GlResult<Pixels> {
        let store = self.store;
        if extent.size.contains(&0) {
            return Pixels::zeroed(layout, extent.size);
        }
        let rows = self.locate(layout, extent)?;
        let buffer = self.buffer;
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
                let bits = data.skip(start).read(self.memory, rows.row_bytes)?;
                for (x, pixel) in row.iter_mut().enumerate() {
                    let (byte, bit) = rows.bit(store, x);
                    *pixel = u8::from(bits[byte] & bit != 0);
                }
            }
        } else {
            let rows = rows.joined();
            for (row, start) in pixels.bytes.chunks_mut(rows.row_bytes).zip(rows.starts()) {
                data.skip(start).read_into(self.memory, row)?;
            }
            store.swap(self.memory, &mut pixels);
        }
        Ok(pixels)
    }

    /// Reads values that the storage modes do not affect, but a pixel buffer does.
    pub fn unpack_values<T: Pod>(&self, data: Input<'_, T>, count: usize) -> GlResult<Vec<T>> {
        let Some(buffer) = self.buffer else {
            return Ok(data.read(self.memory, count)?.into_owned());
        };
        let bytes = buffer.read()?;
        let range = buffer_range(&data.0, count * size_of::<T>(), size_of::<T>(), bytes.len())?;
        let mut values = try_zeroed(count)?;
        self.memory
            .copy_numbers::<T>(&bytes[range], bytemuck::cast_slice_mut(&mut values));
        Ok(values)
    }

    /// The pixels of `glDrawPixels`.
    pub fn read_rectangle(
        &self,
        size: [u32; 2],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<Pixels>> {
        self.unpack(layout, self.rectangle(size, data), data)
            .map(Arc::new)
    }

    pub fn read_bitmap(&self, size: [u32; 2], data: Input<'_, u8>) -> GlResult<Runs> {
        Ok(bitmap_runs(&*self.read_rectangle(
            size,
            Layout::BITMAP,
            data,
        )?))
    }

    pub fn read_stipple(&self, data: Input<'_, u8>) -> GlResult<Arc<Stipple>> {
        let bits = self.unpack(Layout::BITMAP, Extent::flat([STIPPLE_SIDE; 2]), data)?;
        let rows = bits.bytes.as_chunks::<{ STIPPLE_SIDE as usize }>().0;
        let word = |y: usize| {
            rows[y]
                .iter()
                .rfold(0, |word, &bit| word << 1 | u32::from(bit))
        };
        Ok(Arc::new(std::array::from_fn(word)))
    }

    pub fn read_pixel_map<T: MapEntry>(
        &self,
        map: PixelMap,
        size: usize,
        values: Input<'_, T>,
    ) -> GlResult<Arc<[f32]>> {
        let fits = (1..=MAX_PIXEL_MAP_TABLE).contains(&size);
        let allowed = fits && (size.is_power_of_two() || !map.takes_indices());
        require(allowed, GlError::value("the map cannot have this size"))?;
        let entry = |value: T| match map.gives_indices() {
            true => value.to_f32(),
            false => saturate(value.normalized()),
        };
        Ok(self
            .unpack_values(values, size)?
            .into_iter()
            .map(entry)
            .collect())
    }
}
