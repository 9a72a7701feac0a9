//! rigl's own connection to an X server, for the threads that show frames.
//!
//! The program's Xlib may not expect threads, so they cannot use its connection. A server takes only
//! a few hundred clients, so all windows share one.

use std::{
    collections::BTreeMap,
    ffi::CString,
    sync::{Arc, Weak},
};

use parking_lot::Mutex;

use super::Server;

/// By the name of the display. Each closes with the last window that uses it.
static CONNECTIONS: Mutex<BTreeMap<Option<CString>, Weak<Server>>> = Mutex::new(BTreeMap::new());

impl Server {
    /// `None` if the server takes no other client.
    pub(super) fn second_connection(&self) -> Option<Arc<Self>> {
        let mut connections = CONNECTIONS.lock();
        let known = connections.entry(self.name.clone()).or_default();
        let connection = known.upgrade().or_else(|| self.connect_again())?;
        *known = Arc::downgrade(&connection);
        Some(connection)
    }
}
