//! Parses variables, and says what a bad one should have been.

use std::{ffi::OsString, ops::RangeBounds, path::PathBuf, str::FromStr};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{variable} is `{value}`, but has to be {expected}")]
pub struct SettingsError {
    variable: &'static str,
    value: String,
    expected: &'static str,
}

impl SettingsError {
    /// The allowed values, in words.
    pub fn expected(&self) -> &'static str {
        self.expected
    }
}

pub fn on_or_off(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Some(true),
        "0" | "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

pub(super) fn parsed<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

/// Holds what gives a variable's value. An empty one counts as unset.
#[derive(Clone, Copy)]
pub struct VariableReader<'a>(pub &'a dyn Fn(&str) -> Option<OsString>);

impl VariableReader<'_> {
    pub fn optional<T>(
        self,
        variable: &'static str,
        expected: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, SettingsError> {
        let value = self.0(variable).unwrap_or_default();
        match value.to_string_lossy().trim() {
            "" => Ok(None),
            text => parse(text).map(Some).ok_or_else(|| SettingsError {
                variable,
                value: text.into(),
                expected,
            }),
        }
    }

    pub(super) fn or_default<T: Default>(
        self,
        variable: &'static str,
        expected: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, SettingsError> {
        self.optional(variable, expected, parse)
            .map(Option::unwrap_or_default)
    }

    pub(super) fn flag(self, variable: &'static str) -> Result<bool, SettingsError> {
        self.or_default(variable, "0 or 1", on_or_off)
    }

    pub(super) fn number<T: FromStr + PartialOrd>(
        self,
        variable: &'static str,
        expected: &'static str,
        range: impl RangeBounds<T>,
    ) -> Result<Option<T>, SettingsError> {
        let parse = |text: &str| parsed(text).filter(|number| range.contains(number));
        self.optional(variable, expected, parse)
    }

    pub(super) fn path(self, variable: &str) -> Option<PathBuf> {
        let path = self.0(variable).filter(|path| !path.is_empty());
        path.map(PathBuf::from)
    }
}
