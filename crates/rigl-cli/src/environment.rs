//! Resolves the `RIGL_*` variables: flags beat those that are set, which beat the settings file.

use std::{
    env,
    ffi::{OsStr, OsString},
    path::{Path, PathBuf},
};

use clap::Args;

use crate::{
    error::Error,
    settings_file::SettingsFile,
    switches::{LOG_LEVELS, Switches},
};

#[derive(Args)]
pub struct Environment {
    /// The settings file, in place of ~/.config/rigl/settings.toml [env: RIGL_SETTINGS]
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    #[command(flatten)]
    switches: Switches,
}

/// An empty variable counts as unset.
pub fn get(variable: &str) -> Option<OsString> {
    env::var_os(variable).filter(|value| !value.is_empty())
}

impl Environment {
    /// Puts the switches for a command line into this process's environment.
    ///
    /// # Safety
    /// The process has only one thread.
    pub unsafe fn export(&self, command_line: &[OsString]) -> Result<(), Error> {
        // SAFETY: no other thread can be reading the environment.
        let set = |variable: &str, value: Option<&OsStr>| unsafe {
            match value {
                Some(value) => env::set_var(variable, value),
                None => env::remove_var(variable),
            }
        };
        self.switches
            .variables()
            .for_each(|(variable, value)| set(variable, Some(&value)));
        check()?;

        if let Some(file) = self.settings_file()? {
            // A mistake is told at once, not on the day that its program runs.
            for setting in file.all_settings() {
                let earlier = env::var_os(setting.variable);
                set(setting.variable, Some(&setting.value));
                check().map_err(|error| file.mistake(setting.line, error))?;
                set(setting.variable, earlier.as_deref());
            }
            for setting in file
                .settings_for(command_line)
                .filter(|it| get(it.variable).is_none())
            {
                set(setting.variable, Some(&setting.value));
            }
        }
        // The program may change its directory.
        let cache = rigl_vk::Options::from_env()?
            .cache
            .map(PathBuf::into_os_string);
        for (variable, folder) in [("RIGL_DUMP", get("RIGL_DUMP")), ("RIGL_CACHE", cache)] {
            let Some(folder) = folder else { continue };
            let folder = std::path::absolute(&folder).map_err(Error::file("find", &folder))?;
            set(variable, Some(folder.as_os_str()));
        }
        if device_selection_only_complains() {
            set("NODEVICE_SELECT", Some("1".as_ref()));
        }
        Ok(())
    }

    /// Only the usual one may be absent.
    fn settings_file(&self) -> Result<Option<SettingsFile>, Error> {
        let given = self
            .settings
            .clone()
            .or_else(|| get("RIGL_SETTINGS").map(PathBuf::from));
        let usual = || {
            let configured = get("XDG_CONFIG_HOME").filter(|it| Path::new(it).is_absolute());
            let folder = configured
                .map(PathBuf::from)
                .or_else(|| Some(env::home_dir()?.join(".config")));
            Some(folder?.join("rigl/settings.toml")).filter(|path| path.exists())
        };
        given.or_else(usual).map(SettingsFile::read).transpose()
    }
}

fn check() -> Result<(), Error> {
    rigl_front::Settings::from_env()?;
    rigl_vk::Options::from_env()?;
    match get("RIGL_LOG").map(|level| level.to_string_lossy().into_owned()) {
        Some(level) if !LOG_LEVELS.contains(&&*level.to_lowercase()) => Err(Error::LogLevel(level)),
        _ => Ok(()),
    }
}

/// Outside a desktop session, Mesa's layer for ordering devices prints errors about Wayland.
fn device_selection_only_complains() -> bool {
    ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"]
        .iter()
        .all(|it| env::var_os(it).is_none())
}
