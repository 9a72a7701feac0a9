//! The signed, HILO and offset textures of NV_texture_shader and ATI_envmap_bumpmap.
//!
//! HILO and offset texels are *vectors*: they are no colours, and only textures can hold them. Each
//! kind is stored as the colour format with as many channels, in floats if it has signs.

use glam::{Vec2, Vec4, Vec4Swizzles};
use rigl_hal::Format;
use rigl_shader::{BaseFormat, TexelType};

use super::{Base, ColorRange, InternalFormat, Layout, PixelFormat, PixelType};
use crate::{
    decode::{GlEnum, decode},
    error::{GlError, GlResult, require},
    gl::*,
};

/// Table 3.16 of NV_texture_shader.
fn describe(name: u32) -> Option<(TexelType, BaseFormat)> {
    use {BaseFormat::*, TexelType::*};
    Some(match name {
        SIGNED_RGBA_NV | SIGNED_RGBA8_NV => (Signed, Rgba),
        SIGNED_RGB_NV | SIGNED_RGB8_NV => (Signed, Rgb),
        SIGNED_LUMINANCE_NV | SIGNED_LUMINANCE8_NV => (Signed, Luminance),
        SIGNED_LUMINANCE_ALPHA_NV | SIGNED_LUMINANCE8_ALPHA8_NV => (Signed, LuminanceAlpha),
        SIGNED_ALPHA_NV | SIGNED_ALPHA8_NV => (Signed, Alpha),
        SIGNED_INTENSITY_NV | SIGNED_INTENSITY8_NV => (Signed, Intensity),
        SIGNED_RGB_UNSIGNED_ALPHA_NV | SIGNED_RGB8_UNSIGNED_ALPHA8_NV => (SignedRgb, Rgba),
        HILO_NV | HILO16_NV => (Hilo, Rg),
        SIGNED_HILO_NV | SIGNED_HILO16_NV => (SignedHilo, Rg),
        DSDT_NV | DSDT8_NV => (Dsdt, Rg),
        DSDT_MAG_NV | DSDT8_MAG8_NV => (DsdtMag, Rgb),
        DSDT_MAG_INTENSITY_NV | DSDT8_MAG8_INTENSITY8_NV => (DsdtMagIntensity, Rgba),
        DUDV_ATI | DU8DV8_ATI => (Dudv, Rg),
        _ => return None,
    })
}

impl InternalFormat {
    pub(super) fn of_vendor(name: u32) -> Option<Self> {
        let (texels, base) = describe(name)?;
        let storage = match (texels, base) {
            (TexelType::Hilo, _) => Format::Rg16,
            // A half float has fewer than the 15 bits that it needs.
            (TexelType::SignedHilo, _) => Format::Rg32Float,
            (_, BaseFormat::Rg) => Format::Rg16Float,
            _ => Format::Rgba16Float,
        };
        Some(Self::new(name, Base::Color(base), storage))
    }

    pub fn texel_type(self) -> TexelType {
        describe(self.name).map_or(TexelType::Unsigned, |it| it.0)
    }

    /// Nothing can be drawn to such an image, and no palette has such colours.
    pub fn is_of_vendor(self) -> bool {
        describe(self.name).is_some()
    }

    pub(super) fn vendor_range(self) -> Option<ColorRange> {
        Some(match describe(self.name)?.0 {
            TexelType::Unsigned | TexelType::Hilo => ColorRange::Unit,
            TexelType::SignedRgb => ColorRange::PartlySigned(3),
            TexelType::DsdtMag | TexelType::DsdtMagIntensity => ColorRange::PartlySigned(2),
            _ => ColorRange::Signed,
        })
    }

    /// For an image of vectors, the one format of the pixels that go to it and come from it.
    pub fn vector_format(self) -> Option<PixelFormat> {
        match self.texel_type() {
            TexelType::Unsigned | TexelType::Signed | TexelType::SignedRgb => None,
            TexelType::Hilo | TexelType::SignedHilo => Some(PixelFormat::Hilo),
            TexelType::Dsdt => Some(PixelFormat::Dsdt),
            TexelType::DsdtMag => Some(PixelFormat::DsdtMag),
            TexelType::DsdtMagIntensity => Some(PixelFormat::DsdtMagVib),
            TexelType::Dudv => Some(PixelFormat::Dudv),
        }
    }

    /// `TEXTURE_HI_SIZE_NV` and its like.
    pub fn vector_bits(self, pname: u32) -> u32 {
        use PixelFormat::*;
        match (pname, self.vector_format()) {
            (TEXTURE_HI_SIZE_NV | TEXTURE_LO_SIZE_NV, Some(Hilo)) => 16,
            (TEXTURE_DS_SIZE_NV | TEXTURE_DT_SIZE_NV, Some(Dsdt | DsdtMag | DsdtMagVib)) => 8,
            (TEXTURE_MAG_SIZE_NV, Some(DsdtMag | DsdtMagVib)) => 8,
            _ => 0,
        }
    }
}

impl PixelFormat {
    pub fn holds_vectors(self) -> bool {
        matches!(
            self,
            Self::Hilo | Self::Dsdt | Self::DsdtMag | Self::DsdtMagVib | Self::Dudv
        )
    }
}

impl PixelType {
    /// The first two fields are signed bytes.
    pub(super) fn has_signed_fields(self) -> bool {
        matches!(self, Self::PackedOffsets | Self::ReversedOffsets)
    }
}

impl Layout {
    /// The format and the type of a texture's image, which may hold vectors.
    pub fn of_texture([format, element]: [u32; 2]) -> GlResult<Self> {
        const MISFIT: GlError = GlError::operation("the packed type does not fit the format");
        let format = if format == DU8DV8_ATI {
            DUDV_ATI
        } else {
            format
        };
        let vectors = PixelFormat::from_gl(format).filter(|it| it.holds_vectors());
        if let Some(element) = PixelType::from_gl(element).filter(|it| it.has_signed_fields()) {
            require(vectors == Some(PixelFormat::DsdtMagVib), MISFIT)?;
            return Ok(Self::new(PixelFormat::DsdtMagVib, element));
        }
        match vectors {
            // They take the types that red alone does.
            Some(format) => Ok(Self {
                format,
                ..decode([RED, element])?
            }),
            None => decode([format, element]),
        }
    }
}

/// Corrects a vector whose elements have been read as a colour's are. GL's rule for signed bytes
/// has no zero, so a flat bump map would shift its texture. The cards kept such bytes as they came.
pub(super) fn with_exact_signs(element: PixelType, read: Vec4) -> Vec4 {
    let signed = |byte: f32| (byte / 127.0).max(-1.0);
    match element {
        PixelType::I8 => read.map(|it| signed(((it * 255.0 - 1.0) / 2.0).round())),
        _ if element.has_signed_fields() => read.with_xy(
            read.xy()
                .map(|it| signed(((it * 255.0).round() as u8 as i8).into())),
        ),
        _ => read,
    }
}

/// What gives signed fields their bits when it is written as a colour is.
pub(super) fn as_unsigned_fields(vector: Vec4) -> Vec4 {
    let fields: Vec2 = vector
        .xy()
        .map(|it| f32::from((it * 127.0).round() as i8 as u8) / 255.0);
    vector.with_xy(fields)
}
