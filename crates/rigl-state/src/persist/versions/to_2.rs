//! The upgrade from version 1.

use super::tree::*;
use crate::{
    gl,
    persist::{Loaded, Node, fields},
};

/// Version 2 keeps all of a context's GL state under `state`, and the shared objects under
/// `objects` of the group. It adds the fog's distance mode.
pub fn upgrade(root: &mut Node) -> Loaded {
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
