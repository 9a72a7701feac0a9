//! The contents of a colour buffer or of a texture.

use std::io::Cursor;

use png::ColorType;

use crate::Error;

/// Red, green, blue and alpha.
pub type Color = [u8; 4];

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: [u32; 2],
    /// From the top row.
    pub pixels: Vec<Color>,
}

impl Picture {
    /// All zeros.
    pub(crate) fn blank(size: [u32; 2]) -> Self {
        Self {
            size,
            pixels: vec![[0; 4]; size[0] as usize * size[1] as usize],
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.pixels)
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Color]> {
        self.pixels.chunks(self.size[0].max(1) as usize)
    }

    /// Each square of `factor` pixels on a side becomes its mean.
    fn shrunk(&self, factor: u32) -> Self {
        let size = self.size.map(|length| length.div_ceil(factor));
        let (width, factor) = (self.size[0] as usize, factor as usize);
        let mut pixels = Vec::new();
        for band in self.pixels.chunks(width * factor) {
            let mut sums = vec![([0; 4], 0); size[0] as usize];
            for row in band.chunks(width) {
                for (part, (sum, count)) in row.chunks(factor).zip(&mut sums) {
                    for pixel in part {
                        (0..4).for_each(|channel| sum[channel] += u32::from(pixel[channel]));
                        *count += 1;
                    }
                }
            }
            let mean = |(sum, count): ([u32; 4], u32)| sum.map(|total| (total / count) as u8);
            pixels.extend(sums.into_iter().map(mean));
        }
        Self { size, pixels }
    }

    /// As RGB or RGBA, and shrunk by a whole factor to fit `side`.
    pub(crate) fn png(&self, side: u32, channels: ColorType) -> Result<Vec<u8>, Error> {
        let factor = self.size[0].max(self.size[1]).div_ceil(side);
        if factor > 1 {
            return self.shrunk(factor).png(side, channels);
        }
        let mut samples = Vec::with_capacity(self.bytes());
        for pixel in &self.pixels {
            samples.extend_from_slice(&pixel[..channels.samples()]);
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(channels);
        encoder.set_compression(png::Compression::Balanced);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&samples)?;
        writer.finish()?;
        Ok(bytes)
    }

    /// Reads a draw's picture, which is RGB. `None` if it is anything else.
    pub(crate) fn from_png(bytes: &[u8]) -> Option<Self> {
        const MAX_BYTES: usize = 16 << 20;
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().ok()?;
        let mut rgb = vec![0; reader.output_buffer_size().filter(|&it| it <= MAX_BYTES)?];
        let info = reader.next_frame(&mut rgb).ok()?;
        let opaque = |&[red, green, blue]: &[u8; 3]| [red, green, blue, u8::MAX];
        (reader.output_color_type() == (ColorType::Rgb, png::BitDepth::Eight)).then(|| Self {
            size: [info.width, info.height],
            pixels: rgb.as_chunks().0.iter().map(opaque).collect(),
        })
    }

    /// What stands for a pixel of the buffer that this was shrunk from.
    pub(crate) fn sample(&self, buffer_size: [u32; 2], [x, y]: [u32; 2]) -> Option<Color> {
        let longest = |[width, height]: [u32; 2]| width.max(height).max(1);
        let factor = longest(buffer_size).div_ceil(longest(self.size));
        let row = self.rows().nth((y / factor) as usize)?;
        row.get((x / factor) as usize).copied()
    }
}
