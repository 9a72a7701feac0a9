//! The switches that users set.

mod overrides;
mod reader;

use std::{env, ffi::OsString, fmt, path::PathBuf, str::FromStr};

pub use rigl_shader::View;

pub use self::{overrides::*, reader::*};
use crate::scale::Scale;

/// How skinning transforms normals. ARB_vertex_blend allows both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Normals {
    /// The weighted sum of each bone's inverse transpose.
    #[default]
    Blended,
    /// The inverse transpose of the blended matrix.
    Exact,
}

bitflags::bitflags! {
    /// The ways in which rigl saves time. None of them changes a picture.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct FastPaths: u8 {
        const MERGED_DRAWS = 1;
        const DIRECT_DRAWS = 2;
        const LIST_MESHES = 4;
        const GENERAL_SHADERS = 8;
        const RECORDING_THREAD = 16;
        const VERTEX_SHORTCUTS = 32;
    }
}

/// From the flags' names in lower case and with hyphens, between commas or spaces.
impl FromStr for FastPaths {
    type Err = ();

    fn from_str(names: &str) -> Result<Self, ()> {
        let named = |name: &str| match name {
            "all" => Ok(Self::all()),
            _ => Self::from_name(&name.to_uppercase().replace('-', "_")).ok_or(()),
        };
        names
            .split([',', ' '])
            .filter(|name| !name.is_empty())
            .map(named)
            .collect()
    }
}

const FAST_PATH_NAMES: &str = "`all` or some of merged-draws, direct-draws, list-meshes, \
                               general-shaders, recording-thread, vertex-shortcuts";

/// The key that captures a frame, if there is a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaptureKey {
    /// From 1 to 12.
    Function(u8),
    Print,
    Pause,
    Off,
}

const CAPTURE_KEY_NAMES: &str = "F1 to F12, `print`, `pause` or `off`";

impl CaptureKey {
    /// X's number for the key.
    pub fn keysym(self) -> Option<u32> {
        const F1: u32 = 0xffbe;
        match self {
            Self::Function(number) => Some(F1 + u32::from(number) - 1),
            Self::Print => Some(0xff61),
            Self::Pause => Some(0xff13),
            Self::Off => None,
        }
    }
}

/// As in RenderDoc.
impl Default for CaptureKey {
    fn default() -> Self {
        Self::Function(12)
    }
}

impl fmt::Display for CaptureKey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Function(number) => write!(out, "F{number}"),
            Self::Print => out.write_str("print"),
            Self::Pause => out.write_str("pause"),
            Self::Off => out.write_str("off"),
        }
    }
}

impl FromStr for CaptureKey {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let others = [Self::Print, Self::Pause, Self::Off];
        let mut all = (1..=12).map(Self::Function).chain(others);
        all.find(|key| key.to_string().eq_ignore_ascii_case(name))
            .ok_or_else(|| format!("it has to be {CAPTURE_KEY_NAMES}"))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// `RIGL_STRICT`: follow the skinning extensions' texts where period drivers were lenient.
    pub strict: bool,
    /// `RIGL_NORMALS`: `blended` or `exact`.
    pub normals: Normals,
    /// `RIGL_CLAMP_TO_EDGE`: treat `GL_CLAMP` as `GL_CLAMP_TO_EDGE`.
    pub clamp_to_edge: bool,
    /// `RIGL_MAX_YEAR`: leave newer extensions out of the extension string.
    pub max_year: Option<u16>,
    /// `RIGL_HIDE_EXTENSIONS`: names to leave out of it, between commas or spaces.
    pub hidden_extensions: Vec<String>,
    /// `RIGL_DUMP`: a folder for the generated shaders.
    pub dump: Option<PathBuf>,
    /// `RIGL_CAPTURE_FRAME`: the frame whose draws the dump records, counted from 1.
    pub capture_frame: Option<u64>,
    /// `RIGL_CAPTURE_KEY`. Only the driver listens for it.
    pub capture_key: CaptureKey,
    /// `RIGL_VIEW`: `weights`, `bones` or `normals`.
    pub view: Option<View>,
    /// `RIGL_SCALE`: how many times a drawable's size to render at, from 1 to 8.
    pub scale: Scale,
    /// `RIGL_UNSCALED_TEXTURES`: textures that are drawn or copied to do not take that scale.
    pub unscaled_textures: bool,
    /// `RIGL_DUMP_TEXTURES`: a folder that gets each texture as a PNG.
    pub texture_dump: Option<PathBuf>,
    /// `RIGL_TEXTURE_PACK`: a folder of such files, which replace their textures.
    pub texture_pack: Option<PathBuf>,
    /// `RIGL_STATS`: print figures about frames and draws.
    pub stats: bool,
    /// `RIGL_NO_FAST_PATHS`: those to do without.
    pub no_fast_paths: FastPaths,
    /// Names that the window system adds to GL's extension string. No user sets them.
    pub window_system_extensions: &'static [&'static str],
    pub identity: Identity,
    pub picture: Picture,
    pub presentation: Presentation,
}

