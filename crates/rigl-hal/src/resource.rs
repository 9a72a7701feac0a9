//! Names for things that live on the device, and their ownership.

use std::{fmt, sync::Arc};

use crate::Gpu;

macro_rules! resource_ids {
    ($($variant:ident($id:ident)),*) => {
        slotmap::new_key_type! { $(pub struct $id;)* }

        /// Any resource. A command that names a destroyed one fails; it is never unsound.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ResourceId { $($variant($id)),* }

        $(impl From<$id> for ResourceId {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        })*
    };
}

resource_ids!(
    Buffer(BufferId),
    Image(ImageId),
    Shader(ShaderId),
    Query(QueryId)
);

/// Destroys a resource when dropped.
pub struct Owned<Id: Copy + Into<ResourceId>> {
    gpu: Arc<dyn Gpu>,
    id: Id,
}

impl<Id: Copy + Into<ResourceId>> Owned<Id> {
    pub fn new(gpu: &Arc<dyn Gpu>, id: Id) -> Self {
        Self {
            gpu: Arc::clone(gpu),
            id,
        }
    }

    pub fn id(&self) -> Id {
        self.id
    }
}

impl<Id: Copy + Into<ResourceId>> Drop for Owned<Id> {
    fn drop(&mut self) {
        self.gpu.destroy(self.id.into());
    }
}

impl<Id: Copy + Into<ResourceId>> fmt::Debug for Owned<Id> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.into().fmt(formatter)
    }
}
