//! The matrix palette (ARB_matrix_palette).

use super::matrix_stack::MatrixStack;
use crate::{
    decode::Decode,
    error::{GlError, GlResult},
    limits::MAX_PALETTE_MATRICES,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PaletteIndex(pub u8);

const _: () = assert!(MAX_PALETTE_MATRICES == 1 << u8::BITS);

/// The Errors section forbids 0, but the extension's own example and every caller use it.
impl Decode<i32> for PaletteIndex {
    fn decode(raw: i32) -> GlResult<Self> {
        raw.try_into()
            .map(Self)
            .map_err(|_| GlError::value("the index is outside the palette"))
    }
}

#[derive(Debug)]
pub(crate) struct Palette {
    pub(super) stacks: Vec<MatrixStack>,
    /// A bit for each entry that has changed since [`Palette::take_changed`].
    pub(super) changed: [u64; MAX_PALETTE_MATRICES / 64],
}

impl Default for Palette {
    fn default() -> Self {
        Self {
            stacks: vec![MatrixStack::default(); MAX_PALETTE_MATRICES],
            changed: [0; _],
        }
    }
}

impl Palette {
    pub fn stack(&self, index: PaletteIndex) -> &MatrixStack {
        &self.stacks[usize::from(index.0)]
    }

    #[inline]
    pub fn stack_mut(&mut self, index: PaletteIndex) -> &mut MatrixStack {
        let index = usize::from(index.0);
        self.changed[index / 64] |= 1 << (index % 64);
        &mut self.stacks[index]
    }

    #[inline]
    pub fn has_changed(&self) -> bool {
        self.changed != [0; _]
    }

    /// Visits the entries that have changed since the last call.
    pub fn take_changed(&mut self, mut visit: impl FnMut(usize, &MatrixStack)) {
        for (word, mut bits) in std::mem::take(&mut self.changed).into_iter().enumerate() {
            while bits != 0 {
                let index = word * 64 + bits.trailing_zeros() as usize;
                visit(index, &self.stacks[index]);
                bits &= bits - 1;
            }
        }
    }
}
