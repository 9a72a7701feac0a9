//! Shares a full batch's vertices with the back end, which saves a deferred draw its copy.

use std::{collections::VecDeque, ops::Range, sync::Arc};

use glam::Vec4;
use rigl_hal::SharedBytes;

/// In vectors. Fewer are quicker to copy, and more would be too much to keep several of.
const WORTH_SHARING: Range<usize> = 1 << 10..1 << 16;

#[derive(Debug, Default)]
struct Vectors(Vec<Vec4>);

impl SharedBytes for Vectors {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

/// The vectors that have been shared, from the oldest, which the back end lets go of first.
#[derive(Default)]
pub struct VertexPool(VecDeque<Arc<Vectors>>);

impl VertexPool {
    /// Takes the vectors if there are enough, and leaves the storage of an earlier batch in their
    /// place.
    #[inline]
    pub fn share(&mut self, vectors: &mut Vec<Vec4>) -> Option<Arc<dyn SharedBytes>> {
        if !WORTH_SHARING.contains(&vectors.len()) {
            return None;
        }
        let mut shared = self
            .0
            .pop_front_if(|it| Arc::get_mut(it).is_some())
            .unwrap_or_default();
        std::mem::swap(&mut Arc::get_mut(&mut shared)?.0, vectors);
        self.0.push_back(Arc::clone(&shared));
        Some(shared)
    }
}
