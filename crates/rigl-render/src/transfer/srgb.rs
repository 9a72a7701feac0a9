//! Blits that convert colours from and to sRGB (ARB_framebuffer_sRGB).

use rigl_hal::{Aspect, Filter, Format};
use rigl_state::{error::GlResult, pixel::InternalFormat};

use super::{Stretch, copy_area, stretch_area};
use crate::{
    device::Encoder,
    image::{Area, Surface},
};

/// Two images of an area's size. A blit between them converts.
struct Stages {
    encoded: Surface,
    linear: Surface,
}

impl Stages {
    fn new(encoder: Encoder<'_>, Area { surface, rect }: Area<'_>) -> GlResult<Self> {
        let stage = |storage| {
            let format = InternalFormat {
                storage,
                ..surface.format
            };
            encoder
                .device
                .create_surface(format, rect.size, 1, surface.scale)
        };
        Ok(Self {
            encoded: stage(Format::Rgba8Srgb)?,
            linear: stage(Format::Rgba16Float)?,
        })
    }
}

/// As [`stretch_area`], but what is filtered and copied are linear colours.
pub fn stretch_linear_colors(
    encoder: Encoder<'_>,
    from: Area<'_>,
    to: Area<'_>,
    stretch: Stretch,
) -> GlResult {
    let [decodes, encodes] = [from, to].map(|it| it.surface.format.is_srgb());
    let mixes_texels = stretch.filter == Filter::Linear && stretch.size != from.rect.size;
    if decodes == encodes && !(decodes && mixes_texels) {
        return stretch_area(encoder, from, to, stretch, Aspect::Color);
    }
    let source = decodes.then(|| Stages::new(encoder, from)).transpose()?;
    let mut from = from;
    if let Some(Stages { encoded, linear }) = &source {
        copy_area(encoder, from, Area::whole(encoded), Aspect::Color)?;
        encoder.blit_surface(encoded, linear, Filter::Nearest)?;
        from = Area::whole(linear);
    }
    if !encodes {
        return stretch_area(encoder, from, to, stretch, Aspect::Color);
    }
    let Stages { encoded, linear } = &Stages::new(encoder, to)?;
    stretch_area(encoder, from, Area::whole(linear), stretch, Aspect::Color)?;
    encoder.blit_surface(linear, encoded, Filter::Nearest)?;
    copy_area(encoder, Area::whole(encoded), to, Aspect::Color)
}
