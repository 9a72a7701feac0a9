//! The header of a save state: its magic, version, length and checksum.

use super::{Node, SnapshotError};

const MAGIC: &[u8; 8] = b"RIGLSAVE";
/// A change to any field's name or meaning needs a new version, code that reads the earlier ones,
/// and a fixture.
const VERSION: u32 = 1;
const HEADER_BYTES: usize = 24;
/// Well above what the format needs, and well below what the stack holds.
const MAX_DEPTH: usize = 128;

pub(super) fn wrap(root: &Node) -> Result<Vec<u8>, SnapshotError> {
    let mut bytes = vec![0; HEADER_BYTES];
    let written = rmpv::encode::write_value(&mut bytes, root);
    written.map_err(|_| SnapshotError::Device("the host is out of memory"))?;
    let (header, body) = bytes.split_at_mut(HEADER_BYTES);
    let (checksum, length) = (crc32fast::hash(body), body.len() as u64);
    let parts = [
        &MAGIC[..],
        &VERSION.to_le_bytes(),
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

pub(super) fn unwrap(mut bytes: &[u8]) -> Result<Node, SnapshotError> {
    if bytes
        .iter()
        .zip(MAGIC)
        .any(|(byte, expected)| byte != expected)
    {
        return Err(SnapshotError::NotASnapshot);
    }
    take::<8>(&mut bytes)?;
    let version = u32::from_le_bytes(take(&mut bytes)?);
    if version > VERSION {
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
    let root = rmpv::decode::read_value_with_max_depth(&mut bytes, MAX_DEPTH);
    root.map_err(|error| SnapshotError::Invalid(format!("its encoding: {error}")))
}
