//! Bitmaps (3.7) and the polygon stipple (3.5.2).

use std::sync::Arc;

use super::{Extent, Layout, Pixels};
use crate::{
    Context, Input, Output,
    draw::rectangles::{PixelQuad, RectangleKind},
    error::GlResult,
    gl,
    state::rasterization::Stipple,
};

/// The set bits of a bitmap as rectangles: left, bottom, right and top.
pub(crate) type Runs = Arc<[[u32; 4]]>;

/// Text is placed at whole pixels, which the transformation may miss by a rounding error.
const TOLERANCE: f32 = 1.0 / 1024.0;

const STIPPLE_SIDE: u32 = 32;

/// Joins the bits of a row into runs, and each run with an equal one below it.
fn runs(bits: &Pixels) -> Runs {
    let mut runs: Vec<[u32; 4]> = Vec::new();
    let (mut below, mut current) = (Vec::new(), Vec::new());
    for (y, row) in (0..).zip(bits.bytes.chunks(bits.row_bytes().max(1))) {
        let mut candidates = below.iter().copied().peekable();
        let mut right = 0;
        for equal in row.chunk_by(|a, b| a == b) {
            let left = right;
            right += equal.len() as u32;
            if equal[0] == 0 {
                continue;
            }
            while candidates
                .next_if(|&run: &usize| runs[run][0] < left)
                .is_some()
            {}
            let same = candidates.next_if(|&run| [runs[run][0], runs[run][2]] == [left, right]);
            let run = same.unwrap_or_else(|| {
                runs.push([left, y, right, y]);
                runs.len() - 1
            });
            runs[run][3] = y + 1;
            current.push(run);
        }
        std::mem::swap(&mut below, &mut current);
        current.clear();
    }
    runs.into()
}

impl Context {
    pub(crate) fn read_bitmap(&self, size: [u32; 2], data: Input<'_, u8>) -> GlResult<Runs> {
        Ok(runs(&*self.read_rectangle(size, Layout::BITMAP, data)?))
    }

    pub(crate) fn bitmap(&mut self, runs: Runs, origin: [f32; 2], advance: [f32; 2]) -> GlResult {
        if !self.state.raster_position.valid {
            return Ok(());
        }
        if !self.feed_back_pixels(gl::BITMAP_TOKEN) {
            let window = self.state.raster_position.window;
            let corner = [0, 1].map(|axis| (window[axis] - origin[axis] + TOLERANCE).floor());
            let quad = |run: &[u32; 4]| PixelQuad {
                window: std::array::from_fn(|edge| corner[edge % 2] + run[edge] as f32),
                texels: [0.0; 4],
            };
            self.draw_rectangles(RectangleKind::Bitmap, runs.iter().map(quad))?;
        }
        let window = &mut self.state.raster_position.window;
        (window.x, window.y) = (window.x + advance[0], window.y + advance[1]);
        Ok(())
    }

    pub(crate) fn read_stipple(&self, data: Input<'_, u8>) -> GlResult<Arc<Stipple>> {
        let bits = self.unpack(Layout::BITMAP, Extent::flat([STIPPLE_SIDE; 2]), data)?;
        let rows = bits.bytes.as_chunks::<{ STIPPLE_SIDE as usize }>().0;
        let word = |y: usize| {
            rows[y]
                .iter()
                .rfold(0, |word, &bit| word << 1 | u32::from(bit))
        };
        Ok(Arc::new(std::array::from_fn(word)))
    }

    pub(crate) fn polygon_stipple(&mut self, pattern: Arc<Stipple>) -> GlResult {
        *self.state.polygon_stipple = *pattern;
        Ok(())
    }

    pub(crate) fn get_polygon_stipple(&self, out: Output<'_, u8>) -> GlResult {
        let bits = |&row: &u32| (0..STIPPLE_SIDE).map(move |x| (row >> x & 1) as u8);
        let bytes = self.state.polygon_stipple.iter().flat_map(bits).collect();
        let extent = Extent::flat([STIPPLE_SIDE; 2]);
        self.pack(
            Pixels {
                layout: Layout::BITMAP,
                size: extent.size,
                bytes,
            },
            extent,
            [0; 2],
            out,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glyph_becomes_its_strokes() {
        let letter_h = [[1, 0, 1], [1, 0, 1], [1, 1, 1], [1, 0, 1]];
        let bits = Pixels {
            layout: Layout::BITMAP,
            size: [3, 4, 1],
            bytes: letter_h.concat(),
        };
        let strokes = [
            [0, 0, 1, 2],
            [2, 0, 3, 2],
            [0, 2, 3, 3],
            [0, 3, 1, 4],
            [2, 3, 3, 4],
        ];
        assert_eq!(*runs(&bits), strokes);
    }
}
