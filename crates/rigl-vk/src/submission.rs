//! One submission to the queue, with all that must live until it has finished.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::GpuResult;

use crate::{
    Features,
    commands::Commands,
    error::OrGpuError,
    logical::Logical,
    query::{Queries, Segments},
    rasterizer_cues::RasterizerCues,
    rename::Renamed,
    render_pass::Framebuffer,
    ring::Ring,
    timeline::Timeline,
    uniforms::Uniforms,
    upload::Upload,
};

/// How much a submission holds.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    commands: usize,
    bytes: usize,
}

impl Size {
    /// From here on a submission starts between two passes, so that the device has work while the
    /// caller records more.
    pub const DUE: Self = Self {
        commands: 1024,
        bytes: 4 << 20,
    };
    /// Here it starts even within a pass, which bounds memory.
    pub const FULL: Self = Self {
        commands: 1 << 17,
        bytes: 32 << 20,
    };
    /// On the CPU a pass costs nothing, and a short submission starts sooner and stays in the
    /// caches.
    pub const SHORT: Self = Self {
        commands: 256,
        bytes: 512 << 10,
    };
}

/// The semaphores that tie a submission to a swapchain.
#[derive(Clone, Copy)]
pub(crate) struct PresentSync {
    pub acquired: vk::Semaphore,
    pub rendered: vk::Semaphore,
}

pub(crate) struct Submission {
    /// The value that the timeline reaches when this has finished.
    pub serial: u64,
    pub commands: Commands,
    /// They are recorded again if the submission cannot be started.
    pub uploads: Vec<Upload>,
    /// The storage that resources had before their renaming, in order.
    pub renamed: Vec<Renamed>,
    pub renamed_bytes: usize,
    pub data: Ring,
    pub uniforms: Uniforms,
    pub segments: Segments,
    pub cues: Option<RasterizerCues>,
    /// A measure of the commands so far, in which a small draw counts 1.
    pub work: usize,
    /// Of its passes, on a device without dynamic rendering.
    pub framebuffers: Vec<Framebuffer>,
    garbage: Vec<Box<dyn Send>>,
    garbage_bytes: usize,
}

impl Submission {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        Ok(Self {
            serial: 0,
            commands: Commands::new(device)?,
            uploads: Vec::new(),
            renamed: Vec::new(),
            renamed_bytes: 0,
            data: Ring::new(device, 1),
            uniforms: Uniforms::new(device),
            segments: Segments::new(device)?,
            cues: (device.has(Features::RASTERIZER_CUES))
                .then(|| RasterizerCues::new(device))
                .transpose()?,
            work: 0,
            framebuffers: Vec::new(),
            garbage: Vec::new(),
            garbage_bytes: 0,
        })
    }

    /// Drops `object`, which holds `bytes` of memory, once this submission has finished.
    pub fn discard(&mut self, object: impl Send + 'static, bytes: usize) {
        self.garbage.push(Box::new(object));
        self.garbage_bytes = self.garbage_bytes.saturating_add(bytes);
        self.work += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.commands.is_empty() && self.garbage.is_empty()
    }

    #[inline]
    pub fn streamed_bytes(&self) -> usize {
        self.data.streamed_bytes + self.uniforms.ring.streamed_bytes
    }

    #[inline]
    pub fn has_reached(&self, size: Size) -> bool {
        self.work >= size.commands
            || self.streamed_bytes().saturating_add(self.garbage_bytes) >= size.bytes
            || self.segments.is_full()
    }

    pub fn end(&mut self) -> GpuResult {
        self.data.flush()?;
        self.uniforms.ring.flush()?;
        self.commands.end()
    }

    /// Running out of memory leaves the submission as it was.
    pub fn start(&self, timeline: &Timeline, present: Option<PresentSync>) -> GpuResult {
        let mut signals = ArrayVec::<_, 2>::from_iter(timeline.semaphore());
        signals.extend(present.map(|sync| sync.rendered));
        let waits = present.map(|sync| sync.acquired);
        let values = [self.serial, 0];
        let mut timeline_info = vk::TimelineSemaphoreSubmitInfo::default()
            .signal_semaphore_values(&values[..signals.len()]);
        let mut info = vk::SubmitInfo::default()
            .wait_dst_stage_mask(&[vk::PipelineStageFlags::TRANSFER])
            .wait_semaphores(waits.as_slice())
            .command_buffers(self.commands.recorded())
            .signal_semaphores(&signals);
        if timeline.semaphore().is_some() {
            info = info.push_next(&mut timeline_info);
        }
        let device = self.commands.device();
        timeline.track(self.serial, |fence| {
            // SAFETY: the queue is locked for the call, and `self` keeps alive what the commands
            // name.
            unsafe {
                device
                    .raw
                    .queue_submit(*device.queue.lock(), &[info], fence)
            }
            .or_gpu_error()
        })
    }

    /// Collects the results and frees the rest. The device must have finished the submission.
    pub fn recycle(&mut self, queries: &mut Queries) -> GpuResult {
        self.commands.reset()?;
        self.uploads.clear();
        self.segments.collect(queries)?;
        if let Some(cues) = &mut self.cues {
            cues.reset();
        }
        self.uniforms.reset()?;
        self.data.reset();
        self.framebuffers.clear();
        self.garbage.clear();
        self.work = 0;
        self.garbage_bytes = 0;
        self.renamed_bytes = 0;
        Ok(())
    }
}
