//! The header of a save state: its magic, version, length and checksum.

use super::{
    Loaded, Node, SnapshotError, encode,
    versions::{self, CURRENT_VERSION},
};

pub const HEADER_BYTES: usize = 24;

/// A kind of stored state, and its newest version.
#[derive(Clone, Copy)]
pub struct Container {
    pub magic: &'static [u8; 8],
    pub version: u32,
}

pub(super) const SAVE_STATE: Container = Container {
    magic: b"RIGLSAVE",
    version: CURRENT_VERSION,
};

impl Container {
    /// Writes the header over the first [`HEADER_BYTES`]. All the rest is the body.
    pub fn seal(self, bytes: &mut [u8]) {
        let (header, body) = bytes.split_at_mut(HEADER_BYTES);
        let parts = [
            &self.magic[..],
            &self.version.to_le_bytes(),
            &crc32fast::hash(body).to_le_bytes(),
            &(body.len() as u64).to_le_bytes(),
        ];
        header.copy_from_slice(&parts.concat());
    }

    /// The version that wrote the bytes, and their body.
    pub fn open(self, mut bytes: &[u8]) -> Loaded<(u32, &[u8])> {
        if bytes.iter().zip(self.magic).any(|(a, b)| a != b) {
            return Err(SnapshotError::NotASnapshot);
        }
        take::<8>(&mut bytes)?;
        let version = u32::from_le_bytes(take(&mut bytes)?);
        if version > self.version {
            return Err(SnapshotError::Newer { version });
        }
        let checksum = u32::from_le_bytes(take(&mut bytes)?);
        let body = take_counted(&mut bytes)?;
        if version == 0 || !bytes.is_empty() || crc32fast::hash(body) != checksum {
            return Err(SnapshotError::Altered);
        }
        Ok((version, body))
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Loaded<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk().ok_or(SnapshotError::Truncated)?;
    *bytes = rest;
    Ok(*first)
}

/// Takes a length of 64 bits, and then as many bytes.
pub fn take_counted<'a>(bytes: &mut &'a [u8]) -> Loaded<&'a [u8]> {
    let length = usize::try_from(u64::from_le_bytes(take(bytes)?)).unwrap_or(usize::MAX);
    bytes.split_off(..length).ok_or(SnapshotError::Truncated)
}

pub fn wrap(root: &Node) -> Loaded<Vec<u8>> {
    let mut bytes = vec![0; HEADER_BYTES];
    encode(&mut bytes, root)?;
    SAVE_STATE.seal(&mut bytes);
    Ok(bytes)
}

/// The state as the newest version has it, whichever version wrote it.
pub fn unwrap(bytes: &[u8]) -> Loaded<Node> {
    let (version, body) = SAVE_STATE.open(bytes)?;
    versions::read_any(version, body)
}
