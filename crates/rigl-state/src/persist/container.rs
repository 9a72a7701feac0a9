//! The header of a save state: its magic, version, length and checksum.

use super::{
    Node, SnapshotError,
    versions::{self, CURRENT_VERSION},
};
const MAGIC: &[u8; 8] = b"RIGLSAVE";

const HEADER_BYTES: usize = 24;

pub fn wrap(root: &Node) -> Result<Vec<u8>, SnapshotError> {
    let mut bytes = vec![0; HEADER_BYTES];
    let written = rmpv::encode::write_value(&mut bytes, root);
    written.map_err(|_| SnapshotError::Device("the host is out of memory"))?;
    let (header, body) = bytes.split_at_mut(HEADER_BYTES);
    let checksum = crc32fast::hash(body);
    let length = body.len() as u64;
    let parts = [
        &MAGIC[..],
        &CURRENT_VERSION.to_le_bytes(),
        &checksum.to_le_bytes(),
        &length.to_le_bytes(),
    ];
    header.copy_from_slice(&parts.concat());
    Ok(bytes)
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], SnapshotError> {
    let (first, rest) = bytes.split_first_chunk().ok_or(SnapshotError::Truncated)?;
    *bytes = rest;
    Ok(*first)
}

/// The state as the newest version has it, whichever version wrote it.
pub fn unwrap(mut bytes: &[u8]) -> Result<Node, SnapshotError> {
    if bytes
        .iter()
        .zip(MAGIC)
        .any(|(byte, expected)| byte != expected)
    {
        return Err(SnapshotError::NotASnapshot);
    }
    take::<8>(&mut bytes)?;
    let version = u32::from_le_bytes(take(&mut bytes)?);
    if version > CURRENT_VERSION {
        return Err(SnapshotError::Newer { version });
    }
    let checksum = u32::from_le_bytes(take(&mut bytes)?);
    let length = u64::from_le_bytes(take(&mut bytes)?);
    if (bytes.len() as u64) < length {
        return Err(SnapshotError::Truncated);
    }
    if version == 0 || bytes.len() as u64 > length || crc32fast::hash(bytes) != checksum {
        return Err(SnapshotError::Altered);
    }
    versions::read_any(version, bytes)
}
