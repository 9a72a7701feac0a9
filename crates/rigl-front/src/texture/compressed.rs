//! Compressed images (3.8.3, EXT_texture_compression_s3tc).
//!
//! The device gets them decoded. Pixels for a compressed format are encoded only if the program
//! asks for the blocks.

use std::sync::Arc;

use rigl_hal::Aspect;
use texpresso::{Algorithm, Format as Codec};

use super::{
    ImageName, LevelShape, TexImage,
    es_formats::{EsFormat, WHOLE_IMAGES_ONLY},
    format::{Compression, InternalFormat, RGBA},
    levels::Level,
    specify::{Data, Interior, decode_size},
};
use crate::{
    Api, Context, Input, Output,
    error::{GlError, GlResult, require, try_zeroed},
    gl,
    pixel::{Layout, Pixels, Transfer, pixel_count},
};

/// The formats that suit any picture, which are all that programs are told of.
pub(super) const GENERAL_FORMATS: [u32; 3] = [
    gl::COMPRESSED_RGB_S3TC_DXT1_EXT,
    gl::COMPRESSED_RGBA_S3TC_DXT3_EXT,
    gl::COMPRESSED_RGBA_S3TC_DXT5_EXT,
];

/// The arguments of `glCompressedTexSubImage`.
#[derive(Debug)]
pub(crate) struct CompressedSubImage {
    pub(super) name: ImageName,
    pub(super) offset: [i32; 3],
    pub(super) size: [u32; 3],
    pub(super) format: InternalFormat,
    pub(super) blocks: Vec<u8>,
}

pub(super) const NOT_COMPRESSED: GlError = GlError::operation("the image is not compressed");

impl Compression {
    fn codec(self) -> Codec {
        match self {
            Self::Dxt1 => Codec::Bc1,
            Self::Dxt3 => Codec::Bc2,
            Self::Dxt5 => Codec::Bc3,
        }
    }

    pub(super) fn bytes(self, [width, height, depth]: [u32; 3]) -> usize {
        let blocks = pixel_count([width.div_ceil(4), height.div_ceil(4), depth]);
        blocks.saturating_mul(self.codec().block_size())
    }

    /// The image is flat and not empty.
    fn decode(self, blocks: &[u8], size: [u32; 3]) -> GlResult<Pixels> {
        let mut pixels = Pixels::zeroed(Layout::RGBA8, size)?;
        let ([width, _, _], row_bytes) = (size, pixels.row_bytes());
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

    fn encode(self, pixels: &Pixels) -> GlResult<Vec<u8>> {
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
    pub(super) fn has_cutouts(self) -> bool {
        self.compression == Some(Compression::Dxt1) && self.channels() == RGBA
    }

    /// Loses what encoding would lose of alpha, since that changes what the alpha test passes.
    pub(super) fn cut_out(self, plane: &mut Pixels) {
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

impl Level {
    pub(super) fn from_blocks(shape: LevelShape, blocks: Vec<u8>) -> GlResult<Self> {
        let compression = shape.format.compression.ok_or(NOT_COMPRESSED)?;
        let mut level = Self::new(shape, vec![compression.decode(&blocks, shape.size)?]);
        level.blocks = Some(blocks);
        Ok(level)
    }
}

fn compressed_format(raw: u32) -> GlResult<(InternalFormat, Compression)> {
    let format = InternalFormat::from_gl(raw).and_then(|it| Some((it, it.compression?)));
    format.ok_or(GlError::enumerant("no such compressed format"))
}

fn check_length(compression: Compression, size: [u32; 3], length: i32) -> GlResult<usize> {
    let matches = usize::try_from(length)
        .ok()
        .filter(|&length| length == compression.bytes(size));
    matches.ok_or(GlError::value("the size in bytes does not fit the image"))
}

impl Context {
    pub(crate) fn read_compressed_image(
        &self,
        name: ImageName,
        format: u32,
        size: [i32; 3],
        border: i32,
        length: i32,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<TexImage>> {
        let (format, compression) = compressed_format(format)?;
        let shape = self.level_shape(name, format, size, border)?;
        let data = match shape
            .map(|it| check_length(compression, it.size, length))
            .transpose()?
        {
            Some(_) if name.target.is_proxy => Data::None,
            Some(length) if self.lacks_data(data) => Data::Blocks(try_zeroed(length)?),
            Some(length) => Data::Blocks(self.unpack_values(data, length)?),
            None => Data::None,
        };
        Ok(Arc::new(TexImage { name, shape, data }))
    }

    fn check_compressed_sub_image(&self, image: &CompressedSubImage) -> GlResult<Option<Interior>> {
        let shape = self.existing_shape(image.name)?;
        require(
            shape.format == image.format,
            GlError::operation("the image has another format"),
        )?;
        shape.interior(image.offset, image.size)
    }

    pub(crate) fn read_compressed_sub_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        format: u32,
        length: i32,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<CompressedSubImage>> {
        require(
            self.api == Api::Gl || EsFormat::from_gl(format).is_none(),
            WHOLE_IMAGES_ONLY,
        )?;
        let (name, (format, compression)) = (name.without_proxies()?, compressed_format(format)?);
        let size = decode_size(size)?;
        let length = check_length(compression, size, length)?;
        let mut image = CompressedSubImage {
            name,
            offset,
            size,
            format,
            blocks: Vec::new(),
        };
        if !self.lists.is_compiling() {
            self.check_compressed_sub_image(&image)?;
        }
        image.blocks = self.unpack_values(data, length)?;
        Ok(Arc::new(image))
    }

    pub(crate) fn compressed_tex_sub_image(&mut self, image: Arc<CompressedSubImage>) -> GlResult {
        let Some(part) = self.check_compressed_sub_image(&image)? else {
            return Ok(());
        };
        let (name, compression) = (image.name, image.format.compression.ok_or(NOT_COMPRESSED)?);
        let (gpu, pixels) = (self.gpu()?, compression.decode(&image.blocks, part.size)?);
        {
            let mut contents = self.texture_of(name.target).contents.lock();
            contents.write(&gpu, name, part.offset, &pixels, &Transfer::NONE)?;
            let level = contents.levels.get_mut(name.level, name.target.face)?;
            if let Some(blocks) = &mut level.blocks {
                compression.paste(blocks, level.shape.size[0], part, &image.blocks);
            }
        }
        self.follow_base_level(name)
    }

    pub(crate) fn get_compressed_tex_image(
        &mut self,
        name: ImageName,
        out: Output<'_, u8>,
    ) -> GlResult {
        let shape = self.existing_shape(name.without_proxies()?)?;
        let compression = shape.format.compression.ok_or(NOT_COMPRESSED)?;
        if shape.is_empty() {
            return Ok(());
        }
        let (gpu, level, face) = (self.gpu()?, name.level, name.target.face);
        let mut contents = self.texture_of(name.target).contents.lock();
        let blocks = match contents.levels.get_mut(level, face)?.blocks.take() {
            Some(blocks) => blocks,
            None => {
                let base = contents.parameters.base_level;
                let home = contents.levels.place(&gpu, base, level, face)?;
                compression.encode(&home.read(&*gpu, Aspect::Color)?)?
            }
        };
        self.pack_values(
            out,
            contents.levels.get_mut(level, face)?.blocks.insert(blocks),
        )
    }
}
