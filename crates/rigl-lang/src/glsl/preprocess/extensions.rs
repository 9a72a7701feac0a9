//! The language extensions, and the `#extension` directive.

use super::lexer::{Kind, Token};
use crate::glsl::{Location, Result, Version};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Extension: u8 {
        const GL_ARB_draw_buffers = 1;
        const GL_ARB_texture_rectangle = 1 << 1;
        const GL_EXT_separate_shader_objects = 1 << 2;
        const GL_NV_non_square_matrices = 1 << 3;
        const GL_OES_standard_derivatives = 1 << 4;
    }
}

impl Extension {
    const DESKTOP: Self = Self::GL_ARB_draw_buffers.union(Self::GL_ARB_texture_rectangle);

    pub fn supported(version: Version) -> Self {
        if version == Version::Es100 {
            Self::DESKTOP.complement()
        } else {
            Self::DESKTOP
        }
    }
}

/// The effect of the directives up to some point of a shader.
#[derive(Clone, Copy, Debug)]
pub struct Behaviors {
    pub enabled: Extension,
    pub warned: Extension,
}

impl Behaviors {
    /// The desktop extensions predate the directive, so shaders use them without it.
    pub fn initial(version: Version) -> Self {
        let enabled = Extension::supported(version) & Extension::DESKTOP;
        Self {
            enabled,
            warned: Extension::empty(),
        }
    }

    /// Applies a directive (GLSL 1.20, 3.3), and returns the warning that it calls for.
    pub fn apply(&mut self, tokens: &[Token], version: Version, at: Location) -> Result<String> {
        let (name, behavior) = match tokens {
            [name, colon, behavior] if name.kind == Kind::Word && colon.is(":") => (name, behavior),
            _ => return Err(at.error("expected `#extension name : behavior`")),
        };
        let (enable, warn) = match &*behavior.text {
            "require" | "enable" if !name.is("all") => (true, false),
            "warn" => (true, true),
            "disable" => (false, false),
            other => {
                return Err(behavior
                    .at
                    .error(format!("`{}` cannot be set to `{other}`", name.text)));
            }
        };
        let supported = Extension::supported(version);
        let named = if name.is("all") {
            Some(supported)
        } else {
            Extension::from_name(&name.text)
        };
        let Some(named) = named.filter(|&named| supported.contains(named)) else {
            let message = format!("the extension `{}` is not supported", name.text);
            let required = behavior.is("require");
            return if required {
                Err(name.at.error(message))
            } else {
                Ok(at.warning(&message))
            };
        };
        self.enabled.set(named, enable);
        self.warned.set(named, warn);
        Ok(String::new())
    }
}
