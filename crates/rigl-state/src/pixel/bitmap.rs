//! Bitmaps (3.7), as the rectangles that their set bits make up.

use std::sync::Arc;

use super::Pixels;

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pixel::Layout;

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
    }
}
