//! What version 3 adds to vertex arrays, rasterisation, buffers and queries.

use super::super::tree::*;
use crate::{
    gl,
    persist::{Loaded, Node, expect, fields},
};

pub fn upgrade(root: &mut Node) -> Loaded {
    for_each_record(root, &["bytes", "usage", "mapped_at"], &mut upgrade_store)?;
    for_each_record(root, &["format", "buffer"], &mut |array| {
        insert(array, "divisor", 0.into())
    })?;
    for_each_record(root, &["arrays", "indices"], &mut |array_object| {
        insert(array_object, "label", Node::Binary(Vec::new()))?;
        insert(array_object, "takes_client_arrays", true.into())
    })?;
    for_each_record(root, &["label", "samples"], &mut |query| {
        insert(query, "target", gl::SAMPLES_PASSED.into())
    })?;

    let objects = member_mut(member_mut(root, "group")?, "objects")?;
    insert(objects, "syncs", no_objects())?;
    for context in items_mut(member_mut(root, "contexts")?)? {
        upgrade_state(member_mut(context, "state")?)?;
    }
    Ok(())
}

fn no_objects() -> Node {
    fields([("objects", Node::Array(Vec::new()))])
}

fn no_restart() -> Node {
    fields([("is_enabled", false.into()), ("index", 0.into())])
}

/// A mapping was always of the whole buffer.
fn upgrade_store(store: &mut Node) -> Loaded {
    let length = expect(member_mut(store, "bytes")?.as_slice(), "bytes")?.len();
    let flags = match member_mut(store, "access")?.as_u64().map(|it| it as u32) {
        Some(gl::READ_ONLY) => gl::MAP_READ_BIT,
        Some(gl::WRITE_ONLY) => gl::MAP_WRITE_BIT,
        _ => gl::MAP_READ_BIT | gl::MAP_WRITE_BIT,
    };
    let mapping = match take(store, "mapped_at")? {
        Node::Nil => Node::Nil,
        address => fields([
            ("offset", 0.into()),
            ("length", length.into()),
            ("flags", flags.into()),
            ("guest_copy", address),
        ]),
    };
    insert(store, "mapping", mapping)?;
    let parameters = [("is_serialized", true), ("flushes_at_unmap", true)];
    let parameters = fields(parameters.map(|(name, on)| (name, on.into())));
    insert(store, "map_parameters", parameters)
}

fn upgrade_state(state: &mut Node) -> Loaded {
    insert(state, "fences", no_objects())?;
    insert(member_mut(state, "vertex_arrays")?, "restart", no_restart())?;

    let queries = member_mut(state, "queries")?;
    insert(queries, "active_timer", Node::Nil)?;
    insert(queries, "condition", Node::Nil)?;
    let test = fields([("query", Node::Nil), ("has_passed", false.into())]);
    insert(queries, "occlusion_test", test)?;

    for lighting in each_copy_of(state, "lighting")? {
        let last = gl::LAST_VERTEX_CONVENTION;
        insert(lighting, "provoking_vertex", last.into())?;
    }
    for depth in each_copy_of(state, "depth")? {
        let bounds = [0.0_f32, 1.0].map(f32::to_le_bytes).concat();
        insert(depth, "bounds", Node::Binary(bounds))?;
    }
    for color_buffer in each_copy_of(state, "color_buffer")? {
        let mask = take(color_buffer, "write_mask")?.as_u64();
        let mask = expect(mask.and_then(|it| it.try_into().ok()), "a mask")?;
        insert(color_buffer, "write_masks", Node::Binary(vec![mask; 4]))?;
        insert(color_buffer, "blend_exceptions", 0.into())?;
    }

    let stacks = member_mut(state, "attribute_stacks")?;
    for entry in items_mut(member_mut(stacks, "server")?)? {
        insert(entry, "blend_exceptions", 0.into())?;
    }
    for entry in items_mut(member_mut(stacks, "client")?)? {
        insert(entry, "array_object", 0.into())?;
        let groups = member_mut(entry, "groups")?;
        let has_arrays = !member_mut(groups, "arrays")?.is_nil();
        let restart = if has_arrays { no_restart() } else { Node::Nil };
        insert(groups, "restart", restart)?;
    }
    Ok(())
}
