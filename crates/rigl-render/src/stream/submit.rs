//! Sends draws to the device with what is bound.

use glam::Vec4;
use rigl_hal::{
    Aspects, Component, Data, Draw, DrawState, Elements, ImageRegion, IndexFormat, Instances,
    MAX_UNIFORM_BLOCKS, Rect, Topology, UniformBlock, VertexAttribute, VertexFormat, VertexStream,
};
use rigl_state::{error::GlResult, state::State};

use super::{
    Batch, Bound, RecordRows, Records, Stream, parts::Parts, run::Run, variants::Variants,
};
use crate::{
    device::{Device, Encoder},
    own_draw::vector_attributes,
    tools::{BatchEnd, Counts},
};

/// Where a draw's vertices come from.
pub struct Geometry<'a> {
    pub topology: Topology,
    pub streams: &'a [VertexStream<'a>],
    pub attributes: &'a [VertexAttribute],
    pub elements: Elements<'a>,
    pub instances: Option<Instances>,
}

/// All of the stream that a draw needs but its vertices.
pub(super) struct Sender<'a> {
    device: &'a Device,
    bound: &'a Bound,
    records: &'a Records,
    variants: &'a Variants,
    parts: &'a mut Parts,
    counts: &'a mut Counts,
}

impl Stream {
    #[inline]
    pub(super) fn split_for_sending(&mut self) -> (&Run, &Batch, Sender<'_>) {
        let sender = Sender {
            device: &self.device,
            bound: &self.bound,
            records: &self.records,
            variants: &self.variants,
            parts: &mut self.parts,
            counts: &mut self.listeners.counts,
        };
        (&self.run, &self.batch, sender)
    }

    #[inline(never)]
    pub(super) fn send_batch(&mut self, cause: BatchEnd) -> GlResult {
        let has_several_records = self.records.has_several();
        self.records.send();
        let result = if self.batch.indices.is_empty() {
            Ok(())
        } else {
            self.listeners.counts.batch_ends[cause as usize] += 1;
            self.draw_batch(has_several_records)
        };
        self.batch.clear();
        self.parts.clear();
        result
    }

    #[inline]
    fn draw_batch(&mut self, has_several_records: bool) -> GlResult {
        if !self.parts.list.is_empty() {
            self.end_part();
        }
        let names_records = self.choose_variants(has_several_records)?;
        let shared = self.vertex_pool.share(&mut self.batch.vectors);
        let Some((_, topology)) = self.bound.state else {
            return Ok(());
        };
        let layout = self.bound.layout();
        let (_, batch, sender) = self.split_for_sending();
        let vectors = match &shared {
            Some(shared) => Data::Shared(shared),
            None => Data::Bytes(bytemuck::cast_slice(&batch.vectors)),
        };
        let streams = [
            VertexStream {
                data: vectors,
                stride: (layout.len() * size_of::<Vec4>()) as u32,
            },
            VertexStream {
                data: Data::Bytes(bytemuck::cast_slice(&batch.record_rows)),
                stride: size_of::<RecordRows>() as u32,
            },
        ];
        let mut attributes = vector_attributes(layout);
        if names_records {
            attributes.push(VertexAttribute {
                stream: 1,
                offset: 0,
                format: VertexFormat {
                    component: Component::Uint16,
                    count: 2,
                },
            });
        }
        let used_streams = attributes
            .last()
            .map_or(0, |last| usize::from(last.stream) + 1);
        sender.send(&Geometry {
            topology,
            streams: &streams[..used_streams],
            attributes: &attributes,
            elements: listed_elements(&batch.indices, 0),
            instances: None,
        })
    }

    /// Sends the batch, and returns the means to make one draw that bypasses it.
    #[inline]
    pub fn bypass_batch(&mut self, state: &State) -> GlResult<UnbatchedDraw<'_>> {
        self.end_batch(BatchEnd::LargeDraw)?;
        self.send_current_records(state);
        Ok(UnbatchedDraw(self))
    }
}

impl Sender<'_> {
    /// Comes after the variants have been chosen.
    #[inline]
    pub fn send(self, geometry: &Geometry<'_>) -> GlResult {
        let Some((state, state_version)) = self.variants.state(self.bound) else {
            return Ok(());
        };
        if self.bound.reads_destination() {
            self.copy_destination(state)?;
        }
        let mut uniforms = self.bound.uniform_blocks(self.records.sent_block());
        let (parts, textures) = self
            .parts
            .complete(&self.bound.textures.bindings, &mut uniforms);
        self.counts.device_draws += match self.variants.reads_parts {
            true if self.device.limits().multi_draw => 1,
            _ => parts.len().max(1) as u64,
        };
        Ok(self.device.unbatched().draw(&Draw {
            state,
            state_version,
            uniforms: &uniforms,
            textures,
            parts,
            streams: geometry.streams,
            attributes: geometry.attributes,
            topology: geometry.topology,
            elements: geometry.elements,
            instances: geometry.instances,
        })?)
    }

    #[cold]
    fn copy_destination(&self, state: &DrawState) -> GlResult {
        let Rect {
            offset: [x, y],
            size: [width, height],
        } = self.bound.copied_area.unwrap_or(state.scissor);
        let pairs = self
            .bound
            .destination_copies
            .iter()
            .zip(state.targets.colors);
        for (target, (copy, color)) in pairs.enumerate() {
            let is_read = self.bound.copied_targets >> target & 1 != 0;
            let (Some(copy), Some(color), true) = (copy, color, is_read) else {
                continue;
            };
            let to = ImageRegion {
                image: copy.image.id(),
                level: 0,
                offset: [x, y, 0],
                size: [width, height, 1],
            };
            let from = ImageRegion {
                image: color.image,
                level: color.level,
                offset: [x, y, color.layer],
                ..to
            };
            self.device
                .unbatched()
                .copy_image(&from, &to, Aspects::COLOR)?;
        }
        Ok(())
    }
}

/// While it lives, the batch is closed and the records are those of the state.
pub struct UnbatchedDraw<'a>(&'a mut Stream);

impl UnbatchedDraw<'_> {
    /// Draws with all that is bound.
    pub fn draw(self, geometry: &Geometry<'_>) -> GlResult {
        match geometry.instances {
            Some(_) => self.0.variants.use_bound_shaders(),
            None => _ = self.0.choose_variants(false)?,
        }
        self.0.split_for_sending().2.send(geometry)
    }

    /// For a draw that uses only some of what is bound.
    pub fn parts(&self) -> (Encoder<'_>, &Bound, [UniformBlock<'_>; MAX_UNIFORM_BLOCKS]) {
        let Stream {
            device,
            bound,
            records,
            ..
        } = &*self.0;
        (
            device.unbatched(),
            bound,
            bound.uniform_blocks(records.sent_block()),
        )
    }
}

pub fn listed_elements(indices: &[u32], base_vertex: i32) -> Elements<'_> {
    Elements::Indexed {
        data: Data::Bytes(bytemuck::cast_slice(indices)),
        format: IndexFormat::U32,
        count: indices.len() as u32,
        base_vertex,
    }
}
