//! The attributes of contexts (3.7), with those of `EGL_KHR_create_context`.

use khronos_egl::{self as egl, Enum, Error, Int};
use rigl_front::Api;
use rigl_platform::version;

use crate::{config::Config, require};

const CONTEXT_FLAGS: Int = 0x30FC;
const DEBUG_BIT: Int = 1;
const FORWARD_COMPATIBLE_BIT: Int = 2;
const ROBUST_ACCESS_BIT: Int = 4;

pub struct ContextAttributes {
    pub api: Api,
    pub debug: bool,
}

impl ContextAttributes {
    pub fn new(
        bound_api: Enum,
        attributes: impl Iterator<Item = (Int, Int)>,
    ) -> Result<Self, Error> {
        let is_desktop = bound_api == egl::OPENGL_API;
        let (mut version, mut flags) = ((1, 0), 0);
        for (name, value) in attributes {
            match (name, value) {
                (egl::CONTEXT_MAJOR_VERSION, _) => version.0 = value,
                (egl::CONTEXT_MINOR_VERSION, _) => version.1 = value,
                (CONTEXT_FLAGS, _) => flags = value,
                _ if !is_desktop => return Err(Error::BadAttribute),
                // Profiles begin with GL 3.2.
                (egl::CONTEXT_OPENGL_PROFILE_MASK, _) => {}
                (egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::NO_RESET_NOTIFICATION) => {}
                (egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::LOSE_CONTEXT_ON_RESET) => {
                    return Err(Error::BadMatch);
                }
                _ => return Err(Error::BadAttribute),
            }
        }
        let desktop_flags = if is_desktop {
            FORWARD_COMPATIBLE_BIT | ROBUST_ACCESS_BIT
        } else {
            0
        };
        require(
            flags & !(DEBUG_BIT | desktop_flags) == 0,
            Error::BadAttribute,
        )?;
        let api = match is_desktop {
            true => version::is_gl_version(version).then_some(Api::Gl),
            false => version::es_api(version),
        };
        let api = api.filter(|&api| version::offers(api, version) && flags & desktop_flags == 0);
        Ok(Self {
            api: api.ok_or(Error::BadMatch)?,
            debug: flags & DEBUG_BIT != 0,
        })
    }
}

/// `eglQueryContext`. `render_buffer` is that of the surface that the context draws to.
pub fn context_attribute(
    api: Api,
    config: Option<Config>,
    render_buffer: Option<Int>,
    name: Int,
) -> Result<Int, Error> {
    Ok(match name {
        egl::CONFIG_ID => config.map_or(0, |config| config.id),
        egl::CONTEXT_CLIENT_TYPE if api == Api::Gl => egl::OPENGL_API as Int,
        egl::CONTEXT_CLIENT_TYPE => egl::OPENGL_ES_API as Int,
        egl::CONTEXT_CLIENT_VERSION => api.version().map_or(0, |it| it.0 as Int),
        egl::RENDER_BUFFER => render_buffer.unwrap_or(egl::NONE),
        _ => return Err(Error::BadAttribute),
    })
}
