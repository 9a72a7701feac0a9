//! Bitmaps as places to show a picture, and pictures in GDI's format.

use std::{ptr, sync::Arc};

use rigl_hal::{GpuError, GpuResult, ImageId};
use rigl_platform::NativeDrawable;
use windows_sys::Win32::Graphics::Gdi::{self, BITMAP, BITMAPINFO, DIB_RGB_COLORS, HBITMAP};

use super::Dc;

/// A device-independent bitmap of 32 bits. Like GL, it has its bottom row first.
pub struct Dib {
    size: [u32; 2],
    /// Blue, green, red and alpha.
    bytes: Vec<u8>,
}

fn swap_red_and_blue(bytes: &mut [u8]) {
    let (pixels, _) = bytes.as_chunks_mut::<4>();
    pixels.iter_mut().for_each(|pixel| pixel.swap(0, 2));
}

/// A 32-bit program may well have no room for a picture.
fn with_room_for(bytes: usize) -> GpuResult<Vec<u8>> {
    let mut vector = Vec::new();
    (vector.try_reserve_exact(bytes)).map_err(|_| GpuError::OutOfMemory)?;
    Ok(vector)
}

impl Dib {
    pub fn download(device: &rigl_vk::Device, image: ImageId) -> GpuResult<Self> {
        let mut frame = device.download(image)?;
        let (size, texels) = (frame.size(), frame.texels()?);
        let mut bytes = with_room_for(texels.len())?;
        bytes.extend_from_slice(texels);
        swap_red_and_blue(&mut bytes);
        Ok(Self { size, bytes })
    }

    fn info(&self) -> BITMAPINFO {
        let mut info = BITMAPINFO::default();
        let header = &mut info.bmiHeader;
        header.biSize = size_of_val(header) as u32;
        [header.biWidth, header.biHeight] = self.size.map(u32::cast_signed);
        header.biPlanes = 1;
        header.biBitCount = 32;
        info
    }

    /// At the top left corner.
    pub fn paint(&self, dc: Dc) {
        let ([width, height], bits) = (self.size, self.bytes.as_ptr().cast());
        let (dc, info, colors) = (dc.raw(), self.info(), DIB_RGB_COLORS);
        // SAFETY: the header describes the bytes, and GDI checks the handle.
        unsafe {
            Gdi::SetDIBitsToDevice(
                dc, 0, 0, width, height, 0, 0, 0, height, bits, &info, colors,
            );
            Gdi::GdiFlush();
        }
    }
}

/// A bitmap of any depth, which GDI converts from and to.
pub struct Bitmap {
    dc: Dc,
    handle: usize,
    device: Arc<rigl_vk::Device>,
}

impl PartialEq for Bitmap {
    fn eq(&self, other: &Self) -> bool {
        self.handle == other.handle
    }
}

impl Bitmap {
    pub fn selected_into(dc: Dc, device: &Arc<rigl_vk::Device>) -> Self {
        // SAFETY: GDI checks the handle.
        let handle = unsafe { Gdi::GetCurrentObject(dc.raw(), Gdi::OBJ_BITMAP as u32) }.addr();
        let device = Arc::clone(device);
        Self { dc, handle, device }
    }

    fn raw(&self) -> HBITMAP {
        ptr::without_provenance_mut(self.handle)
    }
}

impl NativeDrawable for Bitmap {
    fn size(&self) -> GpuResult<[u32; 2]> {
        let (mut bitmap, bytes) = (BITMAP::default(), size_of::<BITMAP>() as i32);
        // SAFETY: the structure has this size, and GDI checks the handle.
        match unsafe { Gdi::GetObjectW(self.raw(), bytes, (&raw mut bitmap).cast()) } {
            0 => Err(GpuError::SurfaceLost),
            _ => Ok([bitmap.bmWidth, bitmap.bmHeight].map(i32::unsigned_abs)),
        }
    }

    fn present(&self, image: ImageId, _: [u32; 2], _: bool) -> GpuResult {
        let dib = Dib::download(&self.device, image)?;
        let (dc, rows, bits) = (self.dc.raw(), dib.size[1], dib.bytes.as_ptr().cast());
        // SAFETY: the header describes the bytes, and GDI checks the handles.
        match unsafe { Gdi::SetDIBits(dc, self.raw(), 0, rows, bits, &dib.info(), DIB_RGB_COLORS) }
        {
            0 => Err(GpuError::SurfaceLost),
            _ => Ok(()),
        }
    }

    fn is_pixmap(&self) -> bool {
        true
    }

    fn pixmap_contents(&self) -> GpuResult<Option<Vec<u8>>> {
        let size @ [width, rows] = self.size()?;
        let length = (width as usize * 4).saturating_mul(rows as usize);
        let mut bytes = with_room_for(length)?;
        bytes.resize(length, 0);
        let mut dib = Dib { size, bytes };
        let (dc, mut info, bits) = (self.dc.raw(), dib.info(), dib.bytes.as_mut_ptr().cast());
        // SAFETY: the header describes the bytes, and GDI checks the handles.
        let read =
            unsafe { Gdi::GetDIBits(dc, self.raw(), 0, rows, bits, &mut info, DIB_RGB_COLORS) };
        swap_red_and_blue(&mut dib.bytes);
        Ok((read != 0).then_some(dib.bytes))
    }
}
