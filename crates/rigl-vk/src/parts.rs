//! Records the parts of a draw whose pipeline and geometry are bound.
//!
//! A draw that fails for lack of memory is tried again, so all that can fail comes before the first
//! part is recorded.

use arrayvec::ArrayVec;
use ash::vk;
use rigl_hal::{
    Draw, GpuResult, MAX_DRAW_PARTS, MAX_PART_BLOCK_BYTES, PART_BLOCK_ALIGNMENT, PART_BLOCKS, Part,
    TextureBinding, Topology, texture_word,
};

use crate::{
    Features, error::require, geometry::Start, layout::Resources, logical::Logical,
    pipeline::Bindings, rasterizer_cues::ELEMENTS_PER_PIECE, ring::Place, stream::Images,
    submission::Submission, textures::TextureSets,
};

/// Fewer parts are quicker to record one by one.
const FEWEST_INDIRECT_PARTS: usize = 4;

const ROW_BYTES: u32 = 16;
const WORD_BYTES: usize = size_of::<u32>();
/// Serves both kinds of indirect command.
const COMMAND_BYTES: usize = size_of::<vk::DrawIndexedIndirectCommand>();

/// One draw on its way into the open pass.
pub(crate) struct PartRecorder<'a> {
    pub device: &'a Logical,
    pub submission: &'a mut Submission,
    pub images: &'a mut Images,
    pub textures: &'a mut TextureSets,
    pub bindings: &'a Bindings,
    /// What the pass has bound as set 1.
    pub bound_set: &'a mut vk::DescriptorSet,
    pub draw: &'a Draw<'a>,
    pub start: Start,
}

impl<'a> PartRecorder<'a> {
    /// `has_set` says that the bound set already holds the first part's textures.
    #[inline]
    pub fn record(mut self, has_set: bool) -> GpuResult {
        let whole = [Part::whole(self.draw.elements.count())];
        let parts = match self.draw.parts {
            [] => &whole,
            parts => self.checked(parts)?,
        };
        if self.bindings.used.reads_part {
            self.record_indexed(parts)
        } else {
            self.record_rebinding(parts, has_set)
        }
    }

    #[inline]
    fn checked(&self, parts: &'a [Part]) -> GpuResult<&'a [Part]> {
        let elements = self.draw.elements.count();
        let is_within = |part: &Part| part.first <= elements && part.count <= elements - part.first;
        require(
            parts.len() <= MAX_DRAW_PARTS && parts.iter().all(is_within),
            "a part reaches past the draw's elements",
        )?;
        Ok(parts)
    }

    #[inline]
    fn textures_of(&self, part: &Part) -> GpuResult<&'a [TextureBinding]> {
        let count = self.bindings.used.texture_count;
        let rest = self.draw.textures.get(part.first_texture as usize..);
        let textures = rest.and_then(|rest| rest.get(..count)).unwrap_or_default();
        let slots = textures
            .iter()
            .fold(0, |slots, it| slots | 1_u32.unbounded_shl(it.slot));
        require(
            slots == self.bindings.used.texture_slots,
            "the textures are not those that the shaders use",
        )?;
        Ok(textures)
    }

    /// The bytes of all parts' own blocks.
    #[inline]
    fn part_block_bytes(&self) -> GpuResult<usize> {
        let lengths = PART_BLOCKS
            .iter()
            .map(|&it| self.draw.uniforms[it].bytes.len());
        require(
            lengths.clone().all(|it| it <= MAX_PART_BLOCK_BYTES),
            "the parts have too many uniforms",
        )?;
        Ok(lengths.sum())
    }

    /// For ordinary shaders: what differs from the part before is bound anew.
    #[inline]
    fn record_rebinding(&mut self, parts: &[Part], has_set: bool) -> GpuResult {
        let Bindings { layout, used } = self.bindings;
        let mut sets = ArrayVec::<_, MAX_DRAW_PARTS>::new();
        let mut known = has_set.then_some((0, *self.bound_set));
        for part in parts.iter().filter(|_| used.texture_slots != 0) {
            let set = match known {
                Some((first_texture, set)) if first_texture == part.first_texture => set,
                _ => {
                    let textures = self.textures_of(part)?;
                    self.textures
                        .get(layout, textures, self.images, self.submission)?
                }
            };
            known = Some((part.first_texture, set));
            sets.push(set);
        }
        let pieces = used.blocks.len() + PART_BLOCKS.len() * (parts.len() - 1);
        let bytes = used.uniform_bytes + self.part_block_bytes()?;
        self.submission.uniforms.reserve(pieces, bytes)?;

        let mut previous = None;
        for (index, part) in parts.iter().enumerate() {
            if previous.is_none_or(|previous: &Part| previous.blocks != part.blocks) {
                self.bind_uniforms(part, previous)?;
            }
            if let Some(&set) = sets.get(index) {
                self.bind_textures(set);
            }
            self.record_part(part, 0);
            previous = Some(part);
        }
        Ok(())
    }

