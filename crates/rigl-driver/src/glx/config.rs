//! FBConfigs (3.3.3) and visuals (3.4).
//!
//! Every screen has a config for each pixel format. Those take the visuals of the screen's depth in
//! turn, and any that are left over share the first. Toolkits such as GTK choose a visual first,
//! and then look for a double-buffered config that has it. So each visual gets one of those too.

use std::{collections::BTreeSet, ffi::c_int, ptr};

use parking_lot::Mutex;
use rigl_platform::{
    PixelFormat,
    selection::{Criterion, DONT_CARE, Request, Rule},
};
use x11_dl::{glx::*, xlib::XVisualInfo};

use super::{Attributes, Client, query};
use crate::{
    ffi::{Out, malloc_array},
    x11::{Display, Visual},
};

const COLORS: [c_int; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
const ACCUMS: [c_int; 4] = [
    GLX_ACCUM_RED_SIZE,
    GLX_ACCUM_GREEN_SIZE,
    GLX_ACCUM_BLUE_SIZE,
    GLX_ACCUM_ALPHA_SIZE,
];

const FRAMEBUFFER_SRGB_CAPABLE: c_int = 0x20B2;

/// Table 3.4.
const CRITERIA: &[Criterion] = &[
    (GLX_FBCONFIG_ID, Rule::Exact, DONT_CARE),
    (GLX_BUFFER_SIZE, Rule::AtLeast, 0),
    (GLX_LEVEL, Rule::Exact, 0),
    (GLX_DOUBLEBUFFER, Rule::Exact, DONT_CARE),
    (GLX_STEREO, Rule::Exact, 0),
    (GLX_AUX_BUFFERS, Rule::AtLeast, 0),
    (GLX_RED_SIZE, Rule::AtLeast, 0),
    (GLX_GREEN_SIZE, Rule::AtLeast, 0),
    (GLX_BLUE_SIZE, Rule::AtLeast, 0),
    (GLX_ALPHA_SIZE, Rule::AtLeast, 0),
    (GLX_DEPTH_SIZE, Rule::AtLeast, 0),
    (GLX_STENCIL_SIZE, Rule::AtLeast, 0),
    (GLX_ACCUM_RED_SIZE, Rule::AtLeast, 0),
    (GLX_ACCUM_GREEN_SIZE, Rule::AtLeast, 0),
    (GLX_ACCUM_BLUE_SIZE, Rule::AtLeast, 0),
    (GLX_ACCUM_ALPHA_SIZE, Rule::AtLeast, 0),
    (GLX_SAMPLE_BUFFERS, Rule::AtLeast, 0),
    (GLX_SAMPLES, Rule::AtLeast, 0),
    (GLX_RENDER_TYPE, Rule::Mask, GLX_RGBA_BIT),
    (GLX_DRAWABLE_TYPE, Rule::Mask, GLX_WINDOW_BIT),
    (GLX_X_RENDERABLE, Rule::Exact, DONT_CARE),
    (GLX_X_VISUAL_TYPE, Rule::Exact, DONT_CARE),
    (GLX_CONFIG_CAVEAT, Rule::Exact, DONT_CARE),
    (GLX_TRANSPARENT_TYPE, Rule::Exact, GLX_NONE),
    (GLX_TRANSPARENT_INDEX_VALUE, Rule::Ignored, 0),
    (GLX_TRANSPARENT_RED_VALUE, Rule::Ignored, 0),
    (GLX_TRANSPARENT_GREEN_VALUE, Rule::Ignored, 0),
    (GLX_TRANSPARENT_BLUE_VALUE, Rule::Ignored, 0),
    (GLX_TRANSPARENT_ALPHA_VALUE, Rule::Ignored, 0),
    (GLX_MAX_PBUFFER_WIDTH, Rule::Ignored, 0),
    (GLX_MAX_PBUFFER_HEIGHT, Rule::Ignored, 0),
    (GLX_MAX_PBUFFER_PIXELS, Rule::Ignored, 0),
    (GLX_VISUAL_ID, Rule::Ignored, 0),
    (GLX_SCREEN, Rule::Ignored, 0),
    (GLX_USE_GL, Rule::Ignored, 0),
    (GLX_RGBA, Rule::Ignored, 0),
    // Toolkits pass 0 when they do not care.
    (FRAMEBUFFER_SRGB_CAPABLE, Rule::Ignored, 0),
];

/// Its address is its handle, which serves on every display and for ever.
pub struct Config {
    pub screen: usize,
    index: usize,
    pub format: PixelFormat,
    visual: u32,
    /// It is what `glXGetConfig` says of its visual.
    describes_visual: bool,
}

pub type Handle = *const Config;

struct ScreenConfigs {
    screen: usize,
    visuals: Vec<Visual>,
    configs: &'static [Config],
}

static SCREENS: Mutex<Vec<ScreenConfigs>> = Mutex::new(Vec::new());

/// All connections to a screen get the same.
pub fn of_screen(
    formats: &[PixelFormat],
    screen: usize,
    visuals: Vec<Visual>,
) -> &'static [Config] {
    let mut screens = SCREENS.lock();
    if let Some(known) = screens
        .iter()
        .find(|it| it.screen == screen && it.visuals == visuals)
    {
        return known.configs;
    }
    let mut described = BTreeSet::new();
    let config = |(index, (format, visual))| Config {
        screen,
        index,
        format,
        visual,
        describes_visual: described.insert(visual),
    };
    let configs = Vec::leak(
        pair_with_visuals(formats, &visuals)
            .into_iter()
            .enumerate()
            .map(config)
            .collect(),
    );
    screens.push(ScreenConfigs {
        screen,
        visuals,
        configs,
    });
    configs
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
    if default.depth != Visual::DEPTH_WITH_ALPHA {
        let with_alpha = formats.iter().filter(|it| it.alpha_bits != 0);
        deal(with_alpha.collect(), Visual::DEPTH_WITH_ALPHA);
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
    pub fn find(handle: Handle) -> Option<&'static Self> {
        SCREENS
            .lock()
            .iter()
            .flat_map(|it| it.configs)
            .find(|&config| ptr::eq(config, handle))
    }

    pub fn id(&self) -> c_int {
        self.index as c_int + 1
    }
}

