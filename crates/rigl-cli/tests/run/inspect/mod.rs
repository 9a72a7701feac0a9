//! The dump, and the commands and the report that show it.

mod browser;
mod capture;
mod commands;
mod folder;
mod report;
mod shader;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use serde_json::Value;
use tempfile::TempDir;

use crate::harness::{printed, rigl};

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/run/inspect");

/// `scenes.c`. Test processes may build it at once, so each renames its copy into place.
static SCENES: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let own = folder.join(format!("scenes-{}", std::process::id()));
    let sources = ["scenes.c", "../../../../../examples/common/offscreen.c"];
    printed(
        Command::new("cc")
            .current_dir(HERE)
            .args(sources)
            .args(["-lEGL", "-lGL", "-o"])
            .arg(&own),
    );
    fs::rename(own, folder.join("scenes")).unwrap();
    folder.join("scenes")
});

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// What the first release dumped of the scenes `programs` and `rig`, with frame 2 captured.
    fn of_format_1() -> Self {
        let folder = Self::new();
        printed(
            Command::new("cp")
                .arg("-r")
                .arg(format!("{HERE}/format-1/."))
                .arg(folder.path("")),
        );
        folder
    }

    /// With frame 2 captured.
    fn of_scene(scene: &str) -> Self {
        let folder = Self::new();
        printed(
            folder
                .run(&["--validate", "--capture-frame", "2"])
                .arg(&*SCENES)
                .arg(scene),
        );
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `rigl run`, but for the program.
    fn run(&self, flags: &[&str]) -> Command {
        let mut command = rigl(&["run", "--dump"]);
        command.arg(self.0.path()).args(flags).arg("--");
        command
    }

    fn inspect(&self, arguments: &[&str]) -> Command {
        let mut command = rigl(&["inspect"]);
        command.arg(self.0.path()).args(arguments);
        command
    }

    /// The manifest and the captures.
    fn json(&self) -> Value {
        serde_json::from_str(&printed(&mut self.inspect(&["--json"]))).unwrap()
    }

    fn text(&self, name: &Value) -> String {
        fs::read_to_string(self.path(name.as_str().unwrap())).unwrap()
    }

    fn manifest(&self) -> Value {
        serde_json::from_str(&self.text(&"manifest.json".into())).unwrap()
    }
}

fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

/// The only item whose field has this value.
#[track_caller]
fn item_with<'a>(array: &'a Value, field: &str, value: impl Into<Value>) -> &'a Value {
    let value = value.into();
    let found: Vec<_> = items(array)
        .iter()
        .filter(|item| item[field] == value)
        .collect();
    assert_eq!(found.len(), 1, "{field} = {value} in {array}");
    found[0]
}

/// Some fields of an object, as an array.
fn fields(object: &Value, names: &str) -> Value {
    names.split(' ').map(|name| object[name].clone()).collect()
}
