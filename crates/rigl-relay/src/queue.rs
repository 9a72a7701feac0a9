//! The chunks on their way to the worker and back.

use std::{
    io, mem,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        mpsc::{Receiver, SyncSender, sync_channel},
    },
    thread::JoinHandle,
};

use rigl_hal::{Gpu, GpuError, GpuResult, ResourceId};

use crate::chunk::{Call, Chunk};

/// How far the caller may run ahead. Past that it waits, which bounds memory and latency.
const MAX_AWAY: usize = 3;

pub(crate) struct Queue {
    gpu: Arc<dyn Gpu>,
    open: Chunk,
    spare: Vec<Chunk>,
    away: usize,
    /// How many chunks have gone to the worker.
    pub sent: u64,
    /// The process is exiting, and the device may take commands from that thread only.
    pub is_shut_down: bool,
    worker: Option<(SyncSender<Chunk>, JoinHandle<()>)>,
    replayed: Receiver<(Chunk, GpuResult)>,
    /// The first failure that the caller has not heard of.
    failure: Option<GpuError>,
}

impl Queue {
    pub fn new(gpu: Arc<dyn Gpu>) -> io::Result<Self> {
        let (to_worker, chunks) = sync_channel::<Chunk>(MAX_AWAY);
        let (to_caller, replayed) = sync_channel(MAX_AWAY);
        let device = Arc::clone(&gpu);
        let thread = rigl_threads::spawn("rigl-record", move || {
            for chunk in chunks {
                let outcome = catch_unwind(AssertUnwindSafe(|| chunk.replay(&*device)));
                let bug = |_| {
                    (
                        Chunk::default(),
                        Err(GpuError::Failed("a draw panicked".into())),
                    )
                };
                _ = to_caller.send(outcome.map_or_else(bug, |result| (chunk, result)));
            }
        })?;
        Ok(Self {
            gpu,
            open: Chunk::default(),
            spare: Vec::with_capacity(MAX_AWAY),
            away: 0,
            sent: 0,
            is_shut_down: false,
            worker: Some((to_worker, thread)),
            replayed,
            failure: None,
        })
    }

    #[inline]
    pub fn add(&mut self, record: impl FnOnce(&mut Chunk)) -> GpuResult {
        record(&mut self.open);
        self.send_if_full();
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn destroy(&mut self, resource: ResourceId) {
        if self.away == 0 && self.open.is_empty() {
            return self.gpu.destroy(resource);
        }
        self.open.destroy(resource);
        self.send_if_full();
    }

    pub fn catch_up(&mut self) -> GpuResult {
        self.replay_all();
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Ends the open chunk with a call, which the worker may have yet to make.
    pub fn end_with(&mut self, call: Call) -> GpuResult {
        self.open.call(call);
        self.close();
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn replay_all(&mut self) {
        if !self.open.is_empty() {
            self.close();
        }
        while self.away > 0 {
            self.take_back();
        }
    }

    /// Waking the worker for one short chunk would take longer than replaying it here.
    fn close(&mut self) {
        if self.away > 0 {
            return self.send();
        }
        let result = self.open.replay(&*self.gpu);
        self.open.reset();
        self.failure = self.failure.take().or(result.err());
    }

    #[inline]
    fn send_if_full(&mut self) {
        if self.open.is_full() {
            if self.is_shut_down {
                self.close()
            } else {
                self.send()
            }
        }
    }

    fn send(&mut self) {
        if self.away == MAX_AWAY {
            self.take_back();
        }
        self.sent += 1;
        let full = mem::replace(&mut self.open, self.spare.pop().unwrap_or_default());
        match self
            .worker
            .as_ref()
            .is_some_and(|(chunks, _)| chunks.send(full).is_ok())
        {
            true => self.away += 1,
            false => self.failure = Some(GpuError::DeviceLost),
        }
    }

    fn take_back(&mut self) {
        let lost = |_| (Chunk::default(), Err(GpuError::DeviceLost));
        let (mut chunk, result) = self.replayed.recv().unwrap_or_else(lost);
        chunk.reset();
        self.away -= 1;
        self.spare.push(chunk);
        self.failure = self.failure.take().or(result.err());
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        self.replay_all();
        if let Some((chunks, thread)) = self.worker.take() {
            drop(chunks);
            _ = thread.join();
        }
    }
}
