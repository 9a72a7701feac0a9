//! The switches of the back end.

use std::{env, ffi::OsString, path::PathBuf};

use ash::vk;

use crate::{DeviceError, Features, Preference, ValidationLog, os};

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
    /// The latest version of Vulkan to use, if that is not 1.3.
    pub max_version: Option<u32>,
}

/// Gives a variable's value.
type Variables<'a> = &'a dyn Fn(&str) -> Option<OsString>;

impl Options {
    /// As [`Options::from_variables`], but with the cache in the user's folder unless it is set
    /// otherwise.
    pub fn for_driver(variables: Variables<'_>) -> Result<Self, DeviceError> {
        Ok(Self {
            cache: cache_folder(variables, true),
            ..Self::from_variables(variables)?
        })
    }

    pub fn from_env() -> Result<Self, DeviceError> {
        Self::from_variables(&|name| env::var_os(name))
    }

    /// Reads `RIGL_DEVICE`, `RIGL_VALIDATE`, `RIGL_DISABLE` and `RIGL_CACHE`, and from the
    /// environment the system's variables for choosing a GPU. An empty one counts as unset.
    pub fn from_variables(variables: Variables<'_>) -> Result<Self, DeviceError> {
        let read = |variable| variables(variable).unwrap_or_default();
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
            cache: cache_folder(variables, false),
            max_version: None,
        })
    }

    pub(crate) fn version(&self) -> u32 {
        self.max_version
            .unwrap_or(u32::MAX)
            .min(vk::API_VERSION_1_3)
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
fn cache_folder(variables: Variables<'_>, by_default: bool) -> Option<PathBuf> {
    let value = variables("RIGL_CACHE").unwrap_or_default();
    let is_on = if value.is_empty() {
        Some(by_default)
    } else {
        value.to_str().and_then(switch)
    };
    match is_on {
        Some(true) => os::cache_folder().map(|caches| caches.join("rigl").join("pipelines")),
        Some(false) => None,
        None => Some(value.into()),
    }
}

/// rigl always does without these. Earlier releases used the first three, and settings may still
/// name them.
const UNUSED_FEATURES: [&str; 4] = [
    "push-descriptors",
    "rgba-textures",
    "warm-heap",
    "synchronization-2",
];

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
        .or(UNUSED_FEATURES.contains(&name).then(Features::empty))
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
