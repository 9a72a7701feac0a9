//! GLX requests on the program's own connection.

use std::{io::IoSlice, os::fd::AsFd, sync::Arc};

use rigl_glx::Request;
use rigl_wire::ByteOrder;
use x11rb::{
    connection::{Connection, RequestConnection},
    errors::ReplyError,
    protocol::xproto::GetInputFocusReply,
    xcb_ffi::XCBConnection,
};

use crate::x11::{Display, Server};

#[derive(Clone)]
pub struct Link {
    /// The address of the `Display`.
    display: usize,
    server: Arc<Server>,
    opcode: u8,
}

impl Link {
    pub fn new(display: Display, server: &Arc<Server>) -> Option<Self> {
        let glx = server.request(|x| Ok(x.extension_information("GLX")?))??;
        Some(Self {
            display: display.address(),
            server: Arc::clone(server),
            opcode: glx.major_opcode,
        })
    }

    /// An X error goes to the program's handler, and gives `None`.
    fn exchange<T>(
        &self,
        minor: u8,
        body: &[u8],
        send: impl FnOnce(&XCBConnection, &[IoSlice<'_>]) -> Result<T, ReplyError>,
    ) -> Option<T> {
        // With a length of 0, x11rb makes a big request of it.
        let [low, high] = u16::try_from(1 + body.len() / 4).unwrap_or(0).to_ne_bytes();
        let header = [self.opcode, minor, low, high];
        match self
            .server
            .request(|x| Ok(send(x, &[IoSlice::new(&header), IoSlice::new(body)])))?
        {
            Err(ReplyError::X11Error(error)) => {
                // SAFETY: the server has just answered on the connection, which closes with it.
                let display = unsafe { Display::from_address(self.display) };
                display.raise(
                    error.error_code,
                    [self.opcode, minor],
                    error.bad_value.into(),
                );
                None
            }
            outcome => outcome.ok(),
        }
    }

    fn body(numbers: &[u32]) -> Vec<u8> {
        ByteOrder::NATIVE
            .writer()
            .u32s(numbers.iter().copied())
            .take()
    }

    pub fn ask_numbers(&self, request: Request, numbers: &[u32]) -> Option<Vec<u8>> {
        rigl_wire::Link::ask(self, request as u8, &Self::body(numbers))
    }

    /// Waits to learn whether the request succeeded.
    pub fn check(&self, request: Request, numbers: &[u32]) -> Option<()> {
        self.exchange(request as u8, &Self::body(numbers), |x, request| {
            x.send_request_without_reply(request, Vec::new())?.check()
        })
    }

    pub fn tell(&self, request: Request, numbers: &[u32]) {
        rigl_wire::Link::send(self, request as u8, &Self::body(numbers));
    }

    pub fn new_id(&self) -> Option<u32> {
        self.server.request(|x| x.generate_id())
    }
}

impl rigl_wire::Link for Link {
    fn send(&self, minor: u8, body: &[u8]) {
        self.exchange(minor, body, |x, request| {
            x.send_request_without_reply(request, Vec::new())?
                .ignore_error();
            Ok(x.flush()?)
        });
    }

    fn ask(&self, minor: u8, body: &[u8]) -> Option<Vec<u8>> {
        self.exchange(minor, body, |x, request| {
            // The type is never parsed.
            let cookie = x.send_request_with_reply::<GetInputFocusReply>(request, Vec::new())?;
            x.flush()?;
            rigl_threads::watch_briefly(x.as_fd());
            Ok(cookie.raw_reply()?[8..].to_vec())
        })
    }
}
