//! Builds the C programs of these tests.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

pub struct Program {
    pub path: PathBuf,
    _folder: TempDir,
}

impl Program {
    /// Paths among the arguments are from this folder.
    pub fn build(name: &str, arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        let mut compiler = Command::new("cc");
        compiler.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/driver"));
        compiler
            .arg(format!("{name}.c"))
            .args(arguments)
            .arg("-o")
            .arg(&path);
        assert!(compiler.status().expect("there is no C compiler").success());
        Self {
            path,
            _folder: folder,
        }
    }
}
