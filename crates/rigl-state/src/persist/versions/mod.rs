//! Every version of the save state's format, and the way from each to the next.
//!
//! A state is decoded by its own version's reader, and then passes through the upgrades of all
//! later versions. So the code that loads state knows only the newest format, and a release adds
//! one step here without touching the earlier ones.
//!
//! A change to any field's name or meaning needs a new version, unless the newest one has not been
//! released yet. Each released version has fixtures in `rigl-front/tests/fixtures`.

mod to_2;
mod to_3;
mod tree;

use super::{Loaded, Node, SnapshotError};

struct Version {
    /// Decodes the bytes after the header.
    read: fn(&[u8]) -> Loaded<Node>,
    /// Rewrites a state of the version before.
    upgrade: fn(&mut Node) -> Loaded,
}

/// From version 1 on.
const VERSIONS: [Version; 3] = [
    Version {
        read: read_message_pack,
        upgrade: |_| Ok(()),
    },
    Version {
        read: read_message_pack,
        upgrade: to_2::upgrade,
    },
    Version {
        read: read_message_pack,
        upgrade: to_3::upgrade,
    },
];

pub const CURRENT_VERSION: u32 = VERSIONS.len() as u32;

/// The version is from 1 to [`CURRENT_VERSION`].
pub(super) fn read_any(version: u32, body: &[u8]) -> Loaded<Node> {
    let own = &VERSIONS[version as usize - 1];
    let later = &VERSIONS[version as usize..];
    let mut root = (own.read)(body)?;
    for version in later {
        (version.upgrade)(&mut root)?;
    }
    Ok(root)
}

pub(super) fn read_message_pack(mut body: &[u8]) -> Loaded<Node> {
    // Well above what the format needs, and well below what the stack holds.
    const MAX_DEPTH: usize = 128;
    let root = rmpv::decode::read_value_with_max_depth(&mut body, MAX_DEPTH);
    root.map_err(|error| SnapshotError::Invalid(format!("its encoding: {error}")))
}
