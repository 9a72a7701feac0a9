//! The flags. Each sets an environment variable, which is all that the driver sees.
//! They are the keys of the settings file too.

use std::{ffi::OsString, path::PathBuf};

use clap::Args;
use rigl_front::CaptureKey;

pub const LOG_LEVELS: [&str; 5] = ["off", "error", "warn", "info", "debug"];

#[derive(Args)]
#[command(next_help_heading = "Switches")]
pub struct Switches {
    /// The Vulkan device: its index in `rigl info`, or part of its name [env: RIGL_DEVICE]
    #[arg(long, value_name = "DEVICE")]
    device: Option<String>,
    /// Write the shaders, their state and a report to this folder [env: RIGL_DUMP]
    #[arg(long, value_name = "DIR")]
    dump: Option<PathBuf>,
    /// Add each draw of this frame to the dump, counting from 1 [env: RIGL_CAPTURE_FRAME]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=u64::MAX))]
    capture_frame: Option<u64>,
    /// The key that captures the next frame: F1 to F12 (the default), print, pause or off
    /// [env: RIGL_CAPTURE_KEY]
    #[arg(long, value_name = "KEY")]
    capture_key: Option<CaptureKey>,
    /// Colour meshes by a quantity, in place of their own colours [env: RIGL_VIEW]
    #[arg(long, value_name = "QUANTITY", value_parser = ["weights", "bones", "normals"])]
    view: Option<String>,
    /// Render at 1 to 8 times the program's size [env: RIGL_SCALE]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=8))]
    scale: Option<u32>,
    /// Print figures about frames, draws and uploads on standard error [env: RIGL_STATS]
    #[arg(long)]
    stats: bool,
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
    /// Do without a fast path, or without `all`; repeatable [env: RIGL_NO_FAST_PATHS]
    #[arg(long, value_name = "NAME")]
    no_fast_path: Vec<String>,
    /// A folder that keeps compiled pipelines between runs, or `off` [env: RIGL_CACHE]
    #[arg(long, value_name = "DIR")]
    cache: Option<OsString>,
}

impl Switches {
    /// The variable and the value for each flag that is given.
    pub fn variables(&self) -> impl Iterator<Item = (&'static str, OsString)> + use<> {
        fn text(value: &Option<impl ToString>) -> Option<OsString> {
            value.as_ref().map(|value| value.to_string().into())
        }
        let flag = |on: bool| on.then(|| "1".into());
        let list = |items: &[String]| (!items.is_empty()).then(|| items.join(",").into());
        let variables = [
            ("RIGL_DEVICE", text(&self.device)),
            ("RIGL_DUMP", self.dump.clone().map(OsString::from)),
            ("RIGL_CAPTURE_FRAME", text(&self.capture_frame)),
            ("RIGL_CAPTURE_KEY", text(&self.capture_key)),
            ("RIGL_VIEW", text(&self.view)),
            ("RIGL_SCALE", text(&self.scale)),
            ("RIGL_STATS", flag(self.stats)),
            ("RIGL_LOG", text(&self.log)),
            ("RIGL_STRICT", flag(self.strict)),
            ("RIGL_NORMALS", text(&self.normals)),
            ("RIGL_CLAMP_TO_EDGE", flag(self.clamp_to_edge)),
            ("RIGL_MAX_YEAR", text(&self.max_year)),
            ("RIGL_HIDE_EXTENSIONS", list(&self.hide_extension)),
            ("RIGL_VALIDATE", flag(self.validate)),
            ("RIGL_DISABLE", list(&self.disable)),
            ("RIGL_NO_FAST_PATHS", list(&self.no_fast_path)),
            ("RIGL_CACHE", self.cache.clone()),
        ];
        variables
            .into_iter()
            .filter_map(|(variable, value)| Some((variable, value?)))
    }
}
