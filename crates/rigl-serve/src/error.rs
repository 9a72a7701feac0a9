//! Why the display, or one client's connection, cannot go on.

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot reach the X server that DISPLAY names: {0}")]
    NoServer(String),
    #[error("the display :{0} is in use; choose another number")]
    InUse(u16),
    #[error("cannot give xauth the cookie: {0}; install it (Debian: xauth)")]
    Xauth(io::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A peer has broken the X protocol so that its next message cannot be found.
pub fn broken(what: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what)
}

pub fn too_short(_: rigl_wire::TooShort) -> io::Error {
    broken("a message is too short")
}
