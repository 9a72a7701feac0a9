//! Fences: the shared sync objects of ARB_sync and APPLE_sync, and a context's own fences of
//! NV_fence and APPLE_fence.
//!
//! Saving a state waits for the device, so every restored fence has been passed.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_hal::Fence;

use crate::{
    error::{GlError, GlResult, require},
    gl,
    memory::Address,
    names::{Label, Names},
    persist_as, record,
};

#[derive(Debug)]
pub struct SyncObject {
    pub label: Label,
    pub fence: Fence,
}

/// A `GLsync` is a name here and no pointer, so any value can be checked.
#[derive(Debug, Default)]
pub struct SyncObjects {
    objects: Mutex<Names<Arc<SyncObject>>>,
}

const NO_SUCH_SYNC: GlError = GlError::value("no such sync object");

fn name_of(handle: Address) -> GlResult<u32> {
    handle.0.try_into().map_err(|_| NO_SUCH_SYNC)
}

impl SyncObjects {
    pub fn is_empty(&self) -> bool {
        self.objects.lock().is_empty()
    }

    /// `glFenceSync`.
    pub fn create(
        &self,
        condition: u32,
        flags: u32,
        new_fence: impl FnOnce() -> GlResult<Fence>,
    ) -> GlResult<Address> {
        require(
            condition == gl::SYNC_GPU_COMMANDS_COMPLETE,
            GlError::enumerant("no such condition"),
        )?;
        require(flags == 0, GlError::value("there are no flags"))?;
        let object = SyncObject {
            label: Label::default(),
            fence: new_fence()?,
        };
        let mut objects = self.objects.lock();
        let name = objects.generate_range(1)?;
        objects.insert(name, Arc::new(object));
        Ok(Address(name.into()))
    }

    pub fn get(&self, handle: Address) -> GlResult<Arc<SyncObject>> {
        let object = self.objects.lock().get(name_of(handle)?).cloned();
        object.ok_or(NO_SUCH_SYNC)
    }

    pub fn delete(&self, handle: Address) -> GlResult {
        let is_null = handle == Address::NULL;
        let existed = self.objects.lock().remove(name_of(handle)?).is_some();
        require(is_null || existed, NO_SUCH_SYNC)
    }
}

#[derive(Debug)]
pub struct NamedFence {
    pub fence: Fence,
}

#[derive(Debug, Default)]
pub struct Fences {
    pub objects: Names<NamedFence>,
}

impl Fences {
    pub fn set(&mut self, name: u32, new_fence: impl FnOnce() -> GlResult<Fence>) -> GlResult {
        require(name != 0, GlError::operation("0 names no fence"))?;
        let fence = new_fence()?;
        self.objects.insert(name, NamedFence { fence });
        Ok(())
    }

    pub fn get(&self, name: u32) -> GlResult<Fence> {
        let named = self.objects.get(name).map(|it| it.fence);
        named.ok_or(GlError::operation("no such fence has been set"))
    }

    /// In APPLE_fence, a name that has only been generated counts as passed.
    pub fn get_generated(&self, name: u32) -> GlResult<Fence> {
        match self.objects.is_reserved(name) {
            true => Ok(self.get(name).unwrap_or_default()),
            false => self.get(name),
        }
    }

    pub fn delete(&mut self, names: &[u32]) {
        for &name in names {
            self.objects.remove(name);
        }
    }
}

record! {
    SyncObjects { objects };
    SyncObject { label } except { fence: Fence::default() };
    Fences { objects };
}

persist_as! {
    NamedFence as u32:
        |_it| gl::ALL_COMPLETED_NV,
        |condition| (condition == gl::ALL_COMPLETED_NV).then(|| Self { fence: Fence::default() });
}
