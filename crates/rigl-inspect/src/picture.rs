//! The contents of a colour buffer.

use crate::{Error, frame::Change};

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: [u32; 2],
    /// Four bytes for each pixel, from the bottom row.
    pub rgba: Vec<u8>,
}

impl Picture {
    fn rows(&self) -> impl DoubleEndedIterator<Item = &[[u8; 4]]> {
        self.rgba.as_chunks().0.chunks(self.size[0].max(1) as usize)
    }

    pub(crate) fn change_from(&self, before: &Self) -> Option<Change> {
        let (mut pixels, mut low, mut high) = (0, [u32::MAX; 2], [0; 2]);
        for (y, (old, new)) in (0..)
            .zip(before.rows().zip(self.rows()))
            .filter(|(_, (a, b))| a != b)
        {
            for (x, _) in (0..).zip(old.iter().zip(new)).filter(|(_, (a, b))| a != b) {
                pixels += 1;
                (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x + 1), y + 1]);
            }
        }
        let bounds = match pixels {
            0 => [0; 4],
            _ => [low[0], low[1], high[0] - low[0], high[1] - low[1]],
        };
        (self.size == before.size).then_some(Change {
            buffer_size: self.size,
            pixels,
            bounds,
        })
    }

    /// Without alpha, as a window shows it, and shrunk by a whole factor to fit `side`.
    pub(crate) fn png(&self, side: u32) -> Result<Vec<u8>, Error> {
        let factor = self.size[0].max(self.size[1]).div_ceil(side).max(1);
        let [width, height] = self.size.map(|length| length.div_ceil(factor));
        let rows: Vec<_> = self.rows().rev().collect();
        let mut rgb = Vec::with_capacity(3 * width as usize * height as usize);
        for band in rows.chunks(factor as usize) {
            let mut sums = vec![[0; 4]; width as usize];
            for row in band {
                for (x, [red, green, blue, _]) in row.iter().enumerate() {
                    let sum = &mut sums[x / factor as usize];
                    let [r, g, b, count] = *sum;
                    *sum = [
                        r + *red as u32,
                        g + *green as u32,
                        b + *blue as u32,
                        count + 1,
                    ];
                }
            }
            for [r, g, b, count] in sums {
                rgb.extend_from_slice(&[(r / count) as u8, (g / count) as u8, (b / count) as u8]);
            }
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Balanced);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgb)?;
        writer.finish()?;
        Ok(bytes)
    }
}
