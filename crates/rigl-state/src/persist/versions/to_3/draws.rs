//! What version 3 adds to vertex arrays, rasterisation, buffers and queries.

use crate::persist::{Loaded, Node};

pub fn upgrade(_root: &mut Node) -> Loaded {
    Ok(())
}
