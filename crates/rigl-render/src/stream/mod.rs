//! One context's way to the device: the open batch, and all that it will be drawn with.
//!
//! The batch's draws have not reached the device yet. So what is [`Bound`] must not change under
//! them, and no other command may pass them. The fields here are private, and each method that
//! would do either sends the batch first, or lets its *parts* keep what they were made with.
//!
//! A batch has copies of its vertices. In its place a *run* can be open, whose vertices the device
//! fetches. What ends a batch ends a run too.

mod batch;
mod bones;
mod bound;
mod parts;
mod records;
mod run;
mod submit;
mod variants;
mod vertex_pool;

use std::sync::Arc;

use rigl_shader::BoneSource;
use rigl_state::{
    error::GlResult,
    settings::{FastPaths, Normals},
};

pub use self::{batch::*, bones::*, bound::*, records::*, submit::*};
use self::{
    parts::{BONE_NORMALS, BONES, FIRST_PROGRAM_BLOCK, Parts},
    run::Run,
    variants::Variants,
    vertex_pool::VertexPool,
};
use crate::{
    device::{Device, Encoder},
    tools::{BatchEnd, Listeners},
};

pub struct Stream {
    device: Arc<Device>,
    bound: Bound,
    batch: Batch,
    run: Run,
    parts: Parts,
    records: Records,
    variants: Variants,
    vertex_pool: VertexPool,
    /// What is bound has changed since the last array draw, and before how many in a row it had.
    is_rebound: bool,
    lone_draws: u32,
    /// See `State::first_vertex_provokes`. It only decides the order of indices.
    pub first_vertex_provokes: bool,
    pub listeners: Listeners,
}

impl Stream {
    pub fn new(device: &Arc<Device>) -> Self {
        Self {
            device: Arc::clone(device),
            bound: Bound::default(),
            batch: Batch::default(),
            run: Run::default(),
            parts: Parts::default(),
            records: Records::default(),
            variants: Variants::default(),
            vertex_pool: VertexPool::default(),
            is_rebound: false,
            lone_draws: 0,
            first_vertex_provokes: false,
            listeners: device.listeners(),
        }
    }

    #[inline]
    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    #[inline]
    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    #[inline]
    pub fn listeners_and_bound(&mut self) -> (&mut Listeners, &Bound) {
        (&mut self.listeners, &self.bound)
    }

    /// Sends the batch, so that what is bound may change.
    #[inline]
    pub fn rebind(&mut self, cause: BatchEnd) -> GlResult<&mut Bound> {
        self.end_batch(cause)?;
        self.is_rebound = true;
        Ok(&mut self.bound)
    }

    /// Comes once for each array draw. Returns whether the draws before it could not merge, as when
    /// a uniform changes for each. Copying this one into a batch would then most likely be in vain.
    #[inline]
    pub fn expects_lone_draw(&mut self) -> bool {
        let is_rebound = std::mem::take(&mut self.is_rebound);
        self.lone_draws = if is_rebound {
            self.lone_draws.saturating_add(1)
        } else {
            0
        };
        self.lone_draws > 2
    }

    /// Comes before a change that parts can differ in.
    #[inline]
    fn start_part(&mut self, cause: BatchEnd) -> GlResult {
        if !self.parts.has_room() {
            return self.end_batch(cause);
        }
        self.end_part();
        Ok(())
    }

    /// Binds other textures, and leaves `textures` empty. The batch goes on.
    #[inline]
    pub fn replace_textures(&mut self, textures: &mut BoundImages) -> GlResult {
        self.start_part(BatchEnd::Textures)?;
        self.parts.keep_textures(&mut self.bound.textures);
        std::mem::swap(&mut self.bound.textures, textures);
        textures.clear();
        Ok(())
    }

    /// Binds other uniforms for a stage of the program, and leaves the old ones in `words`. The
    /// batch goes on.
    #[inline]
    pub fn replace_program_uniforms(&mut self, stage: usize, words: &mut Vec<u32>) -> GlResult {
        self.start_part(BatchEnd::Uniforms)?;
        self.is_rebound = true;
        let bound = &mut self.bound.program_uniforms[stage];
        let old = bytemuck::cast_slice(&bound.value);
        self.parts.keep_block(FIRST_PROGRAM_BLOCK + stage, old);
        bound.swap(words);
        Ok(())
    }

    /// For writing a buffer on the device. A batch has copies of its vertices, so it may stay open.
    pub fn buffer_encoder(&mut self) -> GlResult<Encoder<'_>> {
        if self.run.is_open() {
            self.send_run(BatchEnd::Command)?;
        }
        Ok(self.device.unbatched())
    }

    /// Sends the batch, so that a command comes after all draws so far.
    #[inline]
    pub fn encoder(&mut self) -> GlResult<Encoder<'_>> {
        self.end_batch(BatchEnd::Command)?;
        Ok(self.device.unbatched())
    }

    /// The bones, for a change. The batch goes on, unless it reads their bottom rows.
    #[inline]
    pub fn bones_mut(&mut self) -> GlResult<&mut BoneSets> {
        match self.bound.skinning() {
            None => {}
            Some(skinning) if skinning.projective => self.end_batch(BatchEnd::Bones)?,
            Some(_) => {
                self.start_part(BatchEnd::Bones)?;
                let [rows, normals, _] = self.bound.bone_blocks();
                self.parts.keep_block(BONES, rows.bytes);
                self.parts.keep_block(BONE_NORMALS, normals.bytes);
            }
        }
        Ok(&mut self.bound.bones)
    }

    /// See [`Bones::prepare`]. It only fills in what no draw so far has read.
    pub fn prepare_bones(
        &mut self,
        source: BoneSource,
        normals: Option<Normals>,
        rescale: bool,
    ) -> BoneShapes {
        self.bound.bones.get_mut(source).prepare(normals, rescale)
    }

    /// Sends the batch or the run to the back end. It is empty afterwards, even after an error.
    #[inline]
    pub fn end_batch(&mut self, cause: BatchEnd) -> GlResult {
        if self.records.is_open() {
            self.send_batch(cause)
        } else if self.run.is_open() {
            self.send_run(cause)
        } else {
            Ok(())
        }
    }

    /// Whether a batch may hold more than one draw.
    #[inline]
    pub fn merges_draws(&self) -> bool {
        self.device.settings().takes(FastPaths::MERGED_DRAWS)
            && !self.bound.reads_destination()
            && !self.bound.samples_target
    }

    /// Comes after each primitive that has been added piece by piece.
    #[inline]
    pub fn end_batch_if_full(&mut self) -> GlResult {
        if self.batch.is_full() || !self.merges_draws() {
            self.end_batch(BatchEnd::Full)
        } else {
            Ok(())
        }
    }
}
