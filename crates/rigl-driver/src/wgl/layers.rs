//! Overlay and underlay planes. No format has any, and the main plane has no palette.

use std::ffi::{c_int, c_void};

use windows_sys::core::BOOL;

use super::{Dc, Error, call, require};

fn no_such_plane(dc: Dc) -> c_int {
    call(|| require(dc.is_valid(), Error::InvalidHandle).and(Err(Error::InvalidParameter)))
}

#[unsafe(export_name = "wglDescribeLayerPlane")]
extern "system" fn describe(dc: Dc, _: c_int, _: c_int, _: u32, _: *mut c_void) -> BOOL {
    no_such_plane(dc)
}

#[unsafe(export_name = "wglGetLayerPaletteEntries")]
extern "system" fn get_palette(dc: Dc, _: c_int, _: c_int, _: c_int, _: *mut u32) -> c_int {
    no_such_plane(dc)
}

#[unsafe(export_name = "wglSetLayerPaletteEntries")]
extern "system" fn set_palette(dc: Dc, _: c_int, _: c_int, _: c_int, _: *const u32) -> c_int {
    no_such_plane(dc)
}

#[unsafe(export_name = "wglRealizeLayerPalette")]
extern "system" fn realize_palette(dc: Dc, _: c_int, _: BOOL) -> BOOL {
    no_such_plane(dc)
}
