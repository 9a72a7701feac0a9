//! The compressed formats of OpenGL ES: paletted, ETC1, PVRTC and ATC. An image is decoded when it
//! is given, and cannot be changed in part afterwards.

use std::sync::Arc;

use super::{
    GENERAL_FORMATS, ImageData, ImageDecoder, ImageName, LevelShape, TexImage, atc::AtcAlpha,
    decode_blocks, decode_size,
};
use crate::{
    api::Api,
    decode::decode,
    error::{GlError, GlResult, require, try_zeroed},
    gl,
    memory::Input,
    pixel::{InternalFormat, Layout, Pixels, Transfer, pixel_count},
};

const PALETTED: std::ops::RangeInclusive<u32> = gl::PALETTE4_RGB8_OES..=gl::PALETTE8_RGB5_A1_OES;

const PVRTC: std::ops::RangeInclusive<u32> =
    gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG..=gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG;

/// The format and the type of a palette's entries, in the order of the enums.
const PALETTE_ENTRIES: [[u32; 2]; 5] = [
    [gl::RGB, gl::UNSIGNED_BYTE],
    [gl::RGBA, gl::UNSIGNED_BYTE],
    [gl::RGB, gl::UNSIGNED_SHORT_5_6_5],
    [gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4],
    [gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1],
];

pub const WHOLE_IMAGES_ONLY: GlError =
    GlError::operation("an image of this format can only be replaced whole");

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EsFormat {
    Paletted {
        index_bits: usize,
        entries: [u32; 2],
    },
    Etc1,
    Atc(AtcAlpha),
    Pvrtc {
        two_bits: bool,
        alpha: bool,
    },
}

impl EsFormat {
    pub fn from_gl(name: u32) -> Option<Self> {
        if PALETTED.contains(&name) {
            let number = (name - PALETTED.start()) as usize;
            Some(Self::Paletted {
                index_bits: 4 << (number / 5),
                entries: PALETTE_ENTRIES[number % 5],
            })
        } else if PVRTC.contains(&name) {
            let number = name - PVRTC.start();
            Some(Self::Pvrtc {
                two_bits: number % 2 == 1,
                alpha: number >= 2,
            })
        } else {
            match name {
                gl::ETC1_RGB8_OES => Some(Self::Etc1),
                gl::ATC_RGB_AMD => Some(Self::Atc(AtcAlpha::Opaque)),
                gl::ATC_RGBA_EXPLICIT_ALPHA_AMD => Some(Self::Atc(AtcAlpha::Explicit)),
                gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD => Some(Self::Atc(AtcAlpha::Interpolated)),
                _ => None,
            }
        }
    }

    /// How the images of the format with this name are kept.
    pub fn internal_format(self, name: u32) -> InternalFormat {
        let has_alpha = matches!(
            self,
            Self::Paletted {
                entries: [gl::RGBA, _],
                ..
            } | Self::Pvrtc { alpha: true, .. }
                | Self::Atc(AtcAlpha::Explicit | AtcAlpha::Interpolated)
        );
        InternalFormat {
            name,
            ..if has_alpha {
                InternalFormat::RGBA8
            } else {
                InternalFormat::RGB8
            }
        }
    }

    /// The palette that starts the data, with its entries still to be filled in.
    fn palette(self) -> GlResult<Pixels> {
        match self {
            Self::Paletted {
                index_bits,
                entries,
            } => Pixels::zeroed(decode(entries)?, [1 << index_bits, 1, 1]),
            _ => Pixels::zeroed(Layout::RGBA8, [0, 1, 1]),
        }
    }

    /// Those of its palette as RGBA.
    fn palette_bytes(self) -> usize {
        match self {
            Self::Paletted { index_bits, .. } => 4 << index_bits,
            _ => 0,
        }
    }

    fn allows(self, size: [u32; 3]) -> bool {
        !matches!(self, Self::Pvrtc { .. }) || size.iter().all(|it| it.is_power_of_two())
    }

    /// The size in whole blocks. PVRTC has at least two each way.
    fn stored_size(self, [width, height, _]: [u32; 3]) -> [u32; 3] {
        match self {
            Self::Paletted { .. } => [width, height, 1],
            Self::Etc1 | Self::Atc(_) => [width.next_multiple_of(4), height.next_multiple_of(4), 1],
            Self::Pvrtc { two_bits, .. } => {
                [width.max(if two_bits { 16 } else { 8 }), height.max(8), 1]
            }
        }
    }

