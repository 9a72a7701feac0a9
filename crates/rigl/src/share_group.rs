//! The objects that contexts share, and save states.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_front::SnapshotError;

use crate::{Context, Device};

/// The textures, buffers, lists and programs that some contexts have in common.
/// Clones are the same group.
#[derive(Clone)]
pub struct ShareGroup {
    pub(crate) device: Device,
    shared: Arc<Mutex<Shared>>,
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
        rigl_front::save_state(&mut self.members(&self.shared.lock(), contexts)?)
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
        let mut shared = self.shared.lock();
        let mut members = self.members(&shared, contexts)?;
        rigl_front::restore_state(&mut members, bytes)?;
        shared.objects = Arc::clone(members[0].share_group());
        Ok(())
    }

    fn members<'a>(
        &self,
        shared: &Shared,
        contexts: &'a mut [&mut Context],
    ) -> Result<Vec<&'a mut rigl_front::Context>, SnapshotError> {
        let is_member = |it: &&mut Context| it.share_group().is(self);
        if contexts.len() != shared.contexts || !contexts.iter().all(is_member) {
            return Err(SnapshotError::Mismatch(
                "the contexts are not all those of the share group",
            ));
        }
        Ok(contexts
            .iter_mut()
            .map(|context| &mut context.front)
            .collect())
    }
}
