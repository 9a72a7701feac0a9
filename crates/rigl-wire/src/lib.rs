//! GL commands as the GLX protocol encodes them.
//!
//! One table describes each command's fields and reply. It is generated from `gl.xml` and
//! `protocol.txt`. The server's [`Decoder`] and the client's [`Encoder`] both follow it.
//!
//! A command's arguments are *words*, as in a call by name, and a field's `at` is an index among
//! them. This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

// Each module uses only those above it.
mod bytes;
mod opcode;

mod command;

mod arrays;
mod images;
mod lengths;

mod decode;
mod encode;

pub use self::{
    bytes::{ByteOrder, Reader, TooShort, Writer},
    command::{commands_without_a_layout, has_protocol},
    decode::{DecodeError, Decoder, MAX_COMMAND_BYTES},
    encode::{Encoder, Link, Route, Server},
};
