//! The upgrade from version 2. Version 3 adds the state of the period's extensions, and an older
//! save state gets the initial value of each.

mod draws;
mod images;
mod pipelines;
mod rewinding;

use crate::persist::{Loaded, Node};

pub fn upgrade(root: &mut Node) -> Loaded {
    draws::upgrade(root)?;
    images::upgrade(root)?;
    pipelines::upgrade(root)?;
    rewinding::upgrade(root)
}
