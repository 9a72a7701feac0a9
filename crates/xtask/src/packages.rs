//! The system packages that the tasks need.

use std::{env, fs::File, process::Command};

use crate::process::{Error, Run, command};

/// Debian's name for each package, and what to look for on other distributions.
type Group = &'static [(&'static str, &'static str)];

pub const RUN: Group = &[
    ("libvulkan1", "the Vulkan loader"),
    (
        "mesa-vulkan-drivers",
        "a Vulkan driver, such as Mesa's lavapipe",
    ),
    ("libgl1", "libglvnd's libGL"),
    ("libegl1", "libglvnd's libEGL"),
];
pub const BUILD_C: Group = &[
    ("gcc", "a C compiler"),
    ("libc6-dev", "the C library's headers"),
    ("libgl-dev", "the GL and GLX headers"),
    ("libegl-dev", "the EGL headers"),
    ("libx11-dev", "the Xlib headers"),
    ("libpng-dev", "libpng's headers"),
];
pub const VALIDATION: Group = &[("vulkan-validationlayers", "the Khronos validation layer")];
pub const TEST: Group = &[
    ("spirv-tools", "spirv-val"),
    ("xvfb", "Xvfb"),
    ("xdotool", "xdotool"),
    ("xfonts-base", "X's fixed font"),
    ("libgles-dev", "the OpenGL ES headers"),
    ("libgl1-mesa-dri", "Mesa's llvmpipe"),
    ("libglx-mesa0", "Mesa's GLX"),
    ("mesa-utils", "glxinfo and glxgears"),
    ("xauth", "xauth"),
    ("pkg-config", "pkg-config"),
    ("glslang-tools", "glslangValidator"),
    ("chromium", "Chromium"),
    ("chromium-common", "Chromium's SwiftShader"),
    ("weston", "Weston"),
    ("libwayland-dev", "the Wayland headers"),
    ("wayland-protocols", "the Wayland protocols"),
    #[cfg(target_arch = "x86_64")]
    MULTILIB,
];
pub const LINT: Group = &[
    ("clang-format", "clang-format"),
    ("clang-tidy", "clang-tidy"),
    ("libgles-dev", "the OpenGL ES headers"),
    ("libwayland-dev", "the Wayland headers"),
    ("mingw-w64-x86-64-dev", "MinGW's headers"),
];
pub const NPM: Group = &[("npm", "Node.js 18 or later, and npm")];
pub const DIST: Group = &[("binutils", "strip and objdump"), ("gcc", "a C compiler")];
/// The package of that very name conflicts with every cross compiler. It only adds a link to the
/// package for the compiler's version, which [`install`] takes instead.
const MULTILIB: (&str, &str) = ("gcc-multilib", "a C compiler for -m32");
pub const RUST_32: Group = &[
    MULTILIB,
    ("rustc-web", "Rust for i686-unknown-linux-gnu"),
    ("libstd-rust-web-dev:i386", "its standard library"),
];
pub const RUN_32: Group = &[
    MULTILIB,
    ("libvulkan1:i386", "the 32-bit Vulkan loader"),
    ("mesa-vulkan-drivers:i386", "a 32-bit Vulkan driver"),
    ("libgl1:i386", "the 32-bit libGL"),
    ("libegl1:i386", "the 32-bit libEGL"),
];
pub const PNG_32: Group = &[("libpng16-16:i386", "the 32-bit libpng")];
pub const MINGW_64: Group = &[("gcc-mingw-w64-x86-64-win32", "MinGW")];
pub const MINGW_32: Group = &[("gcc-mingw-w64-i686-win32", "MinGW for 32 bits")];
pub const WINE_64: Group = &[
    ("wine", "Wine"),
    ("wine64", "Wine's 64-bit loader"),
    ("fonts-wine", "Wine's fonts"),
    ("xvfb", "Xvfb"),
    ("xauth", "xauth"),
];
pub const WINE_32: Group = &[
    ("wine32:i386", "Wine's 32-bit loader"),
    (
        "vulkan-validationlayers:i386",
        "the 32-bit validation layer",
    ),
    ("libgl1:i386", "the 32-bit libGL"),
    ("libvulkan1:i386", "the 32-bit Vulkan loader"),
    ("mesa-vulkan-drivers:i386", "a 32-bit Vulkan driver"),
];
pub const SYSTEM_GL: Group = &[
    ("libglx-mesa0", "Mesa's GLX"),
    ("libgl1-mesa-dri", "Mesa's llvmpipe"),
];
pub const ZIP: Group = &[("zip", "zip")];
pub const PEERS: Group = &[
    ("libgl1-mesa-dri", "Mesa's Zink and llvmpipe"),
    ("libegl-mesa0", "Mesa's EGL"),
];
pub const PIGLIT: Group = &[
    ("piglit", "piglit"),
    ("xvfb", "Xvfb"),
    ("xauth", "xauth"),
    ("waffle-utils", "wflinfo"),
];

/// `None` where dpkg does not manage the system.
fn is_installed(package: &str) -> Option<bool> {
    let query = command("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status} ", package])
        .output();
    Some(
        query
            .ok()?
            .stdout
            .split(|&byte| byte == b' ')
            .any(|status| status == b"installed"),
    )
}

fn as_root(program: &str) -> Result<Command, Error> {
    let is_root = command("id").arg("-u").read()?.trim() == "0";
    let mut privileged = command(if is_root { "env" } else { "sudo" });
    privileged.args(["DEBIAN_FRONTEND=noninteractive", program]);
    Ok(privileged)
}

/// Installs what is missing on Debian and its relatives. Elsewhere it names what is needed.
pub fn install(groups: &[Group]) -> Result<(), Error> {
    let packages = groups.concat();
    if is_installed("dpkg") != Some(true) {
        eprintln!(
            "This needs the following. Install what you lack; Debian's names are in brackets."
        );
        packages
            .iter()
            .for_each(|(name, what)| eprintln!("  {what} [{name}]"));
        return Ok(());
    }
    // Tasks may run side by side, and apt would refuse the second.
    let this = env::current_exe().map_err(Error::file("xtask".as_ref()))?;
    let folder = this.parent().unwrap_or(&this);
    let turn = File::open(folder).map_err(Error::file(folder))?;
    turn.lock().map_err(Error::file(folder))?;
    let (multilib, others): (Vec<_>, Vec<_>) = packages.into_iter().partition(|it| *it == MULTILIB);
    install_missing(others.into_iter().map(|(name, _)| name))?;
    if !multilib.is_empty() {
        install_missing(["gcc"])?;
        let version = command("gcc").arg("-dumpversion").read()?;
        install_missing([format!("gcc-{}-multilib", version.trim()).as_str()])?;
    }
    Ok(())
}

fn install_missing<'a>(names: impl IntoIterator<Item = &'a str>) -> Result<(), Error> {
    let missing: Vec<_> = names
        .into_iter()
        .filter(|name| is_installed(name) != Some(true))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!(
        "Installing the missing packages with apt-get: {}",
        missing.join(" ")
    );
    if missing.iter().any(|name| name.ends_with(":i386")) {
        as_root("dpkg")?
            .args(["--add-architecture", "i386"])
            .run()?;
    }
    as_root("apt-get")?.args(["--quiet", "update"]).run()?;
    // Nothing of the user's is removed to make room.
    let mut install = as_root("apt-get")?;
    install
        .args([
            "--quiet",
            "install",
            "--yes",
            "--no-remove",
            "--no-install-recommends",
        ])
        .args(missing)
        .run()
}
