//! Every version of the save state's format, and the way from each to the next.
//!
//! A state is decoded by its own version's reader, and then passes through the upgrades of all
//! later versions. So the code that loads state knows only the newest format, and a release adds
//! one step here without touching the earlier ones.
//!
//! A change to any field's name or meaning needs a new version, unless the newest one has not been
//! released yet. Each released version has fixtures in `rigl-front/tests/fixtures`.

use super::{Loaded, Node, SnapshotError, expect, fields};
use crate::gl;

struct Version {
    /// Decodes the bytes after the header.
    read: fn(&[u8]) -> Loaded<Node>,
    /// Rewrites a state of the version before.
    upgrade: fn(&mut Node) -> Loaded,
}

/// From version 1 on.
const VERSIONS: [Version; 2] = [
    Version {
        read: read_message_pack,
        upgrade: |_| Ok(()),
    },
    Version {
        read: read_message_pack,
        upgrade: upgrade_to_2,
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

fn read_message_pack(mut body: &[u8]) -> Loaded<Node> {
    // Well above what the format needs, and well below what the stack holds.
    const MAX_DEPTH: usize = 128;
    let root = rmpv::decode::read_value_with_max_depth(&mut body, MAX_DEPTH);
    root.map_err(|error| SnapshotError::Invalid(format!("its encoding: {error}")))
}

/// Version 2 keeps all of a context's GL state under `state`, and the shared objects under
/// `objects` of the group. It adds the fog's distance mode.
fn upgrade_to_2(root: &mut Node) -> Loaded {
    let group = member_mut(root, "group")?;
    let objects = take_record(
        group,
        &["buffers", "images", "programs", "assembly_programs"],
    )?;
    insert(group, "objects", objects)?;

    for context in items_mut(member_mut(root, "contexts")?)? {
        let mut state = take(context, "state")?;
        for name in [
            "error",
            "debug",
            "framebuffers",
            "attribute_stacks",
            "feedback",
        ] {
            insert(&mut state, name, take(context, name)?)?;
        }
        insert(
            &mut state,
            "list_base",
            take(member_mut(context, "lists")?, "base")?,
        )?;

        let mut arrays = take_record(
            &mut state,
            &["arrays", "client_active_texture", "locked_elements"],
        )?;
        insert(
            &mut arrays,
            "array_objects",
            take(context, "array_objects")?,
        )?;
        insert(&mut state, "vertex_arrays", arrays)?;

        let active = Some(take(context, "active_query")?).filter(|name| name.as_u64() != Some(0));
        let queries = fields([
            ("objects", take(context, "queries")?),
            ("active", active.unwrap_or(Node::Nil)),
        ]);
        insert(&mut state, "queries", queries)?;

        for fog in each_copy_of(&mut state, "fog")? {
            insert(fog, "distance", gl::EYE_PLANE_ABSOLUTE_NV.into())?;
        }

        insert(context, "state", state)?;
    }
    Ok(())
}

/// A group of a context's state, and its copies on the attribute stack.
fn each_copy_of<'a>(state: &'a mut Node, group: &str) -> Loaded<Vec<&'a mut Node>> {
    let mut copies = Vec::new();
    for (name, value) in members_mut(state)? {
        if name.as_str() == Some(group) {
            copies.push(value);
        } else if name.as_str() == Some("attribute_stacks") {
            for entry in items_mut(member_mut(value, "server")?)? {
                copies.push(member_mut(member_mut(entry, "groups")?, group)?);
            }
        }
    }
    // An entry of the stack has nil for a group that was not pushed.
    copies.retain(|copy| !copy.is_nil());
    Ok(copies)
}

fn items_mut(list: &mut Node) -> Loaded<&mut Vec<Node>> {
    match list {
        Node::Array(items) => Ok(items),
        _ => expect(None, "a list"),
    }
}

fn members_mut(record: &mut Node) -> Loaded<&mut Vec<(Node, Node)>> {
    match record {
        Node::Map(members) => Ok(members),
        _ => expect(None, "a record"),
    }
}

fn position(members: &[(Node, Node)], name: &str) -> Loaded<usize> {
    let found = members
        .iter()
        .position(|(key, _)| key.as_str() == Some(name));
    found.ok_or_else(|| SnapshotError::Invalid(format!("{name}: missing")))
}

fn member_mut<'a>(record: &'a mut Node, name: &str) -> Loaded<&'a mut Node> {
    let members = members_mut(record)?;
    let position = position(members, name)?;
    Ok(&mut members[position].1)
}

fn take(record: &mut Node, name: &str) -> Loaded<Node> {
    let members = members_mut(record)?;
    let position = position(members, name)?;
    Ok(members.remove(position).1)
}

/// Moves some members into a record of their own.
fn take_record(record: &mut Node, names: &[&str]) -> Loaded<Node> {
    let members = names
        .iter()
        .map(|&name| Ok((name.into(), take(record, name)?)));
    members.collect::<Loaded<_>>().map(Node::Map)
}

fn insert(record: &mut Node, name: &str, value: Node) -> Loaded {
    members_mut(record)?.push((name.into(), value));
    Ok(())
}
