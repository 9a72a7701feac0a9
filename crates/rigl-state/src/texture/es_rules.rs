//! ES converts nothing: an image is kept in the format that it comes in (ES 2.0, 3.7.1). Phones'
//! drivers converted all the same, and so does rigl unless it is strict.

use super::ImageDecoder;
use crate::{
    decode::GlEnum,
    error::{GlError, GlResult, require},
    gl,
    pixel::{Base, InternalFormat, PixelFormat, PixelType},
};

pub const ES_TEXTURE_FORMAT: &str = "es-texture-format";

const TYPES: [u32; 4] = [
    gl::UNSIGNED_BYTE,
    gl::UNSIGNED_SHORT_5_6_5,
    gl::UNSIGNED_SHORT_4_4_4_4,
    gl::UNSIGNED_SHORT_5_5_5_1,
];

const FORMATS: [u32; 6] = [
    gl::ALPHA,
    gl::LUMINANCE,
    gl::LUMINANCE_ALPHA,
    gl::RGB,
    gl::RGBA,
    gl::BGRA,
];

/// EXT_texture_storage's name, which programs for iOS also give to `glTexImage2D`.
const BGRA8: u32 = 0x93A1;

impl ImageDecoder<'_> {
    /// Checks the arguments of `glTexImage2D`, and gives the internal format as desktop GL names it.
    pub(super) fn es_internal_format(
        &self,
        name: u32,
        border: i32,
        [format, element]: [u32; 2],
    ) -> GlResult<u32> {
        const UNKNOWN: GlError = GlError::value("ES has no such internal format");
        let stored = if [gl::BGRA, BGRA8].contains(&name) {
            gl::RGBA
        } else {
            name
        };
        let known = InternalFormat::from_gl(stored).filter(|it| matches!(it.base, Base::Color(_)));
        // Encoding is a conversion in any case, so S3TC takes what it takes in desktop GL.
        if known.ok_or(UNKNOWN)?.compression.is_some() {
            return Ok(name);
        }
        if !FORMATS.contains(&name) {
            self.implementation.tolerate(ES_TEXTURE_FORMAT, UNKNOWN)?;
        }
        require(FORMATS.contains(&format), PixelFormat::UNKNOWN)?;
        require(TYPES.contains(&element), PixelType::UNKNOWN)?;
        require(border == 0, GlError::value("ES has no borders"))?;
        self.check_es_source(name, format).map(|()| stored)
    }

    /// Checks the format of data for an image that has this internal format.
    pub(super) fn check_es_source(&self, internal_format: u32, format: u32) -> GlResult {
        // The second pair is APPLE_texture_format_BGRA8888's.
        let agrees = internal_format == format || (internal_format, format) == (gl::RGBA, gl::BGRA);
        // An EGL image or a pbuffer may have given the texture a format that ES has no data for.
        if agrees || !FORMATS.contains(&internal_format) {
            return Ok(());
        }
        self.implementation.tolerate(
            ES_TEXTURE_FORMAT,
            GlError::operation("in ES the two formats must be equal"),
        )
    }
}
