//! Merges consecutive primitives into one draw.

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_hal::{
    Component, Data, Draw, DrawState, Elements, IndexFormat, MAX_UNIFORM_BLOCKS, Topology,
    UniformBlock, Version, VertexAttribute, VertexFormat, VertexStream,
};
use rigl_shader::{
    Attribute, Attributes, Transform, VertexKey,
    uniforms::{self, RECORD_ROWS, TransformRecord},
};

use super::{Order, bones::normal_matrix, changes::Changes, loans::Loans, stats::Break};
use crate::{
    Context,
    error::GlResult,
    settings::FastPaths,
    state::{current::Current, enables::Enables, lighting::Material},
    vertex::{VertexList, primitive::Mode},
};

/// A batch is sent at about this size: it still fits the cache, and the device gets to work.
const FULL_BATCH_VECTORS: usize = 1 << 14;
const TRANSFORM_ROWS: usize = size_of::<TransformRecord>() / size_of::<Vec4>();
const MATERIAL_ROWS: usize = size_of::<[uniforms::Material; 2]>() / size_of::<Vec4>();
/// Restarts a line strip.
const RESTART: u32 = u32::MAX;

/// The first rows of a vertex's transform record and material record.
pub(super) type RecordRows = [u16; 2];

#[derive(Default)]
pub(super) struct Batch {
    /// In the layout of the vertex shader's attributes.
    pub vectors: Vec<Vec4>,
    /// One for each vertex.
    pub record_rows: Vec<RecordRows>,
    pub indices: Vec<u32>,
    records: Records,
    loans: Loans,
}

/// The modelview matrices and materials of a batch. The first two are one of each.
#[derive(Default)]
struct Records {
    rows: Vec<Vec4>,
    /// The newest record of each kind.
    newest: RecordRows,
    /// Whether each may differ from the state.
    stale: [bool; 2],
    /// The first record of each kind was the state's when `stale` was last cleared.
    is_exact: bool,
    /// The batch holds a large draw, so other records start a new one.
    is_sealed: bool,
    /// The rows that the back end got last, and their version.
    sent: (Vec<Vec4>, Version),
}

impl Records {
    #[inline(always)]
    fn add(&mut self, kind: usize, record: &[Vec4]) {
        let newest = self
            .rows
            .get(self.newest[kind].into()..)
            .and_then(|it| it.get(..record.len()));
        let is_known = newest.is_some_and(|known| known.iter().zip(record).all(|(a, b)| a == b));
        if self.rows.len() < TRANSFORM_ROWS + MATERIAL_ROWS || !is_known {
            self.newest[kind] = self.rows.len() as u16;
            self.rows.extend_from_slice(record);
        }
    }

    fn add_materials(&mut self, materials: &[Material; 2]) {
        let record: [uniforms::Material; 2] = materials.each_ref().map(Into::into);
        self.add(1, bytemuck::cast_slice(&record));
    }

    /// Starts with the records of the last batch, if those were just the state's.
    #[inline]
    fn resume(&mut self) -> bool {
        let fits = self.is_exact && self.sent.0.len() == TRANSFORM_ROWS + MATERIAL_ROWS;
        if fits {
            self.rows.extend_from_slice(&self.sent.0);
        }
        fits
    }

    /// Hands the rows over for a draw. If they are those of the last one, so is their version.
    fn send(&mut self) {
        let bytes = bytemuck::cast_slice::<Vec4, u8>;
        if bytes(&self.rows) != bytes(&self.sent.0) {
            std::mem::swap(&mut self.rows, &mut self.sent.0);
            self.sent.1 = Version::fresh();
        }
        self.rows.clear();
        self.is_sealed = false;
    }
}

