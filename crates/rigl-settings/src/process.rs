//! The switches of the process that a driver is loaded into.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use crate::{
    error::Error,
    file::SettingsFile,
    variables::{Variables, from_env},
};

/// By this variable `rigl run` tells the driver which file it has read.
pub const SETTINGS_OF_COMMAND: &str = "__RIGL_SETTINGS";

/// Where the command and the Linux driver look unless they are told otherwise.
pub fn usual_settings_file() -> Option<PathBuf> {
    let configured = from_env("XDG_CONFIG_HOME").filter(|it| Path::new(it).is_absolute());
    let folder = configured
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".config")));
    Some(folder?.join("rigl/settings.toml"))
}

/// The name that the process was started by, and then its executable's.
///
/// Under Wine the executable is Wine's loader, which rewrites the command line to begin with the
/// `.exe`. Only the kernel's copy of that line shows the change.
fn own_names() -> Vec<OsString> {
    let line = fs::read("/proc/self/cmdline")
        .ok()
        .filter(|_| cfg!(target_os = "linux"));
    let started_as = line.map(|line| {
        let first = line.split(|&byte| byte == 0).next().unwrap_or_default();
        String::from_utf8_lossy(first).into_owned().into()
    });
    let executable = env::current_exe().ok().map(PathBuf::into_os_string);
    started_as.into_iter().chain(executable).collect()
}

impl Variables {
    /// The `usual` file is read if it exists, and no other has been named.
    pub fn of_this_process(usual: Option<PathBuf>) -> Result<Self, Error> {
        let of_command = from_env(SETTINGS_OF_COMMAND).filter(|_| cfg!(unix));
        let named = of_command.or_else(|| from_env("RIGL_SETTINGS"));
        let file = SettingsFile::find(named.map(PathBuf::from), usual)?;
        Self::new(None, file.as_ref(), &own_names())
    }
}
