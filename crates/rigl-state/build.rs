//! Generates GL's enums and the list of extensions.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for (name, source) in rigl_registry::generate_enums().map_err(|error| error.to_string())? {
        fs::write(out.join(name), source)?;
    }
    Ok(())
}
