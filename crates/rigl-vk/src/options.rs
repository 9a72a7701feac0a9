//! The switches of the back end.

use crate::{DeviceError, Features, ValidationLog};

/// How to open a [`Device`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// An adapter's index, or part of its name. With none, a discrete GPU comes first.
    pub selector: Option<String>,
    /// Turns on the Khronos validation layer, with synchronisation validation.
    pub validation: Option<ValidationLog>,
    /// Features to do without, so that their fallbacks run.
    pub disabled: Features,
}

impl Options {
    /// Reads `RIGL_DEVICE`, `RIGL_VALIDATE` and `RIGL_DISABLE`. An empty one counts as unset.
    pub fn from_env() -> Result<Self, DeviceError> {
        let read = |variable| std::env::var_os(variable).unwrap_or_default();
        let [selector, validate, disabled] = ["RIGL_DEVICE", "RIGL_VALIDATE", "RIGL_DISABLE"]
            .map(|variable| read(variable).to_string_lossy().trim().to_owned());
        let validation = match validate.to_ascii_lowercase().as_str() {
            "1" | "true" | "yes" | "on" => Some(ValidationLog::default()),
            "" | "0" | "false" | "no" | "off" => None,
            _ => return Err(bad_variable("RIGL_VALIDATE", &validate, "0 or 1".into())),
        };
        let names = disabled.split([',', ' ']).filter(|name| !name.is_empty());
        let disabled = names.map(feature).collect::<Result<_, _>>()?;
        Ok(Self { selector: Some(selector).filter(|it| !it.is_empty()), validation, disabled })
    }
}

/// A feature's name is that of its flag, in lower case and with hyphens.
fn feature(name: &str) -> Result<Features, DeviceError> {
    let named = || {
        Features::all().iter_names().map(|(name, it)| (name.to_lowercase().replace('_', "-"), it))
    };
    let found = named().find(|(known, _)| known == name).map(|(_, feature)| feature);
    found.or((name == "all").then(Features::all)).ok_or_else(|| {
        let names: Vec<_> = named().map(|(name, _)| name).collect();
        bad_variable("RIGL_DISABLE", name, format!("`all` or some of {}", names.join(", ")))
    })
}

fn bad_variable(variable: &'static str, value: &str, expected: String) -> DeviceError {
    DeviceError::BadVariable { variable, value: value.to_owned(), expected }
}
