//! The libraries that the `rigl` command carries inside itself.
//!
//! `cargo install` installs no shared library, so the build script builds the driver with a
//! second Cargo. A build of the whole workspace makes the driver anyway. It includes `xtask`,
//! which turns on `driver-beside`, and so nothing is compiled twice.

#![forbid(unsafe_code)]

/// Empty if the driver lies beside the command.
pub static DRIVER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/driver"));

/// `src/notice.c` for 32-bit x86. Empty if the C compiler cannot build that.
pub static NOTICE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/notice"));

/// Differs between builds in which either does.
pub const FINGERPRINT: &str = env!("FINGERPRINT");
