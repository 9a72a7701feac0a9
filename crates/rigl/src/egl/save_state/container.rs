//! The bytes of a guest's EGL state: a header, and parts that each begin with their length.

use rigl_front::SnapshotError;

const MAGIC: &[u8; 8] = b"RIGL-EGL";
const VERSION: u32 = 1;

pub fn join(parts: &[Vec<u8>]) -> Vec<u8> {
    let mut body = Vec::with_capacity(parts.iter().map(|part| 8 + part.len()).sum());
    for part in parts {
        body.extend((part.len() as u64).to_le_bytes());
        body.extend(part);
    }
    let (checksum, length) = (crc32fast::hash(&body), body.len() as u64);
    [
        &MAGIC[..],
        &VERSION.to_le_bytes(),
        &checksum.to_le_bytes(),
        &length.to_le_bytes(),
        &body,
    ]
    .concat()
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], SnapshotError> {
    let (first, rest) = bytes.split_first_chunk().ok_or(SnapshotError::Truncated)?;
    *bytes = rest;
    Ok(*first)
}

fn take_counted<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8], SnapshotError> {
    let length = usize::try_from(u64::from_le_bytes(take(bytes)?)).unwrap_or(usize::MAX);
    bytes.split_off(..length).ok_or(SnapshotError::Truncated)
}

pub fn split(mut bytes: &[u8]) -> Result<Vec<&[u8]>, SnapshotError> {
    if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(SnapshotError::NotASnapshot);
    }
    take::<8>(&mut bytes)?;
    let version = u32::from_le_bytes(take(&mut bytes)?);
    if version > VERSION {
        return Err(SnapshotError::Newer { version });
    }
    let checksum = u32::from_le_bytes(take(&mut bytes)?);
    let mut body = take_counted(&mut bytes)?;
    if version == 0 || !bytes.is_empty() || crc32fast::hash(body) != checksum {
        return Err(SnapshotError::Altered);
    }
    std::iter::from_fn(|| (!body.is_empty()).then(|| take_counted(&mut body))).try_fold(
        Vec::new(),
        |mut parts, part| {
            parts.push(part?);
            Ok(parts)
        },
    )
}
