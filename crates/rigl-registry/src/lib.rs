//! Generates the surface of the GL API from Khronos's `gl.xml` and rigl's command tables.
//!
//! The build scripts of other crates call this. `api/README.md` in `rigl-front`
//! gives the tables' syntax. This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod binding;
mod emit;
mod exports;
mod extension;
mod registry;
mod table;

pub use exports::commands_of_gl_1_1;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("gl.xml: {0}")]
    Registry(#[from] roxmltree::Error),
    #[error("{reason}, in the table row `{row}`")]
    Row { row: String, reason: String },
}

/// GL's enums and the list of extensions, as Rust source files by name.
pub fn generate_enums() -> Result<[(&'static str, String); 3], Error> {
    let extensions = extension::advertised()?;
    let registry = registry::Registry::load(&extensions)?;
    Ok([
        ("enums.rs", emit::enums(&registry)),
        ("es_enums.rs", emit::es_enums(&registry)),
        ("extensions.rs", emit::extensions(&extensions)),
    ])
}

/// The entry points of the concatenated command tables, as Rust source files by name.
pub fn generate_entry_points(tables: &str) -> Result<[(&'static str, String); 6], Error> {
    let table = table::parse(tables)?;
    let registry = registry::Registry::load(&extension::advertised()?)?;
    let entry_points = binding::bind(&registry, &table)?;
    Ok([
        ("commands.rs", emit::commands(&table)),
        ("effects.rs", emit::effects(&table)?),
        ("entry_points.rs", emit::entry_points(&entry_points)),
        ("by_name.rs", emit::by_name(&entry_points)),
        ("shortcuts.rs", emit::shortcuts(&entry_points)),
        (
            "entry_point_lists.rs",
            emit::entry_point_lists(&registry, &entry_points),
        ),
    ])
}
