//! Why the command fails.

use std::{io, path::PathBuf, process::ExitCode};

pub const HOW_TO_GET_32_BIT: &str =
    "`cargo xtask driver32` builds librigl_driver32.so: put it beside the rigl command.";

#[derive(Debug, thiserror::Error)]
#[cfg_attr(windows, expect(dead_code, reason = "many are those of `rigl run`"))]
pub enum Error {
    #[error(transparent)]
    Device(#[from] rigl_vk::DeviceError),
    #[error(transparent)]
    Settings(#[from] rigl_front::SettingsError),
    #[error(transparent)]
    Switches(#[from] rigl_settings::Error),
    #[error("a captured frame needs a folder to go to: add `--dump DIR`")]
    CaptureWithoutDump,
    #[error("{0}: no such program; install it, or give its path")]
    NoProgram(PathBuf),
    #[error("cannot run {0}: {1}")]
    CannotRun(PathBuf, io::Error),
    #[error("{0} is a 64-bit program, and this rigl is built for 32 bits")]
    Is64Bit(PathBuf),
    #[error(
        "{0} is a 32-bit program, and rigl's 32-bit driver is not installed. {HOW_TO_GET_32_BIT}"
    )]
    Is32Bit(PathBuf),
    #[error(
        "{0} runs as another user or group, so the system would not let it load rigl. Run it as \
         yourself, with `rigl run -- setpriv --no-new-privs {0}`; a game then cannot save the high \
         scores that all users share"
    )]
    Privileged(PathBuf),
    #[error("the driver is missing from {0}; `cargo build --release` builds it with the command")]
    NoDriver(PathBuf),
    #[error("the driver cannot be loaded: {0}")]
    BadDriver(libloading::Error),
    #[error(
        "libglvnd, through which programs find rigl, is missing; install it (Debian: libgl1 libegl1)"
    )]
    NoGlvnd,
    #[cfg(unix)]
    #[error(transparent)]
    Serve(#[from] rigl_serve::Error),
    #[error(transparent)]
    Dump(#[from] rigl_inspect::Error),
    /// A shader cannot be compiled, or shown in a language.
    #[error("{0}")]
    Shader(String),
    #[error("cannot {action} {path}: {source}")]
    File {
        action: &'static str,
        path: PathBuf,
        source: io::Error,
    },
}

impl Error {
    pub fn file(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::File {
            action,
            path: path.into(),
            source,
        }
    }

    #[cfg(unix)]
    pub fn cannot_run(program: impl Into<PathBuf>, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::NoProgram(program.into()),
            _ => Self::CannotRun(program.into(), error),
        }
    }

    /// As in `env` and `timeout`, which keep clear of the statuses that programs use.
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::NoProgram(_) => 127,
            Self::CannotRun(..) | Self::Is32Bit(_) | Self::Is64Bit(_) | Self::Privileged(_) => 126,
            Self::Dump(_) | Self::Shader(_) => 1,
            _ => 125,
        })
    }
}
