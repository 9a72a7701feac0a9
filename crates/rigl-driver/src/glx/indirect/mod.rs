//! `rigl run --indirect`: GLX as a client of the X server's, which does the rendering.
//!
//! This process opens no device. Choosing among configs is the same as in direct rendering.

mod contexts;
mod drawables;
mod functions;
mod link;

use std::ffi::{CStr, CString, c_char, c_int};

use rigl_glx::{Config, Request};
use rigl_wire::ByteOrder;
use x11_dl::glx::{GLX_EXTENSIONS, GLX_VENDOR, GLX_VERSION};

pub use self::{contexts::forget_contexts, link::Link};
use super::{Client, query};
use crate::{
    ffi::{Function, functions},
    x11::Display,
};

/// Each works if the server has it too.
const SHARED_EXTENSIONS: [&str; 7] = [
    "GLX_ARB_create_context",
    "GLX_ARB_create_context_profile",
    "GLX_ARB_framebuffer_sRGB",
    "GLX_ARB_multisample",
    "GLX_EXT_framebuffer_sRGB",
    "GLX_EXT_visual_info",
    "GLX_EXT_visual_rating",
];
const OWN_EXTENSION: &str = "GLX_ARB_get_proc_address";

/// What a client keeps of a server's GLX.
pub struct Remote {
    link: Link,
    /// The vendor, the version and the extensions.
    strings: [CString; 3],
    extensions: CString,
}

impl Remote {
    pub fn new(link: Link) -> Option<Self> {
        link.ask_numbers(Request::QueryVersion, &[1, 4])?;
        let string = |name: c_int| {
            let reply = link.ask_numbers(Request::QueryServerString, &[0, name as u32])?;
            CStr::from_bytes_until_nul(reply.get(24..)?)
                .ok()
                .map(CString::from)
        };
        let strings =
            [GLX_VENDOR, GLX_VERSION, GLX_EXTENSIONS].map(|it| string(it).unwrap_or_default());
        let mut remote = Self {
            link,
            strings,
            extensions: CString::default(),
        };
        let names = SHARED_EXTENSIONS.into_iter().filter(|it| remote.has(it));
        let names = String::from_iter(names.chain([OWN_EXTENSION]).flat_map(|name| [name, " "]));
        remote.extensions = CString::new(names).ok()?;
        Some(remote)
    }

    fn has(&self, extension: &str) -> bool {
        self.strings[2]
            .to_string_lossy()
            .split(' ')
            .any(|it| it == extension)
    }

    /// Those of the server's that a program can use through this client.
    pub fn configs(&self, screen: usize) -> Option<Vec<Config>> {
        let reply = self
            .link
            .ask_numbers(Request::GetFbConfigs, &[screen as u32])?;
        let mut reader = ByteOrder::NATIVE.reader(&reply);
        let [count, pairs, ..] = reader.u32s::<6>().ok()?;
        let mut pair = |_| {
            reader
                .u32s::<2>()
                .ok()
                .map(|it| it.map(u32::cast_signed).into())
        };
        let lists: Option<Vec<_>> = (0..count)
            .map(|_| (0..pairs).map(&mut pair).collect())
            .collect();
        Some(Config::of_server(screen, &lists?))
    }
}

impl Client {
    fn remote(&self) -> Result<&Remote, rigl_glx::Error> {
        self.remote.as_ref().ok_or(rigl_glx::Error::Match)
    }
}

extern "C" fn query_server_string(display: Display, _screen: c_int, name: c_int) -> *const c_char {
    let index = usize::try_from(name - GLX_VENDOR).unwrap_or(usize::MAX);
    query(display, |client| {
        Some(client.remote().ok()?.strings.get(index)?.as_ptr())
    })
    .unwrap_or_default()
}

extern "C" fn query_extensions_string(display: Display, _screen: c_int) -> *const c_char {
    query(display, |client| {
        Some(client.remote().ok()?.extensions.as_ptr())
    })
    .unwrap_or_default()
}

/// `None` for a name that means the same as in direct rendering.
pub fn function(name: &str) -> Option<Function> {
    if !name.starts_with("glX") {
        return Some(functions::named(name));
    }
    let function = functions! { name;
        "glXCopyContext" => contexts::copy_context,
        "glXCreateContext" => contexts::create_context,
        "glXCreateContextAttribsARB" => contexts::create_context_attribs,
        "glXCreateGLXPixmap" => drawables::create_glx_pixmap,
        "glXCreateNewContext" => contexts::create_new_context,
        "glXCreatePbuffer" => drawables::create_pbuffer,
        "glXCreatePixmap" => drawables::create_pixmap,
        "glXCreateWindow" => drawables::create_window,
        "glXDestroyContext" => contexts::destroy_context,
        "glXDestroyGLXPixmap" | "glXDestroyPixmap" => drawables::destroy_pixmap,
        "glXDestroyPbuffer" => drawables::destroy_pbuffer,
        "glXDestroyWindow" => drawables::destroy_window,
        "glXGetSelectedEvent" => drawables::get_selected_event,
        "glXIsDirect" => contexts::is_direct,
        "glXMakeContextCurrent" => contexts::make_context_current,
        "glXMakeCurrent" => contexts::make_current,
        "glXQueryContext" => contexts::query_context,
        "glXQueryDrawable" => drawables::query_drawable,
        "glXQueryExtensionsString" => query_extensions_string,
        "glXQueryServerString" => query_server_string,
        "glXSelectEvent" => drawables::select_event,
        "glXSwapBuffers" => drawables::swap_buffers,
        "glXUseXFont" => contexts::use_x_font,
        "glXWaitGL" => contexts::wait_gl,
        "glXWaitX" => contexts::wait_x,
    };
    Some(function).filter(|it| !it.is_null() || name.contains("SwapInterval"))
}
