//! The pixels in which one picture differs from another.
//!
//! A frame's draws cover each pixel only a few times. So their patches take far less room than
//! their pictures, and can be exact at any size.

use std::ops::Range;

use crate::{Color, Picture, frame::Change, packed::Word};

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Patch {
    /// Pixels are numbered along the rows, from the top left.
    spans: Vec<Range<u32>>,
    /// Those of all spans.
    colors: Vec<Color>,
}

impl Patch {
    /// The two have one size.
    pub fn between(before: &Picture, after: &Picture) -> Self {
        let mut patch = Self::default();
        let rows = (0..).zip(before.rows().zip(after.rows()));
        for (y, (old, new)) in rows.filter(|(_, (old, new))| old != new) {
            let pixels = (y * after.size[0]..).zip(old.iter().zip(new));
            for (pixel, (_, &color)) in pixels.filter(|(_, (old, new))| old != new) {
                match patch.spans.last_mut() {
                    Some(span) if span.end == pixel => span.end += 1,
                    _ => patch.spans.push(pixel..pixel + 1),
                }
                patch.colors.push(color);
            }
        }
        patch
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn color_at(&self, pixel: u32) -> Option<Color> {
        let position = self.spans.iter().position(|span| span.contains(&pixel))?;
        let earlier: usize = self.spans[..position].iter().map(Range::len).sum();
        Some(self.colors[earlier + (pixel - self.spans[position].start) as usize])
    }

    pub fn summary(&self, buffer_size: [u32; 2]) -> Change {
        let [width, height] = buffer_size;
        let (mut left, mut right) = (width, 0);
        for span in &self.spans {
            let (first, last) = (span.start, span.end - 1);
            let wraps = first / width != last / width;
            left = left.min(if wraps { 0 } else { first % width });
            right = right.max(if wraps { width } else { last % width + 1 });
        }
        let bounds = |(first, last): (&Range<u32>, &Range<u32>)| {
            let (top, bottom) = (first.start / width, last.end.div_ceil(width));
            [left, height - bottom, right - left, bottom - top]
        };
        let ends = self.spans.first().zip(self.spans.last());
        Change {
            buffer_size,
            pixels: self.colors.len() as u64,
            bounds: ends.map_or([0; 4], bounds),
        }
    }

    /// The number of spans; for each, the pixels to skip and its length; and then the colours.
    pub fn to_words(&self) -> Vec<Word> {
        let mut words = vec![(self.spans.len() as u32).to_le_bytes()];
        let mut end = 0;
        for span in &self.spans {
            words.extend([span.start - end, span.end - span.start].map(u32::to_le_bytes));
            end = span.end;
        }
        words.extend(&self.colors);
        words
    }

    pub fn from_words(words: &[Word]) -> Option<Self> {
        let (&count, rest) = words.split_first()?;
        let count = u32::from_le_bytes(count) as usize;
        let (pairs, colors) = rest.split_at_checked(count.checked_mul(2)?)?;
        let (mut spans, mut end) = (Vec::new(), 0_u32);
        for pair in pairs.as_chunks().0 {
            let [skip, length] = pair.map(u32::from_le_bytes);
            let start = end.checked_add(skip)?;
            end = start.checked_add(length)?;
            spans.push(start..end);
        }
        (spans.iter().map(Range::len).sum::<usize>() == colors.len()).then(|| Self {
            spans,
            colors: colors.to_vec(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Patch, Picture};

    fn patch_of(changed: &[u8]) -> Patch {
        let before = Picture::blank([4, 3]);
        let mut after = before.clone();
        for &pixel in changed {
            after.pixels[usize::from(pixel)] = [pixel, 0, 0, 1];
        }
        Patch::between(&before, &after)
    }

    #[test]
    fn the_bounds_count_from_the_lower_left_and_follow_a_span_into_the_next_row() {
        let bounds = |changed| patch_of(changed).summary([4, 3]).bounds;
        assert_eq!(bounds(&[]), [0; 4]);
        assert_eq!(bounds(&[1, 6]), [1, 1, 2, 2]);
        assert_eq!(bounds(&[7, 8]), [0, 0, 4, 2]);
        assert_eq!(bounds(&[11]), [3, 0, 1, 1]);
    }

    #[test]
    fn a_stored_patch_gives_each_changed_pixel_and_one_cut_short_is_refused() {
        let words = patch_of(&[0, 3, 4, 9]).to_words();
        let patch = Patch::from_words(&words).unwrap();
        let found = (0..12).filter_map(|pixel| Some((pixel, patch.color_at(pixel)?[0])));
        assert_eq!(Vec::from_iter(found), [(0, 0), (3, 3), (4, 4), (9, 9)]);
        assert!((0..words.len()).all(|length| Patch::from_words(&words[..length]).is_none()));
    }
}
