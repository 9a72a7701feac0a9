//! Pixels that are used where they lie, such as in the program's memory.

use super::{Conversion, Layout, Pixels, Transfer, pixel_count};
use crate::error::{GlResult, try_zeroed};

/// A box of pixels in the host's byte order, which may have gaps between its rows and images.
#[derive(Clone, Copy, Debug)]
pub struct PixelView<'a> {
    pub layout: Layout,
    pub size: [u32; 3],
    /// The bytes from one row to the next, and from one image to the next.
    pub strides: [usize; 2],
    /// From the first pixel to at least the end of the last.
    pub bytes: &'a [u8],
}

impl Pixels {
    pub fn view(&self) -> PixelView<'_> {
        let row = self.row_bytes();
        PixelView {
            layout: self.layout,
            size: self.size,
            strides: [row, row.saturating_mul(self.size[1] as usize)],
            bytes: &self.bytes,
        }
    }
}

impl<'a> PixelView<'a> {
    /// The part at `offset`, which lies within this and is not empty.
    pub fn part(self, offset: [u32; 3], size: [u32; 3]) -> Self {
        let [x, y, z] = offset.map(|it| it as usize);
        let start = x * self.layout.pixel_bytes() + y * self.strides[0] + z * self.strides[1];
        Self {
            size,
            bytes: &self.bytes[start..],
            ..self
        }
    }

    /// Splits this into whole images or whole rows, about `pixels` at a time, each with its offset.
    pub fn bands(self, pixels: usize) -> impl Iterator<Item = ([u32; 3], Self)> {
        let [width, height, depth] = self.size;
        let rows = (pixels / width.max(1) as usize).max(1);
        let images = (rows / height.max(1) as usize).max(1);
        (0..depth).step_by(images).flat_map(move |z| {
            (0..height).step_by(rows).map(move |y| {
                let height = rows.min((height - y) as usize) as u32;
                let depth = images.min((depth - z) as usize) as u32;
                ([0, y, z], self.part([0, y, z], [width, height, depth]))
            })
        })
    }

    /// All pixels, if there are no gaps between them.
    fn gapless(self) -> Option<&'a [u8]> {
        let [width, height, depth] = self.size.map(|it| it as usize);
        if self.size.contains(&0) {
            return Some(&[]);
        }
        let row = width * self.layout.pixel_bytes();
        let is_gapless = (height == 1 || self.strides[0] == row)
            && (depth == 1 || self.strides[1] == row * height);
        is_gapless.then(|| &self.bytes[..row * height * depth])
    }

    /// The pixels in order, in runs of equal length that have no gaps.
    fn runs(self) -> impl Iterator<Item = &'a [u8]> {
        let [width, height, depth] = self.size.map(|it| it as usize);
        let (count, length) = match self.gapless() {
            Some(all) => (usize::from(!all.is_empty()), all.len()),
            None => (height * depth, width * self.layout.pixel_bytes()),
        };
        (0..count).map(move |row| {
            let start = row % height * self.strides[0] + row / height * self.strides[1];
            &self.bytes[start..][..length]
        })
    }

    /// Fills in what a conversion from this layout makes. `target` holds as many pixels as this.
    pub(super) fn convert_into(self, mut conversion: Conversion<'_>, mut target: &mut [u8]) {
        for run in self.runs() {
            let length = run.len() / self.layout.pixel_bytes() * conversion.to.pixel_bytes();
            let (first, rest) = target.split_at_mut(length);
            conversion.run(run, first);
            target = rest;
        }
    }

    /// A copy, in any layout that has this one's aspects or some of them.
    pub fn to_layout(self, layout: Layout, transfer: &Transfer<'_>) -> GlResult<Pixels> {
        let mut converted = Pixels::zeroed(layout, self.size)?;
        for &aspect in layout.format.aspects() {
            let conversion = Conversion::new(self.layout, layout, aspect, transfer);
            self.convert_into(conversion, &mut converted.bytes);
        }
        Ok(converted)
    }

    /// Tightly packed bytes in a layout of one aspect. If they have to be made, that is done in
    /// `scratch`.
    pub fn bytes_in<'b>(
        self,
        layout: Layout,
        transfer: &Transfer<'_>,
        scratch: &'b mut Vec<u8>,
    ) -> GlResult<&'b [u8]>
    where
        'a: 'b,
    {
        if let Some(bytes) = self.gapless()
            && transfer.is_identity(self.layout, layout)
        {
            return Ok(bytes);
        }
        let length = pixel_count(self.size) * layout.pixel_bytes();
        if scratch.len() < length {
            *scratch = try_zeroed(length)?;
        }
        let conversion = Conversion::new(self.layout, layout, layout.format.aspects()[0], transfer);
        self.convert_into(conversion, &mut scratch[..length]);
        Ok(&scratch[..length])
    }
}