    #[inline]
    fn bind_uniforms(&mut self, part: &Part, previous: Option<&Part>) -> GpuResult {
        let uniforms = &mut self.submission.uniforms;
        for declared in &self.bindings.used.blocks {
            let block = self.draw.uniforms[declared.binding];
            match declared.among_part_blocks {
                Some(index) if previous.is_none_or(|it| it.blocks[index] != part.blocks[index]) => {
                    uniforms.upload(declared, block.slice(part.blocks[index]))?
                }
                None if previous.is_none() => uniforms.upload(declared, block)?,
                _ => {}
            }
        }
        let commands = self.submission.commands.pass;
        uniforms.bind(self.device, commands, &self.bindings.layout)
    }

    /// For shaders that read their part: each part gets a header, and nothing is bound between them.
    fn record_indexed(&mut self, parts: &[Part]) -> GpuResult {
        require(
            self.draw.instances.is_none(),
            "the instance index names the part",
        )?;
        let used = &self.bindings.used;
        let table = self
            .textures
            .table_with_room(self.draw.textures.len(), self.submission)?;
        let mut entries = ArrayVec::<_, { rigl_hal::MAX_DRAW_TEXTURES }>::new();
        for texture in self.draw.textures {
            let image = self.images.get(texture.image)?;
            entries.push(self.textures.table_entry(texture, image, self.submission)?);
        }

        let header_bytes = header_bytes(used);
        let pieces = used.blocks.len() + PART_BLOCKS.len() + 2;
        let bytes = used.uniform_bytes
            + self.part_block_bytes()?
            + PART_BLOCKS.len() * PART_BLOCK_ALIGNMENT as usize
            + parts.len() * (header_bytes + COMMAND_BYTES);
        self.submission.uniforms.reserve(pieces, bytes)?;
        self.bind_uniforms(&parts[0], None)?;
        let first_row = self.write_headers(parts, &entries)?;
        self.bind_textures(table);

        let header_rows = (first_row..).step_by(header_bytes / ROW_BYTES as usize);
        if parts.len() >= FEWEST_INDIRECT_PARTS && self.device.has(Features::MULTI_DRAW) {
            return self.record_indirect(parts, header_rows);
        }
        for (part, row) in parts.iter().zip(header_rows) {
            self.record_part(part, row);
        }
        Ok(())
    }

    /// `entries` are those of the draw's textures. Returns the row of the first header.
    #[inline]
    fn write_headers(&mut self, parts: &[Part], entries: &[u32]) -> GpuResult<u32> {
        let (draw, used) = (self.draw, &self.bindings.used);
        for part in parts {
            self.textures_of(part)?;
        }
        let uniforms = &mut self.submission.uniforms;
        let mut block_starts = [0; PART_BLOCKS.len()];
        for (start, &binding) in block_starts.iter_mut().zip(&PART_BLOCKS) {
            *start = uniforms.upload_to_stream(binding, draw.uniforms[binding])?;
        }
        let header_bytes = header_bytes(used);
        let (place, room) = uniforms.ring.allocate(parts.len() * header_bytes)?;
        for (part, header) in parts.iter().zip(room.chunks_exact_mut(header_bytes)) {
            let words = header.as_chunks_mut::<WORD_BYTES>().0;
            for (index, span) in part.blocks.iter().enumerate() {
                let row = block_starts[index].wrapping_add(span.start) / ROW_BYTES;
                words[index] = row.to_ne_bytes();
            }
            let first = (part.first_texture as usize).min(entries.len());
            let own = draw.textures[first..].iter().zip(&entries[first..]);
            for (texture, entry) in own.take(used.texture_count) {
                words[texture_word(texture.slot) as usize] = entry.to_ne_bytes();
            }
        }
        Ok(place.offset as u32 / ROW_BYTES)
    }

