//! Internal formats (tables 3.15 to 3.17), and the device's formats that store them.

use rigl_hal::{Aspect, Format};
use rigl_shader::BaseFormat;

use super::{ColorRange, Layout, PixelFormat, pixel_count};
use crate::gl;

/// Which components an image has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Color(BaseFormat),
    /// Indices of this many bits into a palette.
    Index(u8),
    Depth,
    Stencil,
    DepthStencil,
}

/// The block formats of S3TC and RGTC. LATC has those of RGTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Dxt1,
    Dxt3,
    Dxt5,
    /// One channel.
    Rgtc1 {
        signed: bool,
    },
    /// Two channels.
    Rgtc2 {
        signed: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InternalFormat {
    /// What queries return.
    pub name: u32,
    pub base: Base,
    /// Colour takes four channels, unless it is red or red and green. Luminance and intensity are
    /// kept in red, and what the channels that the base format lacks hold is undefined.
    pub storage: Format,
    pub compression: Option<Compression>,
}

/// The bits of a channel mask.
const RED: u8 = 1;

pub const ALPHA: u8 = 8;

const RG: u8 = 3;
const RGB: u8 = 7;

pub const RGBA: u8 = 15;

fn channels_of(base: BaseFormat) -> u8 {
    match base {
        BaseFormat::Alpha => ALPHA,
        BaseFormat::Luminance | BaseFormat::Intensity | BaseFormat::Red => RED,
        BaseFormat::Rg => RG,
        BaseFormat::LuminanceAlpha => RED | ALPHA,
        BaseFormat::Rgb => RGB,
        BaseFormat::Rgba => RGBA,
    }
}

fn color_format(name: u32) -> Option<(BaseFormat, Format)> {
    use BaseFormat::*;
    use Format::*;
    use gl::*;
    /// In the order of ARB_texture_float's enums.
    const FLOAT_BASES: [BaseFormat; 6] = [Rgba, Rgb, Alpha, Intensity, Luminance, LuminanceAlpha];
    Some(match name {
        gl::ALPHA | ALPHA4 | ALPHA8 => (Alpha, Rgba8),
        ALPHA12 | ALPHA16 => (Alpha, Rgba16),
        1 | LUMINANCE | LUMINANCE4 | LUMINANCE8 => (Luminance, Rgba8),
        LUMINANCE12 | LUMINANCE16 => (Luminance, Rgba16),
        SLUMINANCE | SLUMINANCE8 => (Luminance, Rgba8Srgb),
        2 | LUMINANCE_ALPHA | LUMINANCE4_ALPHA4..=LUMINANCE8_ALPHA8 => (LuminanceAlpha, Rgba8),
        LUMINANCE12_ALPHA4..=LUMINANCE16_ALPHA16 => (LuminanceAlpha, Rgba16),
        SLUMINANCE_ALPHA | SLUMINANCE8_ALPHA8 => (LuminanceAlpha, Rgba8Srgb),
        INTENSITY | INTENSITY4 | INTENSITY8 => (Intensity, Rgba8),
        INTENSITY12 | INTENSITY16 => (Intensity, Rgba16),
        3 | gl::RGB | R3_G3_B2 | RGB4 | RGB5 | RGB565 | RGB8 => (Rgb, Rgba8),
        RGB10 | RGB12 | RGB16 => (Rgb, Rgba16),
        SRGB | SRGB8 => (Rgb, Rgba8Srgb),
        4 | gl::RGBA | RGBA2 | RGBA4 | RGB5_A1 | RGBA8 => (Rgba, Rgba8),
        RGB10_A2 | RGBA12 | RGBA16 => (Rgba, Rgba16),
        SRGB_ALPHA | SRGB8_ALPHA8 => (Rgba, Rgba8Srgb),
        gl::RED | gl::R8 => (Red, Format::R8),
        gl::R16 => (Red, Format::R16),
        gl::RG | RG8 => (Rg, Rg8),
        RG16 => (Rg, Rg16),
        R16F => (Red, R16Float),
        R32F => (Red, R32Float),
        RG16F => (Rg, Rg16Float),
        RG32F => (Rg, Rg32Float),
        RGBA32F_ARB..=LUMINANCE_ALPHA32F_ARB => {
            (FLOAT_BASES[(name - RGBA32F_ARB) as usize], Rgba32Float)
        }
        RGBA16F_ARB..=LUMINANCE_ALPHA16F_ARB => {
            (FLOAT_BASES[(name - RGBA16F_ARB) as usize], Rgba16Float)
        }
        _ => return None,
    })
}

/// The uncompressed format that a compressed one decodes to. A generic format is not compressed,
/// and takes the name of its base format (3.8.1).
fn compressed_format(name: u32) -> Option<(u32, Option<Compression>)> {
    use Compression::*;
    use gl::*;
    Some(match name {
        COMPRESSED_ALPHA => (gl::ALPHA, None),
        COMPRESSED_LUMINANCE => (LUMINANCE, None),
        COMPRESSED_LUMINANCE_ALPHA => (LUMINANCE_ALPHA, None),
        COMPRESSED_INTENSITY => (INTENSITY, None),
        COMPRESSED_RED => (gl::RED, None),
        COMPRESSED_RG => (gl::RG, None),
        COMPRESSED_RGB => (gl::RGB, None),
        COMPRESSED_RGBA => (gl::RGBA, None),
        COMPRESSED_SRGB => (SRGB, None),
        COMPRESSED_SRGB_ALPHA => (SRGB_ALPHA, None),
        COMPRESSED_SLUMINANCE => (SLUMINANCE, None),
        COMPRESSED_SLUMINANCE_ALPHA => (SLUMINANCE_ALPHA, None),
        COMPRESSED_RGB_S3TC_DXT1_EXT | RGB_S3TC | RGB4_S3TC => (gl::RGB, Some(Dxt1)),
        COMPRESSED_RGBA_S3TC_DXT1_EXT => (gl::RGBA, Some(Dxt1)),
        COMPRESSED_RGBA_S3TC_DXT3_EXT | RGBA_S3TC | RGBA4_S3TC => (gl::RGBA, Some(Dxt3)),
        COMPRESSED_RGBA_S3TC_DXT5_EXT | RGBA_DXT5_S3TC | RGBA4_DXT5_S3TC => (gl::RGBA, Some(Dxt5)),
        COMPRESSED_SRGB_S3TC_DXT1_EXT => (SRGB, Some(Dxt1)),
        COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT => (SRGB_ALPHA, Some(Dxt1)),
        COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT => (SRGB_ALPHA, Some(Dxt3)),
        COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT => (SRGB_ALPHA, Some(Dxt5)),
        COMPRESSED_RED_RGTC1 => (gl::RED, Some(Rgtc1 { signed: false })),
        COMPRESSED_SIGNED_RED_RGTC1 => (R16F, Some(Rgtc1 { signed: true })),
        COMPRESSED_RG_RGTC2 => (gl::RG, Some(Rgtc2 { signed: false })),
        COMPRESSED_SIGNED_RG_RGTC2 => (RG16F, Some(Rgtc2 { signed: true })),
        COMPRESSED_LUMINANCE_LATC1_EXT => (LUMINANCE, Some(Rgtc1 { signed: false })),
        COMPRESSED_SIGNED_LUMINANCE_LATC1_EXT => (LUMINANCE16F_ARB, Some(Rgtc1 { signed: true })),
        COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT | COMPRESSED_LUMINANCE_ALPHA_3DC_ATI => {
            (LUMINANCE_ALPHA, Some(Rgtc2 { signed: false }))
        }
        COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT => {
            (LUMINANCE_ALPHA16F_ARB, Some(Rgtc2 { signed: true }))
        }
        _ => return None,
    })
}

impl InternalFormat {
    pub const RGB8: Self = Self::new(gl::RGB8, Base::Color(BaseFormat::Rgb), Format::Rgba8);
    pub const RGBA8: Self = Self::new(gl::RGBA8, Base::Color(BaseFormat::Rgba), Format::Rgba8);

    pub const fn new(name: u32, base: Base, storage: Format) -> Self {
        Self {
            name,
            base,
            storage,
            compression: None,
        }
    }

    pub fn from_gl(name: u32) -> Option<Self> {
        if let Some((decoded, compression)) = compressed_format(name) {
            let name = match decoded {
                _ if compression.is_some() => name,
                gl::SRGB => gl::RGB,
                gl::SRGB_ALPHA => gl::RGBA,
                gl::SLUMINANCE => gl::LUMINANCE,
                gl::SLUMINANCE_ALPHA => gl::LUMINANCE_ALPHA,
                base => base,
            };
            return Some(Self {
                name,
                compression,
                ..Self::from_gl(decoded)?
            });
        }
        if let Some(format) = Self::of_vendor(name) {
            return Some(format);
        }
        let (base, storage) = match name {
            gl::DEPTH_COMPONENT16 => (Base::Depth, Format::Depth16),
            gl::DEPTH_COMPONENT | gl::DEPTH_COMPONENT24 | gl::DEPTH_COMPONENT32 => {
                (Base::Depth, Format::DepthStencil)
            }
            gl::DEPTH_STENCIL | gl::DEPTH24_STENCIL8 => (Base::DepthStencil, Format::DepthStencil),
            gl::DEPTH_COMPONENT32F => (Base::Depth, Format::FloatDepthStencil),
            gl::DEPTH32F_STENCIL8 => (Base::DepthStencil, Format::FloatDepthStencil),
            gl::STENCIL_INDEX | gl::STENCIL_INDEX1..=gl::STENCIL_INDEX16 => {
                (Base::Stencil, Format::DepthStencil)
            }
            gl::COLOR_INDEX | gl::COLOR_INDEX1_EXT..=gl::COLOR_INDEX8_EXT => {
                (Base::Index(8), Format::Rgba8)
            }
            gl::COLOR_INDEX12_EXT | gl::COLOR_INDEX16_EXT => (Base::Index(16), Format::Rgba8),
            _ => color_format(name).map(|(base, storage)| (Base::Color(base), storage))?,
        };
        Some(Self::new(name, base, storage))
    }

    /// Whether the colours are sRGB values, however they are stored.
    pub fn is_srgb(self) -> bool {
        self.storage == Format::Rgba8Srgb
            || color_format(self.name).is_some_and(|it| it.1 == Format::Rgba8Srgb)
    }

    /// That of the colours which such an image can hold.
    pub fn range(self) -> ColorRange {
        if let Some(range) = self.vendor_range() {
            return range;
        }
        match self.compression {
            Some(Compression::Rgtc1 { signed: true } | Compression::Rgtc2 { signed: true }) => {
                ColorRange::Signed
            }
            _ if Layout::of(self.storage, Aspect::Color).element.is_float() => {
                ColorRange::Unbounded
            }
            _ => ColorRange::Unit,
        }
    }

    pub fn has_float_colors(self) -> bool {
        self.range() == ColorRange::Unbounded
    }

    /// The same, stored so that the device does not convert sRGB values when it copies them.
    pub fn unencoded(self) -> Self {
        if self.storage == Format::Rgba8Srgb {
            Self {
                storage: Format::Rgba8,
                ..self
            }
        } else {
            self
        }
    }

    pub fn aspects(self) -> &'static [Aspect] {
        match self.base {
            Base::Color(_) | Base::Index(_) => &[Aspect::Color],
            Base::Depth => &[Aspect::Depth],
            Base::Stencil => &[Aspect::Stencil],
            Base::DepthStencil => &[Aspect::Depth, Aspect::Stencil],
        }
    }

    /// The smallest layout that holds one aspect of such an image. For alpha, luminance and
    /// intensity it has fewer channels than the storage.
    pub fn layout(self, aspect: Aspect) -> Layout {
        let stored = Layout::of(self.storage, aspect);
        let format = match self.base {
            Base::Color(BaseFormat::Alpha) => PixelFormat::Alpha,
            Base::Color(BaseFormat::Luminance | BaseFormat::Intensity) => PixelFormat::Luminance,
            Base::Color(BaseFormat::LuminanceAlpha) => PixelFormat::LuminanceAlpha,
            _ => stored.format,
        };
        Layout { format, ..stored }
    }

    /// Whether such an image may keep pixels in this layout of theirs. It then loses nothing that
    /// its storage format would have kept.
    pub fn can_keep(self, layout: Layout) -> bool {
        matches!(self.base, Base::Color(BaseFormat::Rgb | BaseFormat::Rgba))
            && (self.storage, self.compression) == (Format::Rgba8, None)
            && (layout.is_packed_short()
                || layout.fields().get(3).is_some_and(|field| field.1 == 8))
    }

    pub fn has(self, aspect: Aspect) -> bool {
        self.aspects().contains(&aspect)
    }

    /// The stored colour channels that mean something.
    pub fn channels(self) -> u8 {
        if let Base::Color(base) = self.base {
            channels_of(base)
        } else {
            0
        }
    }

    /// The resolution of a component, or 0 if the format lacks it.
    pub fn bits(self, component: Component) -> u32 {
        use BaseFormat::*;
        let has = |bases: &[BaseFormat]| bases.iter().any(|&base| self.base == Base::Color(base));
        let color = 8 * Layout::of(self.storage, Aspect::Color).element.bytes() as u32;
        // A compressed image reports what would give it about the same quality (6.1.3).
        let (color, alpha) = match self.compression {
            None if self.is_of_vendor() => (8, 8),
            None => (color, color),
            Some(Compression::Dxt1) => (5, 1),
            Some(Compression::Dxt3) => (5, 4),
            Some(Compression::Dxt5) => (5, 8),
            Some(Compression::Rgtc1 { .. } | Compression::Rgtc2 { .. }) => (8, 8),
        };
        let (is_present, bits) = match component {
            Component::Intensity if self.vector_format() == Some(PixelFormat::DsdtMagVib) => {
                (true, 8)
            }
            _ if self.vector_format().is_some() => (false, 0),
            Component::Red => (has(&[Red, Rg, Rgb, Rgba]), color),
            Component::Green => (has(&[Rg, Rgb, Rgba]), color),
            Component::Blue => (has(&[Rgb, Rgba]), color),
            Component::Alpha => (has(&[Alpha, LuminanceAlpha, Rgba]), alpha),
            Component::Luminance => (has(&[Luminance, LuminanceAlpha]), color),
            Component::Intensity => (has(&[Intensity]), color),
            Component::Depth
                if self.name == gl::DEPTH_COMPONENT16 || self.storage == Format::Depth16 =>
            {
                (true, 16)
            }
            Component::Depth if self.storage == Format::FloatDepthStencil => (true, 32),
            Component::Depth => (self.has(Aspect::Depth), 24),
            Component::Index => {
                return if let Base::Index(bits) = self.base {
                    bits.into()
                } else {
                    0
                };
            }
            Component::Stencil => (self.has(Aspect::Stencil), 8),
        };
        if is_present { bits } else { 0 }
    }

    /// What kind of number a component is, or `NONE` if the format lacks it.
    pub fn component_type(self, component: Component) -> u32 {
        match self.range() {
            _ if self.bits(component) == 0 => gl::NONE,
            _ if component == Component::Stencil => gl::INDEX,
            _ if self.storage == Format::FloatDepthStencil => gl::FLOAT,
            ColorRange::Unit => gl::UNSIGNED_NORMALIZED,
            ColorRange::PartlySigned(_)
                if matches!(component, Component::Alpha | Component::Intensity) =>
            {
                gl::UNSIGNED_NORMALIZED
            }
            ColorRange::Signed | ColorRange::PartlySigned(_) => gl::SIGNED_NORMALIZED,
            ColorRange::Unbounded => gl::FLOAT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
    Intensity,
    Index,
    Depth,
    Stencil,
}

impl Component {
    /// In the order of the enums that ask for their sizes.
    pub const COLORS: [Self; 6] = [
        Self::Red,
        Self::Green,
        Self::Blue,
        Self::Alpha,
        Self::Luminance,
        Self::Intensity,
    ];
}

/// What can be known of an image in a framebuffer without the device.
#[derive(Clone, Copy, Debug)]
pub struct ImageInfo {
    pub format: InternalFormat,
    pub size: [u32; 2],
    /// At least 1.
    pub samples: u32,
}

impl ImageInfo {
    /// GL counts no samples in an image that is not multisampled.
    pub fn gl_samples(self) -> u32 {
        if self.samples > 1 { self.samples } else { 0 }
    }

    /// The memory that the image takes.
    pub fn bytes(self) -> usize {
        let [width, height] = self.size;
        let texel_bytes = self.format.storage.texel_bytes(Aspect::Color);
        pixel_count([width, height, self.samples]).saturating_mul(texel_bytes)
    }
}
