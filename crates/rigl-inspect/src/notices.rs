//! What a person has asked to be told, whatever the log's level is.

use std::{
    fmt::Arguments,
    io::{self, Write},
    sync::OnceLock,
};

static LISTENER: OnceLock<fn(&str)> = OnceLock::new();

/// In place of standard error, for a program that has none. Each notice is a whole line.
pub fn send_notices_to(listener: fn(&str)) {
    _ = LISTENER.set(listener);
}

pub(crate) fn tell(notice: Arguments<'_>) {
    let line = format!("rigl: {notice}\n");
    match LISTENER.get() {
        Some(listener) => listener(&line),
        None => _ = io::stderr().write_all(line.as_bytes()),
    }
}
