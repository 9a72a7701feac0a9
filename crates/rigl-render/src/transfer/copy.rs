//! Moves texels between any two surfaces, with the cheapest commands that can.

use glam::Vec4;
use rigl_hal::{Aspect, Aspects, Blit, Filter, Rect};
use rigl_state::{
    error::GlResult,
    pixel::{RGBA, Transfer},
    scale::Scale,
};

use super::upload_image;
use crate::{
    device::Encoder,
    image::{Area, Buffers, Surface},
    own_draw::{OwnDraw, PixelQuad, Writes},
};

/// How a source is stretched. The target gets a part of the result.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub size: [u32; 2],
    /// Where that part starts.
    pub skip: [u32; 2],
    pub mirror: [bool; 2],
    pub filter: Filter,
}

impl Stretch {
    pub fn none(size: [u32; 2]) -> Self {
        Self {
            size,
            skip: [0; 2],
            mirror: [false; 2],
            filter: Filter::Nearest,
        }
    }

    /// Where in the source an edge lies that is `inset` pixels into the target.
    fn source_edge(&self, from: [u32; 2], axis: usize, inset: u32) -> f32 {
        // A pixel's centre may fall just between two texels, and rounding must not decide which.
        const TIE_BREAK: f64 = 1.0 / 512.0;
        let fraction = f64::from(self.skip[axis] + inset) / f64::from(self.size[axis]);
        let fraction = if self.mirror[axis] {
            1.0 - fraction
        } else {
            fraction
        };
        (fraction * f64::from(from[axis]) + TIE_BREAK) as f32
    }

    /// The source pixel nearest to a pixel of the target.
    fn source(&self, from: [u32; 2], at: [u32; 3]) -> [u32; 3] {
        let along = |axis: usize| {
            let at = at[axis] + self.skip[axis];
            let at = if self.mirror[axis] {
                self.size[axis] - 1 - at
            } else {
                at
            };
            ((2 * u64::from(at) + 1) * u64::from(from[axis]) / (2 * u64::from(self.size[axis])))
                as u32
        };
        [along(0), along(1), 0]
    }
}

fn device_aspects(aspect: Aspect) -> Aspects {
    match aspect {
        Aspect::Color => Aspects::COLOR,
        Aspect::Depth => Aspects::DEPTH,
        Aspect::Stencil => Aspects::STENCIL,
    }
}

/// Copies between areas of one size, which may overlap.
pub fn copy_area(encoder: Encoder<'_>, from: Area<'_>, to: Area<'_>, aspect: Aspect) -> GlResult {
    stretch_area(encoder, from, to, Stretch::none(from.rect.size), aspect)
}

pub fn stretch_area(
    encoder: Encoder<'_>,
    from: Area<'_>,
    to: Area<'_>,
    stretch: Stretch,
    aspect: Aspect,
) -> GlResult {
    let source = from.surface.in_texels();
    let target = to.surface.in_texels();
    let scale = to.surface.scale;
    // The texels from where the stretched source starts, which may be outside the target.
    let [size, skip] = [stretch.size, stretch.skip].map(|pixels| {
        [0, 1].map(|axis| {
            let start = i64::from(to.rect.offset[axis]) - i64::from(stretch.skip[axis]);
            (scale.edge(start + i64::from(pixels[axis])) - scale.edge(start)) as u32
        })
    });
    stretch_texels(
        encoder,
        Area {
            surface: &source,
            rect: from.surface.scale.rect(from.rect),
        },
        Area {
            surface: &target,
            rect: scale.rect(to.rect),
        },
        Stretch {
            size,
            skip,
            ..stretch
        },
        aspect,
    )
}

fn stretch_texels(
    encoder: Encoder<'_>,
    from: Area<'_>,
    to: Area<'_>,
    stretch: Stretch,
    aspect: Aspect,
) -> GlResult {
    let source = from.surface;
    let target = to.surface;
    let is_copy =
        [stretch.size, to.rect.size] == [from.rect.size; 2] && stretch.mirror == [false; 2];
    let formats_agree = source.format.unencoded().storage == target.format.unencoded().storage;
    if is_copy && formats_agree && [1, source.samples].contains(&target.samples) {
        encoder.copy_image(&from.region(), &to.region(), device_aspects(aspect))?;
    } else if aspect == Aspect::Color {
        blit_color(encoder, from, to, stretch)?;
    } else if aspect == Aspect::Depth {
        draw_depth(encoder, from, to, stretch)?;
    } else {
        // Devices need not be able to blit stencil, and rigl's shaders cannot sample it.
        let size = [to.rect.size[0], to.rect.size[1], 1];
        let pixels = encoder.read_surface(source, from.rect, aspect)?;
        let pixels = pixels.gather(size, |at| stretch.source(from.rect.size, at))?;
        if target.samples == 1 {
            encoder.write_image(&to.region(), aspect, &pixels.bytes)?;
        } else {
            let image = upload_image(encoder.device, pixels.view(), aspect, &Transfer::NONE)?;
            let writes = Writes::Stencil {
                image: &image,
                mask: u8::MAX,
            };
            draw_onto(encoder, to, aspect, writes)?;
        }
    }
    let missing = target.format.channels() & !source.format.channels();
    if missing != 0 {
        let defaults = Writes::Constants {
            color: Vec4::W,
            color_masks: [missing; _],
            stencil: 0,
            stencil_mask: 0,
        };
        draw_onto(encoder, to, Aspect::Color, defaults)?;
    }
    Ok(())
}