impl Batch {
    /// Adds a primitive whose vertices are in the batch's layout. Returns whether that fills it.
    #[inline(always)]
    pub fn add(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
        rows: RecordRows,
    ) -> GlResult<bool> {
        let first = self.record_rows.len() as u32;
        if self.vectors.capacity() - self.vectors.len() < list.vectors.len() {
            self.vectors.try_reserve(list.vectors.len())?;
        }
        self.vectors.extend_from_slice(&list.vectors);
        // Eight at a time and no loop, for the usual primitive.
        match list.count {
            ..=8 => self.record_rows.extend_from_slice(&[rows; 8]),
            count => self.record_rows.extend(std::iter::repeat_n(rows, count)),
        }
        self.record_rows.truncate(first as usize + list.count);
        match order {
            Order::Sequential => {
                mode.append_as_list(list.count, move |i| first + i as u32, &mut self.indices)
            }
            Order::Indexed {
                indices,
                first: lowest,
            } => {
                let index = move |i: usize| first + (indices[i] - lowest);
                mode.append_as_list(indices.len(), index, &mut self.indices);
            }
        }
        Ok(self.is_full())
    }

    /// For when a material before the first vertex has changed what the shader reads.
    #[cold]
    fn add_in_layout(&mut self, list: &VertexList, layout: Attributes, current: &Current) {
        let vertex = |i| {
            layout
                .iter()
                .map(move |it| list.get(i, it).unwrap_or(current[it]))
        };
        self.vectors.extend((0..list.count).flat_map(vertex));
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.records.rows.is_empty()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.vectors.len().max(self.indices.len() / 4) >= FULL_BATCH_VECTORS
    }

    #[inline]
    pub fn forget_records(&mut self, changes: Changes) {
        // `RESCALE_NORMAL` is part of a transform record.
        self.records.stale[0] |= changes.intersects(Changes::MODELVIEW | Changes::ENABLES);
        self.records.stale[1] |= changes.contains(Changes::MATERIAL);
    }
}

/// The format in which a vector of a [`VertexList`] is fetched.
pub(super) fn vector_format(attribute: Attribute) -> VertexFormat {
    let is_integer = attribute == Attribute::MATRIX_INDICES;
    VertexFormat {
        component: if is_integer {
            Component::Uint32
        } else {
            Component::Float32
        },
        count: 4,
    }
}

/// The attributes of stream 0, when it holds a [`VertexList`]'s vectors.
pub(super) fn vector_attributes(
    layout: Attributes,
) -> ArrayVec<VertexAttribute, { Attribute::COUNT }> {
    let vector = |(rank, attribute)| {
        let offset = (rank * size_of::<Vec4>()) as u16;
        VertexAttribute {
            stream: 0,
            offset,
            format: vector_format(attribute),
        }
    };
    layout.iter().enumerate().map(vector).collect()
}

impl Context {
    fn vertex_stage_key(&self) -> Option<&VertexKey> {
        self.renderer.setup.vertex.as_ref().map(|(key, _)| key)
    }

    /// The records of the current state. Afterwards there is room for three more materials.
    #[inline]
    pub(super) fn current_records(&mut self) -> GlResult<RecordRows> {
        let records = &self.renderer.batch.records;
        let has_room = records.rows.len() + TRANSFORM_ROWS + 4 * MATERIAL_ROWS <= RECORD_ROWS;
        if has_room && !records.rows.is_empty() && records.stale == [false; 2] {
            return Ok(records.newest);
        }
        self.add_current_records(has_room)
    }

    #[inline(never)]
    fn add_current_records(&mut self, has_room: bool) -> GlResult<RecordRows> {
        if !has_room {
            self.break_batch(Break::Full)?;
        } else if self.renderer.batch.records.is_sealed {
            self.break_batch(Break::LargeDraw)?;
        }
        let (transforms, lights) = self.vertex_stage_key().map_or((false, false), |key| {
            (
                key.transform == Transform::Modelview,
                key.lighting.is_some(),
            )
        });
        let rescale = self.enabled(Enables::RESCALE_NORMAL);
        let records = &mut self.renderer.batch.records;
        let is_first = records.rows.is_empty();
        let stale = std::mem::take(&mut records.stale);
        if is_first && stale == [false; 2] && records.resume() {
            return Ok(records.newest);
        }
        // What the shader does not read may change without a new record, and so without a trace.
        records.is_exact = is_first || records.is_exact && stale == [false; 2];
        if is_first || stale[0] && transforms {
            let modelview = self.state.matrices.modelview[0].top;
            let record = TransformRecord {
                modelview,
                normal_matrix: normal_matrix(&modelview.into(), rescale),
            };
            records.add(0, bytemuck::cast_slice(&[record]));
        }
        if is_first || stale[1] && lights {
            records.add_materials(&self.state.materials);
        }
        Ok(records.newest)
    }

