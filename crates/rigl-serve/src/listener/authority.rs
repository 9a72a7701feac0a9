//! The display's cookie, and the files in which clients find it.

use std::{
    io::{self, Write},
    path::Path,
    process::{Command, Stdio},
};

use rigl_wire::ByteOrder;
use rustix::rand::{GetRandomFlags, getrandom};
use tempfile::NamedTempFile;

use super::Display;
use crate::error::Error;

pub const METHOD: &str = "MIT-MAGIC-COOKIE-1";
/// An entry of this family is for the host that it names.
const FAMILY_LOCAL: u16 = 256;

#[derive(Clone, Copy)]
pub struct Cookie([u8; 16]);

impl Cookie {
    pub fn new() -> io::Result<Self> {
        let mut bytes = [0; 16];
        // The kernel never cuts so small a request short.
        getrandom(&mut bytes, GetRandomFlags::empty())?;
        Ok(Self(bytes))
    }

    /// It takes as long wherever they differ.
    pub fn is(&self, secret: &[u8]) -> bool {
        let differences = self.0.iter().zip(secret).fold(0, |all, (a, b)| all | a ^ b);
        secret.len() == self.0.len() && differences == 0
    }
}

/// While it lives, clients can find the cookie.
pub enum Authority {
    /// A file that holds nothing else, for `XAUTHORITY` to name.
    Private(NamedTempFile),
    /// An entry for this display in the user's own file.
    Users(u16),
}

/// The cookie goes through a pipe, as other users can read a command line.
fn xauth(command: &str) -> io::Result<()> {
    let mut process = Command::new("xauth")
        .args(["-q", "-"])
        .stdin(Stdio::piped())
        .spawn()?;
    process
        .stdin
        .take()
        .map_or(Ok(()), |mut input| writeln!(input, "{command}"))?;
    let status = process.wait()?;
    status
        .success()
        .then_some(())
        .ok_or_else(|| io::Error::other(status.to_string()))
}

impl Authority {
    pub fn private(display: &Display) -> Result<Self, Error> {
        let (system, number) = (rustix::system::uname(), display.number.to_string());
        let mut entry = ByteOrder::Big.writer();
        entry.u16(FAMILY_LOCAL);
        for field in [
            system.nodename().to_bytes(),
            number.as_bytes(),
            METHOD.as_bytes(),
            &display.cookie.0,
        ] {
            entry.u16(field.len() as u16).bytes(field);
        }
        let mut file = NamedTempFile::with_prefix("rigl-xauth-")?;
        file.write_all(&entry.bytes)?;
        Ok(Self::Private(file))
    }

    pub fn users(display: &Display) -> Result<Self, Error> {
        let digits = display.cookie.0.map(|byte| format!("{byte:02x}")).concat();
        xauth(&format!("add :{} {METHOD} {digits}", display.number)).map_err(Error::Xauth)?;
        Ok(Self::Users(display.number))
    }

    pub fn private_file(&self) -> Option<&Path> {
        match self {
            Self::Private(file) => Some(file.path()),
            Self::Users(_) => None,
        }
    }
}

impl Drop for Authority {
    fn drop(&mut self) {
        if let Self::Users(number) = self {
            _ = xauth(&format!("remove :{number}"));
        }
    }
}
