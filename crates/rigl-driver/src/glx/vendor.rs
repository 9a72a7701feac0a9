//! The handshake with libGLX, as `glvnd/libglxabi.h` lays it out.

use std::ffi::{c_int, c_void};

use super::{Bool, Xid, config, context, drawable, font, indirect, swap_control};
use crate::{
    ffi::{Function, Handshake, Text, functions, guard},
    gl, system,
    x11::Display,
};

const ABI_MAJOR_VERSION: u32 = 1;

pub type Vendor = *mut c_void;

#[repr(C)]
pub struct Exports {
    _get_dyn_dispatch: usize,
    pub current_vendor: extern "C" fn() -> Vendor,
    pub fetch_dispatch_entry: unsafe extern "C" fn(Vendor, c_int) -> Function,
    _mappings: [usize; 9],
    pub vendor_from_drawable: extern "C" fn(Display, Xid) -> Vendor,
}

/// The mandatory start of the structure.
#[repr(C)]
struct Imports {
    is_screen_supported: Option<extern "C" fn(Display, c_int) -> Bool>,
    get_proc_address: Option<extern "C" fn(Text) -> Function>,
    get_dispatch_address: Option<extern "C" fn(Text) -> Function>,
    set_dispatch_index: Option<extern "C" fn(Text, c_int)>,
}

pub static EXPORTS: Handshake<Exports> = Handshake::new();

/// This succeeds even if there is no device, because libGLX would quietly turn to another vendor.
/// That is just what a user who has not enabled rigl wants.
#[unsafe(no_mangle)]
extern "C" fn __glx_Main(
    version: u32,
    exports: &'static Exports,
    _: Vendor,
    imports: &mut Imports,
) -> Bool {
    if guard(system::start) == Some(false) {
        return 0;
    }
    if version >> 16 != ABI_MAJOR_VERSION {
        log::error!("this libGLX has an unknown vendor interface; another GL will be used");
        return 0;
    }
    EXPORTS.set(exports);
    *imports = Imports {
        is_screen_supported: Some(is_screen_supported),
        get_proc_address: Some(get_proc_address),
        get_dispatch_address: Some(swap_control::get_dispatch_address),
        set_dispatch_index: Some(swap_control::set_dispatch_index),
    };
    1
}

extern "C" fn is_screen_supported(_: Display, _screen: c_int) -> Bool {
    1
}

extern "C" fn get_proc_address(name: Text) -> Function {
    let of_indirect = system::is_indirect().then(|| indirect::function(name.as_str()));
    if let Some(function) = of_indirect.flatten() {
        return function;
    }
    let function = functions! { name.as_str();
        "glXChooseFBConfig" => config::choose_fb_config,
        "glXChooseVisual" => config::choose_visual,
        "glXCopyContext" => context::copy_context,
        "glXCreateContext" => context::create_context,
        "glXCreateContextAttribsARB" => context::create_context_attribs,
        "glXCreateGLXPixmap" => drawable::create_glx_pixmap,
        "glXCreateNewContext" => context::create_new_context,
        "glXCreatePbuffer" => drawable::create_pbuffer,
        "glXCreatePixmap" => drawable::create_pixmap,
        "glXCreateWindow" => drawable::create_window,
        "glXDestroyContext" => context::destroy_context,
        "glXDestroyGLXPixmap" => drawable::destroy_glx_pixmap,
        "glXDestroyPbuffer" => drawable::destroy_pbuffer,
        "glXDestroyPixmap" => drawable::destroy_pixmap,
        "glXDestroyWindow" => drawable::destroy_window,
        "glXGetClientString" => super::get_client_string,
        "glXGetConfig" => config::get_config,
        "glXGetFBConfigAttrib" => config::get_fb_config_attrib,
        "glXGetFBConfigs" => config::get_fb_configs,
        "glXGetSelectedEvent" => drawable::get_selected_event,
        "glXGetSwapIntervalMESA" => swap_control::get_swap_interval_mesa,
        "glXGetVisualFromFBConfig" => config::get_visual_from_fb_config,
        "glXIsDirect" => context::is_direct,
        "glXMakeContextCurrent" => context::make_context_current,
        "glXMakeCurrent" => context::make_current,
        "glXQueryContext" => context::query_context,
        "glXQueryDrawable" => drawable::query_drawable,
        "glXQueryExtensionsString" => super::query_extensions_string,
        "glXQueryServerString" => super::query_server_string,
        "glXSelectEvent" => drawable::select_event,
        "glXSwapBuffers" => drawable::swap_buffers,
        "glXSwapIntervalEXT" => swap_control::swap_interval_ext,
        "glXSwapIntervalMESA" => swap_control::swap_interval_mesa,
        "glXSwapIntervalSGI" => swap_control::swap_interval_sgi,
        "glXUseXFont" => font::use_x_font,
        "glXWaitGL" => context::wait_gl,
        "glXWaitX" => context::wait_x,
    };
    if function.is_null() {
        gl::function(name.as_str())
    } else {
        function
    }
}
