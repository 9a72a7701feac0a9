//! Building rigl and the C programs.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{
    packages,
    process::{Error, Run, cargo, command, root},
};

pub const C_FLAGS: [&str; 5] = ["-std=c11", "-O2", "-Wall", "-Wextra", "-Wpedantic"];
pub const DRIVER_32: &str = "librigl_driver32.so";
const TARGET_32: &str = "i686-unknown-linux-gnu";
/// Where Debian puts a compiler that has a library for that target.
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

pub fn target_dir() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

#[derive(Clone, Copy, Default, clap::Args)]
pub struct Profile {
    /// Build without optimisation, which is quicker
    #[arg(long)]
    pub debug: bool,
}

impl Profile {
    pub fn name(self) -> &'static str {
        if self.debug { "debug" } else { "release" }
    }

    fn cargo_build(self) -> Command {
        let mut cargo = cargo();
        cargo
            .arg("build")
            .args((!self.debug).then_some("--release"));
        cargo
    }

    /// Builds the command and the libraries, and returns their folder.
    pub fn build(self) -> Result<PathBuf, Error> {
        self.cargo_build().run()?;
        Ok(target_dir().join(self.name()))
    }

    /// Builds the 32-bit driver, puts it where the command finds it, and returns its path.
    pub fn build_driver_32(self) -> Result<PathBuf, Error> {
        packages::install(&[packages::RUN_32])?;
        if compiler_32().is_none() {
            packages::install(&[packages::RUST_32])?;
        }
        let missing = || {
            Error::Check(format!(
                "no Rust for 32 bits: `rustup target add {TARGET_32}`"
            ))
        };
        // Another compiler would rebuild all the build scripts of the usual folder.
        let scratch = target_dir().join("i686");
        (self
            .cargo_build()
            .args(["--package", "rigl-driver", "--target", TARGET_32]))
        .arg("--target-dir")
        .arg(&scratch)
        .env("RUSTC", compiler_32().ok_or_else(missing)?)
        .env("CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_LINKER", "cc")
        .run()?;
        let driver = target_dir().join(self.name()).join(DRIVER_32);
        // A running program may have the old file mapped.
        _ = fs::remove_file(&driver);
        copy(
            &scratch
                .join(TARGET_32)
                .join(self.name())
                .join("librigl_driver.so"),
            &driver,
        )?;
        Ok(driver)
    }
}

/// Builds the command and the driver, and returns the command's path.
pub fn rigl() -> Result<PathBuf, Error> {
    Ok(Profile::default().build()?.join("rigl"))
}

/// The same without optimisation, and with the features that `cargo test` gives the dependencies,
/// so that nothing is compiled twice.
pub fn rigl_as_tested() -> Result<PathBuf, Error> {
    (cargo().args(["build", "--workspace", "--lib", "--test", "run"])).run()?;
    Ok(target_dir().join("debug/rigl"))
}

/// A Rust compiler that can build the 32-bit driver, and has a linker for it.
fn compiler_32() -> Option<&'static str> {
    let prints_a_path = |program: &str, arguments: &[&str]| {
        let output = command(program).args(arguments).output();
        output.is_ok_and(|it| Path::new(String::from_utf8_lossy(&it.stdout).trim()).exists())
    };
    let has_library =
        |rustc: &&str| prints_a_path(rustc, &["--print=target-libdir", "--target", TARGET_32]);
    let links = prints_a_path("cc", &["-m32", "-print-file-name=crti.o"]);
    ["rustc", DEBIAN_RUSTC]
        .into_iter()
        .filter(|_| links)
        .find(has_library)
}

/// Makes the folders on the way.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(path, contents))
        .map_err(Error::file(path))
}

pub fn copy(from: &Path, to: &Path) -> Result<(), Error> {
    write(to, fs::read(from).map_err(Error::file(from))?)
}

pub struct CProgram {
    name: &'static str,
    folder: &'static str,
    common: &'static [&'static str],
    /// `None` for the system's own.
    compiler: Option<&'static str>,
    flags: &'static str,
}

impl CProgram {
    pub const CREATURE: Self = Self {
        name: "creature",
        folder: "examples/creature",
        common: &["offscreen.c", "window.c"],
        compiler: None,
        flags: "-lX11 -lpng -lEGL -lGL -lm",
    };
    /// It names the libraries' files, so it needs no 32-bit development packages. With SSE it
    /// rounds as a 64-bit program does. The kernel's headers are the same for both sizes.
    pub const CREATURE_32: Self = Self {
        name: "creature32",
        flags: "-m32 -msse2 -mfpmath=sse -l:libX11.so.6 -l:libpng16.so.16 -l:libEGL.so.1 \
                -l:libGL.so.1 -lm -idirafter /usr/include/x86_64-linux-gnu",
        ..Self::CREATURE
    };
    pub const CREATURE_FOR_WINDOWS: Self = Self {
        name: "creature.exe",
        common: &["offscreen.c", "wgl.c"],
        compiler: Some("x86_64-w64-mingw32-gcc"),
        flags: "-lopengl32 -lgdi32 -lgdiplus",
        ..Self::CREATURE
    };
    pub const CREATURE_FOR_WINDOWS_32: Self = Self {
        name: "creature32.exe",
        compiler: Some("i686-w64-mingw32-gcc"),
        flags: "-msse2 -mfpmath=sse -lopengl32 -lgdi32 -lgdiplus",
        ..Self::CREATURE_FOR_WINDOWS
    };
    pub const BENCH: Self = Self {
        name: "bench",
        folder: "bench",
        common: &["offscreen.c"],
        compiler: None,
        flags: "-lX11 -lEGL -lGL -lm",
    };

    pub fn build(&self) -> Result<PathBuf, Error> {
        let folder = target_dir().join("c");
        fs::create_dir_all(&folder).map_err(Error::file(&folder))?;
        let program = folder.join(self.name);
        command(
            self.compiler
                .map(Into::into)
                .or(env::var_os("CC"))
                .unwrap_or("cc".into()),
        )
        .args(C_FLAGS)
        .args(files_under(self.folder, &["c"])?)
        .args(
            self.common
                .iter()
                .map(|name| root().join("examples/common").join(name)),
        )
        .args(self.flags.split(' '))
        .arg("-o")
        .arg(&program)
        .run()?;
        Ok(program)
    }
}

/// The project's own, in order.
pub fn files_under(folder: impl AsRef<Path>, extensions: &[&str]) -> Result<Vec<PathBuf>, Error> {
    let (folder, mut files) = (root().join(folder), Vec::new());
    for entry in fs::read_dir(&folder).map_err(Error::file(&folder))? {
        let path = entry.map_err(Error::file(&folder))?.path();
        if path.is_dir() && !path.ends_with("node_modules") {
            files.extend(files_under(path, extensions)?);
        } else if path
            .extension()
            .is_some_and(|it| extensions.iter().any(|wanted| it == *wanted))
        {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
