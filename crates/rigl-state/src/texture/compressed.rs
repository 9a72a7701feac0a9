//! Compressed images (3.8.3, EXT_texture_compression_s3tc).
//!
//! Blocks are kept as they are given. Pixels for a compressed format are encoded only if the
//! program asks for the blocks.

use texpresso::{Algorithm, Format as Codec};

use super::{BoundTextures, ImageName, Interior, Level, LevelShape, NewImage, Texture};
use crate::{
    error::{GlError, GlResult, require, try_zeroed},
    gl,
    pixel::{Compression, InternalFormat, Layout, Pixels, RGBA, pixel_count},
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

    pub fn encode(self, pixels: &Pixels) -> GlResult<Vec<u8>> {
        let mut blocks = try_zeroed(self.bytes(pixels.size))?;
        let params = texpresso::Params {
            algorithm: Algorithm::ClusterFit,
            ..Default::default()
        };
        let [width, height, _] = pixels.size.map(|side| side as usize);
        self.codec()
            .compress(&pixels.bytes, width, height, params, &mut blocks);
        Ok(blocks)
    }

    /// Replaces whole blocks of an image that is `width` texels wide.
    fn paste(self, blocks: &mut [u8], width: u32, part: Interior, new: &[u8]) {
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
    /// Whether a texel is either opaque or transparent black.
    pub fn has_cutouts(self) -> bool {
        self.compression == Some(Compression::Dxt1) && self.channels() == RGBA
    }

    /// Loses what encoding would lose of alpha, since that changes what the alpha test passes.
    pub fn cut_out(self, plane: &mut Pixels) {
        if self.has_cutouts() {
            for texel in plane.bytes.as_chunks_mut().0 {
                let [red, green, blue, alpha] = *texel;
                *texel = if alpha < 128 {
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

impl NewImage {
    pub fn from_blocks(shape: LevelShape, blocks: Vec<u8>) -> Self {
        let mut image = Self::zeroed(shape);
        image.level.blocks = Some(blocks);
        image.level.is_from_blocks = true;
        image
    }
}

impl Level {
    /// The blocks, if the program gave the image so.
    pub fn given_blocks(&self) -> Option<(Compression, &[u8])> {
        let blocks = self.blocks.as_deref().filter(|_| self.is_from_blocks);
        self.shape.format.compression.zip(blocks)
    }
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

impl Texture {
    /// Replaces a part of the blocks that an image has kept, if it has kept any.
    pub fn paste_blocks(&self, image: &CompressedSubImage, part: Interior) -> GlResult {
        let compression = image.format.compression.ok_or(NOT_COMPRESSED)?;
        let mut contents = self.contents.lock();
        let level = contents
            .definition
            .level_mut(image.name.level, image.name.target.face)?;
        if let Some(blocks) = &mut level.blocks {
            compression.paste(blocks, level.shape.size[0], part, &image.blocks);
        }
        Ok(())
    }

    /// Keeps the blocks that an image has been encoded to, for the next query.
    pub fn keep_blocks(&self, name: ImageName, blocks: Vec<u8>) -> GlResult {
        let mut contents = self.contents.lock();
        let level = contents
            .definition
            .level_mut(name.level, name.target.face)?;
        // Another thread may have redefined the image during the encoding.
        let length = level
            .shape
            .format
            .compression
            .map(|it| it.bytes(level.shape.size));
        level.blocks = Some(blocks).filter(|blocks| Some(blocks.len()) == length);
        Ok(())
    }
}
