//! `cargo xtask lint`.

use std::path::PathBuf;

use crate::{
    artifacts::{C_FLAGS, files_under},
    packages,
    process::{Error, Run, cargo, command, root},
};

/// The members that are not libraries for a registry.
const UNPUBLISHED: [&str; 6] = [
    "rigl-workspace",
    "rigl-gltf-example",
    "rigl-browser",
    "rigl-cli",
    "rigl-carrier",
    "xtask",
];

pub fn run() -> Result<(), Error> {
    packages::install(&[packages::BUILD_C, packages::LINT])?;
    rust()?;
    c()?;
    javascript()
}

fn rust() -> Result<(), Error> {
    cargo().args(["fmt", "--all", "--check"]).run()?;
    cargo()
        .args(["fmt", "--check", "--manifest-path", "fuzz/Cargo.toml"])
        .run()?;
    cargo()
        .args([
            "clippy",
            "--workspace",
            "--all-targets",
            "--",
            "-D",
            "warnings",
        ])
        .run()?;
    cargo()
        .args(["doc", "--workspace", "--no-deps"])
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    // Verifying would compile everything once more.
    (cargo().args([
        "package",
        "--workspace",
        "--no-verify",
        "--allow-dirty",
        "--quiet",
    ]))
    .args(UNPUBLISHED.iter().flat_map(|name| ["--exclude", name]))
    .run()?;
    // Advisories need a network.
    cargo()
        .args(["deny", "check", "licenses", "bans", "sources"])
        .run()
}

fn c() -> Result<(), Error> {
    let sources = |extensions| {
        let lists = ["bench", "crates", "examples", "tests"].map(|it| files_under(it, extensions));
        lists
            .into_iter()
            .collect::<Result<Vec<_>, _>>()
            .map(|lists| lists.concat())
    };
    let mut formatted = sources(&["c", "h"])?;
    formatted.retain(|path| !path.ends_with("include/rigl.h"));
    command("clang-format")
        .args(["--dry-run", "--Werror"])
        .args(formatted)
        .run()?;

    let tidy = |files: Vec<PathBuf>, flags: &[&str]| {
        let mut tidy = command("clang-tidy");
        tidy.current_dir(root())
            .arg("--quiet")
            .args(files)
            .arg("--");
        tidy.args(C_FLAGS).arg("-Werror").args(flags).run()
    };
    let (for_windows, others) = sources(&["c"])?
        .into_iter()
        .partition(|it| it.ends_with("wgl.c") || it.starts_with(root().join("tests/windows")));
    tidy(others, &["-Icrates/rigl-capi/include"])?;
    // Clang finds the headers by itself only if MinGW's compiler is there too.
    tidy(
        for_windows,
        &[
            "--target=x86_64-w64-mingw32",
            "--sysroot=/usr/x86_64-w64-mingw32",
            "-Icrates/rigl-capi/include",
        ],
    )
}

fn javascript() -> Result<(), Error> {
    if command("npm").arg("--version").output().is_err() {
        packages::install(&[packages::NPM])?;
    }
    let npm = |arguments: &[&str]| {
        command("npm")
            .current_dir(root().join("crates/rigl-inspect/report"))
            .args(arguments)
            .run()
    };
    npm(&["ci", "--ignore-scripts", "--no-audit", "--no-fund"])?;
    npm(&["run", "lint"])
}
