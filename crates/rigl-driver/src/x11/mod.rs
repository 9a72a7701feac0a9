//! Connections to X servers.
//!
//! Requests go through the XCB connection behind the program's `Display`. So their errors come
//! back here, and never reach the program's error handler.

mod capture_key;
mod copier;
mod painter;
mod pending;
mod second_connection;
mod swapchain;
mod target;
mod xlib;

use std::{
    collections::BTreeMap,
    ffi::CString,
    sync::{Arc, Weak},
};

use parking_lot::{Mutex, RwLock};
use rigl_glx::Visual;
use x11rb::{
    connection::Connection,
    errors::ReplyOrIdError,
    protocol::xproto::{ConnectionExt, GetGeometryReply, Screen, Visualid},
    xcb_ffi::XCBConnection,
};

pub use self::{
    capture_key::follow_capture_key,
    pending::wait_for_frames,
    target::{Kind, Target},
    xlib::Display,
};

/// By the address of the `Display`.
static SERVERS: Mutex<BTreeMap<usize, Arc<Server>>> = Mutex::new(BTreeMap::new());

pub struct Server {
    /// `None` once the program has closed its display.
    connection: RwLock<Option<XCBConnection>>,
    /// `None` for the one that `DISPLAY` names.
    name: Option<CString>,
    pub screens: Vec<Screen>,
    pub default_screen: usize,
    targets: Mutex<Vec<Weak<Target>>>,
}

impl Server {
    fn new(connection: XCBConnection, name: Option<CString>, default_screen: usize) -> Arc<Self> {
        let screens = connection.setup().roots.clone();
        let connection = RwLock::new(Some(connection));
        Arc::new(Self {
            connection,
            name,
            screens,
            default_screen,
            targets: Mutex::default(),
        })
    }

    /// The server behind one of the program's displays.
    pub fn of(display: Display) -> Option<Arc<Self>> {
        let mut servers = SERVERS.lock();
        if let Some(server) = servers.get(&display.address()) {
            return Some(Arc::clone(server));
        }
        // SAFETY: `display_closed` drops the connection while the display is still open.
        let connection = unsafe { display.connection(display_closed) }?;
        let server = Self::new(connection, display.name(), display.default_screen()?);
        servers.insert(display.address(), Arc::clone(&server));
        Some(server)
    }

    /// A connection of rigl's own, to the server that `DISPLAY` names.
    pub fn connect() -> Option<Arc<Self>> {
        Self::connect_to(None)
    }

    fn connect_again(&self) -> Option<Arc<Self>> {
        Self::connect_to(self.name.clone())
    }

    fn connect_to(name: Option<CString>) -> Option<Arc<Self>> {
        x11rb::xcb_ffi::load_libxcb().ok()?;
        let (connection, screen) = XCBConnection::connect(name.as_deref()).ok()?;
        Some(Self::new(connection, name, screen))
    }

    /// `None` if a request fails, or if the display has been closed.
    pub fn request<T>(
        &self,
        requests: impl FnOnce(&XCBConnection) -> Result<T, ReplyOrIdError>,
    ) -> Option<T> {
        let outcome = requests(self.connection.read_recursive().as_ref()?);
        outcome
            .inspect_err(|error| log::debug!("an X request failed: {error}"))
            .ok()
    }

    /// Waits until the server has carried out all requests so far.
    pub fn sync(&self) {
        self.request(|x| Ok(x.get_input_focus()?.reply()?));
    }

    /// `None` unless `id` is a window or a pixmap.
    pub fn geometry(&self, id: u32) -> Option<GetGeometryReply> {
        self.request(|x| Ok(x.get_geometry(id)?.reply()?))
    }

    /// `None` unless `id` is a window.
    pub fn window_visual(&self, id: u32) -> Option<Visualid> {
        self.request(|x| Ok(x.get_window_attributes(id)?.reply()?.visual))
    }

    /// The visuals that rigl offers on a screen. The screen's default is first.
    pub fn visuals(&self, screen: usize) -> Vec<Visual> {
        self.screens
            .get(screen)
            .map(Visual::of_screen)
            .unwrap_or_default()
    }
}

fn display_closed(display: Display) {
    crate::glx::forget_display(display);
    let Some(server) = SERVERS.lock().remove(&display.address()) else {
        return;
    };
    let targets = std::mem::take(&mut *server.targets.lock());
    targets
        .iter()
        .filter_map(Weak::upgrade)
        .for_each(|target| target.close());
    *server.connection.write() = None;
}
