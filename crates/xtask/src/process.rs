//! Running other programs, and what can go wrong.

use std::{
    env,
    ffi::OsStr,
    io,
    path::{Path, PathBuf},
    process::{Command, ExitStatus, Stdio},
};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot start `{0}`: {1}")]
    Start(String, io::Error),
    #[error("`{0}` failed ({1})")]
    Failed(String, ExitStatus),
    #[error("{0}: {1}")]
    File(PathBuf, io::Error),
    #[error("{0}")]
    Check(String),
}

impl Error {
    pub fn file(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |error| Self::File(path.to_owned(), error)
    }
}

pub fn root() -> &'static Path {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    folder.ancestors().nth(2).unwrap_or(folder)
}

pub fn command(program: impl AsRef<OsStr>) -> Command {
    Command::new(program)
}

/// Runs its arguments on an X server of their own.
pub fn xvfb_run() -> Command {
    let mut xvfb = command("xvfb-run");
    // Without -noreset, Xvfb restarts between programs and some fail at random.
    xvfb.args([
        "--auto-servernum",
        "--server-args=-noreset -screen 0 1280x1024x24",
    ]);
    xvfb
}

pub fn cargo() -> Command {
    let mut cargo = command(env::var_os("CARGO").unwrap_or("cargo".into()));
    // `cargo run` describes this package in these. Build scripts that read them would run again.
    let ours = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(ours)) {
        cargo.env_remove(name);
    }
    cargo.current_dir(root());
    cargo
}

pub trait Run {
    /// Runs the command, which has to succeed.
    fn run(&mut self) -> Result<(), Error>;

    /// Likewise, and returns its standard output.
    fn read(&mut self) -> Result<String, Error>;
}

fn shown(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words
        .map(OsStr::to_string_lossy)
        .collect::<Vec<_>>()
        .join(" ")
}

impl Run for Command {
    fn run(&mut self) -> Result<(), Error> {
        self.stdout(Stdio::inherit()).read().map(drop)
    }

    fn read(&mut self) -> Result<String, Error> {
        let output = self
            .stdin(Stdio::inherit())
            .stderr(Stdio::inherit())
            .output();
        let output = output.map_err(|error| Error::Start(shown(self), error))?;
        if !output.status.success() {
            return Err(Error::Failed(shown(self), output.status));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}