impl Client {
    fn configs(&self, screen: c_int) -> &'static [Config] {
        let known = usize::try_from(screen)
            .ok()
            .and_then(|screen| self.configs.get(screen));
        known.copied().unwrap_or_default()
    }

    pub fn config_of_visual_id(&self, visual: u32) -> Option<&'static Config> {
        self.configs
            .iter()
            .copied()
            .flatten()
            .find(|config| config.visual == visual)
    }

    pub fn config_of_visual(&self, visual: Option<&XVisualInfo>) -> Option<&'static Config> {
        self.config_of_visual_id(visual?.visualid as u32)
    }

    /// Tables 3.1 and 3.7.
    fn attribute(&self, config: &Config, name: c_int) -> Option<c_int> {
        let (format, max_size) = (&config.format, self.system.max_size());
        Some(match name {
            GLX_FBCONFIG_ID => config.id(),
            GLX_SCREEN => config.screen as c_int,
            GLX_VISUAL_ID => config.visual as c_int,
            GLX_BUFFER_SIZE => format.buffer_bits(),
            GLX_DOUBLEBUFFER => format.double_buffered.into(),
            GLX_RED_SIZE..=GLX_BLUE_SIZE => format.color_bits()[(name - GLX_RED_SIZE) as usize],
            GLX_ALPHA_SIZE => format.alpha_bits,
            GLX_DEPTH_SIZE => format.depth_bits,
            GLX_STENCIL_SIZE => format.stencil_bits,
            GLX_ACCUM_ALPHA_SIZE if format.alpha_bits == 0 => 0,
            _ if ACCUMS.contains(&name) => format.accum_bits,
            GLX_SAMPLE_BUFFERS => format.sample_buffers(),
            GLX_SAMPLES => format.samples,
            GLX_RENDER_TYPE => GLX_RGBA_BIT,
            GLX_DRAWABLE_TYPE => GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT,
            GLX_X_VISUAL_TYPE => GLX_TRUE_COLOR,
            GLX_CONFIG_CAVEAT | GLX_TRANSPARENT_TYPE => GLX_NONE,
            GLX_MAX_PBUFFER_WIDTH | GLX_MAX_PBUFFER_HEIGHT => max_size,
            GLX_MAX_PBUFFER_PIXELS => max_size.saturating_mul(max_size),
            GLX_USE_GL | GLX_RGBA | GLX_X_RENDERABLE | FRAMEBUFFER_SRGB_CAPABLE => 1,
            GLX_LEVEL | GLX_STEREO | GLX_AUX_BUFFERS => 0,
            GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE => 0,
            _ => return None,
        })
    }

    /// The configs that meet a request, best first.
    fn choose(
        &self,
        screen: c_int,
        attributes: impl Iterator<Item = (c_int, c_int)>,
    ) -> Vec<&'static Config> {
        // Toolkits pass the attributes of extensions that they have not asked about, set to 0.
        let matters = |&(name, value): &(c_int, c_int)| {
            ![0, DONT_CARE].contains(&value) || CRITERIA.iter().any(|known| known.0 == name)
        };

        let Some(request) = Request::new(CRITERIA, attributes.filter(matters)) else {
            return Vec::new();
        };
        let values = |config| move |name| self.attribute(config, name).unwrap_or(0);
        let mut configs: Vec<_> = self.configs(screen).iter().collect();
        configs.retain(|config| request.admits(GLX_FBCONFIG_ID, values(config)));
        configs.sort_by_key(|config| {
            let (format, value) = (&config.format, values(config));
            // No depth buffer is best if none is asked for. Otherwise the largest is.
            let depth = if format.depth_bits == 0 {
                c_int::MIN
            } else {
                -format.depth_bits
            };
            let color = (request.most_bits(&COLORS, value), format.buffer_bits());
            let accum = (request.most_bits(&ACCUMS, value), format.accum_bits);
            (
                color,
                format.double_buffered,
                format.samples,
                depth,
                format.stencil_bits,
                accum,
            )
        });
        configs
    }
}