    /// For a large draw, finding each vertex's records would cost more than merging saves.
    pub(super) fn seal_records(&mut self) -> GlResult {
        if self.renderer.batch.records.stale != [false; 2] {
            self.break_batch(Break::LargeDraw)?;
        }
        self.current_records()?;
        self.renderer.batch.records.is_sealed = true;
        Ok(())
    }

    /// Adds a record for materials that need not be the current ones.
    pub(super) fn material_record(&mut self, materials: &[Material; 2]) -> u16 {
        let records = &mut self.renderer.batch.records;
        records.add_materials(materials);
        records.stale[1] = true;
        records.newest[1]
    }

    pub(super) fn add_to_batch(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        if self.renderer.setup.state.is_none() || list.count == 0 {
            return Ok(());
        }
        let (rows, layout) = (self.current_records()?, self.batch_layout());
        let batch = &mut self.renderer.batch;
        let first = batch.record_rows.len();
        batch.vectors.try_reserve(list.count * layout.len())?;
        if layout == list.layout {
            batch.vectors.extend_from_slice(&list.vectors);
        } else {
            batch.add_in_layout(list, layout, &self.state.current);
        }
        batch.record_rows.resize(first + list.count, rows);
        self.append_indices(mode, order.len(list), |position| {
            (first + order.vertex(position)) as u32
        });
        self.flush_if_full()
    }

    /// Appends a primitive's indices to the batch's, in the topology of the setup.
    #[inline]
    pub(super) fn append_indices(
        &mut self,
        mode: Mode,
        count: usize,
        index: impl Fn(usize) -> u32,
    ) {
        let rotates = self.needs_provoking_vertex_first();
        let indices = &mut self.renderer.batch.indices;
        let start = indices.len();
        if self.renderer.request.line_strips {
            let closing = (mode == Mode::LineLoop && count > 1).then_some(0);
            indices.extend((0..count).chain(closing).map(index).chain([RESTART]));
            return;
        }
        mode.append_as_list(count, index, indices);
        if rotates {
            indices[start..]
                .chunks_exact_mut(mode.class().corners())
                .for_each(|it| it.rotate_right(1));
        }
    }

    #[inline]
    pub(super) fn needs_provoking_vertex_first(&self) -> bool {
        !self.capabilities().provoking_vertex_last
            && self
                .renderer
                .setup
                .fragment
                .as_ref()
                .is_some_and(|(key, _)| key.flat)
    }

