//! The dump, and the commands and the report that show it.

mod capture;
mod commands;
mod folder;
mod history;
mod key;
mod mesh;
mod report;
mod shader;
mod textures;
mod usability;

use std::{
    fs,
    io::Cursor,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use rigl_browser::Browser;
use serde_json::Value;
use tempfile::TempDir;

use crate::harness::{printed, rigl};

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/run/inspect");

static SCENES: LazyLock<PathBuf> = LazyLock::new(|| compiled("scenes"));
static FRAMES: LazyLock<PathBuf> = LazyLock::new(|| compiled("frames"));

/// One of the C programs here. Test processes may build it at once, so each renames its copy into
/// place.
fn compiled(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let own = folder.join(format!("{name}-{}", std::process::id()));
    let common = ["offscreen", "window"].map(|it| format!("../../../../../examples/common/{it}.c"));
    printed(
        Command::new("cc")
            .current_dir(HERE)
            .arg(format!("{name}.c"))
            .args(common)
            .args(["-lEGL", "-lGL", "-lX11", "-lm", "-o"])
            .arg(&own),
    );
    fs::rename(own, folder.join(name)).unwrap();
    folder.join(name)
}

/// The page alone, away from its dump.
fn open_report(dump: &Folder) -> (Browser, Folder) {
    let (path, elsewhere) = (printed(&mut dump.inspect(&["--report"])), Folder::new());
    fs::copy(path.trim_end(), elsewhere.path("index.html")).unwrap();
    let mut page = Browser::start();
    page.load(&elsewhere.path("index.html"));
    (page, elsewhere)
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// What the first release dumped of the scenes `programs` and `rig`, with frame 2 captured.
    fn of_format_1() -> Self {
        Self::of_format(1)
    }

    /// Format 2 has `frames rectangles`, `frames textures`, `stepper` with two captures, and
    /// `scenes rig`.
    fn of_format(version: u32) -> Self {
        let folder = Self::new();
        printed(
            Command::new("cp")
                .arg("-r")
                .arg(format!("{HERE}/format-{version}/."))
                .arg(folder.path("")),
        );
        folder
    }

    /// With frame 2 captured.
    fn of_program(program: &Path, scene: &str) -> Self {
        let folder = Self::new();
        let flags = ["--validate", "--capture-frame", "2"];
        printed(folder.run(&flags).arg(program).arg(scene));
        folder
    }

    fn of_scene(scene: &str) -> Self {
        Self::of_program(&SCENES, scene)
    }

    fn of_frames(scene: &str) -> Self {
        Self::of_program(&FRAMES, scene)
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

    /// The width and height, and the samples from the top row.
    fn png(&self, name: &Value) -> ([usize; 2], Vec<u8>) {
        let file = fs::read(self.path(name.as_str().unwrap())).unwrap();
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        ([info.width as usize, info.height as usize], bytes)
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
