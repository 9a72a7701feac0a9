//! The flags. Each sets an environment variable, which is all that the driver sees.

use std::{env, ffi::OsString, path::PathBuf};

use clap::Args;

use crate::error::Error;

pub const LOG_LEVELS: [&str; 5] = ["off", "error", "warn", "info", "debug"];

#[derive(Args)]
pub struct Switches {
    /// The Vulkan device: its index in `rigl info`, or part of its name [env: RIGL_DEVICE]
    #[arg(long, value_name = "DEVICE")]
    device: Option<String>,
    /// Write each generated shader to this folder, as .spv and .wgsl [env: RIGL_DUMP]
    #[arg(long, value_name = "DIR")]
    dump: Option<PathBuf>,
    /// How much to tell on standard error; `warn` adds each distinct GL error [env: RIGL_LOG]
    #[arg(long, value_name = "LEVEL", value_parser = LOG_LEVELS)]
    log: Option<String>,
    /// Follow the skinning extensions' texts where drivers were lenient [env: RIGL_STRICT]
    #[arg(long)]
    strict: bool,
    /// How skinning transforms normals [env: RIGL_NORMALS]
    #[arg(long, value_name = "MODE", value_parser = ["blended", "exact"])]
    normals: Option<String>,
    /// Treat GL_CLAMP as GL_CLAMP_TO_EDGE, which removes dark seams [env: RIGL_CLAMP_TO_EDGE]
    #[arg(long)]
    clamp_to_edge: bool,
    /// Leave later extensions out of the extension string [env: RIGL_MAX_YEAR]
    #[arg(long, value_name = "YEAR")]
    max_year: Option<u16>,
    /// Leave an extension out of the extension string; repeatable [env: RIGL_HIDE_EXTENSIONS]
    #[arg(long, value_name = "NAME")]
    hide_extension: Vec<String>,
    /// Run the Khronos validation layer, and log what it finds [env: RIGL_VALIDATE]
    #[arg(long)]
    validate: bool,
    /// Do without an optional Vulkan feature, or without `all`; repeatable [env: RIGL_DISABLE]
    #[arg(long, value_name = "FEATURE")]
    disable: Vec<String>,
}

impl Switches {
    /// Puts the flags into this process's environment, over what is there.
    ///
    /// # Safety
    /// The process has only one thread.
    pub unsafe fn export(&self) -> Result<(), Error> {
        let text = |value: &Option<String>| value.as_ref().map(OsString::from);
        let flag = |on: bool| on.then(|| "1".into());
        let list = |items: &[String]| (!items.is_empty()).then(|| items.join(",").into());
        let variables = [
            ("RIGL_DEVICE", text(&self.device)),
            ("RIGL_DUMP", self.dump_folder()?.map(OsString::from)),
            ("RIGL_LOG", text(&self.log)),
            ("RIGL_STRICT", flag(self.strict)),
            ("RIGL_NORMALS", text(&self.normals)),
            ("RIGL_CLAMP_TO_EDGE", flag(self.clamp_to_edge)),
            ("RIGL_MAX_YEAR", self.max_year.map(|year| year.to_string().into())),
            ("RIGL_HIDE_EXTENSIONS", list(&self.hide_extension)),
            ("RIGL_VALIDATE", flag(self.validate)),
            ("RIGL_DISABLE", list(&self.disable)),
            ("NODEVICE_SELECT", flag(device_selection_only_complains())),
        ];
        for (variable, value) in variables {
            if let Some(value) = value {
                // SAFETY: no other thread can be reading the environment.
                unsafe { env::set_var(variable, value) };
            }
        }
        match env::var("RIGL_LOG") {
            Ok(level) if !level.is_empty() && !LOG_LEVELS.contains(&&*level.to_lowercase()) => {
                Err(Error::LogLevel(level))
            }
            _ => Ok(()),
        }
    }

    /// Absolute, because the program may change its directory.
    fn dump_folder(&self) -> Result<Option<PathBuf>, Error> {
        let inherited = env::var_os("RIGL_DUMP").filter(|path| !path.is_empty()).map(PathBuf::from);
        let folder = self.dump.clone().or(inherited);
        folder
            .map(|path| std::path::absolute(&path).map_err(Error::file("find", &path)))
            .transpose()
    }
}

/// Outside a desktop session, Mesa's layer for ordering devices prints errors about Wayland.
fn device_selection_only_complains() -> bool {
    ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"]
        .iter()
        .all(|it| env::var_os(it).is_none())
}
