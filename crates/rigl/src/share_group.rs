//! The objects that contexts share, and save states.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_front::{History, Pictures, SnapshotError};

use crate::{
    Checkpoint, Context, Device,
    checkpoint::{Kind, OTHER_KIND},
};

/// The textures, buffers, lists and programs that some contexts have in common.
/// Clones are the same group.
#[derive(Clone)]
pub struct ShareGroup {
    pub(crate) device: Device,
    shared: Arc<Mutex<Shared>>,
    /// Locked before `shared`.
    history: Arc<Mutex<History>>,
}

struct Shared {
    /// Restoring replaces it.
    objects: Arc<rigl_front::ShareGroup>,
    contexts: usize,
}

/// Counts a context among those of its group.
pub(crate) struct Membership(pub ShareGroup);

impl Drop for Membership {
    fn drop(&mut self) {
        self.0.shared.lock().contexts -= 1;
    }
}

impl ShareGroup {
    /// An empty group.
    pub fn new(device: &Device) -> Self {
        let shared = Shared {
            objects: Arc::new(rigl_front::ShareGroup::saveable()),
            contexts: 0,
        };
        Self {
            device: device.clone(),
            shared: Arc::new(Mutex::new(shared)),
            history: Arc::default(),
        }
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    pub(crate) fn join(self) -> (Arc<rigl_front::ShareGroup>, Membership) {
        let objects = {
            let mut shared = self.shared.lock();
            shared.contexts += 1;
            Arc::clone(&shared.objects)
        };
        (objects, Membership(self))
    }

    /// Saves the group's objects, the state of its contexts, and what their surfaces hold.
    ///
    /// `contexts` are all that the group has. They may be in the middle of a frame, of a list or
    /// of a Begin and End, and go on as if nothing had happened. This waits for the device.
    pub fn save_state(&self, contexts: &mut [&mut Context]) -> Result<Vec<u8>, SnapshotError> {
        self.with_members(contexts, rigl_front::save_state)
    }

    /// Replaces all that [`save_state`](Self::save_state) saves, which may have been in another
    /// process, on another device, at another scale, or by an earlier release.
    ///
    /// `contexts` are all that the group has, in the order in which they were saved. Each has the
    /// saved one's API and kind of [`Memory`](crate::Memory), and a surface if that had one.
    /// After an error they are as they were. The bytes need not be trusted.
    pub fn restore_state(
        &self,
        contexts: &mut [&mut Context],
        bytes: &[u8],
    ) -> Result<(), SnapshotError> {
        self.with_members(contexts, |all| rigl_front::restore_state(all, bytes))
    }

    /// As [`save_state`](Self::save_state), but in memory, and at the cost of what has changed.
    pub fn checkpoint(
        &self,
        contexts: &mut [&mut Context],
        pictures: Pictures,
    ) -> Result<Checkpoint, SnapshotError> {
        let history = &mut self.history.lock();
        let saved = self.with_members(contexts, |all| {
            rigl_front::checkpoint(all, history, pictures)
        });
        saved.map(|it| Checkpoint(Kind::Group(it)))
    }

    /// As [`restore_state`](Self::restore_state). Textures, buffers and lists that are the same in
    /// the checkpoint stay on the device.
    pub fn rewind(
        &self,
        contexts: &mut [&mut Context],
        to: &Checkpoint,
    ) -> Result<(), SnapshotError> {
        let Kind::Group(to) = &to.0 else {
            return Err(OTHER_KIND);
        };
        let history = &mut self.history.lock();
        self.with_members(contexts, |all| rigl_front::rewind(all, history, to))
    }

    /// `body` may give the contexts new objects.
    pub(crate) fn with_members<T>(
        &self,
        contexts: &mut [&mut Context],
        body: impl FnOnce(&mut [&mut rigl_front::Context]) -> Result<T, SnapshotError>,
    ) -> Result<T, SnapshotError> {
        let mut shared = self.shared.lock();
        let is_member = |it: &&mut Context| it.share_group().is(self);
        if contexts.len() != shared.contexts || !contexts.iter().all(is_member) {
            return Err(SnapshotError::Mismatch(
                "the contexts are not all those of the share group",
            ));
        }
        let mut members = Vec::from_iter(contexts.iter_mut().map(|context| &mut context.front));
        let result = body(&mut members)?;
        if let Some(first) = members.first() {
            shared.objects = Arc::clone(first.share_group());
        }
        Ok(result)
    }
}
