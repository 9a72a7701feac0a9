//! Generates the entry points from the tables in `api/`.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=api");
    let mut paths = fs::read_dir("api")?
        .map(|e| Ok(e?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "txt"));
    paths.sort();
    let tables = paths
        .iter()
        .map(fs::read_to_string)
        .collect::<Result<Vec<_>, _>>()?;

    let out = PathBuf::from(env::var("OUT_DIR")?);
    for (name, source) in
        rigl_registry::generate_entry_points(&tables.join("\n")).map_err(|e| e.to_string())?
    {
        fs::write(out.join(name), source)?;
    }
    Ok(())
}
