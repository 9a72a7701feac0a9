//! What a player can set over a program's head.

use super::reader::{SettingsError, VariableReader, on_or_off, parsed};

/// What the program is told about its GL. All else works as before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Identity {
    /// `RIGL_VENDOR`.
    pub vendor: Option<String>,
    /// `RIGL_RENDERER`.
    pub renderer: Option<String>,
    /// `RIGL_GL_VERSION`: the whole string, of desktop GL.
    pub gl_version: Option<String>,
    /// `RIGL_MAX_TEXTURE_SIZE`.
    pub max_texture_size: Option<u32>,
    /// `RIGL_MAX_TEXTURE_UNITS`.
    pub max_texture_units: Option<u32>,
    /// A host's own for one context, by their enums. They beat the others.
    pub strings: Vec<(u32, String)>,
    pub limits: Vec<(u32, u32)>,
    /// The only ones to list.
    pub extensions: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Picture {
    /// `RIGL_ANISOTROPY`.
    pub anisotropy: Option<u8>,
    /// `RIGL_MULTISAMPLE`: the samples of a window that asks for none.
    pub samples: Option<u32>,
    /// `RIGL_LOD_BIAS`: added to the program's.
    pub lod_bias: Option<f32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Presentation {
    /// `RIGL_FPS_LIMIT`: above 0.
    pub frame_rate: Option<f64>,
    /// `RIGL_VSYNC`.
    pub vsync: Option<bool>,
    /// `RIGL_HUD`.
    pub hud: bool,
    /// `RIGL_GAMMA`: other than 1.
    pub gamma: Option<f32>,
}

const VERSIONS: [&str; 8] = ["1.0", "1.1", "1.2", "1.3", "1.4", "1.5", "2.0", "2.1"];

fn name(text: &str) -> Option<String> {
    let is_plain = text.len() <= 200 && !text.contains(char::is_control);
    is_plain.then(|| text.to_owned())
}

/// A release number and the vendor's own words may follow the version (6.1.11).
fn version(text: &str) -> Option<String> {
    let rest = VERSIONS.iter().find_map(|it| text.strip_prefix(it))?;
    name(text).filter(|_| rest.is_empty() || rest.starts_with(['.', ' ']))
}

impl Identity {
    pub(super) fn read(read: VariableReader<'_>) -> Result<Self, SettingsError> {
        const NAME: &str = "a line of at most 200 bytes";
        const VERSION: &str = "1.0 to 1.5, 2.0 or 2.1, with any text after a dot or a space";
        const SIZE: &str = "a power of two from 64 to 32768";
        let size = |text: &str| {
            parsed(text).filter(|it: &u32| it.is_power_of_two() && (64..=32768).contains(it))
        };
        Ok(Self {
            vendor: read.optional("RIGL_VENDOR", NAME, name)?,
            renderer: read.optional("RIGL_RENDERER", NAME, name)?,
            gl_version: read.optional("RIGL_GL_VERSION", VERSION, version)?,
            max_texture_size: read.optional("RIGL_MAX_TEXTURE_SIZE", SIZE, size)?,
            max_texture_units: read.number("RIGL_MAX_TEXTURE_UNITS", "from 1 to 32", 1..=32)?,
            ..Self::default()
        })
    }
}

impl Picture {
    pub(super) fn read(read: VariableReader<'_>) -> Result<Self, SettingsError> {
        let samples = |text: &str| parsed(text).filter(|it| [0, 1, 2, 4, 8, 16].contains(it));
        Ok(Self {
            anisotropy: read.number("RIGL_ANISOTROPY", "from 1 to 16", 1..=16)?,
            samples: read.optional("RIGL_MULTISAMPLE", "2, 4, 8 or 16, or 0 for none", samples)?,
            lod_bias: read.number("RIGL_LOD_BIAS", "from -4 to 4", -4.0..=4.0)?,
        })
    }
}

impl Presentation {
    pub(super) fn read(read: VariableReader<'_>) -> Result<Self, SettingsError> {
        let rate = |text: &str| parsed(text).filter(|it| *it == 0.0 || (1.0..=1000.0).contains(it));
        let rate = read.optional("RIGL_FPS_LIMIT", "from 1 to 1000, or 0 for none", rate)?;
        let gamma = read.number("RIGL_GAMMA", "from 0.25 to 4", 0.25..=4.0)?;
        Ok(Self {
            frame_rate: rate.filter(|&rate| rate > 0.0),
            vsync: read.optional("RIGL_VSYNC", "`on` or `off`", on_or_off)?,
            hud: read.flag("RIGL_HUD")?,
            gamma: gamma.filter(|&gamma| gamma != 1.0),
        })
    }
}
