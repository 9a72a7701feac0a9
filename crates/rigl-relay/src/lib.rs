//! A [`Gpu`] that leaves the recording of draws to a second thread.
//!
//! Draws, clears and destructions are copied into a *chunk*. A full chunk goes to the worker,
//! which replays it on the real device. Any other command first waits until all chunks have been
//! replayed. If the worker has had none, the caller does that, so a light frame never changes threads.
//!
//! The failure of a deferred command is returned by a later one.
//!
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod chunk;
mod queue;

use std::{io, sync::Arc, time::Duration};

use parking_lot::Mutex;
use rigl_hal::{
    Aspect, Aspects, Blit, BufferId, Capabilities, Clear, Counters, Draw, Gpu, GpuResult,
    ImageDescription, ImageId, ImageRegion, QueryId, ResourceId, ShaderDescription, ShaderId,
};

use crate::{chunk::Chunk, queue::Queue};

/// How long [`Relay::shut_down`] tries for the queue, which a signal may have interrupted.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(1);

pub struct Relay {
    gpu: Arc<dyn Gpu>,
    queue: Mutex<Queue>,
}

impl Relay {
    /// Starts the worker.
    pub fn new(gpu: Arc<dyn Gpu>) -> io::Result<Self> {
        Ok(Self {
            queue: Mutex::new(Queue::new(Arc::clone(&gpu))?),
            gpu,
        })
    }

    /// Gives the device all commands so far. Whoever goes to it directly has to call this first.
    pub fn catch_up(&self) -> GpuResult<&dyn Gpu> {
        self.queue.lock().catch_up().map(|()| &*self.gpu)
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

    fn create_query(&self) -> GpuResult<QueryId> {
        self.gpu.create_query()
    }

    fn destroy(&self, resource: ResourceId) {
        self.queue.lock().destroy(resource);
    }

    fn write_image(&self, region: &ImageRegion, aspect: Aspect, texels: &[u8]) -> GpuResult {
        self.catch_up()?.write_image(region, aspect, texels)
    }

    fn read_image(&self, region: &ImageRegion, aspect: Aspect, texels: &mut [u8]) -> GpuResult {
        self.catch_up()?.read_image(region, aspect, texels)
    }

    fn copy_image(&self, from: &ImageRegion, to: &ImageRegion, aspects: Aspects) -> GpuResult {
        self.catch_up()?.copy_image(from, to, aspects)
    }

    fn blit_image(&self, blit: &Blit) -> GpuResult {
        self.catch_up()?.blit_image(blit)
    }

    fn clear(&self, clear: &Clear) -> GpuResult {
        self.queue.lock().add(|chunk| chunk.clear(clear))
    }

    fn draw(&self, draw: &Draw<'_>) -> GpuResult {
        if !Chunk::takes(draw) {
            return self.catch_up()?.draw(draw);
        }
        self.queue.lock().add(|chunk| chunk.draw(draw))
    }

    fn query_result(&self, query: QueryId, wait: bool) -> GpuResult<Option<u64>> {
        self.catch_up()?.query_result(query, wait)
    }

    fn flush(&self) -> GpuResult {
        self.queue.lock().end_with(|gpu| gpu.flush())
    }

    fn finish(&self) -> GpuResult {
        let mut queue = self.queue.lock();
        queue.end_with(|gpu| gpu.finish()).and(queue.catch_up())
    }
}
