//! Bitmaps (3.7), as a list keeps them and as they are drawn.

use std::sync::Arc;

use super::{Layout, Pixels};
use crate::error::GlResult;

/// The set bits of a bitmap as rectangles: left, bottom, right and top.
pub type Runs = Arc<[[u32; 4]]>;

/// Joins the bits of a row into runs, and each run with an equal one below it.
pub fn bitmap_runs(bits: &Pixels) -> Runs {
    let mut runs: Vec<[u32; 4]> = Vec::new();
    let mut below = Vec::new();
    let mut current = Vec::new();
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

/// The bits of some runs within a window onto them, with the window's corner as their origin. Past
/// the last run they are cut off.
pub fn bits_of_runs(runs: &[[u32; 4]], corner: [u32; 2], size: u32) -> GlResult<Pixels> {
    let visible = runs
        .iter()
        .map(|run| [0, 1, 2, 3].map(|edge| run[edge].saturating_sub(corner[edge % 2]).min(size)));
    let visible = visible.filter(|[left, bottom, right, top]| left < right && bottom < top);
    let [width, height] = (visible.clone()).fold([0; 2], |[width, height], [_, _, right, top]| {
        [width.max(right), height.max(top)]
    });
    let mut bits = Pixels::zeroed(Layout::BITMAP, [width, height, 1])?;
    for [left, bottom, right, top] in visible {
        for y in bottom..top {
            let start = bits.position([left, y, 0]);
            bits.bytes[start..][..(right - left) as usize].fill(1);
        }
    }
    Ok(bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glyph_becomes_its_rectangles() {
        let letter_h = [[1, 0, 1], [1, 0, 1], [1, 1, 1], [1, 0, 1]];
        let bits = Pixels {
            layout: Layout::BITMAP,
            size: [3, 4, 1],
            bytes: letter_h.concat(),
        };
        let rectangles = [
            [0, 0, 1, 2],
            [2, 0, 3, 2],
            [0, 2, 3, 3],
            [0, 3, 1, 4],
            [2, 3, 3, 4],
        ];
        assert_eq!(*bitmap_runs(&bits), rectangles);
        assert_eq!(bits_of_runs(&rectangles, [0; 2], 100), Ok(bits));
        assert_eq!(
            bits_of_runs(&rectangles, [1; 2], 2).unwrap().bytes,
            [0, 1, 1, 1]
        );
    }
}
