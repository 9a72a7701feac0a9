//! GLX's errors, which reach the program as X errors (3.1).

use x11rb::{connection::RequestConnection, protocol::xproto};

use super::Xid;
use crate::x11::{Display, Server};

/// The minor opcodes of the GLX protocol.
#[derive(Clone, Copy, Debug)]
pub enum Request {
    CreateContext = 3,
    DestroyContext = 4,
    MakeCurrent = 5,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGlxPixmap = 13,
    DestroyGlxPixmap = 15,
    VendorPrivate = 16,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    GetDrawableAttributes = 29,
    ChangeDrawableAttributes = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    CreateContextAttribs = 34,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Access,
    Alloc,
    Font(Xid),
    Match,
    Pixmap(Xid),
    Value,
    Window(Xid),
    GlxContext,
    GlxContextState,
    GlxDrawable(Xid),
    GlxFbConfig,
    GlxPbuffer(Xid),
    GlxPixmap(Xid),
    GlxProfile,
    GlxWindow(Xid),
}

impl Error {
    pub fn raise(self, display: Display, server: &Server, request: Request) {
        log::warn!("GLX request {request:?} failed with the error {self:?}");
        let glx = server
            .request(|x| Ok(x.extension_information("GLX")?))
            .flatten();
        let Some(glx) = glx else { return };
        let (code, resource) = match self {
            Self::Access => (xproto::ACCESS_ERROR, 0),
            Self::Alloc => (xproto::ALLOC_ERROR, 0),
            Self::Font(id) => (xproto::FONT_ERROR, id),
            Self::Match => (xproto::MATCH_ERROR, 0),
            Self::Pixmap(id) => (xproto::PIXMAP_ERROR, id),
            Self::Value => (xproto::VALUE_ERROR, 0),
            Self::Window(id) => (xproto::WINDOW_ERROR, id),
            Self::GlxContext => (glx.first_error, 0),
            Self::GlxContextState => (glx.first_error + 1, 0),
            Self::GlxDrawable(id) => (glx.first_error + 2, id),
            Self::GlxPixmap(id) => (glx.first_error + 3, id),
            Self::GlxFbConfig => (glx.first_error + 9, 0),
            Self::GlxPbuffer(id) => (glx.first_error + 10, id),
            Self::GlxWindow(id) => (glx.first_error + 12, id),
            Self::GlxProfile => (glx.first_error + 13, 0),
        };
        display.raise(code, [glx.major_opcode, request as u8], resource);
    }
}

pub fn require(rule: bool, error: Error) -> Result<(), Error> {
    if rule { Ok(()) } else { Err(error) }
}
