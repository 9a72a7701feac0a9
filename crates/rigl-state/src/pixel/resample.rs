//! Flat pictures at other sizes. Each new pixel is the old one at its centre, so no value is made up.

use rigl_hal::Rect;

use super::Pixels;
use crate::{error::GlResult, scale::Scale};

/// What an image holds at its resolution scale. Of a multisampled one it is what a resolve gives.
#[derive(Clone, Debug)]
pub struct Texels {
    pub scale: Scale,
    /// One for each aspect. An aspect that has none is all zeros.
    pub planes: Vec<Pixels>,
}

impl Pixels {
    /// These are the texels of `rect` at the scale `from`, and may go on past it.
    pub fn rescaled(self, rect: Rect, from: Scale, to: Scale) -> GlResult<Self> {
        let (old, new) = (from.rect(rect), to.rect(rect));
        if from == to && self.size[..2] == new.size {
            return Ok(self);
        }
        self.picked(new.size, |axis, at| {
            (to.texel_at(new.offset[axis] + at, from)).saturating_sub(old.offset[axis])
        })
    }

    pub fn resized(self, size: [u32; 2]) -> GlResult<Self> {
        self.picked(size, |axis, at| {
            let centre = (2 * u64::from(at) + 1) * u64::from(self.size[axis]);
            (centre / (2 * u64::from(size[axis]))) as u32
        })
    }

    /// `source` takes an axis and a new place along it, and gives the old one.
    fn picked(&self, size: [u32; 2], source: impl Fn(usize, u32) -> u32) -> GlResult<Self> {
        let [columns, rows] = [0, 1].map(|axis| {
            let within = |at| source(axis, at).min(self.size[axis].saturating_sub(1));
            Vec::from_iter((0..size[axis]).map(within))
        });
        let mut picked = Self::zeroed(self.layout, [size[0], size[1], 1])?;
        let (length, row_bytes) = (self.layout.pixel_bytes(), picked.row_bytes().max(1));
        for (row, y) in picked.bytes.chunks_exact_mut(row_bytes).zip(rows) {
            let old = &self.bytes[self.position([0, y, 0])..];
            for (pixel, &x) in row.chunks_exact_mut(length).zip(&columns) {
                pixel.copy_from_slice(&old[x as usize * length..][..length]);
            }
        }
        Ok(picked)
    }
}
