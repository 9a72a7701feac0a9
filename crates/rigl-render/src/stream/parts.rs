//! The parts of the open batch or run: stretches of it that differ in their textures or in some
//! uniforms.
//!
//! A part is made with whatever is bound at the time. When one of those things is about to be
//! replaced, it is *kept* here if a part uses it. So each list holds the earlier values in order,
//! and what is bound counts as the one that follows them.

use rigl_hal::{
    MAX_DRAW_PARTS, MAX_DRAW_TEXTURES, MAX_PART_BLOCK_BYTES, MAX_TEXTURE_SLOTS,
    MAX_UNIFORM_BLOCK_BYTES, MAX_UNIFORM_BLOCKS, Part, Span, TextureBinding, UniformBlock, Version,
};
use rigl_shader::uniforms::PART_BLOCKS;

use super::BoundImages;

/// Positions among the [`PART_BLOCKS`]. A program's vertex and fragment stage follow each other.
pub(super) const RECORDS: usize = 0;
pub(super) const BONES: usize = 1;
pub(super) const BONE_NORMALS: usize = 2;
pub(super) const FIRST_PROGRAM_BLOCK: usize = 3;

/// The size of each of the [`PART_BLOCKS`].
pub(super) type BlockBytes = [u32; PART_BLOCKS.len()];

#[derive(Default)]
struct KeptBlocks {
    bytes: Vec<u8>,
    is_bound_one_used: bool,
}

#[derive(Default)]
pub(super) struct Parts {
    pub list: Vec<Part>,
    textures: BoundImages,
    are_bound_textures_used: bool,
    blocks: [KeptBlocks; PART_BLOCKS.len()],
    /// Of all blocks together.
    kept_bytes: usize,
}

impl Parts {
    /// `block_bytes` are the sizes of the bound blocks.
    #[inline]
    pub fn push(&mut self, first: u32, count: u32, base_vertex: i32, block_bytes: BlockBytes) {
        let blocks = std::array::from_fn(|index| {
            let kept = &mut self.blocks[index];
            kept.is_bound_one_used = true;
            let start = kept.bytes.len() as u32;
            let end = start.saturating_add(block_bytes[index]);
            Span { start, end }
        });
        self.are_bound_textures_used = true;
        self.list.push(Part {
            first,
            count,
            base_vertex,
            first_texture: self.textures.bindings.len() as u32,
            blocks,
        });
    }

    /// Whether two more parts fit, whatever they bring.
    #[inline]
    pub fn has_room(&self) -> bool {
        let most_bytes = MAX_PART_BLOCK_BYTES - 2 * MAX_UNIFORM_BLOCK_BYTES;
        self.list.len() + 2 <= MAX_DRAW_PARTS
            && self.textures.bindings.len() + 2 * MAX_TEXTURE_SLOTS <= MAX_DRAW_TEXTURES
            && self.kept_bytes <= most_bytes
    }

    /// Leaves `bound` empty if a part uses it.
    #[inline]
    pub fn keep_textures(&mut self, bound: &mut BoundImages) {
        if std::mem::take(&mut self.are_bound_textures_used) {
            self.textures.append(bound);
        }
    }

    #[inline]
    pub fn keep_block(&mut self, index: usize, bound: &[u8]) {
        let kept = &mut self.blocks[index];
        if std::mem::take(&mut kept.is_bound_one_used) {
            kept.bytes.extend_from_slice(bound);
            self.kept_bytes += bound.len();
        }
    }

    /// Comes before the draw. Takes what is bound, and gives what the parts use.
    #[inline]
    pub fn complete<'a>(
        &'a mut self,
        mut textures: &'a [TextureBinding],
        uniforms: &mut [UniformBlock<'a>; MAX_UNIFORM_BLOCKS],
    ) -> (&'a [Part], &'a [TextureBinding]) {
        if self.list.is_empty() {
            return (&[], textures);
        }
        // If no part uses them, they are for the next draw, whose shaders may have other slots.
        if !(self.textures.bindings.is_empty() && self.are_bound_textures_used) {
            if self.are_bound_textures_used {
                self.textures.bindings.extend_from_slice(textures);
            }
            textures = &self.textures.bindings;
        }
        for (kept, &binding) in self.blocks.iter_mut().zip(&PART_BLOCKS) {
            let block = &mut uniforms[binding as usize];
            if !kept.bytes.is_empty() {
                if kept.is_bound_one_used {
                    kept.bytes.extend_from_slice(block.bytes);
                }
                *block = UniformBlock {
                    bytes: &kept.bytes,
                    version: Version::default(),
                };
            }
        }
        (&self.list, textures)
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.list.is_empty() {
            return;
        }
        self.list.clear();
        self.textures.clear();
        self.are_bound_textures_used = false;
        self.kept_bytes = 0;
        for kept in &mut self.blocks {
            kept.bytes.clear();
            kept.is_bound_one_used = false;
        }
    }
}
