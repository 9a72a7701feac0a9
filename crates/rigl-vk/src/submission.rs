//! One submission to the queue, with all that must live until it has finished.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::GpuResult;

use crate::{
    descriptors::Descriptors,
    error::OrGpuError,
    handle::Handle,
    logical::Logical,
    query::{Queries, Segments},
    recorder::Recorder,
    ring::Ring,
    upload::Upload,
};

/// Past either of these a submission starts by itself. That bounds memory, and gives the device
/// work while the caller records more.
const MAX_COMMANDS: usize = 1024;
const MAX_BYTES: usize = 4 << 20;
/// On the CPU a submission is cheap, and a short one starts sooner and stays in the caches.
const SHORT_SUBMISSIONS_PER_LONG: usize = 8;

/// Enough for any texel, vertex component or index.
const DATA_ALIGNMENT: usize = 16;

/// The semaphores that tie a submission to a swapchain.
#[derive(Clone, Copy)]
pub(crate) struct PresentSync {
    pub acquired: vk::Semaphore,
    pub rendered: vk::Semaphore,
}

pub(crate) struct Submission {
    /// The value that the timeline reaches when this has finished.
    pub serial: u64,
    pool: Handle<vk::CommandPool>,
    /// Runs first. It takes the uploads that `main` cannot observe, so that they end no pass.
    pub prelude: Recorder,
    pub main: Recorder,
    /// What [`Submission::begin_again`] keeps.
    pub uploads: Vec<Upload>,
    pub data: Ring,
    pub uniforms: Ring,
    pub descriptors: Descriptors,
    pub segments: Segments,
    pub commands: usize,
    garbage: Vec<Box<dyn Send>>,
    garbage_bytes: usize,
}

impl Submission {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.queue.family);
        // SAFETY: the device has a queue of this family.
        let pool = Handle::new(device, unsafe {
            device.raw.create_command_pool(&info, None)
        })?;
        let info = vk::CommandBufferAllocateInfo::default()
            .command_pool(pool.raw())
            .command_buffer_count(2);
        // SAFETY: nothing else knows the pool yet.
        let buffers = unsafe { device.raw.allocate_command_buffers(&info) }.or_gpu_error()?;
        let uniform_alignment = device.support.limits.min_uniform_buffer_offset_alignment as usize;
        Ok(Self {
            serial: 0,
            pool,
            prelude: Recorder::new(device, buffers[0]),
            main: Recorder::new(device, buffers[1]),
            uploads: Vec::new(),
            data: Ring::new(device, DATA_ALIGNMENT),
            uniforms: Ring::new(device, uniform_alignment.max(DATA_ALIGNMENT)),
            descriptors: Descriptors::new(device),
            segments: Segments::new(device)?,
            commands: 0,
            garbage: Vec::new(),
            garbage_bytes: 0,
        })
    }

    pub fn begin(&mut self) -> GpuResult {
        self.prelude.begin()?;
        self.main.begin()
    }

    /// Drops all commands but the uploads, of a submission that could not be started.
    pub fn begin_again(&mut self) -> GpuResult {
        self.reset_pool()?;
        self.segments.abandon();
        self.begin()?;
        for upload in &self.uploads {
            upload.record(&self.pool.device().raw, &mut self.prelude);
        }
        Ok(())
    }

    fn reset_pool(&mut self) -> GpuResult {
        let flags = vk::CommandPoolResetFlags::empty();
        // SAFETY: none of the pool's buffers is pending.
        unsafe {
            self.pool
                .device()
                .raw
                .reset_command_pool(self.pool.raw(), flags)
        }
        .or_gpu_error()
    }

    /// Drops `object`, which holds `bytes` of memory, once this submission has finished.
    pub fn discard(&mut self, object: impl Send + 'static, bytes: usize) {
        self.garbage.push(Box::new(object));
        self.garbage_bytes = self.garbage_bytes.saturating_add(bytes);
    }

    pub fn is_empty(&self) -> bool {
        self.prelude.is_empty && self.main.is_empty && self.garbage.is_empty()
    }

    pub fn streamed_bytes(&self) -> usize {
        self.data.streamed_bytes + self.uniforms.streamed_bytes
    }

    pub fn is_full(&self, short: bool) -> bool {
        let parts = if short { SHORT_SUBMISSIONS_PER_LONG } else { 1 };
        self.commands + self.garbage.len() >= MAX_COMMANDS / parts
            || self.streamed_bytes().saturating_add(self.garbage_bytes) >= MAX_BYTES / parts
            || self.segments.is_full()
    }

    pub fn end(&mut self) -> GpuResult {
        self.data.flush()?;
        self.uniforms.flush()?;
        self.prelude.end()?;
        self.main.end()
    }

    /// Running out of memory leaves the submission as it was.
    pub fn start(&self, timeline: vk::Semaphore, present: Option<PresentSync>) -> GpuResult {
        let recorders = [&self.prelude, &self.main]
            .into_iter()
            .filter(|it| !it.is_empty);
        let buffers: ArrayVec<_, 2> = recorders.map(|recorder| recorder.raw).collect();
        let mut signals = ArrayVec::<_, 2>::from_iter([timeline]);
        signals.extend(present.map(|sync| sync.rendered));
        let waits = present.map(|sync| sync.acquired);
        let values = [self.serial, 0];
        let mut timeline_info = vk::TimelineSemaphoreSubmitInfo::default()
            .signal_semaphore_values(&values[..signals.len()]);
        let info = vk::SubmitInfo::default()
            .wait_dst_stage_mask(&[vk::PipelineStageFlags::TRANSFER])
            .wait_semaphores(waits.as_slice())
            .command_buffers(&buffers)
            .signal_semaphores(&signals)
            .push_next(&mut timeline_info);
        let device = self.pool.device();
        // SAFETY: the queue is locked for the call, and `self` keeps alive what the commands name.
        unsafe {
            device
                .raw
                .queue_submit(*device.queue.lock(), &[info], vk::Fence::null())
        }
        .or_gpu_error()
    }

    /// Collects the results and frees the rest. The device must have finished the submission.
    pub fn recycle(&mut self, queries: &mut Queries) -> GpuResult {
        self.reset_pool()?;
        self.uploads.clear();
        self.segments.collect(queries)?;
        self.descriptors.reset()?;
        self.data.reset();
        self.uniforms.reset();
        self.garbage.clear();
        (self.commands, self.garbage_bytes) = (0, 0);
        Ok(())
    }
}
