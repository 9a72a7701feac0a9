//! An X display that passes the core protocol on to the real server, and answers GLX with rigl.
//!
//! The [`Display`] checks each client's cookie, and then gives the client to a process of its own,
//! which calls [`serve_client`]. So whatever a client does, it can only end its own process, and
//! all that it had goes with that. `docs/indirect.md` is the manual.
//!
//! This crate is internal to rigl: its API may change in any release.

#![cfg(target_os = "linux")]
#![forbid(unsafe_code)]

// Each module uses only those above it.
mod error;
mod socket;

mod setup;

mod proxy;

mod core;

mod glx;

mod client;
mod listener;

pub use self::{
    client::serve_client,
    error::Error,
    listener::{Authority, Display},
    setup::check_real_server,
};
