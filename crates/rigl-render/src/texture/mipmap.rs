//! Computes the texels of generated mipmaps (3.8.8).

use std::ops::Range;

use rigl_hal::{Aspect, Aspects, Blit, Filter, Format, ImageDescription, ImageRegion, Shape};
use rigl_state::{
    error::GlResult,
    pixel::Pixels,
    texture::{SrgbDecode, Texture, corner_pixels},
};

use super::{level_to_overwrite, upload_level};
use crate::{device::Encoder, image::LevelImage};

/// Devices need not be able to filter depth in a blit.
fn average_depths(pixels: &Pixels, size: [u32; 3]) -> GlResult<Pixels> {
    let mut average = Pixels::zeroed(pixels.layout, size)?;
    for offset in [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]] {
        let depths = corner_pixels(pixels, size, offset)?;
        for (sum, &depth) in average
            .bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(depths.bytes.as_chunks().0)
        {
            *sum = (f32::from_ne_bytes(*sum) + f32::from_ne_bytes(depth) / 4.0).to_ne_bytes();
        }
    }
    Ok(average)
}

fn average_colors(encoder: Encoder<'_>, from: ImageRegion, to: ImageRegion) -> GlResult {
    Ok(encoder.blit_image(&Blit {
        from,
        to,
        mirror: [false; 2],
        filter: Filter::Linear,
    })?)
}

/// A blit would decode sRGB, so the values are averaged in linear images.
fn average_without_decoding(encoder: Encoder<'_>, from: ImageRegion, to: ImageRegion) -> GlResult {
    let shape = if from.size[2] > 1 {
        Shape::Volume
    } else {
        Shape::Flat
    };
    let scratch = |size| {
        let image = encoder.device.create_image(&ImageDescription {
            shape,
            format: Format::Rgba8,
            size,
            levels: 1,
            samples: 1,
        })?;
        GlResult::Ok((
            ImageRegion {
                image: image.id(),
                level: 0,
                offset: [0; 3],
                size,
            },
            image,
        ))
    };
    let (large, small) = (scratch(from.size)?, scratch(to.size)?);
    encoder.copy_image(&from, &large.0, Aspects::COLOR)?;
    average_colors(encoder, large.0, small.0)?;
    Ok(encoder.copy_image(&small.0, &to, Aspects::COLOR)?)
}

fn reduce(
    encoder: Encoder<'_>,
    from: &LevelImage,
    to: &LevelImage,
    aspect: Aspect,
    decode: SrgbDecode,
) -> GlResult {
    let skips_decode = decode == SrgbDecode::Skip && to.shape.format.storage == Format::Rgba8Srgb;
    let reduced = match aspect {
        Aspect::Color if skips_decode => {
            return average_without_decoding(encoder, from.whole(), to.whole());
        }
        Aspect::Color => return average_colors(encoder, from.whole(), to.whole()),
        Aspect::Depth => average_depths(&encoder.read_level(from, aspect)?, to.texels)?,
        Aspect::Stencil => corner_pixels(&encoder.read_level(from, aspect)?, to.texels, [0; 3])?,
    };
    Ok(encoder.write_image(&to.whole(), aspect, &reduced.bytes)?)
}

/// Computes each of these levels from the one before.
pub fn compute_mipmaps(
    encoder: Encoder<'_>,
    texture: &Texture,
    face: u32,
    levels: Range<u32>,
) -> GlResult {
    let decode = texture.definition().parameters.srgb_decode;
    for level in levels {
        let from = upload_level(encoder, texture, level - 1, face)?;
        let to = level_to_overwrite(encoder, texture, (level, face))?;
        for &aspect in to.shape.format.aspects() {
            reduce(encoder, &from, &to, aspect, decode)?;
        }
    }
    Ok(())
}
