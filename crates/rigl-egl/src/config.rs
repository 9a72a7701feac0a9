//! Configs (3.4). A config's handle is its ID.

use khronos_egl::{self as egl, Error, Int};
use rigl_front::Api;
use rigl_platform::{
    MAX_SWAP_INTERVAL, PixelFormat,
    selection::{Criterion, DONT_CARE, Request, Rule},
};

use crate::require;

const COLORS: [Int; 4] = [
    egl::RED_SIZE,
    egl::GREEN_SIZE,
    egl::BLUE_SIZE,
    egl::ALPHA_SIZE,
];

/// Table 3.4.
const CRITERIA: &[Criterion] = &[
    (egl::CONFIG_ID, Rule::Exact, DONT_CARE),
    (egl::BUFFER_SIZE, Rule::AtLeast, 0),
    (egl::RED_SIZE, Rule::AtLeast, 0),
    (egl::GREEN_SIZE, Rule::AtLeast, 0),
    (egl::BLUE_SIZE, Rule::AtLeast, 0),
    (egl::LUMINANCE_SIZE, Rule::AtLeast, 0),
    (egl::ALPHA_SIZE, Rule::AtLeast, 0),
    (egl::ALPHA_MASK_SIZE, Rule::AtLeast, 0),
    (egl::BIND_TO_TEXTURE_RGB, Rule::Exact, DONT_CARE),
    (egl::BIND_TO_TEXTURE_RGBA, Rule::Exact, DONT_CARE),
    (egl::COLOR_BUFFER_TYPE, Rule::Exact, egl::RGB_BUFFER),
    (egl::CONFIG_CAVEAT, Rule::Exact, DONT_CARE),
    (egl::CONFORMANT, Rule::Mask, 0),
    (egl::DEPTH_SIZE, Rule::AtLeast, 0),
    (egl::LEVEL, Rule::Exact, 0),
    (egl::MATCH_NATIVE_PIXMAP, Rule::Ignored, egl::NONE),
    (egl::MAX_SWAP_INTERVAL, Rule::Exact, DONT_CARE),
    (egl::MIN_SWAP_INTERVAL, Rule::Exact, DONT_CARE),
    (egl::NATIVE_RENDERABLE, Rule::Exact, DONT_CARE),
    (egl::NATIVE_VISUAL_TYPE, Rule::Exact, DONT_CARE),
    (egl::RENDERABLE_TYPE, Rule::Mask, egl::OPENGL_ES_BIT),
    (egl::SAMPLE_BUFFERS, Rule::AtLeast, 0),
    (egl::SAMPLES, Rule::AtLeast, 0),
    (egl::STENCIL_SIZE, Rule::AtLeast, 0),
    (egl::SURFACE_TYPE, Rule::Mask, egl::WINDOW_BIT),
    (egl::TRANSPARENT_TYPE, Rule::Exact, egl::NONE),
    (egl::TRANSPARENT_RED_VALUE, Rule::Ignored, 0),
    (egl::TRANSPARENT_GREEN_VALUE, Rule::Ignored, 0),
    (egl::TRANSPARENT_BLUE_VALUE, Rule::Ignored, 0),
    (egl::MAX_PBUFFER_WIDTH, Rule::Ignored, 0),
    (egl::MAX_PBUFFER_HEIGHT, Rule::Ignored, 0),
    (egl::MAX_PBUFFER_PIXELS, Rule::Ignored, 0),
    (egl::NATIVE_VISUAL_ID, Rule::Ignored, 0),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Config {
    pub id: Int,
    pub format: PixelFormat,
    /// On X11.
    visual: Option<u32>,
}

/// On X11, the visuals that configs go with.
#[derive(Clone, Copy, Default)]
pub struct Visuals {
    pub default: Option<u32>,
    /// Toolkits look for this one, for windows that can be translucent.
    pub translucent: Option<u32>,
}

/// The configs of a display.
pub struct Configs {
    pub all: Vec<Config>,
    /// The bits of the kinds of surface that there are besides pbuffers.
    native_surfaces: Int,
    max_pbuffer_size: Int,
}

/// X's class of every visual that has configs.
const TRUE_COLOR: Int = 4;

/// Whether a program may ask for this value of an attribute.
fn is_valid(name: Int, value: Int) -> bool {
    let allowed: &[Int] = match name {
        egl::LEVEL | egl::MATCH_NATIVE_PIXMAP => return value != DONT_CARE,
        egl::BIND_TO_TEXTURE_RGB | egl::BIND_TO_TEXTURE_RGBA | egl::NATIVE_RENDERABLE => &[0, 1],
        egl::COLOR_BUFFER_TYPE => &[egl::RGB_BUFFER, egl::LUMINANCE_BUFFER],
        egl::CONFIG_CAVEAT => &[egl::NONE, egl::SLOW_CONFIG, egl::NON_CONFORMANT_CONFIG],
        egl::TRANSPARENT_TYPE => &[egl::NONE, egl::TRANSPARENT_RGB],
        _ => return true,
    };
    value == DONT_CARE || allowed.contains(&value)
}

fn renderable_types() -> Int {
    let bits = [
        (Api::Gl, egl::OPENGL_BIT),
        (Api::Gles1, egl::OPENGL_ES_BIT),
        (Api::Gles2, egl::OPENGL_ES2_BIT),
    ];
    bits.into_iter()
        .filter(|(api, _)| api.version().is_some())
        .map(|(_, bit)| bit)
        .sum()
}

impl Configs {
    pub fn new(
        formats: &[PixelFormat],
        visuals: Visuals,
        native_surfaces: Int,
        max_pbuffer_size: Int,
    ) -> Self {
        // EGL has no accumulation buffers, and its kind of surface decides on double buffering.
        let formats = formats
            .iter()
            .copied()
            .filter(|it| it.double_buffered && it.accum_bits == 0);
        let rgb565 = formats
            .clone()
            .filter(|it| it.alpha_bits == 0)
            .map(|it| PixelFormat { rgb565: true, ..it });
        let Visuals {
            default,
            translucent,
        } = visuals;
        let mut pairs = Vec::from_iter(formats.clone().chain(rgb565).map(|it| (it, default)));
        if translucent.is_some() && translucent != default {
            pairs.extend(
                formats
                    .filter(|it| it.alpha_bits != 0)
                    .map(|it| (it, translucent)),
            );
        }
        let config = |(id, (format, visual))| Config { id, format, visual };
        Self {
            all: (1..).zip(pairs).map(config).collect(),
            native_surfaces,
            max_pbuffer_size,
        }
    }

    pub fn find(&self, handle: u64) -> Result<Config, Error> {
        let found = self.all.iter().find(|config| config.id as u64 == handle);
        found.copied().ok_or(Error::BadConfig)
    }

    /// Table 3.1.
    pub fn attribute(&self, Config { id, format, visual }: Config, name: Int) -> Option<Int> {
        let [red, green, blue] = format.color_bits();
        let max_size = self.max_pbuffer_size;
        Some(match name {
            egl::CONFIG_ID => id,
            egl::BUFFER_SIZE => format.buffer_bits(),
            egl::RED_SIZE => red,
            egl::GREEN_SIZE => green,
            egl::BLUE_SIZE => blue,
            egl::ALPHA_SIZE => format.alpha_bits,
            egl::DEPTH_SIZE => format.depth_bits,
            egl::STENCIL_SIZE => format.stencil_bits,
            egl::SAMPLE_BUFFERS => format.sample_buffers(),
            egl::SAMPLES => format.samples,
            egl::BIND_TO_TEXTURE_RGB => 1,
            egl::BIND_TO_TEXTURE_RGBA => (format.alpha_bits != 0).into(),
            egl::COLOR_BUFFER_TYPE => egl::RGB_BUFFER,
            egl::CONFIG_CAVEAT | egl::TRANSPARENT_TYPE => egl::NONE,
            egl::CONFORMANT | egl::RENDERABLE_TYPE => renderable_types(),
            egl::SURFACE_TYPE => {
                egl::PBUFFER_BIT | egl::SWAP_BEHAVIOR_PRESERVED_BIT | self.native_surfaces
            }
            egl::NATIVE_RENDERABLE => visual.is_some().into(),
            egl::NATIVE_VISUAL_ID => visual.unwrap_or(0) as Int,
            egl::NATIVE_VISUAL_TYPE => visual.map_or(egl::NONE, |_| TRUE_COLOR),
            egl::MAX_PBUFFER_WIDTH | egl::MAX_PBUFFER_HEIGHT => max_size,
            egl::MAX_PBUFFER_PIXELS => max_size.saturating_mul(max_size),
            egl::MAX_SWAP_INTERVAL => MAX_SWAP_INTERVAL,
            egl::MIN_SWAP_INTERVAL | egl::LEVEL | egl::LUMINANCE_SIZE | egl::ALPHA_MASK_SIZE => 0,
            egl::TRANSPARENT_BLUE_VALUE..=egl::TRANSPARENT_RED_VALUE => 0,
            _ => return None,
        })
    }

    /// The configs that meet a request, best first.
    pub fn choose(
        &self,
        attributes: impl Iterator<Item = (Int, Int)>,
        suits_pixmap: impl FnOnce(Int) -> Result<bool, Error>,
    ) -> Result<Vec<Config>, Error> {
        let request = Request::new(CRITERIA, attributes).ok_or(Error::BadAttribute)?;
        let are_valid = CRITERIA
            .iter()
            .all(|&(name, ..)| is_valid(name, request.wanted(name)));
        require(are_valid, Error::BadAttribute)?;
        let pixmap = request.wanted(egl::MATCH_NATIVE_PIXMAP);
        if pixmap != egl::NONE && !suits_pixmap(pixmap)? {
            return Ok(Vec::new());
        }
        let values = |config| {
            // ES 1 is the default, which programs also name when they go on to use another API.
            let assumed = |name| {
                if name == egl::RENDERABLE_TYPE {
                    egl::OPENGL_ES_BIT
                } else {
                    0
                }
            };
            move |name| self.attribute(config, name).unwrap_or(0) | assumed(name)
        };
        let mut configs = self.all.clone();
        configs.retain(|&config| request.admits(egl::CONFIG_ID, values(config)));
        configs.sort_by_key(|&config| {
            let format = config.format;
            let color = (
                request.most_bits(&COLORS, values(config)),
                format.buffer_bits(),
            );
            (
                color,
                format.samples,
                format.depth_bits,
                format.stencil_bits,
            )
        });
        Ok(configs)
    }
}
