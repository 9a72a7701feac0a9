//! What a player adds to a picture on its way to the window: gamma and the HUD.
//!
//! Both go into a copy, so the program cannot read them back.

use std::time::Instant;

use rigl_hal::{Aspect, Blit, Filter, GpuError, GpuResult, Rect};
use rigl_state::{pixel::InternalFormat, settings::Presentation};

use super::{
    copy_color,
    hud::{Hud, Panel},
};
use crate::{
    device::{Device, Encoder},
    image::{Buffers, Surface},
    own_draw::{OwnDraw, PixelQuad, Writes},
};

/// The panel grows by its own size with each this many rows of the picture.
const ROWS_FOR_EACH_ZOOM: u32 = 700;
const PANEL_MARGIN: u32 = 4;

pub struct Retouching {
    pub hud: Option<Hud>,
    gamma: Option<f32>,
    copy: Option<Surface>,
    panel: Option<Surface>,
}

/// An image that is kept for as long as it fits.
pub fn reused(kept: &mut Option<Surface>, device: &Device, size: [u32; 2]) -> GpuResult<Surface> {
    let fitting = kept.take().filter(|it| it.size == size);
    let create = || device.create_plain_surface(InternalFormat::RGBA8, size);
    Ok(kept.insert(fitting.map_or_else(create, Ok)?).clone())
}

impl Retouching {
    /// `None` if pictures are shown as they are.
    pub fn new(settings: &Presentation) -> Option<Self> {
        (settings.hud || settings.gamma.is_some()).then(|| Self {
            hud: settings.hud.then(Hud::default),
            gamma: settings.gamma,
            copy: None,
            panel: None,
        })
    }

    pub fn apply(&mut self, encoder: Encoder<'_>, picture: &Surface) -> GpuResult<Surface> {
        let picture = picture.in_texels();
        let copy = reused(&mut self.copy, encoder.device, picture.size)?;
        match self.gamma {
            Some(gamma) => raise(encoder, &picture, &copy, gamma.recip())?,
            None => copy_color(encoder, &picture, &copy)?,
        }
        if let Some(hud) = &mut self.hud {
            let device = encoder.device;
            hud.end_frame(Instant::now());
            let pipelines = device.gpu().counters().pipelines_built;
            let texels = hud.panel(&device.limits().device_name, pipelines).0;
            let panel = reused(&mut self.panel, device, Panel::SIZE)?;
            let whole = panel.region(panel.whole());
            encoder.write_image(&whole, Aspect::Color, texels.as_flattened())?;
            place_in_corner(encoder, &panel, &copy)?;
        }
        Ok(copy)
    }
}

fn raise(encoder: Encoder<'_>, from: &Surface, to: &Surface, exponent: f32) -> GpuResult {
    let draw = OwnDraw {
        target: &Buffers::only(to, Aspect::Color).target(),
        scissor: to.whole(),
        quad: PixelQuad::covering(to.whole()),
        writes: Writes::Power {
            image: &from.image,
            exponent,
        },
    };
    // The back end has told of any other cause.
    draw.run(encoder)
        .map(drop)
        .map_err(|_| GpuError::OutOfMemory)
}

/// At the top left. A small picture cuts the panel off at the right and the bottom.
fn place_in_corner(encoder: Encoder<'_>, panel: &Surface, picture: &Surface) -> GpuResult {
    let zoom = (picture.size[1] / ROWS_FOR_EACH_ZOOM).max(1);
    let margin = PANEL_MARGIN * zoom;
    let room = picture.size.map(|side| side.saturating_sub(margin) / zoom);
    let size = [0, 1].map(|axis| panel.size[axis].min(room[axis]));
    if size.contains(&0) {
        return Ok(());
    }
    encoder.blit_image(&Blit {
        from: panel.region(Rect {
            offset: [0, panel.size[1] - size[1]],
            size,
        }),
        to: picture.region(Rect {
            offset: [margin, picture.size[1] - margin - size[1] * zoom],
            size: size.map(|side| side * zoom),
        }),
        mirror: [false; 2],
        filter: Filter::Nearest,
    })
}
