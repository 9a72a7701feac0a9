//! Formats that take less of the device's memory than RGBA: blocks, and one or two channels.
//!
//! The device can only sample such an image. So it is a mere copy, and the texels also stay on the
//! CPU in the same small form. If the program ever draws to the texture, copies into it or has its
//! mipmaps generated, the copy is dropped, and the texture moves to RGBA with nothing read back.

use rigl_hal::{Capabilities, Channel, Format};
use rigl_shader::BaseFormat;
use rigl_state::{
    error::{GlResult, try_zeroed},
    pixel::{Base, Compression, InternalFormat, Layout, Pixels, pixel_count},
    texture::Level,
};

/// The format in which the device can keep an image, if that is smaller than its storage format.
pub fn compact_format(level: &Level, limits: &Capabilities) -> Option<Format> {
    let format = level.shape.format;
    if let Some((compression, _)) = level.given_blocks().filter(|_| limits.block_formats) {
        return Some(match (compression, format.storage == Format::Rgba8Srgb) {
            (Compression::Dxt1, false) => Format::Bc1,
            (Compression::Dxt3, false) => Format::Bc2,
            (Compression::Dxt5, false) => Format::Bc3,
            (Compression::Dxt1, true) => Format::Bc1Srgb,
            (Compression::Dxt3, true) => Format::Bc2Srgb,
            (Compression::Dxt5, true) => Format::Bc3Srgb,
        });
    }
    match kept_channels(format).filter(|_| limits.narrow_formats)? {
        [_] => Some(Format::R8),
        _ => Some(Format::Rg8),
    }
}

/// The channels of RGBA that a narrow image keeps.
fn kept_channels(format: InternalFormat) -> Option<&'static [usize]> {
    match (format.storage, format.base) {
        (Format::Rgba8, Base::Color(BaseFormat::Luminance | BaseFormat::Intensity)) => Some(&[0]),
        (Format::Rgba8, Base::Color(BaseFormat::Alpha)) => Some(&[3]),
        (Format::Rgba8, Base::Color(BaseFormat::LuminanceAlpha)) => Some(&[0, 3]),
        _ => None,
    }
}

/// Where a compact image of this base format has its alpha.
pub fn alpha_channel(format: BaseFormat) -> Channel {
    match format {
        BaseFormat::Alpha => Channel::Red,
        BaseFormat::LuminanceAlpha => Channel::Green,
        _ => Channel::Alpha,
    }
}

/// Texels of one or two bytes.
#[derive(Debug)]
pub struct NarrowTexels {
    channels: &'static [usize],
    size: [u32; 3],
    pub bytes: Vec<u8>,
}

impl NarrowTexels {
    /// `None` if the format is not narrow. Without `rgba` they are zeros.
    pub fn new(
        format: InternalFormat,
        size: [u32; 3],
        rgba: Option<&Pixels>,
    ) -> GlResult<Option<Self>> {
        let Some(channels) = kept_channels(format) else {
            return Ok(None);
        };
        let mut bytes = try_zeroed(pixel_count(size) * channels.len())?;
        let wide = rgba.map_or(&[][..], |it| it.bytes.as_chunks::<4>().0);
        if let &[channel] = channels {
            bytes
                .iter_mut()
                .zip(wide)
                .for_each(|(narrow, wide)| *narrow = wide[channel]);
        } else {
            let pairs = bytes.as_chunks_mut().0.iter_mut().zip(wide);
            pairs.for_each(|(narrow, wide)| *narrow = [wide[channels[0]], wide[channels[1]]]);
        }
        Ok(Some(Self {
            channels,
            size,
            bytes,
        }))
    }

    pub fn to_rgba(&self) -> GlResult<Pixels> {
        let mut pixels = Pixels::zeroed(Layout::RGBA8, self.size)?;
        let wide = pixels.bytes.as_chunks_mut::<4>().0;
        for (wide, narrow) in wide
            .iter_mut()
            .zip(self.bytes.chunks_exact(self.channels.len()))
        {
            for (&channel, &value) in self.channels.iter().zip(narrow) {
                wide[channel] = value;
            }
        }
        Ok(pixels)
    }

    /// The part lies within these texels, and has their format.
    pub fn paste(&mut self, offset: [u32; 3], part: &Self) {
        let [x, y, z] = offset.map(|it| it as usize);
        let [width, height, _] = self.size.map(|it| it as usize);
        let [part_width, part_height, _] = part.size.map(|it| it as usize);
        let texel_bytes = self.channels.len();
        for (row, bytes) in part
            .bytes
            .chunks_exact(part_width * texel_bytes)
            .enumerate()
        {
            let own_row = (z + row / part_height) * height + y + row % part_height;
            self.bytes[(own_row * width + x) * texel_bytes..][..bytes.len()].copy_from_slice(bytes);
        }
    }
}