    #[inline]
    fn record_indirect(
        &mut self,
        parts: &[Part],
        header_rows: impl Iterator<Item = u32>,
    ) -> GpuResult {
        let ring = &mut self.submission.uniforms.ring;
        let (Place { buffer, offset }, room) = ring.allocate(parts.len() * COMMAND_BYTES)?;
        let slots = room.as_chunks_mut::<COMMAND_BYTES>().0;
        for ((slot, part), row) in slots.iter_mut().zip(parts).zip(header_rows) {
            let words = match self.start.of(part) {
                Start::Sequence { vertex } => [part.count, 1, vertex, row, 0],
                Start::Indexed { index, base_vertex } => {
                    [part.count, 1, index, base_vertex.cast_unsigned(), row]
                }
            };
            slot.copy_from_slice(words.map(u32::to_ne_bytes).as_flattened());
        }
        self.submission.work += parts.len();
        let (device, commands) = (&self.device.raw, self.submission.commands.pass);
        let (count, stride) = (parts.len() as u32, COMMAND_BYTES as u32);
        // SAFETY: as in `record_draw`. The commands lie in the buffer, and the feature allows this
        // many, with any first instance.
        unsafe {
            match self.start {
                Start::Sequence { .. } => {
                    device.cmd_draw_indirect(commands, buffer, offset, count, stride)
                }
                Start::Indexed { .. } => {
                    device.cmd_draw_indexed_indirect(commands, buffer, offset, count, stride)
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn record_part(&mut self, part: &Part, instance: u32) {
        self.submission.work += 1;
        if self.submission.cues.is_some() {
            self.record_with_cues(part, instance);
        } else {
            self.record_draw(part, instance);
        }
    }

    #[inline(never)]
    fn record_with_cues(&mut self, part: &Part, instance: u32) {
        let instances = self.draw.instances.map_or(1, |it| it.count);
        let is_strip = matches!(
            self.draw.topology,
            Topology::LineStrip | Topology::TriangleStrip
        );
        // Pieces would change the order of the instances' primitives.
        let most = if is_strip || instances > 1 {
            u32::MAX
        } else {
            ELEMENTS_PER_PIECE
        };
        for skipped in (0..part.count).step_by(most as usize) {
            let piece = Part {
                first: part.first + skipped,
                count: most.min(part.count - skipped),
                ..*part
            };
            if let Some(cues) = &mut self.submission.cues {
                let elements = piece.count.saturating_mul(instances);
                cues.before_draw(&self.submission.commands, elements as usize);
            }
            self.record_draw(&piece, instance);
        }
    }

    #[inline]
    fn record_draw(&self, part: &Part, instance: u32) {
        let instances = self.draw.instances.map_or(1, |it| it.count);
        let (device, commands) = (&self.device.raw, self.submission.commands.pass);
        // SAFETY: a pass has begun and all is bound. The indices lie within their buffer, and
        // robust access contains stray vertices.
        unsafe {
            match self.start.of(part) {
                Start::Sequence { vertex } => {
                    device.cmd_draw(commands, part.count, instances, vertex, instance)
                }
                Start::Indexed { index, base_vertex } => device.cmd_draw_indexed(
                    commands,
                    part.count,
                    instances,
                    index,
                    base_vertex,
                    instance,
                ),
            }
        }
    }

    #[inline]
    fn bind_textures(&mut self, set: vk::DescriptorSet) {
        if std::mem::replace(self.bound_set, set) == set {
            return;
        }
        // SAFETY: the set has the pipeline's layout, and holds all that its shaders sample.
        unsafe {
            self.device.raw.cmd_bind_descriptor_sets(
                self.submission.commands.pass,
                vk::PipelineBindPoint::GRAPHICS,
                self.bindings.layout.pipeline.raw(),
                1,
                &[set],
                &[],
            );
        }
    }
}

/// In whole rows, up to the word of the highest texture slot.
#[inline]
fn header_bytes(used: &Resources) -> usize {
    let words = texture_word(u32::BITS - used.texture_slots.leading_zeros());
    (words as usize * WORD_BYTES).next_multiple_of(ROW_BYTES as usize)
}
