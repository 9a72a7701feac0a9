//! The semaphore that counts finished submissions.

use std::{sync::Arc, time::Duration};

use ash::vk;
use rigl_hal::GpuResult;

use crate::{Device, error::OrGpuError, handle::Handle, logical::Logical};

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
        self.wait_at_most(serial, Duration::MAX).map(drop)
    }

    /// Returns whether the submission finished in time.
    fn wait_at_most(&self, serial: u64, timeout: Duration) -> GpuResult<bool> {
        let nanoseconds = timeout.as_nanos().try_into().unwrap_or(u64::MAX);
        let (semaphores, values) = ([self.raw()], [serial]);
        let info = vk::SemaphoreWaitInfo::default()
            .semaphores(&semaphores)
            .values(&values);
        // SAFETY: the semaphore is a timeline.
        match unsafe { self.0.device().raw.wait_semaphores(&info, nanoseconds) } {
            Err(vk::Result::TIMEOUT) => Ok(false),
            outcome => outcome.or_gpu_error().map(|()| true),
        }
    }
}

impl Device {
    /// Starts all commands so far, and returns a number for [`Self::wait_for_fence`].
    pub fn insert_fence(&self) -> GpuResult<u64> {
        let mut stream = self.stream()?;
        stream.flush()?;
        Ok(stream.open.serial - 1)
    }

    /// Returns whether the commands before the fence finished in time. Other threads go on
    /// drawing meanwhile.
    pub fn wait_for_fence(&self, fence: u64, timeout: Duration) -> GpuResult<bool> {
        let timeline = Arc::clone(&self.stream()?.timeline);
        timeline
            .wait_at_most(fence, timeout)
            .map_err(|error| self.note(error))
    }
}
