//! The settings file: switches for all programs, and for each by its name.
//!
//! Its keys are the flags' names, and their parser checks its values. Users keep these files, so
//! a key that a release has accepted stays valid.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use clap::{Args, FromArgMatches};
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use crate::{error::Error, switches::Switches, text};

const VERSION: u32 = 1;
/// Their flags take a value, which a file may give as `true` or `false`.
const ON_OR_OFF_KEYS: [&str; 2] = ["enabled", "vsync"];

const PROFILES: &str = include_str!("../profiles.toml");

pub(crate) struct Setting {
    pub line: usize,
    pub variable: &'static str,
    pub value: OsString,
}

#[derive(Default)]
pub(crate) struct Section {
    /// In lower case.
    program: String,
    /// Why the program needs these settings.
    pub source: String,
    pub settings: Vec<Setting>,
}

#[derive(Default)]
pub struct SettingsFile {
    pub path: PathBuf,
    pub(crate) common: Section,
    programs: Vec<Section>,
}

/// Where in the text, and what is wrong.
type Mistake = (usize, String);

/// In lower case, and of a path of either system.
fn file_name(word: &OsString) -> String {
    let word = word.to_string_lossy();
    let name = word.rsplit(['/', '\\']).next().unwrap_or_default();
    name.to_lowercase()
}

impl SettingsFile {
    /// Only the usual one may be absent.
    pub fn find(named: Option<PathBuf>, usual: Option<PathBuf>) -> Result<Option<Self>, Error> {
        let path = named.or(usual.filter(|path| path.exists()));
        path.map(Self::read).transpose()
    }

    fn read(path: PathBuf) -> Result<Self, Error> {
        let unreadable = |source| Error::Unreadable {
            path: path.clone(),
            source,
        };
        let bytes = fs::read(&path).map_err(unreadable)?;
        // Paths in the file start at its folder, and the program may change its directory.
        let path = std::path::absolute(&path).map_err(unreadable)?;
        match text::decode(&bytes) {
            Ok(text) => Self::from_text(path, &text, |_| true),
            Err(line) => Err(Error::Mistake {
                path,
                line,
                message: "this is not UTF-8; save the file as UTF-8".into(),
            }),
        }
    }

    /// Only the built-in sections that apply, since every program would pay for the others.
    pub(crate) fn profiles_for(words: &[OsString]) -> Result<Self, Error> {
        let names = Vec::from_iter(words.iter().map(file_name));
        let applies = |program: &str| names.iter().any(|name| name == program);
        Self::from_text("profiles.toml".into(), PROFILES, applies)
    }

    fn from_text(path: PathBuf, text: &str, wanted: impl Fn(&str) -> bool) -> Result<Self, Error> {
        let mut file = Self {
            path,
            ..Self::default()
        };
        match file.parse(text, wanted) {
            Ok(()) => Ok(file),
            Err((at, message)) => Err(Error::Mistake {
                path: file.path,
                line: text::line_of(text.as_bytes(), at),
                message,
            }),
        }
    }

    pub(crate) fn sections(&self) -> impl Iterator<Item = &Section> {
        self.programs.iter().chain([&self.common])
    }

    /// Whether any section sets this variable.
    pub fn sets(&self, variable: &str, is_wanted: impl Fn(&OsString) -> bool) -> bool {
        let mut settings = self.sections().flat_map(|it| &it.settings);
        settings.any(|it| it.variable == variable && is_wanted(&it.value))
    }

    /// The strongest first. Launchers such as Wine and Steam's have the game among their
    /// arguments, so each word counts, and a later one is nearer to the game.
    pub(crate) fn sections_for(&self, words: &[OsString]) -> impl Iterator<Item = &Section> {
        words.iter().rev().map(file_name).flat_map(|name| {
            let sections = self.programs.iter();
            sections.filter(move |section| section.program == name)
        })
    }

    fn parse(&mut self, text: &str, wanted: impl Fn(&str) -> bool) -> Result<(), Mistake> {
        let root = DeTable::parse(text).map_err(|error| {
            (
                error.span().map_or(0, |span| span.start),
                error.message().into(),
            )
        })?;
        // A later version's keys would only be called unknown.
        root.get_ref()
            .get("version")
            .map(check_version)
            .transpose()?;
        for (key, value) in root.get_ref() {
            match (&**key.get_ref(), value.get_ref()) {
                ("version", _) => {}
                ("all", DeValue::Table(table)) => self.common = self.section(text, table)?,
                ("program", DeValue::Table(programs)) => {
                    for (name, section) in programs {
                        let unnamed = || {
                            (
                                name.span().start,
                                r#"expected `[program."NAME"]` above this"#.into(),
                            )
                        };
                        let table = section.get_ref().as_table().ok_or_else(unnamed)?;
                        let program = name.get_ref().to_lowercase();
                        if wanted(&program) {
                            let section = self.section(text, table)?;
                            self.programs.push(Section { program, ..section });
                        }
                    }
                }
                (other, _) => {
                    let message = format!(
                        r#"`{other}` is out of place: switches go under `[all]` or `[program."NAME"]`"#
                    );
                    return Err((key.span().start, message));
                }
            }
        }
        Ok(())
    }

