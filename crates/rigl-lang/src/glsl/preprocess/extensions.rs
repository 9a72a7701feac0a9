//! The language extensions, and the `#extension` directive.

use super::lexer::{Kind, Token};
use crate::glsl::{Leniency, Location, Result, Tolerance, Version};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Extension: u16 {
        const GL_ARB_draw_buffers = 1;
        const GL_ARB_texture_rectangle = 1 << 1;
        const GL_EXT_separate_shader_objects = 1 << 2;
        const GL_NV_non_square_matrices = 1 << 3;
        const GL_OES_standard_derivatives = 1 << 4;
        const GL_ARB_draw_instanced = 1 << 5;
        const GL_EXT_draw_buffers = 1 << 6;
        const GL_OES_texture_3D = 1 << 7;
        const GL_ARB_shader_texture_lod = 1 << 10;
        const GL_EXT_shader_texture_lod = 1 << 11;
        const GL_EXT_frag_depth = 1 << 12;
        const GL_EXT_shadow_samplers = 1 << 13;
        const GL_EXT_shader_framebuffer_fetch = 1 << 14;
    }
}

impl Extension {
    /// These predate the directive, so shaders use them without it.
    const EARLY: Self = Self::GL_ARB_draw_buffers.union(Self::GL_ARB_texture_rectangle);
    const DESKTOP: Self = Self::EARLY
        .union(Self::GL_ARB_draw_instanced)
        .union(Self::GL_ARB_shader_texture_lod);
    pub const TEXTURE_LOD: Self =
        Self::GL_ARB_shader_texture_lod.union(Self::GL_EXT_shader_texture_lod);

    pub fn supported(version: Version) -> Self {
        if version == Version::Es100 {
            Self::DESKTOP.complement()
        } else {
            Self::DESKTOP
        }
    }
}

/// Extensions that a version does not offer, but whose usual features a lenient compiler has.
const COVERED_EXTENSIONS: [&str; 11] = [
    "GL_ARB_fragment_shader",
    "GL_ARB_shader_objects",
    "GL_ARB_shader_texture_lod",
    "GL_ARB_shading_language_100",
    "GL_ARB_vertex_shader",
    "GL_ATI_draw_buffers",
    "GL_ATI_shader_texture_lod",
    "GL_EXT_shader_texture_lod",
    "GL_EXT_texture_rectangle",
    "GL_NV_texture_rectangle",
    "GL_OES_standard_derivatives",
];

fn is_covered(name: &str, version: Version) -> bool {
    match version {
        Version::Es100 => {
            name.ends_with("_shader_texture_lod") && COVERED_EXTENSIONS.contains(&name)
        }
        Version::V110 | Version::V120 => COVERED_EXTENSIONS.contains(&name),
    }
}

/// The effect of the directives up to some point of a shader.
#[derive(Clone, Copy, Debug)]
pub struct Behaviors {
    pub enabled: Extension,
    pub warned: Extension,
}

impl Behaviors {
    pub fn initial(version: Version) -> Self {
        let enabled = Extension::supported(version) & Extension::EARLY;
        Self {
            enabled,
            warned: Extension::empty(),
        }
    }

    /// Applies a directive (GLSL 1.20, 3.3), and returns the warning that it calls for.
    pub fn apply(
        &mut self,
        tokens: &[Token],
        version: Version,
        at: Location,
        tolerance: &mut Tolerance,
    ) -> Result<String> {
        let (name, behavior) = match tokens {
            [name, colon, behavior, extra @ ..] if name.kind == Kind::Word && colon.is(":") => {
                super::ignore_extra(extra, tolerance)?;
                (name, behavior)
            }
            _ => return Err(at.error("expected `#extension name : behavior`")),
        };
        let cannot_be_set = || format!("`{}` cannot be set to `{}`", name.text, behavior.text);
        let (enable, warn) = match &*behavior.text {
            "require" | "enable" => (true, false),
            "warn" => (true, true),
            "disable" => (false, false),
            _ => return Err(behavior.at.error(cannot_be_set())),
        };
        if name.is("all") && enable && !warn {
            tolerance.allow_at(Leniency::ExtensionDirective, behavior.at, cannot_be_set())?;
        }
        let supported = Extension::supported(version);
        let named = if name.is("all") {
            Some(supported)
        } else {
            Extension::from_name(&name.text)
        };
        let Some(named) = named.filter(|&named| supported.contains(named)) else {
            let message = format!("the extension `{}` is not supported", name.text);
            return match behavior.is("require") {
                false => Ok(at.warning(&message)),
                true if is_covered(&name.text, version) => tolerance
                    .allow_at(Leniency::ExtensionDirective, name.at, message)
                    .map(|()| String::new()),
                true => Err(name.at.error(message)),
            };
        };
        self.enabled.set(named, enable);
        self.warned.set(named, warn);
        Ok(String::new())
    }
}
