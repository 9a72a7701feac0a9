//! ES converts nothing: an image is kept in the format that it comes in (ES 2.0, 3.7.1). Phones'
//! drivers converted all the same, and so does rigl unless it is strict.

use rigl_hal::Aspect;
use rigl_shader::TextureTarget;

use super::{EsFormat, ImageDecoder};
use crate::{
    api::Api,
    decode::GlEnum,
    error::{GlError, GlResult, require},
    gl,
    pixel::{Base, InternalFormat, PixelFormat, PixelType},
};

pub const ES_TEXTURE_FORMAT: &str = "es-texture-format";

/// The formats of data, which are also the internal formats that have no size.
const FORMATS: [u32; 10] = [
    gl::ALPHA,
    gl::LUMINANCE,
    gl::LUMINANCE_ALPHA,
    gl::RED,
    gl::RG,
    gl::RGB,
    gl::RGBA,
    gl::BGRA,
    gl::DEPTH_COMPONENT,
    gl::DEPTH_STENCIL,
];

/// The internal formats with a size that can be made of some data (OES_required_internalformat).
/// Of floats and depths, the first is also what a format without a size stands for.
fn sized_formats(format: u32, element: u32) -> &'static [u32] {
    use gl::*;
    match (format, element) {
        (RGBA, UNSIGNED_BYTE) => &[RGBA8, RGB5_A1, RGBA4],
        (RGBA, UNSIGNED_SHORT_4_4_4_4) => &[RGBA4],
        (RGBA, UNSIGNED_SHORT_5_5_5_1) => &[RGB5_A1],
        (RGB, UNSIGNED_BYTE) => &[RGB8, RGB565],
        (RGB, UNSIGNED_SHORT_5_6_5) => &[RGB565],
        (LUMINANCE_ALPHA, UNSIGNED_BYTE) => &[LUMINANCE8_ALPHA8, LUMINANCE4_ALPHA4],
        (LUMINANCE, UNSIGNED_BYTE) => &[LUMINANCE8],
        (ALPHA, UNSIGNED_BYTE) => &[ALPHA8],
        (RED, UNSIGNED_BYTE) => &[R8],
        (RG, UNSIGNED_BYTE) => &[RG8],
        (DEPTH_COMPONENT, UNSIGNED_SHORT) => &[DEPTH_COMPONENT16],
        (DEPTH_COMPONENT, UNSIGNED_INT) => {
            &[DEPTH_COMPONENT24, DEPTH_COMPONENT32, DEPTH_COMPONENT16]
        }
        (DEPTH_STENCIL, UNSIGNED_INT_24_8) => &[DEPTH24_STENCIL8],
        (RGBA, FLOAT) => &[RGBA32F_ARB],
        (RGB, FLOAT) => &[RGB32F_ARB],
        (LUMINANCE_ALPHA, FLOAT) => &[LUMINANCE_ALPHA32F_ARB],
        (LUMINANCE, FLOAT) => &[LUMINANCE32F_ARB],
        (ALPHA, FLOAT) => &[ALPHA32F_ARB],
        (RED, FLOAT) => &[R32F],
        (RG, FLOAT) => &[RG32F],
        (RGBA, HALF_FLOAT_OES) => &[RGBA16F_ARB],
        (RGB, HALF_FLOAT_OES) => &[RGB16F_ARB],
        (LUMINANCE_ALPHA, HALF_FLOAT_OES) => &[LUMINANCE_ALPHA16F_ARB],
        (LUMINANCE, HALF_FLOAT_OES) => &[LUMINANCE16F_ARB],
        (ALPHA, HALF_FLOAT_OES) => &[ALPHA16F_ARB],
        (RED, HALF_FLOAT_OES) => &[R16F],
        (RG, HALF_FLOAT_OES) => &[RG16F],
        _ => &[],
    }
}

impl ImageDecoder<'_> {
    /// Checks the arguments of `glTexImage`, and gives the internal format as desktop GL names it.
    pub(super) fn es_internal_format(
        &self,
        target: TextureTarget,
        name: u32,
        border: i32,
        [format, element]: [u32; 2],
    ) -> GlResult<u32> {
        const UNKNOWN: GlError = GlError::value("ES has no such internal format");
        // Programs for iOS also give EXT_texture_storage's name to `glTexImage2D`.
        let stored = if [gl::BGRA, gl::BGRA8_EXT].contains(&name) {
            gl::RGBA
        } else {
            name
        };
        require(
            !matches!(EsFormat::from_gl(name), Some(EsFormat::Atc(_))),
            GlError::operation("pixels cannot be compressed to ATC"),
        )?;
        let is_es_2 = self.api == Api::Gles2;
        let known = InternalFormat::from_gl(stored)
            .filter(|it| matches!(it.base, Base::Color(_)) || is_es_2 && it.has(Aspect::Depth))
            .ok_or(UNKNOWN)?;
        // Encoding is a conversion in any case, so S3TC takes what it takes in desktop GL.
        if known.compression.is_some() {
            return Ok(name);
        }
        let sized = sized_formats(format, element);
        if !FORMATS.contains(&name) && !sized.contains(&name) {
            self.implementation.tolerate(ES_TEXTURE_FORMAT, UNKNOWN)?;
        }
        require(FORMATS.contains(&format), PixelFormat::UNKNOWN)?;
        let needs_size = match element {
            gl::UNSIGNED_BYTE
            | gl::UNSIGNED_SHORT_5_6_5
            | gl::UNSIGNED_SHORT_4_4_4_4
            | gl::UNSIGNED_SHORT_5_5_5_1 => known.has(Aspect::Depth),
            gl::UNSIGNED_SHORT
            | gl::UNSIGNED_INT
            | gl::UNSIGNED_INT_24_8
            | gl::FLOAT
            | gl::HALF_FLOAT_OES
                if is_es_2 =>
            {
                true
            }
            _ => return Err(PixelType::UNKNOWN),
        };
        require(border == 0, GlError::value("ES has no borders"))?;
        require(
            !needs_size || !sized.is_empty(),
            GlError::operation("the type does not fit the format"),
        )?;
        check_es_target(target, known)?;
        self.check_es_source(name, format)?;
        Ok(if needs_size && name == format {
            sized[0]
        } else {
            stored
        })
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

/// OES_depth_texture.
pub(super) fn check_es_target(target: TextureTarget, format: InternalFormat) -> GlResult {
    require(
        target == TextureTarget::D2 || !format.has(Aspect::Depth),
        GlError::operation("in ES only a 2D texture holds depth"),
    )
}