    fn section(&self, text: &str, table: &DeTable<'_>) -> Result<Section, Mistake> {
        let mut section = Section::default();
        for (key, value) in table {
            if let ("source", DeValue::String(source)) = (&**key.get_ref(), value.get_ref()) {
                section.source = source.to_string();
                continue;
            }
            let at = key.span().start;
            let variable =
                switch(key.get_ref(), value.get_ref()).map_err(|message| (at, message))?;
            section
                .settings
                .extend(variable.map(|(variable, value)| Setting {
                    line: text::line_of(text.as_bytes(), at),
                    variable,
                    value: self.resolved(variable, value),
                }));
        }
        Ok(section)
    }

    /// No shell expands `~` here, and the working directory is the launcher's choice.
    fn resolved(&self, variable: &str, value: OsString) -> OsString {
        let path = Path::new(&value);
        let is_path = crate::switches::FOLDER_VARIABLES.contains(&variable)
            || variable == "RIGL_CACHE" && path.iter().count() > 1;
        match (path.strip_prefix("~"), env::home_dir(), self.path.parent()) {
            (Ok(rest), Some(home), _) if is_path => home.join(rest).into(),
            (_, _, Some(folder)) if is_path && !value.is_empty() => folder.join(path).into(),
            _ => value,
        }
    }
}

fn check_version(version: &Spanned<DeValue<'_>>) -> Result<(), Mistake> {
    let message = match version
        .get_ref()
        .as_integer()
        .and_then(|it| it.as_str().parse().ok())
    {
        Some(1..=VERSION) => return Ok(()),
        Some(newer @ 2..) => {
            format!("this rigl reads settings up to version {VERSION}, not {newer}")
        }
        _ => format!("expected `version = {VERSION}`"),
    };
    Err((version.span().start, message))
}

/// The variable that a key sets, and its value.
fn switch(key: &str, value: &DeValue<'_>) -> Result<Option<(&'static str, OsString)>, String> {
    let parser = Switches::augment_args(clap::Command::new("rigl").no_binary_name(true));
    let Some(flag) = parser
        .get_arguments()
        .find(|flag| flag.get_long() == Some(key))
    else {
        let known: Vec<_> = parser
            .get_arguments()
            .filter_map(clap::Arg::get_long)
            .collect();
        return Err(match value {
            DeValue::Table(_) => {
                r#"a name with a dot needs quotes, as in `[program."game.x86"]`"#.into()
            }
            _ => format!("there is no switch `{key}`; there are {}", known.join(", ")),
        });
    };
    let word = |value: &DeValue<'_>| match value {
        DeValue::String(text) if !text.contains('\0') => Ok(format!("--{key}={text}")),
        DeValue::Integer(number) => Ok(format!("--{key}={number}")),
        DeValue::Float(number) => Ok(format!("--{key}={number}")),
        DeValue::Boolean(is_on) if ON_OR_OFF_KEYS.contains(&key) => Ok(format!("--{key}={is_on}")),
        _ => Err(format!("`{key}` cannot take this {}", value.type_str())),
    };
    let (words, replacement) = match (flag.get_action().takes_values(), value) {
        (false, &DeValue::Boolean(is_on)) => (vec![format!("--{key}")], (!is_on).then_some("0")),
        (false, _) => return Err(format!("`{key}` has to be true or false")),
        // A comma alone is a list of nothing, which beats a list under `[all]`.
        (true, DeValue::Array(items)) if items.is_empty() => (vec![format!("--{key}=,")], None),
        (true, DeValue::Array(items)) => (
            items
                .iter()
                .map(|item| word(item.get_ref()))
                .collect::<Result<_, _>>()?,
            None,
        ),
        (true, _) => (vec![word(value)?], None),
    };
    let switches = parser
        .try_get_matches_from(words)
        .and_then(|it| Switches::from_arg_matches(&it));
    let variable = switches.map_err(in_one_line)?.variables().next();
    Ok(variable.map(|(variable, value)| (variable, replacement.map_or(value, OsString::from))))
}

/// The first paragraph of clap's message: the rest is about the command line.
fn in_one_line(error: clap::Error) -> String {
    let text = error.to_string();
    let lines = text
        .trim_start_matches("error: ")
        .lines()
        .take_while(|line| !line.is_empty());
    lines.map(str::trim).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_profile_is_valid_and_names_its_source() {
        let profiles = SettingsFile::from_text(PathBuf::new(), PROFILES, |_| true).unwrap();
        assert!(profiles.programs.len() > 1 && profiles.common.settings.is_empty());
        for profile in &profiles.programs {
            let is_whole = profile.source.starts_with("https://") && !profile.settings.is_empty();
            assert!(is_whole, "{}", profile.program);
        }
    }
}
