//! The device's one stream of commands: its resources, and the life cycle of its submissions.

use std::{
    collections::VecDeque,
    mem,
    sync::Arc,
    thread::{self, ThreadId},
};

use rigl_hal::{BufferId, GpuError, GpuResult, ImageId, ImageRegion, ResourceId};
use slotmap::SlotMap;

use crate::{
    Features,
    buffer::DrawBuffer,
    compute_resolve::Resolvers,
    download::SpareBuffers,
    draw::Bound,
    error::misuse,
    image::Image,
    logical::Logical,
    pass::Pass,
    pipeline::Pipelines,
    query::Queries,
    rename::SpareImages,
    slice_targets::SliceCopy,
    submission::{PresentSync, Size, Submission},
    textures::TextureSets,
    timeline::Timeline,
};

pub(crate) const MAX_IN_FLIGHT: usize = 3;

#[derive(Default)]
pub(crate) struct Buffers(pub SlotMap<BufferId, DrawBuffer>);

impl Buffers {
    #[inline]
    pub fn get(&mut self, id: BufferId) -> GpuResult<&mut DrawBuffer> {
        self.0.get_mut(id).ok_or_else(|| misuse("no such buffer"))
    }
}

#[derive(Default)]
pub(crate) struct Images(pub SlotMap<ImageId, Image>);

impl Images {
    #[inline]
    pub fn get(&mut self, id: ImageId) -> GpuResult<&mut Image> {
        self.0.get_mut(id).ok_or_else(|| misuse("no such image"))
    }

