//! What version 3 adds to textures, samplers, framebuffers and the imaging subset.

use crate::persist::{Loaded, Node};

pub fn upgrade(_root: &mut Node) -> Loaded {
    Ok(())
}
