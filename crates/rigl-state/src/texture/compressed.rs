//! Compressed images (3.8.3, EXT_texture_compression_s3tc, ARB_texture_compression_rgtc).

use bytemuck::Pod;
use rigl_hal::Aspect;
use texpresso::Format as Codec;

use super::{BoundTextures, ImageName, Interior, rgtc, s3tc};
use crate::{
    error::{GlError, GlResult, require, try_zeroed},
    gl,
    pixel::{
        Compression, InternalFormat, Layout, PixelType, PixelView, Pixels, RGBA, Transfer,
        pixel_count,
    },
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
    fn block_bytes(self) -> usize {
        match self {
            Self::Dxt1 | Self::Rgtc1 { .. } => 8,
            Self::Dxt3 | Self::Dxt5 | Self::Rgtc2 { .. } => 16,
        }
    }

    pub fn bytes(self, [width, height, depth]: [u32; 3]) -> usize {
        let blocks = pixel_count([width.div_ceil(4), height.div_ceil(4), depth]);
        blocks.saturating_mul(self.block_bytes())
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

/// Puts a flat image that is not empty together from its blocks. A `Texel` is a pixel of the layout.
pub(super) fn decode_blocks<Texel: Pod>(
    layout: Layout,
    size: [u32; 3],
    blocks: &[u8],
    block_bytes: usize,
    decode: impl Fn(&[u8]) -> [Texel; 16],
) -> GlResult<Pixels> {
    let mut pixels = Pixels::zeroed(layout, size)?;
    let row_bytes = pixels.row_bytes();
    let rows = blocks.chunks(size[0].div_ceil(4) as usize * block_bytes);
    for (blocks, rows) in rows.zip(pixels.bytes.chunks_mut(4 * row_bytes)) {
        for (column, block) in blocks.chunks(block_bytes).enumerate() {
            let start = 4 * column * size_of::<Texel>();
            let length = (row_bytes - start).min(4 * size_of::<Texel>());
            for (row, texels) in rows.chunks_mut(row_bytes).zip(decode(block).chunks(4)) {
                row[start..][..length].copy_from_slice(&bytemuck::cast_slice(texels)[..length]);
            }
        }
    }
    Ok(pixels)
}

/// Visits the texels of each block of a flat image. A `Texel` is a pixel of the layout.
fn for_each_block<Texel: Pod>(
    pixels: PixelView<'_>,
    layout: Layout,
    transfer: &Transfer<'_>,
    mut visit: impl FnMut([Texel; 16]),
) -> GlResult {
    let width = pixels.size[0] as usize;
    let mut scratch = Vec::new();
    for (_, band) in pixels.bands(4 * width) {
        let rows = band.bytes_in(layout, transfer, &mut scratch)?;
        let height = band.size[1] as usize;
        for left in (0..width).step_by(4) {
            // A block that reaches past the image repeats its edge.
            visit(std::array::from_fn(|place| {
                let index = (place / 4).min(height - 1) * width + (left + place % 4).min(width - 1);
                bytemuck::pod_read_unaligned(
                    &rows[index * size_of::<Texel>()..][..size_of::<Texel>()],
                )
            }));
        }
    }
    Ok(())
}

impl InternalFormat {
    /// The channels of RGTC or LATC, each as a float.
    fn float_layout(self) -> Layout {
        Layout::new(self.layout(Aspect::Color).format, PixelType::Float)
    }

    /// Decodes a flat image of a compressed format, which is not empty.
    pub fn decode(self, blocks: &[u8], size: [u32; 3]) -> GlResult<Pixels> {
        let compression = self.compression.ok_or(NOT_COMPRESSED)?;
        let bytes = compression.block_bytes();
        let channel = |block: &[u8], index: usize, signed| {
            rgtc::decode_channel(block.as_chunks().0[index], signed)
        };
        let codec = match compression {
            Compression::Dxt1 => Codec::Bc1,
            Compression::Dxt3 => Codec::Bc2,
            Compression::Dxt5 => Codec::Bc3,
            Compression::Rgtc1 { signed } => {
                return decode_blocks(self.float_layout(), size, blocks, bytes, |block| {
                    channel(block, 0, signed)
                });
            }
            Compression::Rgtc2 { signed } => {
                return decode_blocks(self.float_layout(), size, blocks, bytes, |block| {
                    let channels = [0, 1].map(|index| channel(block, index, signed));
                    std::array::from_fn(|place| [channels[0][place], channels[1][place]])
                });
            }
        };
        decode_blocks(Layout::RGBA8, size, blocks, bytes, |block| {
            codec.decompress_block(block)
        })
    }

    /// Encodes a flat image for a compressed format.
    pub fn encode(self, pixels: PixelView<'_>, transfer: &Transfer<'_>) -> GlResult<Vec<u8>> {
        let compression = self.compression.ok_or(NOT_COMPRESSED)?;
        let transfer = &transfer.clamped_to(self.range());
        let mut blocks = try_zeroed(compression.bytes(pixels.size))?;
        let mut halves = blocks.as_chunks_mut::<8>().0.iter_mut();
        let mut push = |half| halves.next().into_iter().for_each(|slot| *slot = half);
        match compression {
            Compression::Rgtc1 { signed } => {
                for_each_block(pixels, self.float_layout(), transfer, |values| {
                    push(rgtc::encode_channel(&values, signed))
                })
            }
            Compression::Rgtc2 { signed } => for_each_block(
                pixels,
                self.float_layout(),
                transfer,
                |pairs: [[f32; 2]; 16]| {
                    for channel in 0..2 {
                        push(rgtc::encode_channel(&pairs.map(|it| it[channel]), signed));
                    }
                },
            ),
            _ => for_each_block(pixels, Layout::RGBA8, transfer, |texels| {
                match compression {
                    Compression::Dxt3 => push(s3tc::explicit_alpha_block(&texels)),
                    Compression::Dxt5 => push(s3tc::interpolated_alpha_block(&texels)),
                    _ => {}
                }
                push(s3tc::color_block(&texels, self.has_cutouts()));
            }),
        }?;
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