    fn bytes(self, size: [u32; 3]) -> usize {
        let bits = match self {
            Self::Paletted { index_bits, .. } => index_bits,
            Self::Pvrtc { two_bits: true, .. } => 2,
            Self::Etc1 | Self::Pvrtc { .. } => 4,
            Self::Atc(alpha) => alpha.block_bytes() / 2,
        };
        pixel_count(self.stored_size(size))
            .saturating_mul(bits)
            .div_ceil(8)
    }

    /// `data` has the length that [`Self::bytes`] gives, and `palette` is RGBA bytes.
    fn decode(self, data: &[u8], palette: &[u8], size: [u32; 3]) -> GlResult<Pixels> {
        if let Self::Atc(alpha) = self {
            return decode_blocks(Layout::RGBA8, size, data, alpha.block_bytes(), |block| {
                alpha.decode_block(block)
            });
        }
        let mut pixels = Pixels::zeroed(Layout::RGBA8, self.stored_size(size))?;
        let [width, height, _] = pixels.size.map(|side| side as usize);
        let texels = pixels.bytes.as_chunks_mut::<4>().0;
        if let Self::Paletted { index_bits, .. } = self {
            for (i, texel) in texels.iter_mut().enumerate() {
                let index = if index_bits == 8 {
                    data[i]
                } else {
                    data[i / 2] >> (4 - i % 2 * 4) & 0xF
                };
                *texel = palette.as_chunks().0[usize::from(index)];
            }
            return Ok(pixels);
        }
        let mut words: Vec<u32> = try_zeroed(texels.len())?;
        let decoded = match self {
            Self::Pvrtc { two_bits, .. } => {
                texture2ddecoder::decode_pvrtc(data, width, height, &mut words, two_bits)
            }
            _ => texture2ddecoder::decode_etc1(data, width, height, &mut words),
        };
        decoded.map_err(GlError::value)?;
        for (texel, [blue, green, red, alpha]) in texels
            .iter_mut()
            .zip(words.into_iter().map(u32::to_le_bytes))
        {
            *texel = [red, green, blue, alpha];
        }
        Ok(pixels.cropped([0; 3], size)?.into_owned())
    }
}

/// One image in such a format, which is not empty.
#[derive(Clone, Debug)]
pub struct EncodedImage {
    format: EsFormat,
    size: [u32; 3],
    /// The palette's entries as RGBA bytes, if the format has any, and then the data.
    bytes: Arc<[u8]>,
}

impl EncodedImage {
    /// `None` unless the bytes are as many as an image of this shape has.
    pub(super) fn new(shape: LevelShape, bytes: &[u8]) -> Option<Self> {
        let format = EsFormat::from_gl(shape.format.name)?;
        let is_whole = bytes.len() == format.palette_bytes() + format.bytes(shape.size);
        let is_possible = format.allows(shape.size) && shape.size[2] == 1 && !shape.is_empty();
        (is_whole && is_possible).then(|| Self {
            format,
            size: shape.size,
            bytes: bytes.into(),
        })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn decode(&self) -> GlResult<Pixels> {
        let (palette, data) = self.bytes.split_at(self.format.palette_bytes());
        self.format.decode(data, palette, self.size)
    }
}

/// What `COMPRESSED_TEXTURE_FORMATS` lists.
pub fn compressed_formats(api: Api) -> Vec<u32> {
    let es = PALETTED.chain(PVRTC).chain([
        gl::ETC1_RGB8_OES,
        gl::ATC_RGB_AMD,
        gl::ATC_RGBA_EXPLICIT_ALPHA_AMD,
        gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD,
    ]);
    match api {
        Api::Gl => GENERAL_FORMATS.into_iter().chain(PALETTED).collect(),
        Api::Gles1 => es
            .chain([
                gl::COMPRESSED_RGB_S3TC_DXT1_EXT,
                gl::COMPRESSED_RGBA_S3TC_DXT1_EXT,
            ])
            .collect(),
        Api::Gles2 => es
            .chain(GENERAL_FORMATS)
            .chain([gl::COMPRESSED_RGBA_S3TC_DXT1_EXT])
            .collect(),
    }
}

impl ImageDecoder<'_> {
    /// Of these formats, desktop GL has the paletted ones.
    pub(super) fn es_format(&self, name: u32) -> Option<EsFormat> {
        EsFormat::from_gl(name).filter(|_| self.api != Api::Gl || PALETTED.contains(&name))
    }

