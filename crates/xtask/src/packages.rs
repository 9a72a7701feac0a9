//! The system packages that the tasks need.

use std::process::Command;

use crate::process::{Error, Run, command};

/// Debian's name for each package, and what to look for on other distributions.
type Group = &'static [(&'static str, &'static str)];

pub const RUN: Group = &[
    ("libvulkan1", "the Vulkan loader"),
    ("mesa-vulkan-drivers", "a Vulkan driver, such as Mesa's lavapipe"),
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
pub const TEST: Group = &[
    ("vulkan-validationlayers", "the Khronos validation layer"),
    ("spirv-tools", "spirv-val"),
    ("xvfb", "Xvfb"),
    ("xfonts-base", "X's fixed font"),
    ("libgles-dev", "the OpenGL ES headers"),
    ("libgl1-mesa-dri", "Mesa's llvmpipe"),
];
pub const LINT: Group = &[("clang-format", "clang-format"), ("clang-tidy", "clang-tidy")];
pub const PEERS: Group =
    &[("libgl1-mesa-dri", "Mesa's Zink and llvmpipe"), ("libegl-mesa0", "Mesa's EGL")];
pub const PIGLIT: Group =
    &[("piglit", "piglit"), ("xvfb", "Xvfb"), ("xauth", "xauth"), ("waffle-utils", "wflinfo")];

/// `None` where dpkg does not manage the system.
fn is_installed(package: &str) -> Option<bool> {
    let query = command("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status} ", package])
        .output();
    Some(query.ok()?.stdout.split(|&byte| byte == b' ').any(|status| status == b"installed"))
}

fn apt_get() -> Result<Command, Error> {
    let is_root = command("id").arg("-u").read()?.trim() == "0";
    let mut apt_get = command(if is_root { "env" } else { "sudo" });
    apt_get.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--quiet"]);
    Ok(apt_get)
}

/// Installs what is missing on Debian and its relatives. Elsewhere it names what is needed.
pub fn install(groups: &[Group]) -> Result<(), Error> {
    let packages = groups.concat();
    if is_installed("dpkg") != Some(true) {
        eprintln!(
            "This needs the following. Install what you lack; Debian's names are in brackets."
        );
        packages.iter().for_each(|(name, what)| eprintln!("  {what} [{name}]"));
        return Ok(());
    }
    let missing: Vec<_> = packages
        .iter()
        .map(|&(name, _)| name)
        .filter(|name| is_installed(name) != Some(true))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("Installing the missing packages with apt-get: {}", missing.join(" "));
    apt_get()?.arg("update").run()?;
    apt_get()?.args(["install", "--yes", "--no-install-recommends"]).args(missing).run()
}
