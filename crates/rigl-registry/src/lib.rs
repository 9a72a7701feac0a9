//! Generates the surface of the GL API from Khronos's `gl.xml` and rigl's command tables.
//!
//! `rigl-front` calls this from its build script; its `api/README.md` gives the tables' syntax.
//! This crate is internal to rigl: its API may change in any release.

#![forbid(unsafe_code)]

mod binding;
mod emit;
mod registry;
mod table;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("gl.xml: {0}")]
    Registry(#[from] roxmltree::Error),
    #[error("{reason}, in the table row `{row}`")]
    Row { row: String, reason: String },
}

/// Rust source files, by name, for the concatenated command tables.
pub fn generate(tables: &str) -> Result<[(&'static str, String); 8], Error> {
    let table = table::parse(tables)?;
    let registry = registry::Registry::load(&table.extensions)?;
    let entry_points = binding::bind(&registry, &table)?;
    Ok([
        ("enums.rs", emit::enums(&registry)),
        ("es_enums.rs", emit::es_enums(&registry)),
        ("extensions.rs", emit::extensions(&table)),
        ("commands.rs", emit::commands(&table)),
        ("entry_points.rs", emit::entry_points(&entry_points)),
        ("by_name.rs", emit::by_name(&entry_points)),
        ("shortcuts.rs", emit::shortcuts(&entry_points)),
        (
            "entry_point_lists.rs",
            emit::entry_point_lists(&registry, &entry_points),
        ),
    ])
}