    /// Whether `glCompressedTexSubImage2D` is for an image of such a format, all of which it has to
    /// cover. PVRTC allows that, and an immutable texture has no other way to get its texels.
    pub fn replaces_whole_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        format: u32,
    ) -> GlResult<bool> {
        let (Some(es_format), Some(bound)) = (self.es_format(format), self.bound) else {
            return Ok(false);
        };
        let is_immutable = bound.owner_of(name.target).is_immutable();
        match es_format {
            EsFormat::Paletted { .. } => return Ok(false),
            EsFormat::Etc1 | EsFormat::Atc(_) if !is_immutable => return Ok(false),
            _ => {}
        }
        let (size, shape) = (decode_size(size)?, bound.existing_shape(name)?);
        require(
            shape.format.name == format,
            GlError::operation("the image has another format"),
        )?;
        require((offset, size) == ([0; 3], shape.size), WHOLE_IMAGES_ONLY).map(|()| true)
    }

    /// The images of `glCompressedTexImage2D`. A paletted one with level -n brings n more levels.
    pub fn compressed_levels(
        &self,
        target: u32,
        level: i32,
        name: u32,
        size: [i32; 3],
        border: i32,
        length: i32,
        data: Input<'_, u8>,
    ) -> GlResult<Vec<Arc<TexImage>>> {
        let Some(format) = self.es_format(name) else {
            let image = self.image(2, target, level)?;
            return Ok(vec![
                self.compressed_image(image, name, size, border, length, data)?,
            ]);
        };
        let levels = self.es_levels(format, target, level, decode_size(size)?)?;
        require(border == 0, GlError::value("ES has no borders"))?;
        let shape_of = |(i, &image): (usize, &ImageName)| {
            let size = size.map(|side| (side >> i).max(side.min(1)));
            let shape = LevelShape::new(self.limits, image, format.internal_format(name), size, 0)?;
            shape.ok_or(GlError::enumerant("ES has no proxies"))
        };
        let shapes = levels
            .iter()
            .enumerate()
            .map(shape_of)
            .collect::<GlResult<Vec<_>>>()?;

        let mut palette = format.palette()?;
        let needed = shapes
            .iter()
            .map(|shape| format.bytes(shape.size))
            .sum::<usize>()
            + palette.bytes.len();
        // An empty image has no use for its palette.
        let omits_palette = length == 0 && shapes.iter().all(LevelShape::is_empty);
        require(
            usize::try_from(length) == Ok(needed) || omits_palette,
            GlError::value("the size in bytes does not fit the image"),
        )?;
        let bytes = if self.source.lacks_data(data) || omits_palette {
            try_zeroed(needed)?
        } else {
            self.source.unpack_values(data, needed)?
        };
        let (entries, mut rest) = bytes.split_at(palette.bytes.len());
        match palette.layout.element.bytes() {
            2 => self
                .source
                .memory
                .copy_numbers::<u16>(entries, &mut palette.bytes),
            _ => palette.bytes.copy_from_slice(entries),
        }
        let palette = palette.into_layout(Layout::RGBA8, &Transfer::NONE)?;

        let mut images = Vec::new();
        for (name, shape) in levels.into_iter().zip(shapes) {
            let blocks = rest
                .split_off(..format.bytes(shape.size))
                .unwrap_or_default();
            let encoded = EncodedImage::new(shape, &[&palette.bytes, blocks].concat());
            let data = encoded.map_or(ImageData::None, ImageData::Encoded);
            images.push(Arc::new(TexImage {
                name,
                shape: Some(shape),
                data,
            }));
        }
        Ok(images)
    }

    fn es_levels(
        &self,
        format: EsFormat,
        target: u32,
        level: i32,
        size: [u32; 3],
    ) -> GlResult<Vec<ImageName>> {
        require(
            format.allows(size),
            GlError::value("a PVRTC image's sides are powers of two"),
        )?;
        if !matches!(format, EsFormat::Paletted { .. }) {
            return Ok(vec![self.image(2, target, level)?]);
        }
        let most = size[0].max(size[1]).max(1).ilog2() as i32;
        require(
            (-most..=0).contains(&level),
            GlError::value("the image cannot have these levels"),
        )?;
        (0..=-level)
            .map(|level| self.image(2, target, level))
            .collect()
    }
}
