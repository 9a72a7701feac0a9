//! The flags. Each sets an environment variable, which is all that the driver sees.
//! They are the keys of the settings file too.

use std::{ffi::OsString, path::PathBuf};

use clap::Args;
use rigl_front::{CaptureKey, Settings, on_or_off};

pub const LOG_LEVELS: [&str; 5] = ["off", "error", "warn", "info", "debug"];

/// Each names a folder, whatever its value.
pub const FOLDER_VARIABLES: [&str; 3] = ["RIGL_DUMP", "RIGL_DUMP_TEXTURES", "RIGL_TEXTURE_PACK"];

/// Their variables hold lists, and so have a plural name.
const PLURAL_KEYS: [&str; 2] = ["hide-extension", "no-fast-path"];

/// The name of a variable's flag, which is also its key in the settings file.
pub fn key_of(variable: &str) -> String {
    let name = variable.trim_start_matches("RIGL_").to_lowercase();
    let name = name.replace('_', "-");
    let singular = name.strip_suffix('s').filter(|it| PLURAL_KEYS.contains(it));
    singular.unwrap_or(&name).to_owned()
}

fn switch(text: &str) -> Result<bool, &'static str> {
    on_or_off(text).ok_or("it has to be `on` or `off`")
}

/// Takes what the variable takes, so that the allowed values are stated once.
fn as_in(variable: &'static str) -> impl Fn(&str) -> Result<String, String> + Clone {
    move |text| {
        let parsed = Settings::from_variables(&|name| (name == variable).then(|| text.into()));
        parsed.map_err(|error| format!("it has to be {}", error.expected()))?;
        Ok(text.to_owned())
    }
}

#[derive(Args, Default)]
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
    /// Render at 1 to 8 times the program's size, such as 2 or 1.5 [env: RIGL_SCALE]
    #[arg(long, value_name = "N", value_parser = as_in("RIGL_SCALE"))]
    scale: Option<String>,
    /// Keep the textures that are drawn or copied to at their own size
    /// [env: RIGL_UNSCALED_TEXTURES]
    #[arg(long)]
    unscaled_textures: bool,
    /// Write each texture to this folder, as a PNG named by its data [env: RIGL_DUMP_TEXTURES]
    #[arg(long, value_name = "DIR")]
    dump_textures: Option<PathBuf>,
    /// Replace textures with this folder's files of such names [env: RIGL_TEXTURE_PACK]
    #[arg(long, value_name = "DIR")]
    texture_pack: Option<PathBuf>,
    /// Print figures about frames, draws and uploads on standard error [env: RIGL_STATS]
    #[arg(long)]
    stats: bool,
    /// How much to tell on standard error; `warn` adds each distinct GL error [env: RIGL_LOG]
    #[arg(long, value_name = "LEVEL", value_parser = LOG_LEVELS)]
    log: Option<String>,
    /// Follow the specifications where old drivers were lenient [env: RIGL_STRICT]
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
    /// `off` leaves the program to the system's GL [env: RIGL_ENABLED]
    #[arg(long, value_name = "on|off", value_parser = switch)]
    enabled: Option<bool>,
    /// Send GL commands to the X server, such as one of `rigl serve` [env: RIGL_INDIRECT]
    #[arg(long)]
    indirect: bool,
    /// Show at most this many frames a second; 0 is no limit [env: RIGL_FPS_LIMIT]
    #[arg(long, value_name = "N", value_parser = as_in("RIGL_FPS_LIMIT"))]
    fps_limit: Option<String>,
    /// Wait for the vertical blank or not, whatever the program asks [env: RIGL_VSYNC]
    #[arg(long, value_name = "on|off", value_parser = switch)]
    vsync: Option<bool>,
    /// Show the frame rate, frame times, device, draws and pipeline builds [env: RIGL_HUD]
    #[arg(long)]
    hud: bool,
    /// What the program gets as GL_VENDOR [env: RIGL_VENDOR]
    #[arg(long, value_name = "TEXT", value_parser = as_in("RIGL_VENDOR"))]
    vendor: Option<String>,
    /// What the program gets as GL_RENDERER [env: RIGL_RENDERER]
    #[arg(long, value_name = "TEXT", value_parser = as_in("RIGL_RENDERER"))]
    renderer: Option<String>,
    /// What the program gets as desktop GL's GL_VERSION, from 1.0 to 2.1 [env: RIGL_GL_VERSION]
    #[arg(long, value_name = "VERSION", value_parser = as_in("RIGL_GL_VERSION"))]
    gl_version: Option<String>,
    /// Report no larger textures than this [env: RIGL_MAX_TEXTURE_SIZE]
    #[arg(long, value_name = "N", value_parser = as_in("RIGL_MAX_TEXTURE_SIZE"))]
    max_texture_size: Option<String>,
    /// Report no more texture units than this [env: RIGL_MAX_TEXTURE_UNITS]
    #[arg(long, value_name = "N", value_parser = as_in("RIGL_MAX_TEXTURE_UNITS"))]
    max_texture_units: Option<String>,
    /// Filter mipmapped textures with this anisotropy, from 1 to 16 [env: RIGL_ANISOTROPY]
    #[arg(long, value_name = "N", value_parser = as_in("RIGL_ANISOTROPY"))]
    anisotropy: Option<String>,
    /// Smooth the edges of polygons with 2, 4, 8 or 16 samples [env: RIGL_MULTISAMPLE]
    #[arg(long, value_name = "N", value_parser = as_in("RIGL_MULTISAMPLE"))]
    multisample: Option<String>,
    /// Sharpen mipmapped textures below 0, and blur them above [env: RIGL_LOD_BIAS]
    #[arg(long, value_name = "LEVELS", value_parser = as_in("RIGL_LOD_BIAS"))]
    #[arg(allow_negative_numbers = true)]
    lod_bias: Option<String>,
    /// Brighten the window above 1, and darken it below [env: RIGL_GAMMA]
    #[arg(long, value_name = "GAMMA", value_parser = as_in("RIGL_GAMMA"))]
    gamma: Option<String>,
}

