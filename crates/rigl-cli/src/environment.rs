//! Puts the switches for a command line into the environment, which is what the driver sees.

use std::{
    env,
    ffi::{OsStr, OsString},
    path::PathBuf,
};

use clap::Args;
use rigl_settings::{
    Origin, SETTINGS_OF_COMMAND, SettingsFile, Switches, Variables, from_env, mark_of,
    usual_settings_file,
};

use crate::error::Error;

#[derive(Args)]
pub struct Environment {
    /// The settings file, in place of ~/.config/rigl/settings.toml [env: RIGL_SETTINGS]
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    #[command(flatten)]
    switches: Switches,
}

/// The switches for a command line. They have been checked.
pub struct Resolved {
    pub variables: Variables,
    file: Option<SettingsFile>,
}

impl Environment {
    pub fn resolve(&self, command_line: &[OsString]) -> Result<Resolved, Error> {
        let named = self.settings.clone();
        let named = named.or_else(|| from_env("RIGL_SETTINGS").map(PathBuf::from));
        let file = SettingsFile::find(named, usual_settings_file())?;
        let variables = Variables::new(Some(&self.switches), file.as_ref(), command_line)?;
        variables.check()?;
        file.iter().try_for_each(Variables::check_whole)?;
        Ok(Resolved { variables, file })
    }
}

impl Resolved {
    /// Whether the program, or one that it starts, may use rigl.
    #[cfg(unix)]
    pub fn needs_driver(&self) -> bool {
        let is_on =
            |value: &OsString| rigl_front::on_or_off(&value.to_string_lossy()) == Some(true);
        let enables_some = |file: &SettingsFile| file.sets("RIGL_ENABLED", is_on);
        self.variables.is_enabled() || self.file.as_ref().is_some_and(enables_some)
    }

    /// Puts them into this process's environment.
    ///
    /// # Safety
    /// The process has only one thread.
    pub unsafe fn export(&self) -> Result<(), Error> {
        // SAFETY: no other thread can be reading the environment.
        let set = |variable: &str, value: Option<&OsStr>| unsafe {
            match value {
                Some(value) => env::set_var(variable, value),
                None => env::remove_var(variable),
            }
        };
        let cache = rigl_vk::Options::from_variables(&|it| self.variables.get(it))?.cache;
        for choice in self.variables.choices() {
            let folder = match &*choice.variable {
                name if rigl_settings::FOLDER_VARIABLES.contains(&name) => {
                    Some(choice.value.clone().into())
                }
                "RIGL_CACHE" => cache.clone(),
                _ => None,
            };
            // The program may change its directory.
            let value = match folder {
                Some(folder) => std::path::absolute(&folder)
                    .map_err(Error::file("find", &folder))?
                    .into(),
                None => choice.value.clone(),
            };
            let is_from_file = match choice.origin {
                Origin::Flag | Origin::Variable => false,
                Origin::File { .. } | Origin::Launcher => true,
                // The driver finds a profile itself, and so keeps it from the program's children.
                Origin::Profile { .. } => continue,
            };
            set(&choice.variable, Some(&value));
            set(&mark_of(&choice.variable), is_from_file.then_some(&value));
        }
        let path = self.file.as_ref().map(|file| file.path.as_os_str());
        set(SETTINGS_OF_COMMAND, path);
        if device_selection_only_complains() {
            set("NODEVICE_SELECT", Some("1".as_ref()));
        }
        Ok(())
    }
}

/// Outside a desktop session, Mesa's layer for ordering devices prints errors about Wayland.
fn device_selection_only_complains() -> bool {
    ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"]
        .iter()
        .all(|it| env::var_os(it).is_none())
}
