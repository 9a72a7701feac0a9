//! Choosing and querying FBConfigs (3.3.3) and visuals (3.4).

use std::{ffi::c_int, ptr};

use parking_lot::Mutex;
use rigl_front::advice;
use rigl_glx::{Config, Error, GLX_FRAMEBUFFER_SRGB_CAPABLE};
use rigl_platform::selection::{Criterion, DONT_CARE, Request, Rule};
use x11_dl::{glx::*, xlib::XVisualInfo};

use super::{Attributes, Client, query};
use crate::{
    ffi::{Out, malloc_array},
    x11::Display,
};

const COLORS: [c_int; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
const ACCUMS: [c_int; 4] = [
    GLX_ACCUM_RED_SIZE,
    GLX_ACCUM_GREEN_SIZE,
    GLX_ACCUM_BLUE_SIZE,
    GLX_ACCUM_ALPHA_SIZE,
];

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
    (GLX_FRAMEBUFFER_SRGB_CAPABLE, Rule::Ignored, 0),
];

/// What a program may ask for in vain, in a player's words.
const FEATURES: [(c_int, &str); 8] = [
    (GLX_STEREO, "stereo"),
    (GLX_LEVEL, "an overlay"),
    (GLX_AUX_BUFFERS, "auxiliary buffers"),
    (GLX_RENDER_TYPE, "colour indices or floating-point colour"),
    (GLX_SAMPLES, "so many samples"),
    (GLX_DEPTH_SIZE, "so deep a depth buffer"),
    (GLX_STENCIL_SIZE, "so deep a stencil buffer"),
    (GLX_RED_SIZE, "so many bits of colour"),
];

/// A config's address is its handle, which serves on every display and for ever.
pub type Handle = *const Config;

static SCREENS: Mutex<Vec<&'static [Config]>> = Mutex::new(Vec::new());

/// All connections to a screen get the same.
pub fn keep(configs: Vec<Config>) -> &'static [Config] {
    let mut screens = SCREENS.lock();
    screens
        .iter()
        .copied()
        .find(|it| **it == configs)
        .unwrap_or_else(|| {
            let kept = &*configs.leak();
            screens.push(kept);
            kept
        })
}

pub fn known(handle: Handle) -> Result<&'static Config, Error> {
    let screens = SCREENS.lock();
    let found = screens
        .iter()
        .copied()
        .flatten()
        .find(|&it| ptr::eq(it, handle));
    found.ok_or(Error::GlxFbConfig(0))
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

    fn attribute(&self, config: &Config, name: c_int) -> Option<c_int> {
        config.attribute(name, self.max_size)
    }

    /// Names what no config has, or else says that none has all of it together.
    fn advise(&self, screen: c_int, request: &Request) {
        let is_lacking = |name| {
            let meets =
                |config| request.admits_value(name, self.attribute(config, name).unwrap_or(0));
            !self.configs(screen).iter().any(meets)
        };
        let lacking = FEATURES.iter().find(|it| is_lacking(it.0));
        advice::missing_visual(lacking.map_or("that combination of buffers", |it| it.1));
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
        if configs.is_empty() {
            self.advise(screen, &request);
        }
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
        client.attribute(known(config).ok()?, name)
    });
    found
        .map(|found| value.set(found))
        .map_or(GLX_BAD_ATTRIBUTE, |()| 0)
}

pub extern "C" fn get_visual_from_fb_config(display: Display, config: Handle) -> *mut XVisualInfo {
    query(display, |_| {
        let config = known(config).ok()?;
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
        if attributes
            .with_flags(is_flag)
            .all(|(name, _)| name != GLX_RGBA)
        {
            advice::missing_visual("colour indices");
            return None;
        }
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