impl Switches {
    /// The variable and the value for each flag that is given.
    pub fn variables(&self) -> impl Iterator<Item = (&'static str, OsString)> + use<> {
        let all = self.all_variables().into_iter();
        all.filter_map(|(variable, value)| Some((variable, value?)))
    }

    pub fn has_variable(name: &str) -> bool {
        let is_known = || {
            Self::default()
                .all_variables()
                .iter()
                .any(|it| it.0 == name)
        };
        name.starts_with("RIGL_") && is_known()
    }

    fn all_variables(&self) -> Vec<(&'static str, Option<OsString>)> {
        fn text(value: &Option<impl ToString>) -> Option<OsString> {
            value.as_ref().map(|value| value.to_string().into())
        }
        let path = |path: &Option<PathBuf>| path.clone().map(OsString::from);
        let flag = |on: bool| on.then(|| "1".into());
        let list = |items: &[String]| (!items.is_empty()).then(|| items.join(",").into());
        vec![
            ("RIGL_DEVICE", text(&self.device)),
            ("RIGL_DUMP", path(&self.dump)),
            ("RIGL_CAPTURE_FRAME", text(&self.capture_frame)),
            ("RIGL_CAPTURE_KEY", text(&self.capture_key)),
            ("RIGL_VIEW", text(&self.view)),
            ("RIGL_SCALE", text(&self.scale)),
            ("RIGL_UNSCALED_TEXTURES", flag(self.unscaled_textures)),
            ("RIGL_DUMP_TEXTURES", path(&self.dump_textures)),
            ("RIGL_TEXTURE_PACK", path(&self.texture_pack)),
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
            ("RIGL_ENABLED", text(&self.enabled.map(u8::from))),
            ("RIGL_INDIRECT", flag(self.indirect)),
            ("RIGL_FPS_LIMIT", text(&self.fps_limit)),
            ("RIGL_VSYNC", text(&self.vsync.map(u8::from))),
            ("RIGL_HUD", flag(self.hud)),
            ("RIGL_VENDOR", text(&self.vendor)),
            ("RIGL_RENDERER", text(&self.renderer)),
            ("RIGL_GL_VERSION", text(&self.gl_version)),
            ("RIGL_MAX_TEXTURE_SIZE", text(&self.max_texture_size)),
            ("RIGL_MAX_TEXTURE_UNITS", text(&self.max_texture_units)),
            ("RIGL_ANISOTROPY", text(&self.anisotropy)),
            ("RIGL_MULTISAMPLE", text(&self.multisample)),
            ("RIGL_LOD_BIAS", text(&self.lod_bias)),
            ("RIGL_GAMMA", text(&self.gamma)),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_flag_has_the_variable_that_its_help_names() {
        let parser = Switches::augment_args(clap::Command::new("rigl"));
        let variables = Switches::default().all_variables();
        assert_eq!(parser.get_arguments().count(), variables.len());
        for (flag, (variable, _)) in parser.get_arguments().zip(variables) {
            assert_eq!(flag.get_long(), Some(&*key_of(variable)));
            let help = flag.get_help().unwrap().to_string();
            assert!(help.ends_with(&format!("[env: {variable}]")), "{help}");
        }
    }
}
