//! Dirty bits that cannot be forgotten.
//!
//! The renderer derives again only what depends on changed state. If each command had to set a
//! flag, one would sooner or later forget, so the wrappers here do it.

use std::{
    ops::{Deref, DerefMut},
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
};
/// A value that notes every mutable borrow. A new one counts as changed.
#[derive(Debug)]
pub struct Tracked<T> {
    value: T,
    changed: bool,
}

impl<T> Tracked<T> {
    pub fn new(value: T) -> Self {
        Self {
            value,
            changed: true,
        }
    }

    #[inline]
    pub fn has_changed(&self) -> bool {
        self.changed
    }

    /// Marks a change in something that the value only refers to.
    #[inline]
    pub fn touch(&mut self) {
        self.changed = true;
    }

    /// Whether the value may have changed since the last call.
    #[inline]
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }
}

impl<T: Default> Default for Tracked<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

/// A copy is new, so assigning a saved one back marks the change.
impl<T: Clone> Clone for Tracked<T> {
    fn clone(&self) -> Self {
        Self::new(self.value.clone())
    }
}

impl<T> Deref for Tracked<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Tracked<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.changed = true;
        &mut self.value
    }
}

/// Counts the changes to a share group's textures, renderbuffers and framebuffers.
///
/// Such an object may be changed by one context while another has it bound, so a flag in the
/// context would not do. Each object holds its group's counter, and each context compares the count
/// with the one that it saw at its last draw. Changes to texels alone do not count.
#[derive(Clone, Debug, Default)]
pub struct Generation(Arc<AtomicU32>);

impl Generation {
    pub fn advance(&self) {
        self.0.fetch_add(1, Ordering::Release);
    }

    #[inline]
    pub fn get(&self) -> u32 {
        self.0.load(Ordering::Acquire)
    }
}
