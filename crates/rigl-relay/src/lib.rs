//! A [`Gpu`] that leaves the recording of draws to a second thread.
//!
//! Handing a draw to another thread costs about a third more CPU time in all. That pays only where
//! recording holds the program up, so the draws of a *light* frame go straight to the device.
//!
//! In a heavy frame, draws, clears and destructions are copied into a *chunk*. A full chunk goes to
//! the worker, which replays it on the real device. Any other command first waits until all chunks
//! have been replayed.
//!
//! The failure of a deferred command is returned by a later one.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod chunk;
mod queue;

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use parking_lot::{Mutex, MutexGuard};
use rigl_hal::{
    Aspect, Aspects, Attachment, Blit, BufferId, Capabilities, Clear, Counters, Draw, Fence, Gpu,
    GpuResult, ImageDescription, ImageId, ImageRegion, PendingRead, QueryId, ResourceId,
    ShaderDescription, ShaderId,
};

use crate::{
    chunk::{Call, Chunk},
    queue::Queue,
};

/// How long [`Relay::shut_down`] tries for the queue, which a signal may have interrupted.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(1);

/// This many parts take as long to record as a draw of their own.
const PARTS_PER_DRAW: usize = 4;

pub struct Relay {
    gpu: Arc<dyn Gpu>,
    queue: Mutex<Queue>,
    /// The most draws that a light frame has.
    light_frame: usize,
    /// Since the last flush or frame. Threads may lose each other's counts, which only delays a
    /// change of mode.
    draws: AtomicUsize,
    /// While this is false the queue is empty. It changes under the queue's lock.
    is_relaying: AtomicBool,
}

impl Relay {
    /// Recording this many draws takes about 2 ms, which keeps no program from a display's rate.
    pub const LIGHT_FRAME: usize = 4096;

    /// Starts the worker, for frames of more than `light_frame` draws.
    pub fn new(gpu: Arc<dyn Gpu>, light_frame: usize) -> io::Result<Self> {
        Ok(Self {
            queue: Mutex::new(Queue::new(Arc::clone(&gpu))?),
            gpu,
            light_frame,
            draws: AtomicUsize::new(0),
            is_relaying: AtomicBool::new(false),
        })
    }

    /// The queue, unless commands go straight to the device.
    #[inline]
    fn relaying_queue(&self) -> Option<MutexGuard<'_, Queue>> {
        let queue = self.is_relaying.load(Relaxed).then(|| self.queue.lock());
        queue.filter(|_| self.is_relaying.load(Relaxed))
    }

    /// Ends a frame with a call, and expects the next frame to be as heavy.
    fn end_frame(&self, call: Call, waits: bool) -> GpuResult {
        let was_light = self.draws.swap(0, Relaxed) <= self.light_frame;
        let Some(mut queue) = self.relaying_queue() else {
            return call(&*self.gpu);
        };
        let mut result = queue.end_with(call);
        if waits || was_light {
            result = result.and(queue.catch_up());
        }
        self.is_relaying.store(!was_light, Relaxed);
        result
    }

    /// Gives the device all commands so far. Whoever goes to it directly has to call this first.
    pub fn catch_up(&self) -> GpuResult<&dyn Gpu> {
        self.relaying_queue()
            .map_or(Ok(()), |mut queue| queue.catch_up())?;
        Ok(&*self.gpu)
    }

    /// As [`Self::catch_up`], for a frame that is about to be shown.
    pub fn finish_frame(&self) -> GpuResult {
        self.end_frame(|_| Ok(()), true)
    }

    /// How many chunks of commands the worker has been given.
    pub fn chunks_relayed(&self) -> u64 {
        self.queue.lock().sent
    }

    /// Gives the worker nothing more to do, as the process is about to exit.
    pub fn shut_down(&self) {
        if let Some(mut queue) = self.queue.try_lock_for(SHUTDOWN_TIMEOUT) {
            queue.replay_all();
            queue.is_shut_down = true;
        }
    }
}

impl Gpu for Relay {
    fn capabilities(&self) -> &Capabilities {
        self.gpu.capabilities()
    }

