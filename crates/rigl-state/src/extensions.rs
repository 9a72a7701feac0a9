//! The strings that describe the implementation (6.1.11).

use std::{
    collections::BTreeSet,
    ffi::{CStr, CString},
};

use parking_lot::Mutex;
use rigl_lang::assembly::AssemblyError;

use crate::{
    api::Api,
    error::{GlError, GlResult},
    gl,
    implementation::Implementation,
};

/// What `glGetString` returns.
pub type GlString = Option<&'static CStr>;

struct Extension {
    name: &'static str,
    year: u16,
    apis: u8,
}

const EXTENSIONS: &[Extension] = include!(concat!(env!("OUT_DIR"), "/extensions.rs"));

/// Programs keep these pointers after the context is gone, so each distinct string lives for ever.
fn intern(text: &str, is_error: bool) -> GlString {
    const MAX_STRINGS: usize = 4096;
    static STRINGS: Mutex<BTreeSet<&'static CStr>> = Mutex::new(BTreeSet::new());
    let text = CString::new(text).ok()?;
    let mut strings = STRINGS.lock();
    if !strings.contains(&*text) {
        // A program can cause any number of different errors.
        if strings.len() >= MAX_STRINGS && is_error {
            return Some(c"the program is not valid");
        }
        strings.insert(Box::leak(text.clone().into_boxed_c_str()));
    }
    strings.get(&*text).copied()
}

impl Implementation {
    /// The extensions that a context advertises, oldest first.
    pub fn extensions(&self, api: Api) -> impl Iterator<Item = &'static str> {
        let is_among = |names: &[String], name: &str| {
            (names.iter()).any(|it| it == name || name.strip_prefix("GL_") == Some(it))
        };
        let hidden = move |name: &str| {
            let only = self.settings.identity.extensions.as_deref();
            is_among(&self.settings.hidden_extensions, name)
                || only.is_some_and(|it| !is_among(it, name))
        };
        let newest = self.settings.max_year.unwrap_or(u16::MAX);
        (EXTENSIONS.iter())
            .filter(move |extension| extension.apis & api as u8 != 0 && extension.year <= newest)
            .map(|extension| extension.name)
            .chain(self.settings.window_system_extensions.iter().copied())
            .filter(move |name| self.device_allows(name) && !hidden(name))
    }

    /// A few extensions need a feature of the device, and have no fallback.
    fn device_allows(&self, extension: &str) -> bool {
        match extension {
            "GL_ARB_depth_clamp" | "GL_NV_depth_clamp" => self.limits.depth_clamp,
            "GL_EXT_depth_bounds_test" => self.limits.depth_bounds,
            "GL_OES_texture_float_linear" => self.limits.blends_float_32,
            "GL_EXT_draw_buffers2" => self.limits.independent_blend,
            "GL_EXT_texture_lod_bias" => self.limits.max_lod_bias > 0.0,
            _ => true,
        }
    }

    /// `glGetString`. The error is that of the last assembly program, if it had one.
    pub fn get_string(
        &self,
        api: Api,
        name: u32,
        program_error: Option<&AssemblyError>,
    ) -> GlResult<GlString> {
        let identity = &self.settings.identity;
        let text = match name {
            _ if let Some((_, text)) = identity.strings.iter().find(|it| it.0 == name) => {
                text.clone()
            }
            gl::VENDOR if let Some(vendor) = &identity.vendor => vendor.clone(),
            gl::RENDERER if let Some(renderer) = &identity.renderer => renderer.clone(),
            gl::VERSION if let (Api::Gl, Some(version)) = (api, &identity.gl_version) => {
                version.clone()
            }
            gl::VENDOR => "rigl".to_owned(),
            gl::RENDERER => format!("rigl on {}", self.limits.device_name),
            gl::VERSION => {
                let (major, minor) = api.version().unwrap_or_default();
                let prefix = match api {
                    Api::Gl => "",
                    Api::Gles1 => "OpenGL ES-CM ",
                    Api::Gles2 => "OpenGL ES ",
                };
                format!("{prefix}{major}.{minor} rigl {}", env!("CARGO_PKG_VERSION"))
            }
            // Programs search for a name with a space after it, so the last one needs one too.
            gl::EXTENSIONS => self.extensions(api).flat_map(|name| [name, " "]).collect(),
            gl::SHADING_LANGUAGE_VERSION if api == Api::Gl => "1.20".to_owned(),
            gl::SHADING_LANGUAGE_VERSION if api == Api::Gles2 => {
                "OpenGL ES GLSL ES 1.00".to_owned()
            }
            gl::PROGRAM_ERROR_STRING_ARB => {
                program_error.map(ToString::to_string).unwrap_or_default()
            }
            _ => return Err(GlError::enumerant("no such string")),
        };
        Ok(intern(
            &text,
            name == gl::PROGRAM_ERROR_STRING_ARB && !text.is_empty(),
        ))
    }
}
