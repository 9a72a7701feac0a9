//! The switches that users set.

use std::{env, fmt, path::PathBuf, str::FromStr};

pub use rigl_shader::View;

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
    pub scale: Option<u32>,
    /// `RIGL_STATS`: print figures about frames and draws.
    pub stats: bool,
    /// `RIGL_NO_FAST_PATHS`: those to do without.
    pub no_fast_paths: FastPaths,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{variable} is `{value}`, but has to be {expected}")]
pub struct SettingsError {
    variable: &'static str,
    value: String,
    expected: &'static str,
}

impl Settings {
    #[inline]
    pub fn takes(&self, path: FastPaths) -> bool {
        !self.no_fast_paths.contains(path)
    }

    pub fn records_on_a_thread(&self) -> bool {
        self.takes(FastPaths::RECORDING_THREAD)
    }

    /// Reads the environment. An empty variable counts as unset.
    pub fn from_env() -> Result<Self, SettingsError> {
        let names = |text: &str| {
            Some(
                text.split([',', ' '])
                    .filter(|name| !name.is_empty())
                    .map(Into::into)
                    .collect(),
            )
        };
        let normals = |text: &str| match text.to_ascii_lowercase().as_str() {
            "blended" => Some(Normals::Blended),
            "exact" => Some(Normals::Exact),
            _ => None,
        };
        let view = |text: &str| match text.to_ascii_lowercase().as_str() {
            "weights" => Some(Some(View::Weights)),
            "bones" => Some(Some(View::Bones)),
            "normals" => Some(Some(View::Normals)),
            _ => None,
        };
        let frame = |text: &str| text.parse().ok().filter(|&frame| frame > 0).map(Some);
        let scale = |text: &str| {
            text.parse()
                .ok()
                .filter(|it| (1..=8).contains(it))
                .map(Some)
        };
        Ok(Self {
            capture_frame: variable("RIGL_CAPTURE_FRAME", "a frame's number, from 1", frame)?,
            capture_key: variable("RIGL_CAPTURE_KEY", CAPTURE_KEY_NAMES, |it| it.parse().ok())?,
            view: variable("RIGL_VIEW", "`weights`, `bones` or `normals`", view)?,
            scale: variable("RIGL_SCALE", "from 1 to 8", scale)?,
            no_fast_paths: variable("RIGL_NO_FAST_PATHS", FAST_PATH_NAMES, |it| it.parse().ok())?,
            stats: variable("RIGL_STATS", "0 or 1", switch)?,
            strict: variable("RIGL_STRICT", "0 or 1", switch)?,
            normals: variable("RIGL_NORMALS", "`blended` or `exact`", normals)?,
            clamp_to_edge: variable("RIGL_CLAMP_TO_EDGE", "0 or 1", switch)?,
            max_year: variable("RIGL_MAX_YEAR", "a year", |text| {
                text.parse().ok().map(Some)
            })?,
            hidden_extensions: variable("RIGL_HIDE_EXTENSIONS", "a list of names", names)?,
            dump: env::var_os("RIGL_DUMP")
                .filter(|path| !path.is_empty())
                .map(Into::into),
        })
    }
}

fn switch(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Some(true),
        "0" | "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

fn variable<T: Default>(
    variable: &'static str,
    expected: &'static str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<T, SettingsError> {
    let value = env::var_os(variable).unwrap_or_default();
    match value.to_string_lossy().trim() {
        "" => Ok(T::default()),
        text => parse(text).ok_or_else(|| SettingsError {
            variable,
            value: text.into(),
            expected,
        }),
    }
}
