//! The lists of extensions, and finding functions by name.

use std::ffi::{CStr, c_char};

use super::{Dc, Error, buffer_region, call, choice, context, format, pbuffer, require, swap};
use crate::ffi::{Function, Text, functions};

const EXTENSIONS: &CStr = c"WGL_ARB_buffer_region WGL_ARB_create_context \
    WGL_ARB_create_context_profile WGL_ARB_extensions_string WGL_ARB_make_current_read \
    WGL_ARB_multisample WGL_ARB_pbuffer WGL_ARB_pixel_format WGL_ARB_render_texture \
    WGL_EXT_extensions_string WGL_EXT_swap_control ";

/// Older than WGL's own string, so programs look for it in GL's.
pub const EXTENSIONS_IN_GL: &[&str] = &["WGL_EXT_swap_control"];

extern "system" fn extensions_of_dc(dc: Dc) -> *const c_char {
    call(|| require(dc.is_valid(), Error::DcNotFound).map(|()| EXTENSIONS.as_ptr()))
}

extern "system" fn extensions() -> *const c_char {
    EXTENSIONS.as_ptr()
}

/// Unlike Windows' own, it needs no current context and also knows GL 1.1.
pub fn get_proc_address(name: Text) -> Function {
    call(|| {
        let name = name.as_str();
        let of_wgl = functions! { name;
            "wglGetExtensionsStringARB" => extensions_of_dc,
            "wglGetExtensionsStringEXT" => extensions,
            "wglChoosePixelFormatARB" => choice::choose_by_attributes,
            "wglGetPixelFormatAttribivARB" => format::get_integers,
            "wglGetPixelFormatAttribfvARB" => format::get_floats,
            "wglCreateContextAttribsARB" => context::create_with_attributes,
            "wglMakeContextCurrentARB" => context::make_current_with_read,
            "wglGetCurrentReadDCARB" => context::current_read_dc,
            "wglCreatePbufferARB" => pbuffer::create,
            "wglDestroyPbufferARB" => pbuffer::destroy,
            "wglGetPbufferDCARB" => pbuffer::get_dc,
            "wglReleasePbufferDCARB" => pbuffer::release_dc,
            "wglQueryPbufferARB" => pbuffer::query,
            "wglBindTexImageARB" => pbuffer::bind_tex_image,
            "wglReleaseTexImageARB" => pbuffer::release_tex_image,
            "wglSetPbufferAttribARB" => pbuffer::set_attributes,
            "wglCreateBufferRegionARB" => buffer_region::create,
            "wglDeleteBufferRegionARB" => buffer_region::delete,
            "wglSaveBufferRegionARB" => buffer_region::save,
            "wglRestoreBufferRegionARB" => buffer_region::restore,
            "wglSwapIntervalEXT" => swap::set_interval,
            "wglGetSwapIntervalEXT" => swap::get_interval,
        };
        let mut found = [of_wgl, crate::gl::function(name)].into_iter();
        found.find(|it| !it.is_null()).ok_or(Error::ProcNotFound)
    })
}

/// Windows' software renderer has extensions of its own here. rigl has no such second renderer.
pub fn get_default_proc_address() -> Function {
    call(|| Err(Error::ProcNotFound))
}
