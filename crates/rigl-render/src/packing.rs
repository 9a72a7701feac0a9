//! Formats that cost less than a texture's storage format: blocks, one or two channels, and the
//! layouts in which programs give their pixels, which then need no conversion.
//!
//! The device only samples and copies such an image. If the program ever draws to the texture,
//! copies into it or has its mipmaps generated, it moves to its storage format once.

use rigl_hal::{Aspect, Capabilities, Channel, Format};
use rigl_state::pixel::{Compression, InternalFormat, Layout, PixelFormat, PixelType};

/// How an image's texels lie on the device.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Packing {
    pub format: Format,
    /// That of colours as they cross the interface to the device, unless they are blocks.
    pub layout: Layout,
    /// Where the device has what the storage format has in red, green, blue and alpha.
    pub channels: [Channel; 4],
}

/// Where the device has the channels of a layout, if it takes the components in their order.
fn narrow_channels(layout: Layout) -> [Channel; 4] {
    let alpha = match layout.format {
        PixelFormat::Alpha => Channel::Red,
        PixelFormat::LuminanceAlpha => Channel::Green,
        _ => Channel::Alpha,
    };
    [Channel::Red, Channel::Green, Channel::Blue, alpha]
}

impl Packing {
    pub fn storage(format: Format) -> Self {
        Self {
            format,
            layout: Layout::of(format, Aspect::Color),
            channels: Channel::RGBA,
        }
    }

    /// A compressed image's blocks as they are, if the device has their format.
    pub fn blocks(format: InternalFormat, limits: &Capabilities) -> Option<Self> {
        let blocks = match (format.compression?, format.storage == Format::Rgba8Srgb) {
            (Compression::Dxt1, false) => Format::Bc1,
            (Compression::Dxt3, false) => Format::Bc2,
            (Compression::Dxt5, false) => Format::Bc3,
            (Compression::Dxt1, true) => Format::Bc1Srgb,
            (Compression::Dxt3, true) => Format::Bc2Srgb,
            (Compression::Dxt5, true) => Format::Bc3Srgb,
            (Compression::Rgtc1 { signed: false }, _) => Format::Bc4,
            (Compression::Rgtc1 { signed: true }, _) => Format::Bc4Signed,
            (Compression::Rgtc2 { signed: false }, _) => Format::Bc5,
            (Compression::Rgtc2 { signed: true }, _) => Format::Bc5Signed,
        };
        Self::in_own_layout(format, blocks, limits)
    }

    /// Alpha, luminance or intensity without the channels that they lack, if the device has that.
    pub fn narrow(format: InternalFormat, limits: &Capabilities) -> Option<Self> {
        let narrow = match (
            format.storage,
            format.layout(Aspect::Color).format.components(),
        ) {
            (Format::Rgba8, 1) => Format::R8,
            (Format::Rgba8, 2) => Format::Rg8,
            (Format::Rgba16, 1) => Format::R16,
            (Format::Rgba16, 2) => Format::Rg16,
            (Format::Rgba16Float, 1) => Format::R16Float,
            (Format::Rgba16Float, 2) => Format::Rg16Float,
            (Format::Rgba32Float, 1) => Format::R32Float,
            (Format::Rgba32Float, 2) => Format::Rg32Float,
            _ => return None,
        };
        Self::in_own_layout(format, narrow, limits)
    }

    fn in_own_layout(
        internal: InternalFormat,
        format: Format,
        limits: &Capabilities,
    ) -> Option<Self> {
        let layout = internal.layout(Aspect::Color);
        limits.compact_formats.contains(format).then_some(Self {
            format,
            layout,
            channels: narrow_channels(layout),
        })
    }

    /// Pixels as they are, if they are not plain RGBA and the device has a format with their fields
    /// in any order.
    pub fn as_given(layout: Layout, limits: &Capabilities) -> Option<Self> {
        use PixelType::*;
        let layout = layout.canonical();
        let format = match layout.element {
            _ if layout == Layout::RGBA8 => return None,
            U8 | Packed8888 | Reversed8888 => Format::Bgra8,
            Packed565 | Reversed565 => Format::Rgb565,
            Packed4444 | Reversed4444 => Format::Bgra4444,
            Packed5551 => Format::Rgba5551,
            Reversed5551 => Format::Argb1555,
            _ => return None,
        };
        if layout.fields().is_empty() || !limits.compact_formats.contains(format) {
            return None;
        }
        let stored = Layout::of(format, Aspect::Color);
        let mut channels = Channel::RGBA;
        for (field, &channel) in layout.fields().iter().zip(layout.format.channels()) {
            let component = stored.fields().iter().position(|it| it == field)?;
            channels[channel] = Channel::RGBA[stored.format.channels()[component]];
        }
        Some(Self {
            format,
            layout,
            channels,
        })
    }

    /// Whether only a swizzle puts the channels in their places.
    pub fn is_swizzled(self) -> bool {
        self.channels != Channel::RGBA
    }
}
