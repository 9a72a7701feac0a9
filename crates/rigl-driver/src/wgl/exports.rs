//! What the DLL exports besides GL 1.1.

use std::ffi::{c_int, c_void};

use windows_sys::{
    Win32::Graphics::OpenGL::{GLYPHMETRICSFLOAT, PIXELFORMATDESCRIPTOR},
    core::BOOL,
};

use super::{
    Dc, Handle, choice, context, drawable,
    font_bitmaps::{Encoding, use_bitmaps},
    font_outlines::use_outlines,
    format, lookup,
    swap::{self, Swap},
    unimplemented,
};
use crate::{
    ffi::{Function, Text, guard},
    windows::{float_modes, system_gl},
};

macro_rules! exports {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "system" fn $name($($argument: $type),*) -> $result {
            float_modes::with_default(|| guard(system_gl::load_if_wanted));
            system_gl::pass_on!(stringify!($name), ($($argument: $type),*) -> $result);
            #[allow(unused_unsafe, reason = "only some take pointers")]
            // SAFETY: the function in the body asks no more of its caller than Windows does.
            unsafe { $body }
        }
    )*};
}

exports! {
    wglChoosePixelFormat(dc: Dc, wanted: *const PIXELFORMATDESCRIPTOR) -> c_int
        = choice::choose(dc, wanted);
    wglDescribePixelFormat(dc: Dc, index: c_int, size: u32, to: *mut PIXELFORMATDESCRIPTOR) -> c_int
        = format::describe(dc, index, size, to);
    wglGetPixelFormat(dc: Dc) -> c_int = drawable::get_pixel_format(dc);
    wglSetPixelFormat(dc: Dc, index: c_int, for_metafiles: *const c_void) -> BOOL
        = drawable::set_pixel_format(dc, index);

    wglCreateContext(dc: Dc) -> Handle = context::create_for_layer(dc, 0);
    wglCreateLayerContext(dc: Dc, layer: c_int) -> Handle = context::create_for_layer(dc, layer);
    wglDeleteContext(handle: Handle) -> BOOL = context::delete(handle);
    wglShareLists(first: Handle, second: Handle) -> BOOL = context::share_lists(first, second);
    wglCopyContext(from: Handle, to: Handle, mask: u32) -> BOOL = context::copy(from, to, mask);
    wglMakeCurrent(dc: Dc, handle: Handle) -> BOOL = context::make_current_on(dc, handle);
    wglGetCurrentContext() -> Handle = context::current_context();
    wglGetCurrentDC() -> Dc = context::current_dc();

    wglGetProcAddress(name: Text) -> Function = lookup::get_proc_address(name);
    wglGetDefaultProcAddress(name: Text) -> Function = lookup::get_default_proc_address();

    wglSwapBuffers(dc: Dc) -> BOOL = swap::swap_layers(dc, swap::MAIN_PLANE);
    wglSwapLayerBuffers(dc: Dc, planes: u32) -> BOOL = swap::swap_layers(dc, planes);
    wglSwapMultipleBuffers(count: u32, swaps: *const Swap) -> u32
        = swap::swap_multiple(count, swaps);

    wglUseFontBitmapsA(dc: Dc, first: u32, count: u32, list: u32) -> BOOL
        = use_bitmaps(dc, [first, count, list], Encoding::Ansi);
    wglUseFontBitmapsW(dc: Dc, first: u32, count: u32, list: u32) -> BOOL
        = use_bitmaps(dc, [first, count, list], Encoding::Wide);
    wglUseFontOutlinesA(
        dc: Dc, first: u32, count: u32, list: u32, deviation: f32, depth: f32, kind: c_int,
        metrics: *mut GLYPHMETRICSFLOAT
    ) -> BOOL
        = use_outlines(dc, [first, count, list], [deviation, depth], kind, metrics, Encoding::Ansi);
    wglUseFontOutlinesW(
        dc: Dc, first: u32, count: u32, list: u32, deviation: f32, depth: f32, kind: c_int,
        metrics: *mut GLYPHMETRICSFLOAT
    ) -> BOOL
        = use_outlines(dc, [first, count, list], [deviation, depth], kind, metrics, Encoding::Wide);

    // No format has overlay or underlay planes, and the main plane has no palette.
    wglDescribeLayerPlane(dc: Dc, index: c_int, layer: c_int, size: u32, to: *mut c_void) -> BOOL
        = format::no_such_plane(dc);
    wglGetLayerPaletteEntries(dc: Dc, layer: c_int, at: c_int, count: c_int, to: *mut u32) -> c_int
        = format::no_such_plane(dc);
    wglSetLayerPaletteEntries(dc: Dc, layer: c_int, at: c_int, count: c_int, of: *mut u32) -> c_int
        = format::no_such_plane(dc);
    wglRealizeLayerPalette(dc: Dc, layer: c_int, realize: BOOL) -> BOOL = format::no_such_plane(dc);

    // GDI plays GL back from metafiles through these private functions, and the last is a hook for
    // debugging Windows' own DLL. On x86 a function removes its arguments, so their number matters.
    GlmfBeginGlsBlock(a: usize) -> BOOL = unimplemented();
    GlmfCloseMetaFile(a: usize) -> BOOL = unimplemented();
    GlmfEndGlsBlock(a: usize) -> BOOL = unimplemented();
    GlmfEndPlayback(a: usize) -> BOOL = unimplemented();
    GlmfInitPlayback(a: usize, b: usize, c: usize) -> BOOL = unimplemented();
    GlmfPlayGlsRecord(a: usize, b: usize, c: usize, d: usize) -> BOOL = unimplemented();
    glDebugEntry(a: usize, b: usize) -> BOOL = unimplemented();
}
