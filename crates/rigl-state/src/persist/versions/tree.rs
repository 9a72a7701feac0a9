//! Edits of a decoded state, from which the upgrades are made.

use crate::persist::{Loaded, Node, SnapshotError, expect};

/// A group of a context's state, and its copies on the attribute stack.
pub fn each_copy_of<'a>(state: &'a mut Node, group: &str) -> Loaded<Vec<&'a mut Node>> {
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

pub fn items_mut(list: &mut Node) -> Loaded<&mut Vec<Node>> {
    match list {
        Node::Array(items) => Ok(items),
        _ => expect(None, "a list"),
    }
}

pub fn members_mut(record: &mut Node) -> Loaded<&mut Vec<(Node, Node)>> {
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

pub fn member_mut<'a>(record: &'a mut Node, name: &str) -> Loaded<&'a mut Node> {
    let members = members_mut(record)?;
    let position = position(members, name)?;
    Ok(&mut members[position].1)
}

pub fn take(record: &mut Node, name: &str) -> Loaded<Node> {
    let members = members_mut(record)?;
    let position = position(members, name)?;
    Ok(members.remove(position).1)
}

/// Moves some members into a record of their own.
pub fn take_record(record: &mut Node, names: &[&str]) -> Loaded<Node> {
    let members = names
        .iter()
        .map(|&name| Ok((name.into(), take(record, name)?)));
    members.collect::<Loaded<_>>().map(Node::Map)
}

pub fn insert(record: &mut Node, name: &str, value: Node) -> Loaded {
    members_mut(record)?.push((name.into(), value));
    Ok(())
}

/// Visits each record that has all of these members, wherever it is.
pub fn for_each_record(
    node: &mut Node,
    names: &[&str],
    visit: &mut impl FnMut(&mut Node) -> Loaded,
) -> Loaded {
    let is_match = match node {
        Node::Array(items) => {
            return items
                .iter_mut()
                .try_for_each(|item| for_each_record(item, names, visit));
        }
        Node::Map(members) => {
            for (_, value) in members.iter_mut() {
                for_each_record(value, names, visit)?;
            }
            let has = |name| members.iter().any(|(key, _)| key.as_str() == Some(name));
            names.iter().copied().all(has)
        }
        _ => false,
    };
    if is_match { visit(node) } else { Ok(()) }
}
