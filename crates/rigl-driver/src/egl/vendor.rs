//! The handshake with libEGL, as `glvnd/libeglabi.h` lays it out.

use std::{
    ffi::{c_char, c_int, c_void},
    ptr,
};

use khronos_egl::{self as egl, Attrib, Boolean, Enum, Int};

use super::{Handle, config, context, dispatch, display, image, native, surface, sync, texture};
use crate::{
    ffi::{Function, Handshake, Text, functions, guard},
    gl, system,
};

const ABI_MAJOR_VERSION: u32 = 0;
const PLATFORM_EXTENSIONS: c_int = 0;

/// libEGL's record of a vendor, or 0.
type Vendor = usize;

#[repr(C)]
pub struct Exports {
    pub thread_init: extern "C" fn(),
    get_current_api: extern "C" fn() -> Enum,
    _get_current_vendor_and_context: [usize; 2],
    get_current_display: extern "C" fn() -> Handle,
    _get_current_surface: usize,
    pub fetch_dispatch_entry: extern "C" fn(Vendor, c_int) -> Option<extern "C" fn()>,
    pub set_error: extern "C" fn(Int),
    pub set_last_vendor: extern "C" fn(Vendor) -> Boolean,
    pub get_vendor_from_display: extern "C" fn(Handle) -> Vendor,
}

/// The mandatory start of the structure.
#[repr(C)]
struct Imports {
    get_platform_display: Option<extern "C" fn(Enum, usize, display::Attributes) -> Handle>,
    get_supports_api: Option<extern "C" fn(Enum) -> Boolean>,
    get_vendor_string: Option<extern "C" fn(c_int) -> *const c_char>,
    get_proc_address: Option<extern "C" fn(Text) -> Function>,
    get_dispatch_address: Option<extern "C" fn(Text) -> Function>,
    set_dispatch_index: Option<extern "C" fn(Text, c_int)>,
}

pub static EXPORTS: Handshake<Exports> = Handshake::new();

/// What the thread has passed to `eglBindAPI`.
pub fn bound_api() -> Enum {
    EXPORTS
        .get()
        .map_or(egl::OPENGL_ES_API, |exports| (exports.get_current_api)())
}

/// That of the thread's current context, or 0.
pub fn current_display() -> Handle {
    EXPORTS
        .get()
        .map_or(0, |exports| (exports.get_current_display)())
}

#[unsafe(no_mangle)]
extern "C" fn __egl_Main(
    version: u32,
    exports: &'static Exports,
    _vendor: *mut c_void,
    imports: &mut Imports,
) -> Boolean {
    if guard(system::start) == Some(false) {
        return egl::FALSE;
    }
    if version >> 16 != ABI_MAJOR_VERSION {
        log::error!("this libEGL has an unknown vendor interface");
        return egl::FALSE;
    }
    EXPORTS.set(exports);
    *imports = Imports {
        get_platform_display: Some(display::get_platform_display),
        get_supports_api: Some(supports_api),
        get_vendor_string: Some(get_vendor_string),
        get_proc_address: Some(get_proc_address),
        get_dispatch_address: Some(dispatch::get_dispatch_address),
        set_dispatch_index: Some(dispatch::set_dispatch_index),
    };
    egl::TRUE
}

extern "C" fn supports_api(api: Enum) -> Boolean {
    matches!(api, egl::OPENGL_API | egl::OPENGL_ES_API).into()
}

extern "C" fn get_vendor_string(name: c_int) -> *const c_char {
    match name {
        PLATFORM_EXTENSIONS => {
            c"EGL_EXT_platform_wayland EGL_EXT_platform_x11 EGL_KHR_platform_wayland \
              EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless"
                .as_ptr()
        }
        _ => ptr::null(),
    }
}

extern "C" fn get_proc_address(name: Text) -> Function {
    let function = functions! { name.as_str();
        "eglBindTexImage" => texture::bind_tex_image,
        "eglChooseConfig" => config::choose_config,
        "eglClientWaitSyncKHR" => sync::client_wait_sync,
        "eglCopyBuffers" => surface::copy_buffers,
        "eglCreateContext" => context::create_context,
        "eglCreateImageKHR" => image::create_image,
        "eglCreatePbufferFromClientBuffer" => surface::create_pbuffer_from_client_buffer,
        "eglCreatePbufferSurface" => surface::create_pbuffer_surface,
        "eglCreatePixmapSurface" => native::create_pixmap_surface,
        "eglCreatePlatformPixmapSurface" => native::create_platform_pixmap_surface::<Attrib>,
        "eglCreatePlatformPixmapSurfaceEXT" => native::create_platform_pixmap_surface::<Int>,
        "eglCreatePlatformWindowSurface" => native::create_platform_window_surface::<Attrib>,
        "eglCreatePlatformWindowSurfaceEXT" => native::create_platform_window_surface::<Int>,
        "eglCreateSyncKHR" => sync::create_sync,
        "eglCreateWindowSurface" => native::create_window_surface,
        "eglDestroyContext" => context::destroy_context,
        "eglDestroyImageKHR" => image::destroy_image,
        "eglDestroySurface" => surface::destroy_surface,
        "eglDestroySyncKHR" => sync::destroy_sync,
        "eglGetConfigAttrib" => config::get_config_attrib,
        "eglGetConfigs" => config::get_configs,
        "eglGetError" => super::get_error,
        "eglGetSyncAttribKHR" => sync::get_sync_attrib,
        "eglInitialize" => display::initialize,
        "eglMakeCurrent" => context::make_current,
        "eglQueryContext" => context::query_context,
        "eglQueryString" => display::query_string,
        "eglQuerySurface" => surface::query_surface,
        "eglReleaseTexImage" => texture::release_tex_image,
        "eglReleaseThread" => context::release_thread,
        "eglSurfaceAttrib" => surface::surface_attrib,
        "eglSwapBuffers" => surface::swap_buffers,
        "eglSwapInterval" => surface::swap_interval,
        "eglTerminate" => display::terminate,
        "eglWaitClient" | "eglWaitGL" => context::wait_client,
        "eglWaitNative" => context::wait_native,
        "eglWaitSyncKHR" => sync::wait_sync,
    };
    if function.is_null() {
        gl::function(name.as_str())
    } else {
        function
    }
}
