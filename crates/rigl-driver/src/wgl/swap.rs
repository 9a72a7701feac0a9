//! Swaps, and `WGL_EXT_swap_control`.

use std::{ffi::c_int, sync::Arc};

use rigl_platform::Surface;
use windows_sys::core::BOOL;

use super::{Dc, Error, call, require, status};
use crate::context;

pub const MAIN_PLANE: u32 = 1;
const SWAP_MULTIPLE_MAX: u32 = 16;

pub fn swap_layers(dc: Dc, planes: u32) -> BOOL {
    status(|| {
        let surface = dc.drawable()?.surface()?;
        require(planes & MAIN_PLANE != 0, Error::InvalidParameter)?;
        Ok(context::swap(&surface)?)
    })
}

/// `WGLSWAP`.
#[repr(C)]
pub struct Swap {
    dc: Dc,
    planes: u32,
}

/// Returns a bit for each swap that has succeeded.
///
/// # Safety
/// `swaps` is null, or has this many.
pub unsafe fn swap_multiple(count: u32, swaps: *const Swap) -> u32 {
    call(|| {
        let is_valid = count <= SWAP_MULTIPLE_MAX && !swaps.is_null();
        require(is_valid, Error::InvalidParameter)?;
        // SAFETY: the caller passes this many.
        let swaps = unsafe { std::slice::from_raw_parts(swaps, count as usize) };
        let swapped = |it: &Swap| swap_layers(it.dc, it.planes | MAIN_PLANE) as u32;
        Ok((0..).zip(swaps).map(|(bit, it)| swapped(it) << bit).sum())
    })
}

fn current_surface() -> Result<Arc<Surface>, Error> {
    let surface = context::binding().and_then(|it| it.draw_surface().cloned());
    surface.ok_or(Error::DcNotFound)
}

pub extern "system" fn set_interval(interval: c_int) -> BOOL {
    status(|| {
        require(interval >= 0, Error::InvalidData)?;
        current_surface().map(|surface| surface.set_swap_interval(interval))
    })
}

pub extern "system" fn get_interval() -> c_int {
    call(|| Ok(current_surface()?.swap_interval()))
}
