//! FBConfigs (3.3.3) and visuals (3.4).
//!
//! Every screen has a config for each pixel format. Those take the visuals of the screen's depth in
//! turn, and any that are left over share the first. Toolkits such as GTK choose a visual first,
//! and then look for a double-buffered config that has it. So each visual gets one of those too.

use std::collections::BTreeSet;

use rigl_platform::PixelFormat;
use x11_dl::glx::*;
use x11rb::protocol::xproto::{Screen, VisualClass};

use crate::picture::DEPTH_WITH_ALPHA;

pub const GLX_FRAMEBUFFER_SRGB_CAPABLE: i32 = 0x20B2;

/// A `TrueColor` visual.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Visual {
    pub id: u32,
    pub depth: u8,
}

impl Visual {
    /// Those that rigl offers. The screen's default is first.
    pub fn of_screen(screen: &Screen) -> Vec<Self> {
        let mut visuals = Vec::new();
        for group in &screen.allowed_depths {
            let true_color = group
                .visuals
                .iter()
                .filter(|it| it.class == VisualClass::TRUE_COLOR);
            visuals.extend(true_color.map(|it| Self {
                id: it.visual_id,
                depth: group.depth,
            }));
        }
        visuals.sort_by_key(|it| (it.id != screen.root_visual, it.depth != screen.root_depth));
        visuals
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Config {
    pub screen: usize,
    pub id: i32,
    pub format: PixelFormat,
    pub visual: u32,
    /// It is what `glXGetConfig` says of its visual.
    pub describes_visual: bool,
}

/// The first format is double-buffered and has alpha, and the first visual is the screen's default.
fn pair_with_visuals(formats: &[PixelFormat], visuals: &[Visual]) -> Vec<(PixelFormat, u32)> {
    let Some(default) = visuals.first() else {
        return Vec::new();
    };
    let mut pairs = Vec::new();
    let mut deal = |formats: Vec<&PixelFormat>, depth| {
        let ids = Vec::from_iter(
            visuals
                .iter()
                .filter(|it| it.depth == depth)
                .map(|it| it.id),
        );
        let paired =
            |(index, &format): (usize, _)| Some((format, *ids.get(index).or(ids.first())?));
        pairs.extend(formats.into_iter().enumerate().filter_map(paired));
    };
    deal(formats.iter().collect(), default.depth);
    if default.depth != DEPTH_WITH_ALPHA {
        let with_alpha = formats.iter().filter(|it| it.alpha_bits != 0);
        deal(with_alpha.collect(), DEPTH_WITH_ALPHA);
    }
    let is_served = |id| {
        pairs
            .iter()
            .any(|&(format, visual)| visual == id && format.double_buffered)
    };
    let unserved = Vec::from_iter(visuals.iter().filter(|it| !is_served(it.id)));
    pairs.extend(unserved.into_iter().map(|it| (formats[0], it.id)));
    pairs
}

impl Config {
    /// Each has its ID, its format and its visual.
    fn list(screen: usize, entries: impl Iterator<Item = (i32, (PixelFormat, u32))>) -> Vec<Self> {
        let mut described = BTreeSet::new();
        let config = |(id, (format, visual))| Self {
            screen,
            id,
            format,
            visual,
            describes_visual: described.insert(visual),
        };
        entries.map(config).collect()
    }

    pub fn of_screen(formats: &[PixelFormat], index: usize, screen: &Screen) -> Vec<Self> {
        Self::list(
            index,
            (1..).zip(pair_with_visuals(formats, &Visual::of_screen(screen))),
        )
    }

    /// From the attributes that a server has sent for each. Those unlike rigl's own are left out.
    pub fn of_server(screen: usize, lists: &[Vec<(i32, i32)>]) -> Vec<Self> {
        let entry = |list: &Vec<(i32, i32)>| {
            let value = |name| list.iter().find(|it| it.0 == name).map_or(0, |it| it.1);
            let format = PixelFormat {
                rgb565: value(GLX_GREEN_SIZE) == 6,
                alpha_bits: value(GLX_ALPHA_SIZE),
                double_buffered: value(GLX_DOUBLEBUFFER) != 0,
                depth_bits: value(GLX_DEPTH_SIZE),
                stencil_bits: value(GLX_STENCIL_SIZE),
                accum_bits: value(GLX_ACCUM_RED_SIZE),
                samples: value(GLX_SAMPLES),
            };
            let is_usual = value(GLX_X_VISUAL_TYPE) == GLX_TRUE_COLOR
                && value(GLX_VISUAL_ID) != 0
                && [GLX_LEVEL, GLX_STEREO].map(value) == [0; 2]
                && [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE].map(value) == format.color_bits();
            is_usual.then(|| {
                (
                    value(GLX_FBCONFIG_ID),
                    (format, value(GLX_VISUAL_ID) as u32),
                )
            })
        };
        Self::list(screen, lists.iter().filter_map(entry))
    }

    /// Tables 3.1 and 3.7. `max_size` is the largest side of a pbuffer.
    pub fn attribute(&self, name: i32, max_size: i32) -> Option<i32> {
        let format = &self.format;
        Some(match name {
            GLX_FBCONFIG_ID => self.id,
            GLX_SCREEN => self.screen as i32,
            GLX_VISUAL_ID => self.visual as i32,
            GLX_BUFFER_SIZE => format.buffer_bits(),
            GLX_DOUBLEBUFFER => format.double_buffered.into(),
            GLX_RED_SIZE..=GLX_BLUE_SIZE => format.color_bits()[(name - GLX_RED_SIZE) as usize],
            GLX_ALPHA_SIZE => format.alpha_bits,
            GLX_DEPTH_SIZE => format.depth_bits,
            GLX_STENCIL_SIZE => format.stencil_bits,
            GLX_ACCUM_ALPHA_SIZE if format.alpha_bits == 0 => 0,
            GLX_ACCUM_RED_SIZE..=GLX_ACCUM_ALPHA_SIZE => format.accum_bits,
            GLX_SAMPLE_BUFFERS => format.sample_buffers(),
            GLX_SAMPLES => format.samples,
            GLX_RENDER_TYPE => GLX_RGBA_BIT,
            GLX_DRAWABLE_TYPE => GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT,
            GLX_X_VISUAL_TYPE => GLX_TRUE_COLOR,
            GLX_CONFIG_CAVEAT | GLX_TRANSPARENT_TYPE => GLX_NONE,
            GLX_MAX_PBUFFER_WIDTH | GLX_MAX_PBUFFER_HEIGHT => max_size,
            GLX_MAX_PBUFFER_PIXELS => max_size.saturating_mul(max_size),
            GLX_USE_GL | GLX_RGBA | GLX_X_RENDERABLE | GLX_FRAMEBUFFER_SRGB_CAPABLE => 1,
            GLX_LEVEL | GLX_STEREO | GLX_AUX_BUFFERS => 0,
            GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE => 0,
            _ => return None,
        })
    }
}
