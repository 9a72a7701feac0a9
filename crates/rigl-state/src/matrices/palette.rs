//! The matrix palette (ARB_matrix_palette).

use glam::Mat4;

use super::MatrixStack;
use crate::{
    decode::Decode,
    error::{GlError, GlResult},
    limits::{MAX_PALETTE_MATRICES, MAX_PALETTE_STACK_DEPTH},
    persist_as,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PaletteIndex(pub u8);

const _: () = assert!(MAX_PALETTE_MATRICES == 1 << u8::BITS);

/// The Errors section forbids 0, but the extension's own example and every caller use it.
impl Decode<i32> for PaletteIndex {
    fn decode(raw: i32) -> GlResult<Self> {
        raw.try_into()
            .map(Self)
            .map_err(|_| GlError::value("the index is outside the palette"))
    }
}

/// Some entries of the palette. Programs change a few bones between draws, and the renderer works
/// only on those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PaletteSet([u64; MAX_PALETTE_MATRICES / 64]);

impl PaletteSet {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0 == [0; _]
    }

    #[inline]
    fn insert(&mut self, PaletteIndex(index): PaletteIndex) {
        self.0[usize::from(index / 64)] |= 1 << (index % 64);
    }

    #[inline]
    pub fn extend(&mut self, other: Self) {
        for (word, added) in self.0.iter_mut().zip(other.0) {
            *word |= added;
        }
    }

    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(PaletteIndex)) {
        for (word, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(PaletteIndex(word as u8 * 64 + bits.trailing_zeros() as u8));
                bits &= bits - 1;
            }
        }
    }
}

#[derive(Debug)]
pub struct Palette {
    stacks: Vec<MatrixStack>,
    changed: PaletteSet,
}

impl Default for Palette {
    fn default() -> Self {
        Self {
            stacks: vec![MatrixStack::default(); MAX_PALETTE_MATRICES],
            changed: PaletteSet::default(),
        }
    }
}

impl Palette {
    #[inline]
    pub fn stack(&self, index: PaletteIndex) -> &MatrixStack {
        &self.stacks[usize::from(index.0)]
    }

    #[inline]
    pub fn stack_mut(&mut self, index: PaletteIndex) -> &mut MatrixStack {
        self.changed.insert(index);
        &mut self.stacks[usize::from(index.0)]
    }

    #[inline(always)]
    pub fn has_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    /// The entries that have changed since the last call.
    #[inline]
    pub fn take_changed(&mut self) -> PaletteSet {
        // Reading is cheaper than clearing, and most draws have no bones.
        if self.changed.is_empty() {
            PaletteSet::default()
        } else {
            std::mem::take(&mut self.changed)
        }
    }
}

fn is_initial(stack: &MatrixStack) -> bool {
    stack.depth() == 1 && bytemuck::bytes_of(&stack.top) == bytemuck::bytes_of(&Mat4::IDENTITY)
}

persist_as! {
    PaletteIndex as u8: |it| it.0, |index| Some(Self(index));
    Palette as Vec<(PaletteIndex, MatrixStack)>:
        |it| {
            let all = (0..=u8::MAX).map(|index| (PaletteIndex(index), it.stack(PaletteIndex(index))));
            all.filter(|entry| !is_initial(entry.1)).map(|(i, stack)| (i, stack.clone())).collect()
        },
        |entries| {
            let mut palette = Self::default();
            palette.stacks.iter_mut().for_each(|stack| stack.touched = true);
            for (index, stack) in entries {
                *palette.stack_mut(index) = Some(stack).filter(|it| it.depth() <= MAX_PALETTE_STACK_DEPTH)?;
            }
            Some(palette)
        };
}
