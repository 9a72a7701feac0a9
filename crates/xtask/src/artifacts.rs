//! Building rigl and the C programs.

use std::{env, fs, path::PathBuf};

use crate::process::{Error, Run, cargo, command, root};

const C_FLAGS: [&str; 5] = ["-std=c11", "-O2", "-Wall", "-Wextra", "-Wpedantic"];

pub fn target_dir() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Builds the command and the driver, and returns the command's path.
pub fn rigl() -> Result<PathBuf, Error> {
    cargo().args(["build", "--release"]).run()?;
    Ok(target_dir().join("release/rigl"))
}

pub struct CProgram {
    name: &'static str,
    folder: &'static str,
    common: &'static [&'static str],
    libraries: &'static [&'static str],
}

impl CProgram {
    pub const CREATURE: Self = Self {
        name: "creature",
        folder: "examples/creature",
        common: &["offscreen.c", "window.c"],
        libraries: &["-lX11", "-lpng"],
    };
    pub const BENCH: Self =
        Self { name: "bench", folder: "bench", common: &["offscreen.c"], libraries: &[] };

    pub fn build(&self) -> Result<PathBuf, Error> {
        let folder = target_dir().join("c");
        fs::create_dir_all(&folder).map_err(Error::file(&folder))?;
        let program = folder.join(self.name);
        command(env::var_os("CC").unwrap_or("cc".into()))
            .args(C_FLAGS)
            .args(files_under(root().join(self.folder), &["c"])?)
            .args(self.common.iter().map(|name| root().join("examples/common").join(name)))
            .args(self.libraries)
            .args(["-lEGL", "-lGL", "-lm", "-o"])
            .arg(&program)
            .run()?;
        Ok(program)
    }
}

fn files_under(folder: PathBuf, extensions: &[&str]) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for entry in fs::read_dir(&folder).map_err(Error::file(&folder))? {
        let path = entry.map_err(Error::file(&folder))?.path();
        if path.is_dir() {
            files.extend(files_under(path, extensions)?);
        } else if path.extension().is_some_and(|it| extensions.iter().any(|wanted| it == *wanted)) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

pub fn lint_c() -> Result<(), Error> {
    let sources = |extensions| {
        let lists = ["bench", "crates", "examples", "tests"]
            .map(|it| files_under(root().join(it), extensions));
        lists.into_iter().collect::<Result<Vec<_>, _>>().map(|lists| lists.concat())
    };
    command("clang-format").args(["--dry-run", "--Werror"]).args(sources(&["c", "h"])?).run()?;
    command("clang-tidy")
        .arg("--quiet")
        .args(sources(&["c"])?)
        .arg("--")
        .args(C_FLAGS)
        .arg("-Werror")
        .run()
}