impl Settings {
    #[inline]
    pub fn takes(&self, path: FastPaths) -> bool {
        !self.no_fast_paths.contains(path)
    }

    pub fn records_on_a_thread(&self) -> bool {
        self.takes(FastPaths::RECORDING_THREAD)
    }

    pub fn from_env() -> Result<Self, SettingsError> {
        Self::from_variables(&|name| env::var_os(name))
    }

    pub fn from_variables(get: &dyn Fn(&str) -> Option<OsString>) -> Result<Self, SettingsError> {
        let names = |text: &str| {
            let names = text.split([',', ' ']).filter(|name| !name.is_empty());
            Some(names.map(Into::into).collect())
        };
        let normals = |text: &str| match text.to_ascii_lowercase().as_str() {
            "blended" => Some(Normals::Blended),
            "exact" => Some(Normals::Exact),
            _ => None,
        };
        let view = |text: &str| match text.to_ascii_lowercase().as_str() {
            "weights" => Some(View::Weights),
            "bones" => Some(View::Bones),
            "normals" => Some(View::Normals),
            _ => None,
        };
        let read = VariableReader(get);
        Ok(Self {
            capture_frame: read.number("RIGL_CAPTURE_FRAME", "a frame's number, from 1", 1..)?,
            capture_key: read.or_default("RIGL_CAPTURE_KEY", CAPTURE_KEY_NAMES, parsed)?,
            view: read.optional("RIGL_VIEW", "`weights`, `bones` or `normals`", view)?,
            scale: read.or_default("RIGL_SCALE", "from 1 to 8", |it| Scale::new(parsed(it)?))?,
            unscaled_textures: read.flag("RIGL_UNSCALED_TEXTURES")?,
            texture_dump: read.path("RIGL_DUMP_TEXTURES"),
            texture_pack: read.path("RIGL_TEXTURE_PACK"),
            no_fast_paths: read.or_default("RIGL_NO_FAST_PATHS", FAST_PATH_NAMES, parsed)?,
            window_system_extensions: &[],
            stats: read.flag("RIGL_STATS")?,
            strict: read.flag("RIGL_STRICT")?,
            normals: read.or_default("RIGL_NORMALS", "`blended` or `exact`", normals)?,
            clamp_to_edge: read.flag("RIGL_CLAMP_TO_EDGE")?,
            max_year: read.number("RIGL_MAX_YEAR", "a year", ..)?,
            hidden_extensions: read.or_default("RIGL_HIDE_EXTENSIONS", "a list of names", names)?,
            dump: read.path("RIGL_DUMP"),
            identity: Identity::read(read)?,
            picture: Picture::read(read)?,
            presentation: Presentation::read(read)?,
        })
    }
}
