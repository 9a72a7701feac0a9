//! GLX's errors, which reach the program as X errors (3.1).

use rigl_wire::{DecodeError, TooShort};
use x11rb::protocol::xproto;

/// As wide as Xlib has it.
pub type Xid = std::ffi::c_ulong;

/// The number is what is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Access,
    Alloc,
    Font(Xid),
    IdChoice(Xid),
    Implementation,
    Length,
    Match,
    Pixmap(Xid),
    Request,
    Value,
    Window(Xid),
    GlxContext(Xid),
    GlxContextState,
    GlxContextTag(Xid),
    GlxDrawable(Xid),
    GlxFbConfig(Xid),
    GlxLargeRequest(Xid),
    GlxPbuffer(Xid),
    GlxPixmap(Xid),
    GlxPrivateRequest(Xid),
    GlxProfile,
    GlxRenderRequest(Xid),
    GlxWindow(Xid),
}

impl Error {
    /// `first` is the code of GLX's first error on this server.
    pub fn code_and_value(self, first: u8) -> (u8, Xid) {
        match self {
            Self::Access => (xproto::ACCESS_ERROR, 0),
            Self::Alloc => (xproto::ALLOC_ERROR, 0),
            Self::Font(id) => (xproto::FONT_ERROR, id),
            Self::IdChoice(id) => (xproto::ID_CHOICE_ERROR, id),
            Self::Implementation => (xproto::IMPLEMENTATION_ERROR, 0),
            Self::Length => (xproto::LENGTH_ERROR, 0),
            Self::Match => (xproto::MATCH_ERROR, 0),
            Self::Pixmap(id) => (xproto::PIXMAP_ERROR, id),
            Self::Request => (xproto::REQUEST_ERROR, 0),
            Self::Value => (xproto::VALUE_ERROR, 0),
            Self::Window(id) => (xproto::WINDOW_ERROR, id),
            Self::GlxContext(id) => (first, id),
            Self::GlxContextState => (first + 1, 0),
            Self::GlxDrawable(id) => (first + 2, id),
            Self::GlxPixmap(id) => (first + 3, id),
            Self::GlxContextTag(tag) => (first + 4, tag),
            Self::GlxRenderRequest(count) => (first + 6, count),
            Self::GlxLargeRequest(value) => (first + 7, value),
            Self::GlxPrivateRequest(opcode) => (first + 8, opcode),
            Self::GlxFbConfig(id) => (first + 9, id),
            Self::GlxPbuffer(id) => (first + 10, id),
            Self::GlxWindow(id) => (first + 12, id),
            Self::GlxProfile => (first + 13, 0),
        }
    }
}

impl From<TooShort> for Error {
    fn from(_: TooShort) -> Self {
        Self::Length
    }
}

impl From<DecodeError> for Error {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::Length => Self::Length,
            DecodeError::Alloc => Self::Alloc,
            DecodeError::UnknownSingle => Self::Request,
            DecodeError::UnknownPrivate(opcode) => Self::GlxPrivateRequest(opcode.into()),
            DecodeError::Render(count) => Self::GlxRenderRequest(count.into()),
            DecodeError::Large(value) => Self::GlxLargeRequest(value.into()),
        }
    }
}

pub fn require(rule: bool, error: Error) -> Result<(), Error> {
    if rule { Ok(()) } else { Err(error) }
}
