//! A full batch lends its vertices to the back end, which saves a deferred draw its copy.

use std::{collections::VecDeque, sync::Arc};

use glam::Vec4;
use rigl_hal::SharedBytes;

/// In vectors. Fewer are quicker to copy, and more would be too much to keep several of.
const WORTH_LENDING: std::ops::Range<usize> = 1 << 10..1 << 16;

#[derive(Debug, Default)]
struct Vectors(Vec<Vec4>);

impl SharedBytes for Vectors {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

/// From the oldest, which comes back first.
#[derive(Default)]
pub(super) struct Loans(VecDeque<Arc<Vectors>>);

impl Loans {
    /// Takes the vectors if there are enough, and leaves storage that has come back.
    #[inline]
    pub fn lend(&mut self, vectors: &mut Vec<Vec4>) -> Option<Arc<dyn SharedBytes>> {
        if !WORTH_LENDING.contains(&vectors.len()) {
            return None;
        }
        let mut loan = self
            .0
            .pop_front_if(|it| Arc::get_mut(it).is_some())
            .unwrap_or_default();
        std::mem::swap(&mut Arc::get_mut(&mut loan)?.0, vectors);
        self.0.push_back(Arc::clone(&loan));
        Some(loan)
    }
}
