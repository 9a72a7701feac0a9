//! Which value each `RIGL_*` variable has for a program, and where that comes from.

use std::{env, ffi::OsString, fmt, path::PathBuf};

use log::LevelFilter;
use rigl_front::{Settings, VariableReader, on_or_off};

use crate::{
    error::Error,
    file::{Section, SettingsFile},
    switches::{LOG_LEVELS, Switches, key_of},
};

/// An empty variable counts as unset.
pub fn from_env(variable: &str) -> Option<OsString> {
    env::var_os(variable).filter(|value| !value.is_empty())
}

/// The command repeats in this variable a value that it took from the settings file. So the driver
/// can tell it from one that the user has set, and lets the program's own section beat it.
pub fn mark_of(variable: &str) -> String {
    format!("__FILE_{variable}")
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Flag,
    Variable,
    File {
        path: PathBuf,
        line: usize,
    },
    /// The settings file, as an earlier `rigl run` applied it to its command line.
    Launcher,
    Profile {
        source: String,
    },
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag => out.write_str("a flag"),
            Self::Variable => out.write_str("a variable"),
            Self::File { path, line } => write!(out, "{}:{line}", path.display()),
            Self::Launcher => out.write_str("the launcher's settings"),
            Self::Profile { source } => write!(out, "a built-in profile, after {source}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub variable: String,
    pub value: OsString,
    pub origin: Origin,
}

impl Choice {
    /// The name of its flag.
    pub fn key(&self) -> String {
        key_of(&self.variable)
    }
}

/// One choice for each switch that is set.
#[derive(Clone, Debug, Default)]
pub struct Variables(Vec<Choice>);

fn in_environment() -> impl Iterator<Item = Choice> {
    env::vars_os().filter_map(|(name, value)| {
        let variable = name.to_str().filter(|it| Switches::has_variable(it))?;
        let origin = match from_env(&mark_of(variable)) {
            Some(marked) if marked == value => Origin::Launcher,
            _ => Origin::Variable,
        };
        (!value.is_empty()).then(|| Choice {
            variable: variable.to_owned(),
            value,
            origin,
        })
    })
}

fn in_section<'a>(
    section: &'a Section,
    origin: impl Fn(usize) -> Origin + 'a,
) -> impl Iterator<Item = Choice> + 'a {
    section.settings.iter().map(move |setting| Choice {
        variable: setting.variable.to_owned(),
        value: setting.value.clone(),
        origin: origin(setting.line),
    })
}

fn in_file<'a>(file: &'a SettingsFile, section: &'a Section) -> impl Iterator<Item = Choice> + 'a {
    in_section(section, |line| Origin::File {
        path: file.path.clone(),
        line,
    })
}

impl Variables {
    /// Sections apply by the file names of `words`: a command line, or the names of a process.
    pub fn new(
        flags: Option<&Switches>,
        file: Option<&SettingsFile>,
        words: &[OsString],
    ) -> Result<Self, Error> {
        let flags = flags.into_iter().flat_map(Switches::variables);
        let mut choices = Vec::from_iter(flags.map(|(variable, value)| Choice {
            variable: variable.to_owned(),
            value,
            origin: Origin::Flag,
        }));
        let (set, inherited): (Vec<_>, Vec<_>) =
            in_environment().partition(|it| it.origin == Origin::Variable);
        choices.extend(set);
        if let Some(file) = file {
            choices.extend(file.sections_for(words).flat_map(|it| in_file(file, it)));
        }
        choices.extend(inherited);
        choices.extend(file.into_iter().flat_map(|it| in_file(it, &it.common)));
        for profile in SettingsFile::profiles_for(words)?.sections_for(words) {
            choices.extend(in_section(profile, |_| Origin::Profile {
                source: profile.source.clone(),
            }));
        }
        // The sort is stable, so the strongest of each stays first.
        choices.sort_by(|a, b| a.variable.cmp(&b.variable));
        choices.dedup_by(|later, earlier| later.variable == earlier.variable);
        Ok(Self(choices))
    }

    /// A mistake is told at once, and not on the day that its program runs.
    pub fn check_whole(file: &SettingsFile) -> Result<(), Error> {
        let mut choices = file.sections().flat_map(|it| in_file(file, it));
        choices.try_for_each(|choice| Self(vec![choice]).check())
    }

    pub fn choices(&self) -> &[Choice] {
        &self.0
    }

    pub fn get(&self, variable: &str) -> Option<OsString> {
        let choice = self.0.iter().find(|it| it.variable == variable)?;
        Some(choice.value.clone())
    }

    /// A bad value from a file is told with its line.
    pub fn check(&self) -> Result<(), Error> {
        self.0.iter().try_for_each(|choice| {
            let outcome = Self(vec![choice.clone()]).parse_all();
            outcome.map_err(|error| match &choice.origin {
                Origin::File { path, line } => Error::Mistake {
                    path: path.clone(),
                    line: *line,
                    message: error.to_string(),
                },
                _ => error,
            })
        })
    }

    fn parse_all(&self) -> Result<(), Error> {
        let get = |variable: &str| self.get(variable);
        Settings::from_variables(&get)?;
        rigl_vk::Options::from_variables(&get)?;
        for variable in ["RIGL_ENABLED", "RIGL_INDIRECT"] {
            VariableReader(&get).optional(variable, "`on` or `off`", on_or_off)?;
        }
        self.log_level().map(drop)
    }

    pub fn log_level(&self) -> Result<LevelFilter, Error> {
        let parse = |text: &str| {
            let is_known = LOG_LEVELS.contains(&&*text.to_lowercase());
            text.parse().ok().filter(|_| is_known)
        };
        let expected = "one of off, error, warn, info, debug";
        let level = VariableReader(&|it| self.get(it)).optional("RIGL_LOG", expected, parse)?;
        Ok(level.unwrap_or(LevelFilter::Error))
    }

    /// False if the program is left to the system's GL.
    pub fn is_enabled(&self) -> bool {
        self.switch("RIGL_ENABLED") != Some(false)
    }

    /// Whether GLX sends its commands to the X server.
    pub fn is_indirect(&self) -> bool {
        self.switch("RIGL_INDIRECT") == Some(true)
    }

    fn switch(&self, variable: &str) -> Option<bool> {
        on_or_off(self.get(variable)?.to_string_lossy().trim())
    }
}
