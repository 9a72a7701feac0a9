//! Says how the library is linked, and which of GL's functions it exports.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let is_windows = env::var_os("CARGO_CFG_WINDOWS").is_some();
    if !is_windows {
        // libglvnd asks for the library by this name. It closes its vendors while threads and exit
        // handlers still point into them, so the library stays loaded for good.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libGLX_rigl.so.0");
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
    let exported = match is_windows {
        true => rigl_registry::commands_of_gl_1_1()?,
        false => Vec::new(),
    };
    let mut source = String::from("macro_rules! export_if_wanted {\n");
    for name in exported {
        source += &format!("({name:?} $it:item) => {{ #[unsafe(export_name = {name:?})] $it }};\n");
    }
    source += "($name:tt $it:item) => { $it };\n}\n";
    Ok(fs::write(
        PathBuf::from(env::var("OUT_DIR")?).join("exports.rs"),
        source,
    )?)
}
