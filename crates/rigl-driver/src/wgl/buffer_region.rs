//! `WGL_ARB_buffer_region`: parts of a drawable's buffers that are saved on the device.

use std::{ffi::c_int, sync::Arc};

use parking_lot::Mutex;
use rigl_front::{DrawableBuffer, SavedArea, entry};
use rigl_platform::Surface;
use windows_sys::core::BOOL;

use super::{Dc, Error, Handle, Handles, call, require, status};
use crate::context::with_current;

/// In the order of their bits.
const BUFFERS: [DrawableBuffer; 4] = [
    DrawableBuffer::Front,
    DrawableBuffer::Back,
    DrawableBuffer::Depth,
    DrawableBuffer::Stencil,
];

struct Region {
    surface: Arc<Surface>,
    buffers: Vec<DrawableBuffer>,
    saved: Mutex<Vec<SavedArea>>,
}

static REGIONS: Handles<Region> = Handles::new();

pub extern "system" fn create(dc: Dc, layer: c_int, bits: u32) -> Handle {
    call(|| {
        let drawable = dc.drawable_for_extension()?;
        let is_defined = (1..1 << BUFFERS.len()).contains(&bits);
        require(is_defined && layer == 0, Error::InvalidData)?;
        let named = (0..).zip(BUFFERS).filter(|(bit, _)| bits >> bit & 1 != 0);
        Ok(REGIONS.insert(Arc::new(Region {
            surface: drawable.surface()?,
            buffers: named.map(|(_, buffer)| buffer).collect(),
            saved: Mutex::default(),
        })))
    })
}

pub extern "system" fn delete(handle: Handle) {
    call(|| REGIONS.remove(handle).map(drop));
}

/// Checks the arguments, and flushes.
fn prepare(handle: Handle, size: [c_int; 2]) -> Result<(Arc<Region>, [u32; 2]), Error> {
    let region = REGIONS.get(handle)?;
    require(size.iter().all(|&side| side >= 0), Error::InvalidData)?;
    with_current(entry::flush);
    Ok((region, size.map(c_int::cast_unsigned)))
}

pub extern "system" fn save(
    handle: Handle,
    x: c_int,
    y: c_int,
    width: c_int,
    height: c_int,
) -> BOOL {
    status(|| {
        let (region, size) = prepare(handle, [width, height])?;
        let mut saved = Vec::new();
        for &buffer in &region.buffers {
            saved.extend(region.surface.drawable.save_area(buffer, [x, y], size)?);
        }
        *region.saved.lock() = saved;
        Ok(())
    })
}

pub extern "system" fn restore(
    handle: Handle,
    x: c_int,
    y: c_int,
    width: c_int,
    height: c_int,
    source_x: c_int,
    source_y: c_int,
) -> BOOL {
    status(|| {
        let (region, size) = prepare(handle, [width, height])?;
        let drawable = &region.surface.drawable;
        for area in &*region.saved.lock() {
            drawable.restore_area(area, [source_x, source_y], [x, y], size)?;
        }
        Ok(())
    })
}
