//! All that differs between operating systems.

use std::ffi::{CStr, OsStr};

/// A file's name is any bytes on Unix, and UTF-8 elsewhere.
pub fn file_name(text: &CStr) -> Option<&OsStr> {
    cfg_select! {
        unix => Some(std::os::unix::ffi::OsStrExt::from_bytes(text.to_bytes())),
        _ => text.to_str().ok().map(OsStr::new),
    }
}
