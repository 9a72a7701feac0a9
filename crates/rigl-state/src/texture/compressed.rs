//! Compressed images (3.8.3, EXT_texture_compression_s3tc).

use texpresso::Format as Codec;

use super::{BoundTextures, ImageName, Interior, s3tc};
use crate::{
    error::{GlError, GlResult, require, try_zeroed},
    gl,
    pixel::{Compression, InternalFormat, Layout, PixelView, Pixels, RGBA, Transfer, pixel_count},
};

/// The formats that suit any picture, which are all that programs are told of.
pub const GENERAL_FORMATS: [u32; 3] = [
    gl::COMPRESSED_RGB_S3TC_DXT1_EXT,
    gl::COMPRESSED_RGBA_S3TC_DXT3_EXT,
    gl::COMPRESSED_RGBA_S3TC_DXT5_EXT,
];

/// The arguments of `glCompressedTexSubImage`.
#[derive(Debug)]
pub struct CompressedSubImage {
    pub name: ImageName,
    pub offset: [i32; 3],
    pub size: [u32; 3],
    pub format: InternalFormat,
    pub blocks: Vec<u8>,
}

pub const NOT_COMPRESSED: GlError = GlError::operation("the image is not compressed");

impl Compression {
    fn codec(self) -> Codec {
        match self {
            Self::Dxt1 => Codec::Bc1,
            Self::Dxt3 => Codec::Bc2,
            Self::Dxt5 => Codec::Bc3,
        }
    }

    pub fn bytes(self, [width, height, depth]: [u32; 3]) -> usize {
        let blocks = pixel_count([width.div_ceil(4), height.div_ceil(4), depth]);
        blocks.saturating_mul(self.codec().block_size())
    }

    /// The image is flat and not empty.
    pub fn decode(self, blocks: &[u8], size: [u32; 3]) -> GlResult<Pixels> {
        let mut pixels = Pixels::zeroed(Layout::RGBA8, size)?;
        let [width, _, _] = size;
        let row_bytes = pixels.row_bytes();
        let rows = blocks.chunks(self.bytes([width, 1, 1]));
        for (blocks, rows) in rows.zip(pixels.bytes.chunks_mut(4 * row_bytes)) {
            for (column, block) in blocks.chunks(self.codec().block_size()).enumerate() {
                let texels = self.codec().decompress_block(block);
                for (row, texels) in rows.chunks_mut(row_bytes).zip(texels.chunks(4)) {
                    let length = (row_bytes - 16 * column).min(16);
                    row[16 * column..][..length].copy_from_slice(&texels.as_flattened()[..length]);
                }
            }
        }
        Ok(pixels)
    }

    /// Replaces whole blocks of an image that is `width` texels wide.
    pub fn paste(self, blocks: &mut [u8], width: u32, part: Interior, new: &[u8]) {
        let row_bytes = |width| self.bytes([width, 1, 1]);
        let rows = blocks
            .chunks_mut(row_bytes(width))
            .skip(part.offset[1] as usize / 4);
        for (row, new) in rows.zip(new.chunks(row_bytes(part.size[0]))) {
            row[row_bytes(part.offset[0])..][..new.len()].copy_from_slice(new);
        }
    }
}

impl InternalFormat {
    /// Encodes a flat image for a compressed format.
    pub fn encode(self, pixels: PixelView<'_>, transfer: &Transfer<'_>) -> GlResult<Vec<u8>> {
        let compression = self.compression.ok_or(NOT_COMPRESSED)?;
        let mut blocks = try_zeroed(compression.bytes(pixels.size))?;
        let mut halves = blocks.as_chunks_mut::<8>().0.iter_mut();
        let width = pixels.size[0] as usize;
        let mut scratch = Vec::new();
        for (_, band) in pixels.bands(4 * width) {
            let rows = band.bytes_in(Layout::RGBA8, transfer, &mut scratch)?;
            let (rows, height) = (rows.as_chunks().0, band.size[1] as usize);
            for left in (0..width).step_by(4) {
                // A block that reaches past the image repeats its edge.
                let texels = std::array::from_fn(|place| {
                    rows[(place / 4).min(height - 1) * width + (left + place % 4).min(width - 1)]
                });
                let alpha = match compression {
                    Compression::Dxt1 => None,
                    Compression::Dxt3 => Some(s3tc::explicit_alpha_block(&texels)),
                    Compression::Dxt5 => Some(s3tc::interpolated_alpha_block(&texels)),
                };
                let color = s3tc::color_block(&texels, self.has_cutouts());
                for (half, slot) in alpha.into_iter().chain([color]).zip(&mut halves) {
                    *slot = half;
                }
            }
        }
        Ok(blocks)
    }

    /// Whether a texel is either opaque or transparent black.
    pub fn has_cutouts(self) -> bool {
        self.compression == Some(Compression::Dxt1) && self.channels() == RGBA
    }

    /// Loses what encoding would lose of alpha, since that changes what the alpha test passes.
    pub fn cut_out(self, plane: &mut Pixels) {
        if self.has_cutouts() {
            for texel in plane.bytes.as_chunks_mut().0 {
                let [red, green, blue, alpha] = *texel;
                *texel = if alpha < s3tc::LEAST_OPAQUE_ALPHA {
                    [0; 4]
                } else {
                    [red, green, blue, u8::MAX]
                };
            }
        }
    }
}

pub fn compressed_format(raw: u32) -> GlResult<(InternalFormat, Compression)> {
    let format = InternalFormat::from_gl(raw).and_then(|it| Some((it, it.compression?)));
    format.ok_or(GlError::enumerant("no such compressed format"))
}

pub fn check_length(compression: Compression, size: [u32; 3], length: i32) -> GlResult<usize> {
    let matches = usize::try_from(length)
        .ok()
        .filter(|&length| length == compression.bytes(size));
    matches.ok_or(GlError::value("the size in bytes does not fit the image"))
}

impl BoundTextures<'_> {
    pub fn check_compressed_sub_image(
        self,
        image: &CompressedSubImage,
    ) -> GlResult<Option<Interior>> {
        let shape = self.existing_shape(image.name)?;
        require(
            shape.format == image.format,
            GlError::operation("the image has another format"),
        )?;
        shape.interior(image.offset, image.size)
    }
}