fn hand_out(configs: Option<Vec<&Config>>, count: Out<'_, c_int>) -> *mut Handle {
    let handles: Vec<_> = configs.into_iter().flatten().map(ptr::from_ref).collect();
    let array = malloc_array(&handles);
    count.set(if array.is_null() {
        0
    } else {
        handles.len() as c_int
    });
    array
}

pub extern "C" fn get_fb_configs(
    display: Display,
    screen: c_int,
    count: Out<'_, c_int>,
) -> *mut Handle {
    hand_out(
        query(display, |client| {
            Some(client.configs(screen).iter().collect())
        }),
        count,
    )
}

pub extern "C" fn choose_fb_config(
    display: Display,
    screen: c_int,
    attributes: Attributes,
    count: Out<'_, c_int>,
) -> *mut Handle {
    if attributes.is_null() {
        return get_fb_configs(display, screen, count);
    }
    hand_out(
        query(display, |client| {
            Some(client.choose(screen, attributes.pairs()))
        }),
        count,
    )
}

pub extern "C" fn get_fb_config_attrib(
    display: Display,
    config: Handle,
    name: c_int,
    value: Out<'_, c_int>,
) -> c_int {
    let found = query(display, |client| {
        client.attribute(Config::find(config)?, name)
    });
    found
        .map(|found| value.set(found))
        .map_or(GLX_BAD_ATTRIBUTE, |()| 0)
}

pub extern "C" fn get_visual_from_fb_config(display: Display, config: Handle) -> *mut XVisualInfo {
    query(display, |_| {
        let config = Config::find(config)?;
        Some(display.visual_info(config.screen, config.visual))
    })
    .unwrap_or_default()
}

pub extern "C" fn choose_visual(
    display: Display,
    screen: c_int,
    attributes: Attributes,
) -> *mut XVisualInfo {
    query(display, |client| {
        let is_flag = |name| [GLX_USE_GL, GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO].contains(&name);
        // Without this flag, the request is for colour indices.
        attributes
            .with_flags(is_flag)
            .find(|&(name, _)| name == GLX_RGBA)?;
        let attributes = [(GLX_DOUBLEBUFFER, 0)]
            .into_iter()
            .chain(attributes.with_flags(is_flag));

        let config = client
            .choose(screen, attributes)
            .into_iter()
            .find(|config| config.describes_visual)?;
        Some(display.visual_info(config.screen, config.visual))
    })
    .unwrap_or_default()
}

pub extern "C" fn get_config(
    display: Display,
    visual: Option<&XVisualInfo>,
    name: c_int,
    value: Out<'_, c_int>,
) -> c_int {
    let found = query(display, |client| {
        Some(match (client.config_of_visual(visual), name) {
            (Some(_), GLX_VISUAL_ID) => Ok(visual?.visualid as c_int),
            (Some(config), _) => client.attribute(config, name).ok_or(GLX_BAD_ATTRIBUTE),
            (None, GLX_USE_GL) => Ok(0),
            (None, _) => Err(GLX_BAD_VISUAL),
        })
    });
    found
        .unwrap_or(Err(GLX_NO_EXTENSION))
        .map(|found| value.set(found))
        .err()
        .unwrap_or(0)
}