    pub fn first_slice(&mut self, image: ImageId) -> GpuResult<ImageRegion> {
        let [width, height, _] = self.get(image)?.description.size;
        Ok(ImageRegion {
            image,
            level: 0,
            offset: [0; 3],
            size: [width, height, 1],
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Health {
    Recording,
    /// The driver had no memory to start or to begin the open submission.
    Stalled,
    Lost,
}

pub(crate) struct Stream {
    pub device: Arc<Logical>,
    /// The submission that is being recorded.
    pub open: Submission,
    in_flight: VecDeque<Submission>,
    /// Each keeps the memory that it has needed.
    spare: VecDeque<Submission>,
    pub timeline: Arc<Timeline>,
    /// What the submissions before the open one have streamed.
    pub submitted_bytes: u64,
    health: Health,
    /// The only thread whose commands are still taken.
    sole_user: Option<ThreadId>,
    pub pass: Option<Pass>,
    /// Also the number of the open pass.
    pub passes_opened: u64,
    pub passes_begun: u64,
    pub sampled_in_pass: Vec<ImageId>,
    /// They fill the gaps between the open pass's colour targets.
    pub gap_images: Vec<ImageId>,
    pub slice_copies: Vec<SliceCopy>,
    pub bound: Bound,
    pub buffers: Buffers,
    pub images: Images,
    pub spare_images: SpareImages,
    pub queries: Queries,
    pub textures: TextureSets,
    pub pipelines: Pipelines,
    pub spare_buffers: SpareBuffers,
    /// Made when they are first needed.
    pub resolvers: Option<Resolvers>,
}

impl Stream {
    pub fn new(device: &Arc<Logical>) -> GpuResult<Self> {
        let mut open = Submission::new(device)?;
        open.serial = 1;
        open.commands.begin()?;
        Ok(Self {
            device: Arc::clone(device),
            open,
            in_flight: VecDeque::with_capacity(MAX_IN_FLIGHT),
            spare: (0..MAX_IN_FLIGHT)
                .map(|_| Submission::new(device))
                .collect::<GpuResult<_>>()?,
            timeline: Arc::new(Timeline::new(device)?),
            submitted_bytes: 0,
            health: Health::Recording,
            sole_user: None,
            pass: None,
            passes_opened: 0,
            passes_begun: 0,
            sampled_in_pass: Vec::new(),
            gap_images: Vec::new(),
            slice_copies: Vec::new(),
            bound: Bound::default(),
            buffers: Buffers::default(),
            images: Images::default(),
            spare_images: SpareImages::default(),
            queries: Queries::default(),
            textures: TextureSets::new(device),
            pipelines: Pipelines::new(device),
            spare_buffers: SpareBuffers::default(),
            resolvers: None,
        })
    }

    /// Comes before every command.
    #[inline]
    pub fn make_room(&mut self) -> GpuResult {
        if self.health != Health::Recording || self.sole_user.is_some() {
            self.recover()?;
        }
        let limit = match self.pass {
            _ if self.device.has(Features::SHORT_SUBMISSIONS) => Size::SHORT,
            Some(_) => Size::FULL,
            None => Size::DUE,
        };
        if self.open.has_reached(limit) {
            self.submit(None)?;
        }
        Ok(())
    }

    #[cold]
    fn recover(&mut self) -> GpuResult {
        let is_shut_out = self
            .sole_user
            .is_some_and(|user| user != thread::current().id());
        if self.health == Health::Lost || is_shut_out {
            return Err(GpuError::DeviceLost);
        }
        if self.health == Health::Stalled {
            self.begin_again()?;
            self.health = Health::Recording;
        }
        Ok(())
    }

    /// Drops all commands but the uploads, of a submission that could not be started.
    fn begin_again(&mut self) -> GpuResult {
        self.open.commands.reset()?;
        self.open.segments.abandon();
        self.undo_renaming();
        for image in self.images.0.values_mut() {
            image.roll_back(self.open.serial);
        }
        self.open.commands.begin()?;
        for upload in mem::take(&mut self.open.uploads) {
            // It fails only if its resource has been destroyed since.
            _ = self.upload(upload);
        }
        Ok(())
    }

    /// To all other threads, the device is lost from now on.
    pub fn shut_out_other_threads(&mut self) {
        self.sole_user = Some(thread::current().id());
    }

    /// Of the ways in which a submission or a wait can fail, only a lack of memory passes.
    #[cold]
    pub fn note_failure(&mut self, error: GpuError) -> GpuError {
        if error == GpuError::OutOfMemory {
            return error;
        }
        if mem::replace(&mut self.health, Health::Lost) != Health::Lost {
            log::error!("{error}, so nothing more can be drawn; restart the program");
        }
        GpuError::DeviceLost
    }

    pub fn flush(&mut self) -> GpuResult {
        self.end_pass();
        if self.open.is_empty() {
            Ok(())
        } else {
            self.submit(None)
        }
    }

    pub fn finish(&mut self) -> GpuResult {
        self.flush()?;
        self.wait_for(self.open.serial - 1)
    }

    /// Starts the open submission, and opens the next.
    pub fn submit(&mut self, present: Option<PresentSync>) -> GpuResult {
        self.end_pass();
        self.health = Health::Stalled;
        self.rotate(present)
            .map_err(|error| self.note_failure(error))?;
        self.health = Health::Recording;
        Ok(())
    }

    fn rotate(&mut self, present: Option<PresentSync>) -> GpuResult {
        let serial = self.open.serial;
        self.wait_for(serial.saturating_sub(MAX_IN_FLIGHT as u64))?;
        self.open.end()?;
        match self.open.start(&self.timeline, present) {
            Err(GpuError::OutOfMemory) => {
                self.free_memory()?;
                self.open.start(&self.timeline, present)?;
            }
            outcome => outcome?,
        }
        self.submitted_bytes += self.open.streamed_bytes() as u64;
        let next = self
            .spare
            .pop_front()
            .ok_or_else(|| misuse("too many submissions in flight"))?;
        self.in_flight.push_back(mem::replace(&mut self.open, next));
        self.open.serial = serial + 1;
        self.open.commands.begin()
    }

    /// Waits for a submission that has been started.
    pub fn wait_for(&mut self, serial: u64) -> GpuResult {
        if self.recycle_finished()? < serial {
            self.timeline
                .wait_for(serial)
                .map_err(|error| self.note_failure(error))?;
            self.recycle_finished()?;
        }
        Ok(())
    }

    /// Returns the serial of the last submission that has finished.
    pub fn recycle_finished(&mut self) -> GpuResult<u64> {
        let finished = self
            .timeline
            .finished()
            .map_err(|error| self.note_failure(error))?;
        while let Some(oldest) = self
            .in_flight
            .front_mut()
            .filter(|it| it.serial <= finished)
        {
            oldest
                .recycle(&mut self.queries)
                .map_err(|error| self.note_failure(error))?;
            if let Some(mut oldest) = self.in_flight.pop_front() {
                self.spare_images.refill(oldest.serial, &mut oldest.renamed);
                // Frames reuse the newest, so a GPU that keeps up needs the memory of only two, and
                // that stays in the caches. Short ones take turns, so that all soon have theirs.
                if self.device.has(Features::SHORT_SUBMISSIONS) {
                    self.spare.push_back(oldest);
                } else {
                    self.spare.push_front(oldest);
                }
            }
        }
        Ok(finished)
    }

    /// Runs a command that has no effect if it fails, and again if it was short of memory.
    #[inline]
    pub fn reclaiming<T>(&mut self, command: impl Fn(&mut Self) -> GpuResult<T>) -> GpuResult<T> {
        match command(self) {
            // A stall has lost earlier commands, which the caller has to hear of.
            Err(GpuError::OutOfMemory) if self.health == Health::Recording => self.retry(&command),
            outcome => outcome,
        }
    }

    #[cold]
    fn retry<T>(&mut self, command: &dyn Fn(&mut Self) -> GpuResult<T>) -> GpuResult<T> {
        self.reclaim()?;
        command(self)
    }

    /// Frees all that can be freed, for another try at something that has found no memory.
    #[cold]
    pub fn reclaim(&mut self) -> GpuResult {
        self.flush()?;
        self.free_memory()
    }

    /// Frees what the submissions in flight keep alive, and what is kept only for speed.
    #[cold]
    fn free_memory(&mut self) -> GpuResult {
        self.wait_for(self.open.serial - 1)?;
        for spare in &mut self.spare {
            spare.data.free_unused_chunks();
            spare.uniforms.ring.free_unused_chunks();
        }
        self.spare_buffers.lock().clear();
        self.spare_images.clear();
        Ok(())
    }

    pub fn destroy(&mut self, resource: ResourceId) {
        match resource {
            ResourceId::Buffer(id) => {
                if let Some(buffer) = self.buffers.0.remove(id) {
                    let bytes = buffer.storage.size;
                    self.open.discard(buffer, bytes);
                }
            }
            ResourceId::Image(id) => self.destroy_image(id),
            ResourceId::Shader(id) => {
                self.bound.forget_pipeline();
                self.pipelines.remove_shader(id, &mut self.open);
            }
            ResourceId::Query(id) => drop(self.queries.remove(id)),
        }
    }

    fn destroy_image(&mut self, id: ImageId) {
        let Ok(in_pass) = self.images.get(id).map(|image| image.in_pass) else {
            return;
        };
        if Some(in_pass.pass) == self.pass_number() && in_pass.attached != 0 {
            self.end_pass();
        }
        if let Some(mut image) = self.images.0.remove(id) {
            if let Some(pass) = self.pass_number() {
                image.prepare_sampled(pass, &mut self.open);
            }
            self.bound.forget_textures();
            if let Some(copy) = image.feedback_copy {
                self.destroy_image(copy.image);
            }
            let bytes = image.bytes();
            self.open.discard(image, bytes);
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // This fails only on a lost device, which uses nothing any more.
        _ = self.device.wait_idle();
    }
}
