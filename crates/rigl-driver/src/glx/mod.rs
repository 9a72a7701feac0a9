//! GLX 1.4. Rendering is direct, unless the user asks for `indirect`.
//! The comments cite its specification.

mod config;
mod context;
mod drawable;
mod error;
mod font;
mod indirect;
mod swap_control;
mod vendor;

use std::{
    collections::BTreeMap,
    ffi::{c_char, c_int},
    sync::{Arc, atomic::AtomicUsize},
};

use parking_lot::Mutex;
use rigl_glx::{Config, Error, Request, Xid, require};
use rigl_platform::System;
use x11_dl::glx::{GLX_EXTENSIONS, GLX_VENDOR, GLX_VERSION};

use self::indirect::{Link, Remote};
use crate::{
    ffi::guard,
    x11::{Display, Server},
};

type Attributes = crate::ffi::Attributes<c_int, 0>;
type Bool = c_int;

/// Every Vulkan device allows this much, so it serves for a server's pbuffers.
const LEAST_MAX_SIZE: c_int = 4096;

/// By the address of the `Display`.
static CLIENTS: Mutex<BTreeMap<usize, Arc<Client>>> = Mutex::new(BTreeMap::new());

/// GLX on one of the program's displays.
struct Client {
    /// `None` in direct rendering.
    remote: Option<Remote>,
    /// The largest side of a pbuffer.
    max_size: c_int,
    server: Arc<Server>,
    /// By screen.
    configs: Vec<&'static [Config]>,
    drawables: Mutex<drawable::Drawables>,
    /// The number of drawables at which to look for destroyed windows again.
    next_sweep: AtomicUsize,
}

impl Client {
    fn of(display: Display) -> Option<Arc<Self>> {
        let system = match crate::system::is_indirect() {
            true => None,
            false => Some(crate::system::get()?),
        };
        if let Some(client) = CLIENTS.lock().get(&display.address()) {
            return Some(Arc::clone(client));
        }
        let server = Server::of(display)?;
        let remote = match system {
            Some(_) => None,
            None => Some(Remote::new(Link::new(display, &server)?)?),
        };
        let configs = server.screens.iter().enumerate().map(|(index, screen)| {
            let own = system.map(|it| Config::of_screen(&it.formats, index, screen));
            config::keep(
                own.or_else(|| remote.as_ref()?.configs(index))
                    .unwrap_or_default(),
            )
        });
        let client = Arc::new(Self {
            configs: configs.collect(),
            max_size: system.map_or(LEAST_MAX_SIZE, System::max_size),
            remote,
            server,
            drawables: Mutex::default(),
            next_sweep: AtomicUsize::new(0),
        });
        Some(Arc::clone(
            CLIENTS.lock().entry(display.address()).or_insert(client),
        ))
    }
}

/// For direct rendering, in which a client exists only once the device does.
fn system() -> Result<&'static System, Error> {
    crate::system::get().ok_or(Error::Alloc)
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
            .map_err(|error| error::raise(error, display, &client.server, request))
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
    indirect::forget_contexts(&client);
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
