//! The queue, which rigl may share with a host.

use std::{marker::PhantomData, ops::Deref, sync::Arc};

use ash::vk;
use parking_lot::{RawMutex, lock_api::RawMutex as _};

/// The external synchronisation that Vulkan wants for a queue. rigl holds it only for one call
/// of Vulkan's, on whichever thread made the GL call.
///
/// # Safety
/// Between `lock` and `unlock`, no other thread uses the queue or returns from `lock`.
pub unsafe trait QueueLock: Send + Sync {
    fn lock(&self);

    /// # Safety
    /// This thread holds the lock.
    unsafe fn unlock(&self);
}

struct OwnLock(RawMutex);

// SAFETY: it is a mutex.
unsafe impl QueueLock for OwnLock {
    fn lock(&self) {
        self.0.lock();
    }

    unsafe fn unlock(&self) {
        // SAFETY: the caller holds the lock.
        unsafe { self.0.unlock() }
    }
}

/// A family of queues that can draw.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    pub index: u32,
    pub computes: bool,
}

pub(crate) struct Queue {
    raw: vk::Queue,
    pub family: u32,
    /// It also runs compute shaders.
    pub computes: bool,
    lock: Arc<dyn QueueLock>,
}

impl Queue {
    pub fn new(raw: vk::Queue, family: Family, lock: Option<Arc<dyn QueueLock>>) -> Self {
        Self {
            raw,
            family: family.index,
            computes: family.computes,
            lock: lock.unwrap_or_else(|| Arc::new(OwnLock(RawMutex::INIT))),
        }
    }

    pub fn lock(&self) -> QueueGuard<'_> {
        self.lock.lock();
        QueueGuard {
            queue: self,
            on_one_thread: PhantomData,
        }
    }
}

/// The queue, for this thread alone. A GL call that this thread makes meanwhile may never return.
pub struct QueueGuard<'a> {
    queue: &'a Queue,
    on_one_thread: PhantomData<*const ()>,
}

impl Deref for QueueGuard<'_> {
    type Target = vk::Queue;

    fn deref(&self) -> &vk::Queue {
        &self.queue.raw
    }
}

impl Drop for QueueGuard<'_> {
    fn drop(&mut self) {
        // SAFETY: the guard was made with the lock held, and cannot have left its thread.
        unsafe { self.queue.lock.unlock() }
    }
}
