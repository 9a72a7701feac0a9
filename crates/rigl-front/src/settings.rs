//! The switches that users set.

use std::{env, path::PathBuf};

/// How skinning transforms normals. ARB_vertex_blend allows both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Normals {
    /// The weighted sum of each bone's inverse transpose.
    #[default]
    Blended,
    /// The inverse transpose of the blended matrix.
    Exact,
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
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{variable} is `{value}`, but has to be {expected}")]
pub struct SettingsError {
    variable: &'static str,
    value: String,
    expected: &'static str,
}

impl Settings {
    /// Reads the environment. An empty variable counts as unset.
    pub fn from_env() -> Result<Self, SettingsError> {
        let names = |text: &str| {
            Some(text.split([',', ' ']).filter(|name| !name.is_empty()).map(Into::into).collect())
        };
        let normals = |text: &str| match text.to_ascii_lowercase().as_str() {
            "blended" => Some(Normals::Blended),
            "exact" => Some(Normals::Exact),
            _ => None,
        };
        Ok(Self {
            strict: variable("RIGL_STRICT", "0 or 1", switch)?,
            normals: variable("RIGL_NORMALS", "`blended` or `exact`", normals)?,
            clamp_to_edge: variable("RIGL_CLAMP_TO_EDGE", "0 or 1", switch)?,
            max_year: variable("RIGL_MAX_YEAR", "a year", |text| text.parse().ok().map(Some))?,
            hidden_extensions: variable("RIGL_HIDE_EXTENSIONS", "a list of names", names)?,
            dump: env::var_os("RIGL_DUMP").filter(|path| !path.is_empty()).map(Into::into),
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
        text => parse(text).ok_or_else(|| SettingsError { variable, value: text.into(), expected }),
    }
}
