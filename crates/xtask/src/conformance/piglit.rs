//! The installed piglit: which tests it has, and how one is run.

use std::{
    path::Path,
    process::{Command, Stdio},
};

use crate::{
    artifacts,
    process::{Error, Run, command},
};

const TIME_LIMIT_SECONDS: &str = "60";
/// What `timeout` exits with when the time is up.
const TIMED_OUT: i32 = 124;

/// Between them they have all of piglit's GL tests.
const PROFILES: [&str; 3] = ["opengl", "shader", "glslparser"];

#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub name: String,
    /// A program of piglit's, and its arguments. Files are named from piglit's folder.
    words: Vec<String>,
    /// Zink's verdict, if it is known.
    pub zink: Option<String>,
}

impl Test {
    /// From a list: the name, the command and perhaps Zink's verdict, between tabs.
    pub fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split('\t');
        Some(Self {
            name: fields.next()?.into(),
            words: shlex::split(fields.next()?)?,
            zink: fields.next().map(Into::into),
        })
    }

    pub fn to_line(&self) -> String {
        let words = shlex::try_join(self.words.iter().map(String::as_str)).unwrap_or_default();
        let fields = [&self.name, &words].into_iter().chain(&self.zink);
        Vec::from_iter(fields.map(String::as_str)).join("\t") + "\n"
    }

    /// From what `piglit print-cmd` prints, which has whole paths and no quotes.
    fn from_printed(line: &str, folder: &Path) -> Option<Self> {
        let (name, printed) = line.split_once('\t')?;
        let mut words = printed.split(' ').map(Path::new);
        let program = Path::new(words.next()?.file_name()?);
        let arguments = words.map(|word| word.strip_prefix(folder).unwrap_or(word));
        let words = [program].into_iter().chain(arguments);
        Some(Self {
            name: name.into(),
            words: words.map(|it| it.display().to_string()).collect(),
            zink: None,
        })
    }

    /// The extension or version that the test is about, or else the first part of its name.
    pub fn group(&self) -> &str {
        let name = self.name.strip_prefix("spec@").unwrap_or(&self.name);
        name.split('@').next().unwrap_or_default()
    }

    /// piglit's verdict, or `crash` or `timeout`. `on_driver` makes the command for a program.
    pub fn run(&self, folder: &Path, on_driver: impl Fn(&str) -> Command) -> String {
        let Some((program, arguments)) = self.words.split_first() else {
            return "absent".into();
        };
        let is_file =
            |word: &str| word.starts_with("tests/") || word.starts_with("generated_tests/");
        let uses_egl =
            self.name.contains("@egl") || self.words.iter().any(|it| it.contains("_gles"));
        let output = on_driver("timeout")
            .arg(TIME_LIMIT_SECONDS)
            .arg(folder.join("bin").join(program))
            .args(arguments.iter().map(|word| {
                if is_file(word) {
                    folder.join(word)
                } else {
                    word.into()
                }
            }))
            .env("PIGLIT_SOURCE_DIR", folder)
            .env("PIGLIT_PLATFORM", if uses_egl { "x11_egl" } else { "glx" })
            .current_dir(artifacts::target_dir())
            .stdin(Stdio::null())
            .output();
        output.map_or("absent".into(), |it| {
            verdict(it.status.code(), &String::from_utf8_lossy(&it.stdout)).into()
        })
    }
}

pub fn all_tests(folder: &Path) -> Result<Vec<Test>, Error> {
    let mut tests = Vec::new();
    for profile in PROFILES {
        let printed = command("piglit")
            .args(["print-cmd", "--format", "{name}\t{command}", profile])
            .read()?;
        tests.extend(
            printed
                .lines()
                .filter_map(|line| Test::from_printed(line, folder)),
        );
    }
    tests.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(tests)
}

fn verdict(status: Option<i32>, output: &str) -> &str {
    let said = output
        .lines()
        .rev()
        .find_map(|line| line.strip_prefix("PIGLIT: {\"result\": \""));
    match (status, said.and_then(|rest| rest.split('"').next())) {
        (Some(TIMED_OUT), _) => "timeout",
        (None | Some(129..), _) | (_, None) => "crash",
        (Some(1..), Some("pass")) => "fail",
        (_, Some(said)) => said,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_command_becomes_a_line_of_a_list() {
        let printed =
            "spec@glsl-1.10@if\t../lib/piglit/bin/runner /usr/lib/piglit/tests/if.txt  -auto";
        let test = Test::from_printed(printed, Path::new("/usr/lib/piglit")).unwrap();
        assert_eq!(
            test.to_line(),
            "spec@glsl-1.10@if\trunner tests/if.txt '' -auto\n"
        );
        assert_eq!(test.group(), "glsl-1.10");
        assert_eq!(Test::parse(test.to_line().trim_end()), Some(test));
    }

    #[test]
    fn only_a_clean_pass_counts() {
        let pass = "PIGLIT: {\"subtest\": {\"a\": \"fail\"}}\nPIGLIT: {\"result\": \"pass\" }\n";
        assert_eq!(verdict(Some(0), pass), "pass");
        assert_eq!(verdict(Some(1), pass), "fail");
        assert_eq!(verdict(Some(139), pass), "crash");
        assert_eq!(verdict(Some(0), ""), "crash");
        assert_eq!(verdict(Some(124), pass), "timeout");
    }
}
