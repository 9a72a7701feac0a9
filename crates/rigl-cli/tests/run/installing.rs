//! How the command finds its drivers, and what it gives a package.

use std::{
    fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

use crate::harness::{assert_fails, printed, rigl, text};

/// A copy of the command in a folder of its own, with copies of the driver at these paths.
struct Installation(TempDir);

impl Installation {
    fn with(drivers: &[&str]) -> Self {
        let built = PathBuf::from(rigl(&[]).get_program());
        let prefix = Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        let link = |from: &Path, to: &str| {
            fs::create_dir_all(prefix.path(to).parent().unwrap()).unwrap();
            fs::hard_link(from, prefix.path(to)).unwrap();
        };
        link(&built, "bin/rigl");
        drivers
            .iter()
            .for_each(|to| link(&built.with_file_name("librigl_driver.so"), to));
        prefix
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self) -> Command {
        let mut command = Command::new(self.path("bin/rigl"));
        command
            .env("XDG_CACHE_HOME", self.path("cache"))
            .env("XDG_CONFIG_HOME", self.0.path());
        command.args(["run", "--"]);
        command
    }
}

#[test]
fn a_command_without_its_driver_says_so() {
    let alone = Installation::with(&[]);
    match rigl_carrier::DRIVER {
        [] => assert_fails(
            alone.run().args(["echo", "ran"]),
            125,
            "the driver is missing",
        ),
        _ => assert_eq!(printed(alone.run().args(["echo", "ran"])), "ran\n"),
    }
}

#[test]
fn the_driver_of_a_package_is_loaded_into_the_program() {
    let package = Installation::with(&["lib/rigl/librigl_driver.so"]);
    let mapped = printed(package.run().args(["cat", "/proc/self/maps"]));
    let cache = package.path("cache");
    let is_ours = |line: &str| line.contains(cache.to_str().unwrap());
    assert!(
        mapped
            .lines()
            .any(|line| is_ours(line) && line.ends_with("libGLX_rigl.so.0"))
    );
}

#[test]
fn the_program_needs_no_file_outside_the_cache() {
    // As in Steam's container, which has another `/usr`.
    let package = Installation::with(&["lib/rigl/librigl_driver.so"]);
    let script = r#"rm -r "$0" && grep -q libGLX_rigl /proc/self/maps && echo loaded"#;
    let mut run = package.run();
    run.args(["sh", "-c", script]).arg(package.path("lib"));
    assert_eq!(printed(&mut run), "loaded\n");
}

#[test]
fn other_egl_vendors_stay_behind_rigl() {
    const FILES: &str = "__EGL_VENDOR_LIBRARY_FILENAMES";
    let package = Installation::with(&["bin/librigl_driver.so"]);
    fs::create_dir(package.path("vendors")).unwrap();
    for name in ["50_mesa.json", "10_nvidia.json", "notes.txt"] {
        fs::write(package.path("vendors").join(name), "").unwrap();
    }
    let vendors = |command: &mut Command| {
        let list = printed(command.args(["printenv", FILES]));
        Vec::from_iter(
            list.trim()
                .split(':')
                .map(|it| it.rsplit('/').next().unwrap().to_owned()),
        )
    };
    let mut in_folder = package.run();
    in_folder.env("__EGL_VENDOR_LIBRARY_DIRS", package.path("vendors"));
    assert_eq!(
        vendors(&mut in_folder),
        ["rigl.json", "10_nvidia.json", "50_mesa.json"]
    );
    let named = "/outer/rigl.json:/opt/own.json";
    assert_eq!(
        vendors(package.run().env(FILES, named)),
        ["rigl.json", "own.json"]
    );
}

#[cfg(target_arch = "x86_64")]
#[test]
fn a_32_bit_program_is_refused_unless_it_has_a_driver() {
    let package = Installation::with(&["bin/librigl_driver.so"]);
    let game = package.path("game");
    fs::write(&game, b"\x7fELF\x01").unwrap();
    fs::set_permissions(&game, fs::Permissions::from_mode(0o755)).unwrap();
    assert_fails(
        package.run().arg(&game),
        126,
        "`cargo xtask driver32` builds",
    );

    fs::write(package.path("bin/librigl_driver32.so"), "the 32-bit driver").unwrap();
    assert!(!text(&package.run().arg(&game).output().unwrap().stderr).contains("driver32"));
    // The dynamic linker of a 32-bit process puts `i686` for `$PLATFORM`.
    let script = r#"cat "$(echo "$LD_PRELOAD" | sed 's/.PLATFORM/i686/')""#;
    assert_eq!(
        printed(package.run().args(["sh", "-c", script])),
        "the 32-bit driver"
    );

    fs::remove_file(package.path("bin/librigl_driver32.so")).unwrap();
    fs::write(package.path("bin/librigl_driver32.so"), "an upgrade").unwrap();
    assert_eq!(
        printed(package.run().args(["sh", "-c", script])),
        "an upgrade"
    );
}

#[cfg(target_arch = "x86_64")]
#[test]
fn a_32_bit_child_without_a_driver_is_told_how_to_get_one() {
    let package = Installation::with(&["bin/librigl_driver.so"]);
    let (source, child) = (package.path("child.c"), package.path("child"));
    // What libglvnd does to load a vendor.
    let code = r#"#include <dlfcn.h>
        int main(void) { return ((int (*)(void))dlsym(dlopen("libGLX_rigl.so.0", RTLD_LAZY), "__glx_Main"))(); }"#;
    fs::write(&source, code).unwrap();
    printed(
        Command::new("cc")
            .arg("-m32")
            .arg(source)
            .arg("-o")
            .arg(&child),
    );
    let output = package.run().arg("env").arg(child).output().unwrap();
    let complaint = text(&output.stderr);
    assert_eq!(
        (output.status.code(), complaint.lines().count()),
        (Some(0), 1),
        "{complaint}"
    );
    assert!(complaint.contains("32-bit driver is not installed") && complaint.contains("driver32"));
}

#[test]
fn the_manual_page_and_the_completions_have_the_flags() {
    let page = printed(&mut rigl(&["manual"]));
    for part in [
        ".TH rigl 1",
        ".SH RIGL INSPECT",
        r"\-\-capture\-frame",
        r"\-\-palette",
    ] {
        assert!(page.contains(part), "{part}");
    }
    let script = printed(&mut rigl(&["completions", "bash"]));
    let ask =
        r#"COMP_WORDS=(rigl run --capt) COMP_CWORD=2; _rigl rigl --capt run; echo $COMPREPLY"#;
    assert_eq!(
        printed(Command::new("bash").args(["-c", &(script + ask)])),
        "--capture-frame\n"
    );
}

#[test]
fn the_manual_has_a_row_for_each_switch() {
    let manual = include_str!("../../../../docs/running.md");
    let help = printed(&mut rigl(&["run", "--help"]));
    let is_name =
        |word: &&str| word.starts_with("RIGL_") || word.starts_with("--") && *word != "--help";
    for name in help.split([' ', '\n', ']']).filter(is_name) {
        assert!(
            manual.contains(&format!("| `{name}")),
            "docs/running.md lacks {name}"
        );
    }
}
