//! Formats that take less of the device's memory than RGBA: blocks, and one or two channels.
//!
//! The device can only sample and copy such an image. If the program ever draws to the texture,
//! copies into it or has its mipmaps generated, it is read back once and moves to RGBA.

use rigl_hal::{Aspect, Capabilities, Channel, Format};
use rigl_shader::BaseFormat;
use rigl_state::pixel::{Compression, InternalFormat};

/// The format that holds a compressed image's blocks as they are, if the device has one.
pub fn block_format(format: InternalFormat, limits: &Capabilities) -> Option<Format> {
    let compression = format.compression.filter(|_| limits.block_formats)?;
    Some(match (compression, format.storage == Format::Rgba8Srgb) {
        (Compression::Dxt1, false) => Format::Bc1,
        (Compression::Dxt3, false) => Format::Bc2,
        (Compression::Dxt5, false) => Format::Bc3,
        (Compression::Dxt1, true) => Format::Bc1Srgb,
        (Compression::Dxt3, true) => Format::Bc2Srgb,
        (Compression::Dxt5, true) => Format::Bc3Srgb,
    })
}

/// The format whose texels have the internal format's [own layout](InternalFormat::layout), if that
/// is not RGBA and the device has one.
pub fn narrow_format(format: InternalFormat, limits: &Capabilities) -> Option<Format> {
    let channels = format.layout(Aspect::Color).format.components();
    match (format.storage, channels) {
        (Format::Rgba8, 1) if limits.narrow_formats => Some(Format::R8),
        (Format::Rgba8, 2) if limits.narrow_formats => Some(Format::Rg8),
        (Format::Rgba16, 1) if limits.narrow_formats_16 => Some(Format::R16),
        (Format::Rgba16, 2) if limits.narrow_formats_16 => Some(Format::Rg16),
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
