//! The formats and types of pixel data (tables 3.5 to 3.11).

use rigl_hal::{Aspect, Format};

use crate::{
    decode::{Decode, GlEnum, decode},
    error::{GlError, GlResult, require},
    gl, gl_enum,
};

gl_enum!(pub enum PixelFormat "pixel format" {
    ColorIndex = COLOR_INDEX, Stencil = STENCIL_INDEX,
    Depth = DEPTH_COMPONENT, DepthStencil = DEPTH_STENCIL,
    Red = RED, Green = GREEN, Blue = BLUE, Alpha = ALPHA,
    Rg = RG, Rgb = RGB, Bgr = BGR, Rgba = RGBA, Bgra = BGRA, Abgr = ABGR_EXT,
    Luminance = LUMINANCE, LuminanceAlpha = LUMINANCE_ALPHA,
    Hilo = HILO_NV, Dsdt = DSDT_NV, DsdtMag = DSDT_MAG_NV, DsdtMagVib = DSDT_MAG_VIB_NV,
    Dudv = DUDV_ATI,
});

gl_enum!(pub enum PixelType "pixel type" {
    Bitmap = BITMAP, Float = FLOAT, Half = HALF_FLOAT_ARB,
    U8 = UNSIGNED_BYTE, U16 = UNSIGNED_SHORT, U32 = UNSIGNED_INT, I8 = BYTE, I16 = SHORT, I32 = INT,
    Packed332 = UNSIGNED_BYTE_3_3_2, Reversed332 = UNSIGNED_BYTE_2_3_3_REV,
    Packed565 = UNSIGNED_SHORT_5_6_5, Reversed565 = UNSIGNED_SHORT_5_6_5_REV,
    Packed4444 = UNSIGNED_SHORT_4_4_4_4, Reversed4444 = UNSIGNED_SHORT_4_4_4_4_REV,
    Packed5551 = UNSIGNED_SHORT_5_5_5_1, Reversed5551 = UNSIGNED_SHORT_1_5_5_5_REV,
    Packed8888 = UNSIGNED_INT_8_8_8_8, Reversed8888 = UNSIGNED_INT_8_8_8_8_REV,
    Packed1010102 = UNSIGNED_INT_10_10_10_2, Reversed1010102 = UNSIGNED_INT_2_10_10_10_REV,
    PackedOffsets = UNSIGNED_INT_S8_S8_8_8_NV, ReversedOffsets = UNSIGNED_INT_8_8_S8_S8_REV_NV,
    Packed248 = UNSIGNED_INT_24_8, FloatAndStencil = FLOAT_32_UNSIGNED_INT_24_8_REV,
});

impl PixelFormat {
    /// The colour channel of each component, with luminance as red. Empty for other formats.
    pub fn channels(self) -> &'static [usize] {
        match self {
            Self::Red | Self::Luminance => &[0],
            Self::Green => &[1],
            Self::Blue => &[2],
            Self::Alpha => &[3],
            Self::LuminanceAlpha => &[0, 3],
            Self::Rg | Self::Hilo | Self::Dsdt | Self::Dudv => &[0, 1],
            Self::Rgb | Self::DsdtMag => &[0, 1, 2],
            Self::Bgr => &[2, 1, 0],
            Self::Rgba | Self::DsdtMagVib => &[0, 1, 2, 3],
            Self::Bgra => &[2, 1, 0, 3],
            Self::Abgr => &[3, 2, 1, 0],
            Self::ColorIndex | Self::Stencil | Self::Depth | Self::DepthStencil => &[],
        }
    }

    pub fn components(self) -> usize {
        if self == Self::DepthStencil {
            2
        } else {
            self.channels().len().max(1)
        }
    }

    pub fn is_luminance(self) -> bool {
        matches!(self, Self::Luminance | Self::LuminanceAlpha)
    }

    /// The buffers that such pixels come from or go to.
    pub fn aspects(self) -> &'static [Aspect] {
        match self {
            Self::Depth => &[Aspect::Depth],
            Self::Stencil => &[Aspect::Stencil],
            Self::DepthStencil => &[Aspect::Depth, Aspect::Stencil],
            _ => &[Aspect::Color],
        }
    }
}

/// The shift and the width of a component within a packed element.
pub type Field = (u32, u32);

impl PixelType {
    /// The packed type whose components lie in memory as four bytes do.
    const FOUR_BYTES: Self = if cfg!(target_endian = "little") {
        Self::Reversed8888
    } else {
        Self::Packed8888
    };

