//! Draws that differ only in their elements, their textures and a few uniform blocks are sent as
//! the *parts* of one.
//!
//! Any shader can draw parts: the back end then binds anew between them. A shader that *reads its
//! part* needs no binding, so the device can take all parts in one command. Such a shader has:
//!
//! - at binding [`STREAM_BINDING`] of set 0, a storage buffer of 16-byte rows;
//! - at bindings 0 and 1 of set 1, [`TEXTURE_TABLE_ENTRIES`] images and as many samplers;
//! - as its instance index, the row at which its part's *header* starts.
//!
//! A header's first words are the rows at which the [`PART_BLOCKS`] start. Then comes the table's
//! entry for each texture slot, at [`texture_word`].

use std::ops::Range;

use crate::{MAX_UNIFORM_BLOCKS, UniformBlock, Version};

pub const MAX_DRAW_PARTS: usize = 256;
/// The bindings of the uniform blocks that can differ between parts.
pub const PART_BLOCKS: [usize; 5] = [1, 2, 3, 5, 6];
/// Of each of those, for all parts of a draw together.
pub const MAX_PART_BLOCK_BYTES: usize = 64 << 10;

/// In the stream, each of those starts at a multiple of this, so it can be an array of 3×4 matrices.
pub const PART_BLOCK_ALIGNMENT: u32 = 48;

pub const STREAM_BINDING: u32 = MAX_UNIFORM_BLOCKS as u32;
pub const TEXTURE_TABLE_ENTRIES: u32 = 4096;

/// The word of a header that holds a slot's entry in the table.
pub const fn texture_word(slot: u32) -> u32 {
    PART_BLOCKS.len() as u32 + slot
}

/// Whether a device has shaders that read their part, and when they are worth compiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartIndexing {
    Never,
    /// Once a shader has drawn many parts.
    Gradual,
    AtOnce,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// Among the draw's elements.
    pub first: u32,
    pub count: u32,
    /// Added to the number of each vertex.
    pub base_vertex: i32,
    /// Where its textures start among the draw's.
    pub first_texture: u32,
    /// Where its values lie in each of the [`PART_BLOCKS`].
    pub blocks: [Span; PART_BLOCKS.len()],
}

impl Part {
    /// The only part of a draw of this many elements.
    #[inline]
    pub fn whole(count: u32) -> Self {
        Self {
            first: 0,
            count,
            base_vertex: 0,
            first_texture: 0,
            blocks: [Span::WHOLE; _],
        }
    }
}

/// Some bytes of a block, from a multiple of 16. It ends with the block at the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const WHOLE: Self = Self {
        start: 0,
        end: u32::MAX,
    };

    #[inline]
    fn within(self, length: usize) -> Range<usize> {
        let end = length.min(self.end as usize);
        end.min(self.start as usize)..end
    }
}

impl UniformBlock<'_> {
    /// Only the whole of a block keeps its version.
    #[inline]
    pub fn slice(self, span: Span) -> Self {
        let range = span.within(self.bytes.len());
        if range.len() == self.bytes.len() {
            return self;
        }
        Self {
            bytes: &self.bytes[range],
            version: Version::default(),
        }
    }
}
