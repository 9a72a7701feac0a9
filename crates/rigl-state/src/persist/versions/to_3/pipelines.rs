//! What version 3 adds to the vendors' vertex and fragment pipelines.

use crate::persist::{Loaded, Node};

pub fn upgrade(_root: &mut Node) -> Loaded {
    Ok(())
}
