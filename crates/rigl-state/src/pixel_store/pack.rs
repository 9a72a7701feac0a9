//! Writes pixels to the program's memory or to the bound pixel buffer (4.3.2).

use std::mem::size_of;

use bytemuck::Pod;

use super::{Extent, PixelStore, Rows, buffer_range};
use crate::{
    buffer::Buffer,
    error::GlResult,
    memory::{AddressSpace, Input, NoMemory, Output, Pointer},
    pixel::{Layout, PixelType, Pixels},
    rasterization::{STIPPLE_SIDE, Stipple},
};

/// Where a command's pixel data goes.
#[derive(Clone, Copy)]
pub struct Packer<'a> {
    pub store: &'a PixelStore,
    /// While one is bound, pointers are offsets into it.
    pub buffer: Option<&'a Buffer>,
    pub memory: &'a AddressSpace,
}

impl Packer<'_> {
    /// Raises the errors that packing a whole extent into the bound buffer would.
    pub fn check_pack(&self, layout: Layout, whole: Extent, out: &Output<'_, u8>) -> GlResult {
        let Some(buffer) = self.buffer else {
            return Ok(());
        };
        let buffer_bytes = buffer.unmapped_size()?;
        if !whole.size.contains(&0) {
            let rows = Rows::new(self.store, layout, whole, [0; 2], whole.size)?;
            buffer_range(&out.0, rows.end, layout.element.bytes(), buffer_bytes)?;
        }
        Ok(())
    }

    /// Stores the pixels at `offset` within `whole`, and leaves the rest of that as it is.
    pub fn pack(
        &self,
        mut pixels: Pixels,
        whole: Extent,
        offset: [u32; 2],
        out: Output<'_, u8>,
    ) -> GlResult {
        let store = self.store;
        let layout = pixels.layout;
        if pixels.size.contains(&0) {
            return Ok(());
        }
        let rows = Rows::new(store, layout, whole, offset, pixels.size)?;
        let range = |length| buffer_range(&out.0, rows.end, layout.element.bytes(), length);
        let mut bytes = self.buffer.map(|buffer| buffer.write(range)).transpose()?;
        let mut out = match &mut bytes {
            Some(bytes) => (&mut **bytes).into(),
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
                    .read(self.memory, rows.row_bytes)?
                    .into_owned();
                for (x, pixel) in row.iter().enumerate() {
                    let (byte, bit) = rows.bit(store, x);
                    bits[byte] = bits[byte] & !bit | (bit * (pixel & 1));
                }
                out.write_at(self.memory, start, &bits)?;
            }
        } else {
            store.swap(self.memory, &mut pixels);
            let rows = rows.joined();
            for (row, start) in pixels.bytes.chunks(rows.row_bytes).zip(rows.starts()).rev() {
                out.write_at(self.memory, start, row)?;
            }
        }
        Ok(())
    }

    /// Whether the pixels go to a buffer in the host's byte order, as [`Self::pack_later`] needs.
    pub fn can_defer(&self) -> bool {
        self.buffer.is_some() && !self.memory.swaps()
    }

    /// As [`Self::pack`], but the pixels are asked for only when the buffer's bytes are next
    /// needed. They will have this size.
    pub fn pack_later(
        &self,
        pixels: impl FnOnce() -> GlResult<Pixels> + Send + Sync + 'static,
        size: [u32; 2],
        layout: Layout,
        whole: Extent,
        offset: [u32; 2],
        out: Output<'_, u8>,
    ) -> GlResult {
        let Some(buffer) = self.buffer else {
            return self.pack(pixels()?, whole, offset, out);
        };
        let store = *self.store;
        let rows = Rows::new(&store, layout, whole, [0; 2], whole.size)?;
        let range = |length| buffer_range(&out.0, rows.end, layout.element.bytes(), length);
        let has_no_gaps = rows.end == rows.row_bytes * whole.size[1] as usize;
        let is_whole = has_no_gaps && size == whole.size[..2];
        buffer.write_later(range, is_whole, move |bytes| {
            let memory = &AddressSpace::new(Box::new(NoMemory));
            let packer = Packer {
                store: &store,
                buffer: None,
                memory,
            };
            packer.pack(pixels()?, whole, offset, bytes.into())
        })
    }

    /// Writes values that the storage modes do not affect, but a pixel buffer does.
    pub fn pack_values<T: Pod>(&self, out: Output<'_, T>, values: &[T]) -> GlResult {
        let Some(buffer) = self.buffer else {
            return self.memory.write(out, values);
        };
        let range = |length| buffer_range(&out.0, size_of_val(values), size_of::<T>(), length);
        let mut bytes = buffer.write(range)?;
        self.memory
            .copy_numbers::<T>(bytemuck::cast_slice(values), &mut bytes);
        Ok(())
    }

    pub fn pack_stipple(&self, stipple: &Stipple, out: Output<'_, u8>) -> GlResult {
        let bits = |&row: &u32| (0..STIPPLE_SIDE).map(move |x| (row >> x & 1) as u8);
        let bytes = stipple.iter().flat_map(bits).collect();
        let extent = Extent::flat([STIPPLE_SIDE; 2]);
        self.pack(
            Pixels {
                layout: Layout::BITMAP,
                size: extent.size,
                bytes,
            },
            extent,
            [0; 2],
            out,
        )
    }
}
