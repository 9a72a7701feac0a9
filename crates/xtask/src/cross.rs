//! Building for other systems, with rustup's standard libraries or with ones made from source.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{
    artifacts::{copy, files_under, target_dir},
    process::{Error, Run, cargo, command},
};

/// The library is only type-checked for these.
const CHECKED: [&str; 3] = [
    "aarch64-linux-android",
    "aarch64-apple-darwin",
    "aarch64-unknown-linux-gnu",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    /// Only for MinGW's targets.
    Link,
}

fn rustc(arguments: &[&str]) -> Result<String, Error> {
    Ok(command("rustc").args(arguments).read()?.trim().to_owned())
}

pub fn is_installed(target: &str) -> bool {
    rustc(&["--print=target-libdir", "--target", target]).is_ok_and(|it| Path::new(&it).exists())
}

/// A Cargo command for these targets. It first makes the standard libraries that are missing.
pub fn cargo_for(
    subcommand: &str,
    targets: &[&str],
    purpose: Purpose,
    rustflags: &[&str],
) -> Result<Command, Error> {
    let version = rustc(&["--version"])?;
    let version = version.split(' ').nth(1).unwrap_or_default();
    let sysroot = Sysroot {
        folder: target_dir().join("sysroot").join(version),
        version,
    };
    let missing = Vec::from_iter(targets.iter().copied().filter(|it| !is_installed(it)));
    sysroot.provide(&missing, purpose)?;

    let mut cargo = cargo();
    // It would replace the flags below.
    cargo.arg(subcommand).env_remove("RUSTFLAGS");
    for target in targets {
        let own = format!("--sysroot={}", sysroot.folder.display());
        let own = missing.contains(target).then_some(own.as_str());
        let flags = Vec::from_iter(rustflags.iter().copied().chain(own));
        cargo.args(["--target", target, "--config"]);
        cargo.arg(format!("target.{target}.rustflags={flags:?}"));
    }
    Ok(cargo)
}

pub fn check() -> Result<(), Error> {
    cargo_for("check", &CHECKED, Purpose::Check, &["-Dwarnings"])?
        .args(["--package", "rigl", "--package", "rigl-capi", "--lib"])
        .run()
}

/// Standard libraries that are built once. Unlike with `-Zbuild-std`, rigl itself is then built by
/// a stable compiler, and shares its build scripts and macros with the native build.
struct Sysroot<'a> {
    folder: PathBuf,
    /// The compiler's.
    version: &'a str,
}

impl Sysroot<'_> {
    fn libraries(&self, target: &str) -> PathBuf {
        self.folder.join("lib/rustlib").join(target).join("lib")
    }

    fn provide(&self, targets: &[&str], purpose: Purpose) -> Result<(), Error> {
        let mut targets = targets.to_vec();
        targets.retain(|target| !self.libraries(target).exists());
        if targets.is_empty() {
            return Ok(());
        }
        let (source, scratch) = (self.source()?, self.folder.join("build"));
        let (subcommand, package, extensions): (_, _, &[_]) = match purpose {
            Purpose::Check => ("check", "std", &["rmeta"]),
            // That package adds the test harness.
            Purpose::Link => ("build", "sysroot", &["rlib", "rmeta"]),
        };
        cargo()
            .args([subcommand, "--release", "--locked", "--manifest-path"])
            .arg(source.join(package).join("Cargo.toml"))
            .args(["--features", "panic-unwind", "--target-dir"])
            .arg(&scratch)
            .args(targets.iter().flat_map(|target| ["--target", target]))
            .env("RUSTC_BOOTSTRAP", "1")
            // The bitcode is for link-time optimisation.
            .env(
                "RUSTFLAGS",
                "-Zforce-unstable-if-unmarked -Cembed-bitcode=yes -Awarnings",
            )
            .run()?;
        for target in targets {
            // The folder gets its name last, so that a build which was cut short is done again.
            let folder = self.libraries(target);
            let unfinished = folder.with_extension("new");
            for file in files_under(scratch.join(target).join("release/deps"), extensions)? {
                copy(
                    &file,
                    &unfinished.join(file.file_name().unwrap_or_default()),
                )?;
            }
            for object in ["rsbegin", "rsend"]
                .into_iter()
                .filter(|_| purpose == Purpose::Link)
            {
                command("rustc")
                    .args(["--target", target, "--emit=obj", "-O", "-Awarnings", "-o"])
                    .arg(unfinished.join(object).with_extension("o"))
                    .arg(source.join("rtstartup").join(object).with_extension("rs"))
                    .env("RUSTC_BOOTSTRAP", "1")
                    .run()?;
            }
            fs::rename(&unfinished, &folder).map_err(Error::file(&folder))?;
        }
        Ok(())
    }

    /// The standard library's source: rustup's if it is installed, or else conda-forge's.
    fn source(&self) -> Result<PathBuf, Error> {
        let library = |prefix: &Path| prefix.join("lib/rustlib/src/rust/library");
        let conda = self.folder.join("source");
        let places = [
            env::var_os("RUST_SRC_PATH").map(PathBuf::from),
            Some(library(rustc(&["--print=sysroot"])?.as_ref())),
            Some(library(&conda)),
        ];
        if let Some(found) = places
            .into_iter()
            .flatten()
            .find(|it| it.join("std").exists())
        {
            return Ok(found);
        }
        let installed = command("micromamba")
            .args([
                "create",
                "--yes",
                "--quiet",
                "--no-deps",
                "--override-channels",
            ])
            .args(["--channel", "conda-forge", "--prefix"])
            .arg(&conda)
            .arg(format!("rust-src={}", self.version))
            .run();
        installed.map(|()| library(&conda)).map_err(|error| {
            Error::Check(format!(
                "there is neither a standard library for the target nor its source, and {error}; \
                 run `rustup component add rust-src`, or set RUST_SRC_PATH"
            ))
        })
    }
}
