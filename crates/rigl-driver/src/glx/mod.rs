//! GLX 1.4, with direct rendering only. The comments cite its specification.

mod config;
mod context;
mod drawable;
mod error;
mod font;
mod swap_control;
mod vendor;

use std::{
    collections::BTreeMap,
    ffi::{c_char, c_int, c_ulong},
    sync::Arc,
};

use parking_lot::Mutex;
use rigl_platform::System;
use x11_dl::glx::{GLX_EXTENSIONS, GLX_VENDOR, GLX_VERSION};

use self::error::{Error, Request};
use crate::{
    ffi::guard,
    x11::{Display, Server},
};

type Attributes = crate::ffi::Attributes<c_int, 0>;
type Bool = c_int;
type Xid = c_ulong;

/// By the address of the `Display`.
static CLIENTS: Mutex<BTreeMap<usize, Arc<Client>>> = Mutex::new(BTreeMap::new());

/// GLX on one of the program's displays.
struct Client {
    system: &'static System,
    server: Arc<Server>,
    /// By screen.
    configs: Vec<&'static [config::Config]>,
    drawables: Mutex<drawable::Drawables>,
}

impl Client {
    fn of(display: Display) -> Option<Arc<Self>> {
        let system = crate::system::get()?;
        if let Some(client) = CLIENTS.lock().get(&display.address()) {
            return Some(Arc::clone(client));
        }
        let server = Server::of(display)?;
        let configs = (0..server.screens.len())
            .map(|screen| config::of_screen(&system.formats, screen, server.visuals(screen)))
            .collect();
        let client = Arc::new(Self {
            system,
            server,
            configs,
            drawables: Mutex::default(),
        });
        Some(Arc::clone(
            CLIENTS.lock().entry(display.address()).or_insert(client),
        ))
    }
}

/// Runs the body of a GLX function that raises no X error.
fn query<T>(display: Display, body: impl FnOnce(&Arc<Client>) -> Option<T>) -> Option<T> {
    guard(|| body(&Client::of(display)?)).flatten()
}

/// Runs the body of a GLX function. After an X error, the result is zero or null.
fn call<T: Default>(
    display: Display,
    request: Request,
    body: impl FnOnce(&Arc<Client>) -> Result<T, Error>,
) -> T {
    query(display, |client| {
        body(client)
            .map_err(|error| error.raise(display, &client.server, request))
            .ok()
    })
    .unwrap_or_default()
}

fn is_open(display: Display) -> bool {
    CLIENTS.lock().contains_key(&display.address())
}

pub fn forget_display(display: Display) {
    let Some(client) = CLIENTS.lock().remove(&display.address()) else {
        return;
    };
    context::destroy_all(display, &client);
}

extern "C" fn get_client_string(_: Display, name: c_int) -> *const c_char {
    let text = match name {
        GLX_VENDOR => c"rigl",
        GLX_VERSION => c"1.4",
        GLX_EXTENSIONS => {
            c"GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_get_proc_address \
              GLX_ARB_framebuffer_sRGB GLX_EXT_framebuffer_sRGB \
              GLX_ARB_multisample GLX_EXT_create_context_es_profile \
              GLX_EXT_create_context_es2_profile GLX_EXT_swap_control GLX_EXT_visual_info \
              GLX_EXT_visual_rating GLX_MESA_swap_control GLX_SGI_swap_control "
        }
        _ => return std::ptr::null(),
    };
    text.as_ptr()
}

/// rigl does the server's part as well as the client's.
extern "C" fn query_server_string(display: Display, _screen: c_int, name: c_int) -> *const c_char {
    get_client_string(display, name)
}

extern "C" fn query_extensions_string(display: Display, _screen: c_int) -> *const c_char {
    get_client_string(display, GLX_EXTENSIONS)
}