    /// The fields of a packed type in the order of the components. Empty for other types.
    pub const fn fields(self) -> &'static [Field] {
        match self {
            Self::Packed332 => &[(5, 3), (2, 3), (0, 2)],
            Self::Reversed332 => &[(0, 3), (3, 3), (6, 2)],
            Self::Packed565 => &[(11, 5), (5, 6), (0, 5)],
            Self::Reversed565 => &[(0, 5), (5, 6), (11, 5)],
            Self::Packed4444 => &[(12, 4), (8, 4), (4, 4), (0, 4)],
            Self::Reversed4444 => &[(0, 4), (4, 4), (8, 4), (12, 4)],
            Self::Packed5551 => &[(11, 5), (6, 5), (1, 5), (0, 1)],
            Self::Reversed5551 => &[(0, 5), (5, 5), (10, 5), (15, 1)],
            Self::Packed8888 | Self::PackedOffsets => &[(24, 8), (16, 8), (8, 8), (0, 8)],
            Self::Reversed8888 | Self::ReversedOffsets => &[(0, 8), (8, 8), (16, 8), (24, 8)],
            Self::Packed1010102 => &[(22, 10), (12, 10), (2, 10), (0, 2)],
            Self::Reversed1010102 => &[(0, 10), (10, 10), (20, 10), (30, 2)],
            Self::Packed248 => &[(8, 24), (0, 8)],
            _ => &[],
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Half | Self::FloatAndStencil)
    }

    /// Whether a component can lie outside [0, 1].
    pub fn exceeds_unit_range(self) -> bool {
        self.is_float() || matches!(self, Self::I8 | Self::I16 | Self::I32)
    }

    /// The size of an element. Once unpacked, a bit takes a byte.
    pub fn bytes(self) -> usize {
        match self {
            Self::Bitmap | Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::Half => 2,
            Self::U32 | Self::I32 | Self::Float | Self::FloatAndStencil => 4,
            _ => {
                self.fields()
                    .iter()
                    .map(|&(_, width)| width as usize)
                    .sum::<usize>()
                    / 8
            }
        }
    }
}

/// A format and a type that go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub format: PixelFormat,
    pub element: PixelType,
}

impl Layout {
    pub const BITMAP: Self = Self::new(PixelFormat::ColorIndex, PixelType::Bitmap);
    pub const RGBA8: Self = Self::new(PixelFormat::Rgba, PixelType::U8);
    pub const RGBA_FLOAT: Self = Self::new(PixelFormat::Rgba, PixelType::Float);

    pub const fn new(format: PixelFormat, element: PixelType) -> Self {
        Self { format, element }
    }

    /// How an aspect of an image crosses the interface to the device.
    pub fn of(format: Format, aspect: Aspect) -> Self {
        use {PixelFormat as F, PixelType as T};
        let (format, element) = match format {
            _ if aspect == Aspect::Depth => (F::Depth, T::Float),
            _ if aspect == Aspect::Stencil => (F::Stencil, T::U8),
            Format::R8 => (F::Red, T::U8),
            Format::Rg8 => (F::Rg, T::U8),
            Format::R16 => (F::Red, T::U16),
            Format::Rg16 => (F::Rg, T::U16),
            Format::Rgba16 => (F::Rgba, T::U16),
            Format::R16Float => (F::Red, T::Half),
            Format::Rg16Float => (F::Rg, T::Half),
            Format::Rgba16Float => (F::Rgba, T::Half),
            Format::R32Float => (F::Red, T::Float),
            Format::Rg32Float => (F::Rg, T::Float),
            Format::Rgba32Float => (F::Rgba, T::Float),
            Format::Bgra8 => (F::Bgra, T::U8),
            Format::Rgb565 => (F::Rgb, T::Packed565),
            Format::Bgra4444 => (F::Bgra, T::Packed4444),
            Format::Rgba5551 => (F::Rgba, T::Packed5551),
            Format::Argb1555 => (F::Bgra, T::Reversed5551),
            _ => (F::Rgba, T::U8),
        };
        Self::new(format, element)
    }

    /// The same bytes, with a word of four bytes named as those bytes if it has their order.
    pub fn canonical(self) -> Self {
        if self.element == PixelType::FOUR_BYTES {
            Self::new(self.format, PixelType::U8)
        } else {
            self
        }
    }

    /// Where each component lies, if a pixel is one number or four bytes. Otherwise empty.
    pub fn fields(self) -> &'static [Field] {
        match self.element {
            PixelType::U8 if self.format.components() == 4 => PixelType::FOUR_BYTES.fields(),
            element => element.fields(),
        }
    }

    /// Whether a pixel is a packed short, and so has less than 8 bits for each component.
    pub fn is_packed_short(self) -> bool {
        !self.fields().is_empty() && self.pixel_bytes() == 2
    }

    pub fn pixel_bytes(self) -> usize {
        let is_packed = !self.element.fields().is_empty();
        self.element.bytes()
            * if is_packed {
                1
            } else {
                self.format.components()
            }
    }
}

impl Decode<[u32; 2]> for Layout {
    fn decode([format, element]: [u32; 2]) -> GlResult<Self> {
        use PixelFormat as F;
        let element = match element {
            gl::HALF_FLOAT_OES => PixelType::Half,
            _ => decode(element)?,
        };
        require(
            !element.has_signed_fields() && !F::from_gl(format).is_some_and(F::holds_vectors),
            GlError::enumerant("only a texture has such pixels"),
        )?;
        let is_depth_stencil = format == F::DepthStencil.to_gl();
        let has_stencil = matches!(element, PixelType::Packed248 | PixelType::FloatAndStencil);
        require(
            !is_depth_stencil || has_stencil,
            GlError::enumerant("the type cannot hold depth with stencil"),
        )?;
        let fits = match element.fields().len() {
            _ if has_stencil => is_depth_stencil,
            0 => true,
            3 => format == F::Rgb.to_gl(),
            _ => F::from_gl(format).is_some_and(|format| format.components() == 4),
        };
        require(
            fits,
            GlError::operation("the packed type does not fit the format"),
        )?;
        let format: F = decode(format)?;
        let is_index = matches!(format, F::ColorIndex | F::Stencil);
        require(
            element != PixelType::Bitmap || is_index,
            GlError::enumerant("bits are indices"),
        )?;
        Ok(Self { format, element })
    }
}