    #[inline]
    pub(super) fn flush_if_full(&mut self) -> GlResult {
        let is_full = self.renderer.batch.is_full();
        if is_full || !self.merges_draws() {
            self.break_batch(Break::Full)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(super) fn merges_draws(&self) -> bool {
        self.device.settings.takes(FastPaths::MERGED_DRAWS) && !self.reads_backdrop()
    }

    /// Sends the batch to the back end. It is empty afterwards, even after an error.
    #[inline]
    pub(crate) fn flush_batch(&mut self) -> GlResult {
        self.break_batch(Break::Command)
    }

    #[inline]
    pub(super) fn break_batch(&mut self, cause: Break) -> GlResult {
        if self.renderer.batch.is_empty() {
            Ok(())
        } else {
            self.empty_batch(cause)
        }
    }

    #[inline(never)]
    fn empty_batch(&mut self, cause: Break) -> GlResult {
        let per_vertex = self.renderer.batch.records.rows.len() > TRANSFORM_ROWS + MATERIAL_ROWS;
        self.renderer.batch.records.send();
        let result = if self.renderer.batch.indices.is_empty() {
            Ok(())
        } else {
            self.renderer.stats.count_batch(cause);
            self.send_batch(per_vertex)
        };
        let batch = &mut self.renderer.batch;
        batch.vectors.clear();
        batch.record_rows.clear();
        batch.indices.clear();
        result
    }

    fn send_batch(&mut self, records_per_vertex: bool) -> GlResult {
        let merging = if records_per_vertex {
            self.merging_shader()?
        } else {
            None
        };
        let batch = &mut self.renderer.batch;
        let loan = batch.loans.lend(&mut batch.vectors);
        let Some((state, topology)) = &self.renderer.setup.state else {
            return Ok(());
        };
        let (batch, layout) = (&self.renderer.batch, self.batch_layout());
        let mut attributes = vector_attributes(layout);
        let vectors = loan.as_ref().map_or(
            Data::Bytes(bytemuck::cast_slice(&batch.vectors)),
            Data::Shared,
        );
        let rows = Data::Bytes(bytemuck::cast_slice(&batch.record_rows));
        let streams = [
            (vectors, layout.len() * size_of::<Vec4>()),
            (rows, size_of::<RecordRows>()),
        ]
        .map(|(data, stride)| VertexStream {
            data,
            stride: stride as u32,
        });
        let (mut state, mut merged) = (state, None);
        if let Some(shader) = merging {
            state = merged.insert(DrawState {
                vertex_shader: shader.id(),
                ..*state
            });
            self.note_submitted(&shader);
            if shader.attributes.contains(Attribute::RECORDS) {
                let format = VertexFormat {
                    component: Component::Uint16,
                    count: 2,
                };
                attributes.push(VertexAttribute {
                    stream: 1,
                    offset: 0,
                    format,
                });
            }
        }
        let used = attributes
            .last()
            .map_or(0, |last| usize::from(last.stream) + 1);
        self.submit(
            state,
            *topology,
            &streams[..used],
            &attributes,
            self.batch_elements(0),
        )
    }

    pub(super) fn batch_elements(&self, base_vertex: i32) -> Elements<'_> {
        let indices = &self.renderer.batch.indices;
        let data = Data::Bytes(bytemuck::cast_slice(indices));
        Elements::Indexed {
            data,
            format: IndexFormat::U32,
            count: indices.len() as u32,
            base_vertex,
        }
    }

    /// Readies the records for a draw that bypasses the batch.
    pub(super) fn send_current_records(&mut self) -> GlResult {
        self.break_batch(Break::LargeDraw)?;
        self.current_records()?;
        self.renderer.batch.records.send();
        Ok(())
    }

    pub(super) fn uniform_blocks(&self) -> [UniformBlock<'_>; MAX_UNIFORM_BLOCKS] {
        let (rows, version) = &self.renderer.batch.records.sent;
        let records = UniformBlock {
            bytes: bytemuck::cast_slice(rows),
            version: *version,
        };
        let bones = self
            .vertex_stage_key()
            .and_then(VertexKey::skinning)
            .map(|skinning| skinning.bones);
        self.renderer
            .uniforms
            .blocks(bones, records, self.renderer.user.blocks())
    }

    pub(super) fn submit(
        &self,
        state: &DrawState,
        topology: Topology,
        streams: &[VertexStream<'_>],
        attributes: &[VertexAttribute],
        elements: Elements<'_>,
    ) -> GlResult {
        if self.reads_backdrop() {
            self.copy_backdrop(state)?;
        }
        let uniforms = &self.uniform_blocks();
        let textures = &self.renderer.setup.textures.bindings;
        Ok(self.device.gpu.draw(&Draw {
            state,
            uniforms,
            textures,
            streams,
            attributes,
            topology,
            elements,
        })?)
    }
}
