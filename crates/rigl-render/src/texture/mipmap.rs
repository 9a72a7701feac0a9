//! Computes the texels of generated mipmaps (3.8.8).

use std::ops::Range;

use rigl_hal::{Aspect, Blit, Filter};
use rigl_state::{
    error::GlResult,
    pixel::Pixels,
    texture::{Texture, corner_pixels},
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

fn reduce(encoder: Encoder<'_>, from: &LevelImage, to: &LevelImage, aspect: Aspect) -> GlResult {
    let reduced = match aspect {
        Aspect::Color => {
            let from = from.whole();
            let to = to.whole();
            return Ok(encoder.blit_image(&Blit {
                from,
                to,
                mirror: [false; 2],
                filter: Filter::Linear,
            })?);
        }
        Aspect::Depth => average_depths(&encoder.read_level(from, aspect)?, to.shape.size)?,
        Aspect::Stencil => {
            corner_pixels(&encoder.read_level(from, aspect)?, to.shape.size, [0; 3])?
        }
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
    for level in levels {
        let from = upload_level(encoder, texture, level - 1, face)?;
        let to = level_to_overwrite(encoder, texture, (level, face))?;
        for &aspect in to.shape.format.aspects() {
            reduce(encoder, &from, &to, aspect)?;
        }
    }
    Ok(())
}
