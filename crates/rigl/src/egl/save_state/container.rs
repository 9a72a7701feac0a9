//! The bytes of a guest's EGL state: a header, and parts that each begin with their length.
//! The first part is the tables. The last may be longer than it has to be.

use rigl_front::{Checkpoint, SnapshotError};
use rigl_state::persist::{Container, HEADER_BYTES, take_counted};

const EGL_STATE: Container = Container {
    magic: b"RIGL-EGL",
    version: 1,
};

const LENGTH_BYTES: usize = size_of::<u64>();

pub fn size(tables: &[u8], parts: &[Checkpoint]) -> usize {
    let parts: usize = parts.iter().map(|it| LENGTH_BYTES + it.size()).sum();
    HEADER_BYTES + LENGTH_BYTES + tables.len() + parts
}

pub fn write(tables: &[u8], parts: &[Checkpoint], buffer: &mut [u8]) -> Result<(), SnapshotError> {
    let needed = size(tables, parts);
    let too_small = SnapshotError::BufferTooSmall { needed };
    let spare = buffer.len().checked_sub(needed).ok_or(too_small)?;
    let mut rest = &mut buffer[HEADER_BYTES..];
    let mut next_part = |index: usize, size: usize| {
        let size = if index == parts.len() {
            size + spare
        } else {
            size
        };
        let (part, later) = std::mem::take(&mut rest).split_at_mut(LENGTH_BYTES + size);
        let (length, part) = part.split_at_mut(LENGTH_BYTES);
        length.copy_from_slice(&(size as u64).to_le_bytes());
        rest = later;
        part
    };
    let (json, padding) = next_part(0, tables.len()).split_at_mut(tables.len());
    json.copy_from_slice(tables);
    padding.fill(b' ');
    for (index, part) in (1..).zip(parts) {
        part.write_to(next_part(index, part.size()))?;
    }
    EGL_STATE.seal(buffer);
    Ok(())
}

pub fn split(bytes: &[u8]) -> Result<Vec<&[u8]>, SnapshotError> {
    let (_, mut body) = EGL_STATE.open(bytes)?;
    let mut parts = Vec::new();
    while !body.is_empty() {
        parts.push(take_counted(&mut body)?);
    }
    Ok(parts)
}
