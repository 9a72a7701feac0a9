//! Raises GLX's errors as the X errors that a server would have sent (3.1).

use rigl_glx::{Error, Request};
use x11rb::connection::RequestConnection;

use crate::x11::{Display, Server};

pub fn raise(error: Error, display: Display, server: &Server, request: Request) {
    log::warn!("GLX request {request:?} failed with the error {error:?}");
    if let Some(Some(glx)) = server.request(|x| Ok(x.extension_information("GLX")?)) {
        let (code, value) = error.code_and_value(glx.first_error);
        display.raise(code, [glx.major_opcode, request as u8], value);
    }
}
