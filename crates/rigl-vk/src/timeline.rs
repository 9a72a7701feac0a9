//! The semaphore that counts finished submissions.

use std::sync::Arc;

use ash::vk;
use rigl_hal::GpuResult;

use crate::{error::OrGpuError, handle::Handle, logical::Logical};

pub(crate) struct Timeline(Handle<vk::Semaphore>);

impl Timeline {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let mut kind =
            vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: timeline semaphores are enabled.
        Handle::new(device, unsafe { device.raw.create_semaphore(&info, None) }).map(Self)
    }

    pub fn raw(&self) -> vk::Semaphore {
        self.0.raw()
    }

    /// The serial of the last submission that has finished.
    pub fn finished(&self) -> GpuResult<u64> {
        // SAFETY: the semaphore is a timeline.
        unsafe { self.0.device().raw.get_semaphore_counter_value(self.raw()) }.or_gpu_error()
    }

    /// Waits for a submission that has been started.
    pub fn wait_for(&self, serial: u64) -> GpuResult {
        let (semaphores, values) = ([self.raw()], [serial]);
        let info = vk::SemaphoreWaitInfo::default()
            .semaphores(&semaphores)
            .values(&values);
        // SAFETY: the semaphore is a timeline.
        unsafe { self.0.device().raw.wait_semaphores(&info, u64::MAX) }.or_gpu_error()
    }
}
