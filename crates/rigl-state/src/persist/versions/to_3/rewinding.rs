//! In version 3 a scale is in hundredths, a texture may have one, and a display list is an object.

use super::super::tree::*;
use crate::persist::{Loaded, Node, expect};

pub fn upgrade(root: &mut Node) -> Loaded {
    for_each_record(root, &["scale", "planes"], &mut |texels| {
        let scale = member_mut(texels, "scale")?;
        *scale = expect(scale.as_u64(), "a scale")?
            .saturating_mul(100)
            .into();
        Ok(())
    })?;
    for_each_record(root, &["shape", "planes", "blocks"], &mut |level| {
        insert(level, "scaled", Node::Nil)
    })?;
    let mut objects = take(root, "objects")?;
    for pair in items_mut(member_mut(member_mut(root, "group")?, "lists")?)? {
        if let Some(list) = items_mut(pair)?.get_mut(1).filter(|it| !it.is_nil()) {
            let objects = items_mut(&mut objects)?;
            objects.push(std::mem::replace(list, objects.len().into()));
        }
    }
    insert(root, "objects", objects)
}
