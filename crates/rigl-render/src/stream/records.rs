//! The modelview matrices and the materials of a batch.
//!
//! Programs change these between almost any two draws, so they must not end a batch. Each distinct
//! value becomes a *record* in a uniform block, and each vertex names its two records.

use glam::Vec4;
use rigl_hal::{UniformBlock, Version};
use rigl_shader::{
    Transform,
    uniforms::{self, RECORD_ROWS, TransformRecord},
};
use rigl_state::{
    enables::Enables,
    error::GlResult,
    lighting::Material,
    state::{Changed, State},
};

use super::{Stream, normal_matrix, parts::RECORDS};
use crate::tools::BatchEnd;

const TRANSFORM_ROWS: usize = size_of::<TransformRecord>() / size_of::<Vec4>();
const MATERIAL_ROWS: usize = size_of::<[uniforms::Material; 2]>() / size_of::<Vec4>();
/// One record of each kind, with which every batch starts.
const FIRST_ROWS: usize = TRANSFORM_ROWS + MATERIAL_ROWS;

/// The first rows of a vertex's transform record and material record.
pub type RecordRows = [u16; 2];
const TRANSFORM: usize = 0;
const MATERIAL: usize = 1;

/// Which parts of the state may differ from the newest records.
#[derive(Clone, Copy, Default)]
struct Stale {
    modelview: bool,
    material: bool,
}

impl Stale {
    #[inline]
    fn any(self) -> bool {
        self.modelview || self.material
    }
}

#[derive(Default)]
pub(super) struct Records {
    rows: Vec<Vec4>,
    newest: RecordRows,
    stale: Stale,
    /// The first records were exactly the state's when `stale` was last cleared.
    is_exact: bool,
    /// The batch holds a large draw, so other records start a new one.
    is_sealed: bool,
    /// The rows that the back end got last.
    sent_rows: Vec<Vec4>,
    sent_version: Version,
}

impl Records {
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.rows.is_empty()
    }

    /// Those of the state, if the open batch has them.
    #[inline(always)]
    pub fn current(&self) -> Option<RecordRows> {
        (self.is_open() && !self.stale.any()).then_some(self.newest)
    }

    /// Whether vertices have to name their records.
    pub fn has_several(&self) -> bool {
        self.rows.len() > FIRST_ROWS
    }

    #[inline(always)]
    fn add(&mut self, kind: usize, record: &[Vec4]) {
        let newest = self
            .rows
            .get(self.newest[kind].into()..)
            .and_then(|it| it.get(..record.len()));
        let is_known = newest.is_some_and(|known| known.iter().zip(record).all(|(a, b)| a == b));
        if self.rows.len() < FIRST_ROWS || !is_known {
            self.newest[kind] = self.rows.len() as u16;
            self.rows.extend_from_slice(record);
        }
    }

    fn add_materials(&mut self, materials: &[Material; 2]) {
        let record = materials.each_ref().map(Material::uniforms);
        self.add(MATERIAL, bytemuck::cast_slice(&record));
    }

    #[inline]
    fn are_sent_rows_exact(&self) -> bool {
        self.is_exact && self.sent_rows.len() == FIRST_ROWS
    }

    /// Starts with the records of the last batch, if those were just the state's.
    #[inline]
    fn resume(&mut self) -> bool {
        let fits = self.are_sent_rows_exact();
        if fits {
            self.rows.extend_from_slice(&self.sent_rows);
        }
        fits
    }

    /// Hands the rows over for a draw. If they are those of the last one, so is their version.
    pub fn send(&mut self) {
        let bytes = bytemuck::cast_slice::<Vec4, u8>;
        if bytes(&self.rows) != bytes(&self.sent_rows) {
            std::mem::swap(&mut self.rows, &mut self.sent_rows);
            self.sent_version = Version::fresh();
        }
        self.rows.clear();
        self.is_sealed = false;
    }

    pub fn sent_block(&self) -> UniformBlock<'_> {
        UniformBlock {
            bytes: bytemuck::cast_slice(&self.sent_rows),
            version: self.sent_version,
        }
    }
}

impl Stream {
    #[inline]
    pub fn invalidate_records(&mut self, changed: Changed) {
        // `RESCALE_NORMAL` is part of a transform record.
        self.records.stale.modelview |= changed.intersects(Changed::MODELVIEW | Changed::ENABLES);
        self.records.stale.material |= changed.contains(Changed::MATERIAL);
    }

    /// The records of the state, in an open batch. Afterwards there is room for three more
    /// materials.
    #[inline]
    pub fn current_records(&mut self, state: &State) -> GlResult<RecordRows> {
        let records = &self.records;
        let has_room = records.rows.len() + TRANSFORM_ROWS + 4 * MATERIAL_ROWS <= RECORD_ROWS;
        match records.current() {
            Some(rows) if has_room => Ok(rows),
            _ => self.add_current_records(state, has_room),
        }
    }

    #[inline(never)]
    fn add_current_records(&mut self, state: &State, has_room: bool) -> GlResult<RecordRows> {
        if !has_room {
            self.end_batch(BatchEnd::Full)?;
        } else if self.records.is_sealed || self.run.is_open() {
            self.end_batch(BatchEnd::LargeDraw)?;
        }
        Ok(self.add_records(state))
    }

    #[inline(always)]
    fn add_records(&mut self, state: &State) -> RecordRows {
        let key = self.bound.vertex_key();
        let reads_modelview = key.is_some_and(|key| key.transform == Transform::Modelview);
        let reads_material = key.is_some_and(|key| key.lighting.is_some());
        let records = &mut self.records;
        let is_first = !records.is_open();
        let stale = std::mem::take(&mut records.stale);
        if is_first && !stale.any() && records.resume() {
            return records.newest;
        }
        // What the shader does not read may change without a new record, and so without a trace.
        records.is_exact = is_first || (records.is_exact && !stale.any());
        if is_first || (stale.modelview && reads_modelview) {
            let modelview = state.matrices.main_modelview();
            let rescale = state.enabled(Enables::RESCALE_NORMAL);
            let record = TransformRecord {
                modelview,
                normal_matrix: normal_matrix(&modelview.into(), rescale),
            };
            records.add(TRANSFORM, bytemuck::cast_slice(&[record]));
        }
        if is_first || (stale.material && reads_material) {
            records.add_materials(&state.materials);
        }
        records.newest
    }

    /// Hands over the records of the state, for a draw that bypasses the batch. No batch is open.
    #[inline]
    pub(super) fn send_current_records(&mut self, state: &State) {
        if self.records.stale.any() || !self.records.are_sent_rows_exact() {
            self.send_new_records(state);
        }
    }

    #[inline(never)]
    fn send_new_records(&mut self, state: &State) {
        self.parts
            .keep_block(RECORDS, self.records.sent_block().bytes);
        self.add_records(state);
        self.records.send();
    }

    /// Lets the batch go on only while the records stay as they are. For a large draw, finding
    /// each vertex's records would cost the device more than merging saves.
    pub fn seal_records(&mut self, state: &State) -> GlResult {
        if self.records.stale.any() {
            self.end_batch(BatchEnd::LargeDraw)?;
        }
        self.current_records(state)?;
        self.records.is_sealed = true;
        Ok(())
    }

    /// Adds a record for materials that need not be the current ones.
    pub fn material_record(&mut self, materials: &[Material; 2]) -> u16 {
        self.records.add_materials(materials);
        self.records.stale.material = true;
        self.records.newest[MATERIAL]
    }
}
