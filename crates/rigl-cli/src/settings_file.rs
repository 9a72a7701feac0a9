//! The settings file: switches for all programs, and for each by its name.
//!
//! Its keys are the flags' names, and their parser checks its values. Users keep these files, so
//! a key that a release has accepted stays valid.

use std::{
    env,
    ffi::OsString,
    fmt::Display,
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

pub struct Setting {
    pub line: usize,
    pub variable: &'static str,
    pub value: OsString,
}

pub struct SettingsFile {
    path: PathBuf,
    common: Vec<Setting>,
    programs: Vec<(String, Vec<Setting>)>,
}

/// Where in the text, and what is wrong.
type Mistake = (usize, String);

impl SettingsFile {
    pub fn read(path: PathBuf) -> Result<Self, Error> {
        let bytes = fs::read(&path).map_err(Error::file("read", &path))?;
        let mut file = Self {
            path,
            common: Vec::new(),
            programs: Vec::new(),
        };
        let text = text::decode(&bytes)
            .map_err(|line| file.mistake(line, "this is not UTF-8; save the file as UTF-8"))?;
        let parsed = file.parse(&text);
        parsed
            .map_err(|(at, message)| file.mistake(text::line_of(text.as_bytes(), at), message))?;
        Ok(file)
    }

    pub fn mistake(&self, line: usize, message: impl Display) -> Error {
        Error::SettingsFile {
            path: self.path.clone(),
            line,
            message: message.to_string(),
        }
    }

    pub fn all_settings(&self) -> impl Iterator<Item = &Setting> {
        self.programs
            .iter()
            .flat_map(|(_, settings)| settings)
            .chain(&self.common)
    }

    /// The strongest first. Launchers such as Wine and Steam's have the game among their
    /// arguments, so each word counts, and a later one is nearer to the game.
    pub fn settings_for(&self, command_line: &[OsString]) -> impl Iterator<Item = &Setting> {
        let own = command_line.iter().rev().flat_map(|word| {
            let word = word.to_string_lossy();
            let file_name = word
                .rsplit(['/', '\\'])
                .next()
                .unwrap_or_default()
                .to_lowercase();
            let named = self
                .programs
                .iter()
                .filter(move |(name, _)| name.to_lowercase() == file_name);
            named.flat_map(|(_, settings)| settings)
        });
        own.chain(&self.common)
    }

    fn parse(&mut self, text: &str) -> Result<(), Mistake> {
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
                        let settings =
                            self.section(text, section.get_ref().as_table().ok_or_else(unnamed)?)?;
                        self.programs.push((name.get_ref().to_string(), settings));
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

    fn section(&self, text: &str, table: &DeTable<'_>) -> Result<Vec<Setting>, Mistake> {
        let mut settings = Vec::new();
        for (key, value) in table {
            let at = key.span().start;
            let variable =
                switch(key.get_ref(), value.get_ref()).map_err(|message| (at, message))?;
            settings.extend(variable.map(|(variable, value)| Setting {
                line: text::line_of(text.as_bytes(), at),
                variable,
                value: self.resolved(variable, value),
            }));
        }
        Ok(settings)
    }

    /// No shell expands `~` here, and the working directory is the launcher's choice.
    fn resolved(&self, variable: &str, value: OsString) -> OsString {
        let path = Path::new(&value);
        let is_path =
            variable == "RIGL_DUMP" || variable == "RIGL_CACHE" && path.iter().count() > 1;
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