    fn counters(&self) -> Counters {
        // A failure stays for the next command.
        self.queue.lock().replay_all();
        self.gpu.counters()
    }

    fn create_buffer(&self, contents: &[u8]) -> GpuResult<BufferId> {
        self.gpu.create_buffer(contents)
    }

    fn create_image(&self, description: &ImageDescription) -> GpuResult<ImageId> {
        self.gpu.create_image(description)
    }

    fn create_shader(&self, description: &ShaderDescription<'_>) -> GpuResult<ShaderId> {
        self.gpu.create_shader(description)
    }

    fn compile_ahead(&self, shader: ShaderId) -> bool {
        self.gpu.compile_ahead(shader)
    }

    fn create_query(&self) -> GpuResult<QueryId> {
        self.gpu.create_query()
    }

    fn write_timestamp(&self) -> GpuResult<QueryId> {
        self.catch_up()?.write_timestamp()
    }

    fn destroy(&self, resource: ResourceId) {
        match self.relaying_queue() {
            Some(mut queue) => queue.destroy(resource),
            None => self.gpu.destroy(resource),
        }
    }

    fn write_buffer(&self, buffer: BufferId, offset: u64, bytes: &[u8]) -> GpuResult {
        self.catch_up()?.write_buffer(buffer, offset, bytes)
    }

    fn write_image(&self, region: &ImageRegion, aspect: Aspect, texels: &[u8]) -> GpuResult {
        self.catch_up()?.write_image(region, aspect, texels)
    }

    fn read_image(&self, region: &ImageRegion, aspect: Aspect, texels: &mut [u8]) -> GpuResult {
        self.catch_up()?.read_image(region, aspect, texels)
    }

    fn start_read(&self, region: &ImageRegion, aspect: Aspect) -> GpuResult<Box<dyn PendingRead>> {
        self.catch_up()?.start_read(region, aspect)
    }

    fn copy_image(&self, from: &ImageRegion, to: &ImageRegion, aspects: Aspects) -> GpuResult {
        self.catch_up()?.copy_image(from, to, aspects)
    }

    fn copy_first_samples(&self, from: ImageId, to: ImageId) -> GpuResult {
        self.catch_up()?.copy_first_samples(from, to)
    }

    fn blit_image(&self, blit: &Blit) -> GpuResult {
        self.catch_up()?.blit_image(blit)
    }

    fn clear(&self, clear: &Clear) -> GpuResult {
        match self.relaying_queue() {
            Some(mut queue) => queue.add(|chunk| chunk.clear(clear)),
            None => self.gpu.clear(clear),
        }
    }

    fn draw(&self, draw: &Draw<'_>) -> GpuResult {
        let draws = self.draws.load(Relaxed) + 1 + draw.parts.len() / PARTS_PER_DRAW;
        self.draws.store(draws, Relaxed);
        if draws <= self.light_frame && !self.is_relaying.load(Relaxed) {
            return self.gpu.draw(draw);
        }
        if !Chunk::takes(draw) {
            return self.catch_up()?.draw(draw);
        }
        let mut queue = self.queue.lock();
        self.is_relaying.store(true, Relaxed);
        queue.add(|chunk| chunk.draw(draw))
    }

    fn discard(&self, target: &Attachment) -> GpuResult {
        match self.relaying_queue() {
            // It is only a hint, and not worth waiting for the worker.
            Some(_) => Ok(()),
            None => self.gpu.discard(target),
        }
    }

    fn query_result(&self, query: QueryId, wait: bool) -> GpuResult<Option<u64>> {
        self.catch_up()?.query_result(query, wait)
    }

    fn fence(&self) -> GpuResult<Fence> {
        self.catch_up()?.fence()
    }

    fn wait_for(&self, fence: Fence, timeout: Duration) -> GpuResult<bool> {
        // The commands before a fence have reached the device.
        self.gpu.wait_for(fence, timeout)
    }

    fn flush(&self) -> GpuResult {
        self.end_frame(|gpu| gpu.flush(), false)
    }

    fn finish(&self) -> GpuResult {
        self.end_frame(|gpu| gpu.finish(), true)
    }
}
