//! Dirty bits that cannot be forgotten.

use std::ops::{Deref, DerefMut};

/// A value that notes every mutable borrow. A new one counts as changed.
#[derive(Debug)]
pub(crate) struct Tracked<T> {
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
