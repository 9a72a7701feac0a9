//! Sends draws to the device with what is bound.

use glam::Vec4;
use rigl_hal::{
    Aspects, Blit, Component, Data, Draw, DrawState, Elements, Filter, ImageRegion, IndexFormat,
    MAX_UNIFORM_BLOCKS, Topology, UniformBlock, Version, VertexAttribute, VertexFormat,
    VertexStream,
};
use rigl_shader::{Attribute, VertexKey};
use rigl_state::{error::GlResult, state::State};

use super::{Bound, RecordRows, ShaderStage, Stream};
use crate::{device::Encoder, own_draw::vector_attributes, tools::BatchEnd};

impl Stream {
    #[inline(never)]
    pub(super) fn send_batch(&mut self, cause: BatchEnd) -> GlResult {
        let records_per_vertex = self.records.has_several();
        self.records.send();
        let result = if self.batch.indices.is_empty() {
            Ok(())
        } else {
            self.listeners.counts.batch_ends[cause as usize] += 1;
            self.listeners.counts.device_draws += 1;
            self.draw_batch(records_per_vertex)
        };
        self.batch.clear();
        result
    }

    fn draw_batch(&mut self, records_per_vertex: bool) -> GlResult {
        if records_per_vertex {
            self.prepare_merging_shader()?;
        }
        let shared = self.vertex_pool.share(&mut self.batch.vectors);
        let Some((state, topology)) = &self.bound.state else {
            return Ok(());
        };
        let layout = self.bound.layout();
        let vectors = match &shared {
            Some(shared) => Data::Shared(shared),
            None => Data::Bytes(bytemuck::cast_slice(&self.batch.vectors)),
        };
        let streams = [
            VertexStream {
                data: vectors,
                stride: (layout.len() * size_of::<Vec4>()) as u32,
            },
            VertexStream {
                data: Data::Bytes(bytemuck::cast_slice(&self.batch.record_rows)),
                stride: size_of::<RecordRows>() as u32,
            },
        ];
        let mut attributes = vector_attributes(layout);

        let mut state = state;
        let merged_state;
        let merging_shader = self
            .bound
            .merging_shader
            .as_ref()
            .filter(|_| records_per_vertex);
        if let Some(shader) = merging_shader {
            merged_state = DrawState {
                vertex_shader: shader.id(),
                ..*state
            };
            state = &merged_state;
            for (listener, note) in self.listeners.each.iter_mut().zip(&shader.notes) {
                listener.variant_used(note);
            }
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
        let used_streams = attributes
            .last()
            .map_or(0, |last| usize::from(last.stream) + 1);

        let mut textures = &self.bound.textures.bindings;
        if !self.batch.texture_changes.is_empty() {
            if self.batch.uses_bound_textures() {
                self.batch
                    .earlier_textures
                    .bindings
                    .extend_from_slice(textures);
            } else {
                // They are for the next draw, whose shaders may have other slots.
                self.batch.texture_changes.pop();
            }
            textures = &self.batch.earlier_textures.bindings;
        }
        self.listeners.counts.device_draws += self.batch.texture_changes.len() as u64;

        self.submit(&Draw {
            state,
            state_version: self.bound.state_versions[usize::from(merging_shader.is_some())],
            uniforms: &self.bound.uniform_blocks(self.records.sent_block()),
            textures,
            texture_changes: &self.batch.texture_changes,
            streams: &streams[..used_streams],
            attributes: &attributes,
            topology: *topology,
            elements: listed_elements(&self.batch.indices, 0),
        })
    }

    /// Finds the vertex shader's variant for vertices that name their records.
    fn prepare_merging_shader(&mut self) -> GlResult {
        if let (None, Some(key)) = (&self.bound.merging_shader, self.bound.vertex_key()) {
            let general =
                ShaderStage::served_generally(&self.bound.vertex).and_then(VertexKey::generalized);
            let key = VertexKey {
                records_per_vertex: true,
                ..general.unwrap_or_else(|| key.clone())
            };
            self.bound.merging_shader = Some(self.device.vertex_shader(&key)?);
            self.bound.state_versions[1] = Version::fresh();
        }
        Ok(())
    }

    /// Sends the batch, and returns the means to make one draw that bypasses it.
    #[inline]
    pub fn bypass_batch(&mut self, state: &State) -> GlResult<UnbatchedDraw<'_>> {
        self.end_batch(BatchEnd::LargeDraw)?;
        self.send_current_records(state)?;
        Ok(UnbatchedDraw(self))
    }

    #[inline]
    fn submit(&self, draw: &Draw<'_>) -> GlResult {
        if self.bound.reads_destination() {
            self.copy_destination(draw.state)?;
        }
        Ok(self.device.unbatched().draw(draw)?)
    }

    #[cold]
    fn copy_destination(&self, state: &DrawState) -> GlResult {
        let (Some(copy), Some(color)) = (&self.bound.destination_copy, state.targets.colors[0])
        else {
            return Ok(());
        };
        let [x, y] = state.scissor.offset;
        let [width, height] = state.scissor.size;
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
        let encoder = self.device.unbatched();
        Ok(match self
            .bound
            .target
            .as_ref()
            .is_some_and(|target| target.samples > 1)
        {
            true => encoder.copy_image(&from, &to, Aspects::COLOR),
            false => encoder.blit_image(&Blit {
                from,
                to,
                mirror: [false; 2],
                filter: Filter::Nearest,
            }),
        }?)
    }
}

/// While it lives, the batch is closed and the records are those of the state.
pub struct UnbatchedDraw<'a>(&'a mut Stream);

impl UnbatchedDraw<'_> {
    /// Draws with all that is bound.
    pub fn draw(
        self,
        topology: Topology,
        streams: &[VertexStream<'_>],
        attributes: &[VertexAttribute],
        elements: Elements<'_>,
    ) -> GlResult {
        self.0.listeners.counts.device_draws += 1;
        self.0.listeners.counts.direct_draws += 1;
        let bound = &self.0.bound;
        let Some((state, _)) = &bound.state else {
            return Ok(());
        };
        self.0.submit(&Draw {
            state,
            state_version: bound.state_versions[0],
            uniforms: &bound.uniform_blocks(self.0.records.sent_block()),
            textures: &bound.textures.bindings,
            texture_changes: &[],
            streams,
            attributes,
            topology,
            elements,
        })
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
