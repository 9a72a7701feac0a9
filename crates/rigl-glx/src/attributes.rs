//! The attribute lists of contexts (`GLX_ARB_create_context`) and of pbuffers (3.3.6).

use rigl_front::Api;
use rigl_platform::version;
use x11_dl::glx::{arb::*, *};

use crate::error::{Error, require};

/// `GLX_CONTEXT_ES_PROFILE_BIT_EXT`.
const ES_PROFILE_BIT: i32 = 4;

pub struct ContextRequest {
    pub api: Api,
    pub version: (i32, i32),
    pub debug: bool,
}

impl ContextRequest {
    /// It fails for a version that rigl lacks.
    pub fn new(attributes: impl IntoIterator<Item = (i32, i32)>) -> Result<Self, Error> {
        let (mut version, mut flags, mut profile) = ((1, 0), 0, GLX_CONTEXT_CORE_PROFILE_BIT_ARB);
        for (name, value) in attributes {
            match (name, value) {
                (GLX_CONTEXT_MAJOR_VERSION_ARB, _) => version.0 = value,
                (GLX_CONTEXT_MINOR_VERSION_ARB, _) => version.1 = value,
                (GLX_CONTEXT_FLAGS_ARB, _) => flags = value,
                (GLX_CONTEXT_PROFILE_MASK_ARB, _) => profile = value,
                (GLX_RENDER_TYPE, GLX_RGBA_TYPE) => {}
                (GLX_RENDER_TYPE, GLX_COLOR_INDEX_TYPE) => return Err(Error::Match),
                _ => return Err(Error::Value),
            }
        }
        let (debug, forward) = (
            GLX_CONTEXT_DEBUG_BIT_ARB,
            GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB,
        );
        require(flags & !(debug | forward) == 0, Error::Value)?;
        let api = match profile {
            ES_PROFILE_BIT => version::es_api(version).ok_or(Error::GlxProfile)?,
            // Below 3.2 these two are the same.
            GLX_CONTEXT_CORE_PROFILE_BIT_ARB | GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB => {
                require(version::is_gl_version(version), Error::Match)?;
                Api::Gl
            }
            _ => return Err(Error::GlxProfile),
        };
        require(flags & forward == 0 || version >= (3, 0), Error::Match)?;
        require(version::offers(api, version), Error::GlxFbConfig(0))?;
        let debug = flags & debug != 0;
        Ok(Self {
            api,
            version,
            debug,
        })
    }
}

#[derive(Default)]
pub struct PbufferRequest {
    pub size: [u32; 2],
    pub largest: bool,
}

impl PbufferRequest {
    pub fn new(attributes: impl IntoIterator<Item = (i32, i32)>) -> Result<Self, Error> {
        let mut request = Self::default();
        for (name, value) in attributes {
            let side = || u32::try_from(value).map_err(|_| Error::Value);
            match name {
                GLX_PBUFFER_WIDTH => request.size[0] = side()?,
                GLX_PBUFFER_HEIGHT => request.size[1] = side()?,
                GLX_LARGEST_PBUFFER => request.largest = value != 0,
                _ => {}
            }
        }
        Ok(request)
    }
}
