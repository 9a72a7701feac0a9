//! Save states in memory.

use std::sync::Arc;

use rigl_front::SnapshotError;

use crate::egl::{SavedTables, container};

/// A save state in memory. It shares all that had not changed with the other checkpoints of its
/// [group](crate::ShareGroup::checkpoint) or [EGL](crate::Egl::checkpoint) that were alive when it
/// was made. So one in each frame costs in proportion to that frame's changes.
///
/// It holds nothing on the device. Clones are cheap.
///
/// ```
/// # use rigl::{Context, ContextOptions, Device, DeviceOptions, Pictures, gl};
/// # let device = Device::new(&DeviceOptions::default())?;
/// # let mut context = Context::new(&device, ContextOptions::default())?;
/// let earlier = context.checkpoint(Pictures::Kept)?;
/// context.enable(gl::FOG);
/// context.rewind(&earlier)?;
/// assert_eq!(context.is_enabled(gl::FOG), 0);
///
/// let mut buffer = vec![0; earlier.size()];
/// earlier.write_to(&mut buffer)?;
/// context.restore_state(&buffer)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Checkpoint(pub(crate) Kind);

#[derive(Clone)]
pub(crate) enum Kind {
    Group(rigl_front::Checkpoint),
    Egl(Arc<SavedTables>, Arc<[rigl_front::Checkpoint]>),
}

pub(crate) const OTHER_KIND: SnapshotError =
    SnapshotError::Mismatch("a share group and an EGL cannot use each other's checkpoints");

impl Checkpoint {
    /// How many bytes [`write_to`](Self::write_to) needs.
    pub fn size(&self) -> usize {
        match &self.0 {
            Kind::Group(group) => group.size(),
            Kind::Egl(tables, parts) => container::size(&tables.json, parts),
        }
    }

    /// Writes it as `save_state` would. A larger buffer is filled up, and all of that buffer is then
    /// the save state, as libretro expects.
    pub fn write_to(&self, buffer: &mut [u8]) -> Result<(), SnapshotError> {
        match &self.0 {
            Kind::Group(group) => group.write_to(buffer),
            Kind::Egl(tables, parts) => container::write(&tables.json, parts, buffer),
        }
    }
}