/// Devices need not be able to blit depth, so it is drawn from a copy.
fn draw_depth(encoder: Encoder<'_>, from: Area<'_>, to: Area<'_>, stretch: Stretch) -> GlResult {
    let format = from.surface.format;
    let copy = encoder
        .device
        .create_plain_surface(format, from.rect.size)?;
    encoder.copy_image(
        &from.region(),
        &Area::whole(&copy).region(),
        format.storage.aspects(),
    )?;
    let edge = |axis, inset| stretch.source_edge(from.rect.size, axis, inset);
    let texels = [
        edge(0, 0),
        edge(1, 0),
        edge(0, to.rect.size[0]),
        edge(1, to.rect.size[1]),
    ];
    let draw = OwnDraw {
        target: &Buffers::only(to.surface, Aspect::Depth).target(),
        scissor: to.rect,
        quad: PixelQuad {
            texels,
            ..PixelQuad::covering(to.rect)
        },
        writes: Writes::Depth { image: &copy.image },
    };
    draw.run(encoder).map(drop)
}

/// Goes through a scratch image on each side where the device's blit would not do.
fn blit_color(encoder: Encoder<'_>, from: Area<'_>, to: Area<'_>, stretch: Stretch) -> GlResult {
    // lavapipe ignores the slice in a blit between a flat image and a volume.
    let is_plain =
        |it: &Surface| (it.samples, it.layer) == (1, 0) && it.format == it.format.unencoded();
    let mut source = from.region();
    let scratch;
    if !is_plain(from.surface) || from.surface.attachment() == to.surface.attachment() {
        scratch = encoder
            .device
            .create_plain_surface(from.surface.format.unencoded(), from.rect.size)?;
        source = Area::whole(&scratch).region();
        encoder.copy_image(&from.region(), &source, Aspects::COLOR)?;
    }
    let Stretch { mirror, filter, .. } = stretch;
    let blit = |to: Area<'_>| {
        encoder.blit_image(&Blit {
            from: source,
            to: to.region(),
            mirror,
            filter,
        })
    };
    if is_plain(to.surface) && stretch.size == to.rect.size {
        return Ok(blit(to)?);
    }
    let stretched = encoder
        .device
        .create_plain_surface(to.surface.format.unencoded(), stretch.size)?;
    blit(Area::whole(&stretched))?;
    let part = Rect {
        offset: stretch.skip,
        size: to.rect.size,
    };
    if to.surface.samples > 1 {
        let draw = OwnDraw {
            target: &Buffers::only(to.surface, Aspect::Color).target(),
            scissor: to.rect,
            quad: PixelQuad {
                texels: PixelQuad::covering(part).window,
                ..PixelQuad::covering(to.rect)
            },
            writes: Writes::Color {
                image: &stretched.image,
                mask: RGBA,
            },
        };
        return draw.run(encoder).map(drop);
    }
    let part = stretched.region(part);
    Ok(encoder.copy_image(&part, &to.region(), Aspects::COLOR)?)
}

fn draw_onto(encoder: Encoder<'_>, to: Area<'_>, aspect: Aspect, writes: Writes<'_>) -> GlResult {
    let target = &Buffers::only(to.surface, aspect).target();
    let draw = OwnDraw {
        target,
        scissor: to.rect,
        quad: PixelQuad::covering(to.rect),
        writes,
    };
    draw.run(encoder).map(drop)
}

/// A copy at another scale.
pub fn rescaled(encoder: Encoder<'_>, surface: &Surface, scale: Scale) -> GlResult<Surface> {
    let copy =
        (encoder.device).create_surface(surface.format, surface.size, surface.samples, scale)?;
    for &aspect in surface.format.aspects() {
        copy_area(encoder, Area::whole(surface), Area::whole(&copy), aspect)?;
    }
    Ok(copy)
}
