//! The count of finished submissions: a timeline semaphore, or else a fence for each submission.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use ash::vk;
use parking_lot::Mutex;
use rigl_hal::GpuResult;

use crate::{Device, Features, error::OrGpuError, handle::Handle, logical::Logical};

pub(crate) enum Timeline {
    Semaphore(Handle<vk::Semaphore>),
    Fences(Arc<Logical>, Mutex<Fences>),
}

/// A thread that waits for a fence holds a reference to it, and so keeps it from being reset.
type Fence = Arc<Handle<vk::Fence>>;

#[derive(Default)]
pub(crate) struct Fences {
    finished: u64,
    /// With the serials of their submissions, in order.
    pending: VecDeque<(u64, Fence)>,
    spare: Vec<Fence>,
}

impl Timeline {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        if !device.has(Features::TIMELINE_SEMAPHORES) {
            return Ok(Self::Fences(Arc::clone(device), Mutex::default()));
        }
        let mut kind =
            vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: timeline semaphores are enabled.
        let semaphore = unsafe { device.raw.create_semaphore(&info, None) };
        Handle::new(device, semaphore).map(Self::Semaphore)
    }

    pub fn semaphore(&self) -> Option<vk::Semaphore> {
        match self {
            Self::Semaphore(semaphore) => Some(semaphore.raw()),
            Self::Fences(..) => None,
        }
    }

    /// Calls `submit` with the fence that the submission of this serial has to signal, or with null.
    pub fn track(&self, serial: u64, submit: impl FnOnce(vk::Fence) -> GpuResult) -> GpuResult {
        let Self::Fences(device, fences) = self else {
            return submit(vk::Fence::null());
        };
        let spare = fences.lock().spare.pop();
        // SAFETY: a spare fence has been signalled, and no other thread can reach it.
        let fence = unsafe {
            match spare.filter(|fence| Arc::strong_count(fence) == 1) {
                Some(fence) => {
                    (device.raw.reset_fences(&[fence.raw()]).or_gpu_error()).map(|()| fence)
                }
                None => Handle::new(device, device.raw.create_fence(&Default::default(), None))
                    .map(Arc::new),
            }
        }?;
        submit(fence.raw())?;
        fences.lock().pending.push_back((serial, fence));
        Ok(())
    }

    /// The serial of the last submission that has finished.
    pub fn finished(&self) -> GpuResult<u64> {
        match self {
            Self::Semaphore(semaphore) => {
                let device = &semaphore.device().raw;
                // SAFETY: the semaphore is a timeline.
                unsafe { device.get_semaphore_counter_value(semaphore.raw()) }.or_gpu_error()
            }
            Self::Fences(device, fences) => {
                let mut fences = fences.lock();
                while let Some((serial, fence)) = fences.pending.front()
                    // SAFETY: the fence is of this device.
                    && unsafe { device.raw.get_fence_status(fence.raw()) }.or_gpu_error()?
                {
                    fences.finished = *serial;
                    let signalled = fences.pending.pop_front();
                    fences.spare.extend(signalled.map(|(_, fence)| fence));
                }
                Ok(fences.finished)
            }
        }
    }

    /// Waits for a submission that has been started.
    pub fn wait_for(&self, serial: u64) -> GpuResult {
        self.wait_at_most(serial, Duration::MAX).map(drop)
    }

    /// Returns whether the submission finished in time.
    fn wait_at_most(&self, serial: u64, timeout: Duration) -> GpuResult<bool> {
        let nanoseconds = timeout.as_nanos().try_into().unwrap_or(u64::MAX);
        let outcome = match self {
            Self::Semaphore(semaphore) => {
                let (semaphores, values) = ([semaphore.raw()], [serial]);
                let info = vk::SemaphoreWaitInfo::default()
                    .semaphores(&semaphores)
                    .values(&values);
                // SAFETY: the semaphore is a timeline.
                unsafe { semaphore.device().raw.wait_semaphores(&info, nanoseconds) }
            }
            Self::Fences(device, fences) => {
                // A fence is signalled only after all earlier submissions have finished.
                let awaited = fences
                    .lock()
                    .pending
                    .iter()
                    .rfind(|it| it.0 <= serial)
                    .cloned();
                let Some((_, fence)) = awaited else {
                    return Ok(true);
                };
                // SAFETY: the reference keeps the fence as it is.
                unsafe {
                    device
                        .raw
                        .wait_for_fences(&[fence.raw()], true, nanoseconds)
                }
            }
        };
        match outcome {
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
