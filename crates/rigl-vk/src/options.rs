//! The switches of the back end.

use std::{env, path::PathBuf};

use crate::{DeviceError, Features, Preference, ValidationLog};

/// How to open a [`Device`](crate::Device).
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// An adapter's index, or part of its name.
    pub selector: Option<String>,
    /// Decides among the adapters that the selector leaves.
    pub preference: Preference,
    /// Turns on the Khronos validation layer, with synchronisation validation.
    pub validation: Option<ValidationLog>,
    /// Features to do without, so that their fallbacks run.
    pub disabled: Features,
    /// A folder that keeps compiled pipelines between runs.
    pub cache: Option<PathBuf>,
}

impl Options {
    /// As [`Options::from_env`], but with the cache in the user's folder unless it is set
    /// otherwise.
    pub fn for_driver() -> Result<Self, DeviceError> {
        Ok(Self {
            cache: cache_folder(true),
            ..Self::from_env()?
        })
    }

    /// Reads `RIGL_DEVICE`, `RIGL_VALIDATE`, `RIGL_DISABLE` and `RIGL_CACHE`, and the system's
    /// variables for choosing a GPU. An empty one counts as unset.
    pub fn from_env() -> Result<Self, DeviceError> {
        let read = |variable| env::var_os(variable).unwrap_or_default();
        let [selector, validate, disabled] = ["RIGL_DEVICE", "RIGL_VALIDATE", "RIGL_DISABLE"]
            .map(|variable| read(variable).to_string_lossy().trim().to_owned());
        let validation = match switch(&validate) {
            Some(is_on) => is_on.then(ValidationLog::default),
            None if validate.is_empty() => None,
            None => return Err(bad_variable("RIGL_VALIDATE", &validate, "0 or 1".into())),
        };
        let names = disabled.split([',', ' ']).filter(|name| !name.is_empty());
        let disabled = names.map(feature).collect::<Result<_, _>>()?;
        let selector = Some(selector).filter(|it| !it.is_empty());
        Ok(Self {
            selector,
            preference: Preference::from_env(),
            validation,
            disabled,
            cache: cache_folder(false),
        })
    }
}

fn switch(value: &str) -> Option<bool> {
    match value.to_ascii_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Some(true),
        "0" | "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

/// `RIGL_CACHE` is a switch or a folder.
fn cache_folder(by_default: bool) -> Option<PathBuf> {
    let value = env::var_os("RIGL_CACHE").unwrap_or_default();
    let is_on = if value.is_empty() {
        Some(by_default)
    } else {
        value.to_str().and_then(switch)
    };
    let absolute = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    match is_on {
        Some(true) => absolute("XDG_CACHE_HOME")
            .or_else(|| Some(absolute("HOME")?.join(".cache")))
            .map(|caches| caches.join("rigl/pipelines")),
        Some(false) => None,
        None => Some(value.into()),
    }
}

/// Earlier releases had these, and settings may still name them.
const RETIRED_FEATURES: [&str; 3] = ["push-descriptors", "rgba-textures", "warm-heap"];

/// A feature's name is that of its flag, in lower case and with hyphens.
fn feature(name: &str) -> Result<Features, DeviceError> {
    let named = || {
        Features::all()
            .iter_names()
            .map(|(name, it)| (name.to_lowercase().replace('_', "-"), it))
    };
    let found = named()
        .find(|(known, _)| known == name)
        .map(|(_, feature)| feature);
    found
        .or(RETIRED_FEATURES.contains(&name).then(Features::empty))
        .or((name == "cpu-tuning").then_some(Features::FOR_CPUS))
        .or((name == "all").then(Features::all))
        .ok_or_else(|| {
            let names: Vec<_> = named().map(|(name, _)| name).collect();
            bad_variable(
                "RIGL_DISABLE",
                name,
                format!("`all`, `cpu-tuning` or some of {}", names.join(", ")),
            )
        })
}

fn bad_variable(variable: &'static str, value: &str, expected: String) -> DeviceError {
    DeviceError::BadVariable {
        variable,
        value: value.to_owned(),
        expected,
    }
}
