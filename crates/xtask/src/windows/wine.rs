//! A Wine of the tests' own, on an X server of its own.

use std::{
    env,
    ffi::OsStr,
    fs,
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use super::WordSize;
use crate::{
    artifacts::target_dir,
    packages,
    process::{Error, Run, command},
};

/// A program that hangs, as behind a message box, is ended after this long.
const PATIENCE: &str = "20m";

pub struct Wine {
    x_server: Child,
    display: String,
    prefix: PathBuf,
    size: WordSize,
}

impl Wine {
    pub fn start(size: WordSize) -> Result<Self, Error> {
        packages::install(&[packages::RUN, packages::WINE_64])?;
        if size == WordSize::X86 {
            packages::install(&[packages::WINE_32])?;
        }
        let x_server = command("Xvfb")
            .args("-displayfd 1 -noreset -nolisten tcp -screen 0 1024x768x24".split(' '))
            .stdout(Stdio::piped())
            .spawn();
        let mut wine = Self {
            x_server: x_server.map_err(|error| Error::Start("Xvfb".into(), error))?,
            display: String::new(),
            prefix: target_dir().join(format!("wine-{}", size.name())),
            size,
        };
        let said = wine.x_server.stdout.take().map(BufReader::new);
        let number = said.and_then(|it| it.lines().next()?.ok());
        wine.display = format!(":{}", number.ok_or(Error::Check("Xvfb has failed".into()))?);

        // An old one may be from before the other word size was installed.
        _ = fs::remove_dir_all(&wine.prefix);
        // Xvfb has one mode, but Wine's virtual desktop can change its own.
        for (key, name, value) in [
            ("", "Desktop", "Tests"),
            (r"\Desktops", "Tests", "1024x768"),
        ] {
            let key = format!(r"HKCU\Software\Wine\Explorer{key}");
            (wine
                .command("reg")
                .args(["add", &key, "/v", name, "/d", value, "/f"]))
            .read()?;
        }
        // The desktop that is open has not seen that.
        wine.in_prefix("wineserver").arg("--wait").run()?;
        Ok(wine)
    }

    /// A Linux program whose environment selects this Wine, and has none of the caller's switches.
    pub fn in_prefix(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = command(program);
        self.select_in(&mut command);
        command
    }

    pub fn select_in(&self, command: &mut Command) {
        for (name, _) in env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"RIGL_") && name != "RIGL_DEVICE" {
                command.env_remove(name);
            }
        }
        let architecture = match self.size {
            WordSize::X64 => "win64",
            WordSize::X86 => "win32",
        };
        command
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            .env("NODEVICE_SELECT", "1")
            .env("WINEPREFIX", &self.prefix)
            .env("WINEARCH", architecture)
            // Wine would offer to download the first two, and wait in its debugger after a crash.
            .env(
                "WINEDLLOVERRIDES",
                "mscoree,mshtml,winedbg.exe=;opengl32=n,b",
            )
            .env("WINEDEBUG", "-all");
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut wine = self.in_prefix("timeout");
        wine.args([PATIENCE, "wine"]).arg(program);
        wine
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // This ends only what runs in the prefix.
        _ = self.in_prefix("wineserver").arg("--kill").status();
        _ = self.x_server.kill().and_then(|()| self.x_server.wait());
    }
}

/// Runs a command that has to succeed under the validation layer. Wine
/// offers programs no layers, so this one is loaded on the Linux side, and prints its complaints.
pub fn validated(command: &mut Command) -> Result<(), Error> {
    let synchronization = "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT";
    let output = (command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"))
        .env("VK_LAYER_ENABLES", synchronization)
        .env("VK_LOADER_DEBUG", "layer")
        .output()
        .map_err(|error| Error::Start("wine".into(), error))?;
    let said = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    print!("{said}");
    if !output.status.success() {
        let others = errors.lines().filter(|line| !line.contains("LAYER"));
        others.for_each(|line| eprintln!("{line}"));
        return Err(Error::Failed("wine".into(), output.status));
    }
    // The loader passes over a layer that it cannot load.
    if !errors.contains("device layer \"VK_LAYER_KHRONOS_validation\"") {
        return Err(Error::Check("the validation layer was not loaded".into()));
    }
    match said.contains("Validation Error") {
        true => Err(Error::Check("the validation layer has complained".into())),
        false => Ok(()),
    }
}
