//! `rigl run`.

use std::{
    env,
    ffi::{OsStr, OsString},
    os::unix::process::CommandExt,
    path::Path,
    process::{Command, ExitCode},
};

use crate::{driver::Driver, error::Error, program, supervise};

pub fn run(name: &OsStr, arguments: &[OsString]) -> Result<ExitCode, Error> {
    program::check(name)?;
    // The driver would fail on these too, but could only tell the program that it has no visuals.
    rigl_front::Settings::from_env()?;
    drop(rigl_vk::Device::new(&rigl_vk::Options::from_env()?)?);

    let mut command = Command::new(name);
    Driver::prepare()?.select_for(command.args(arguments));
    let cannot_run = |error| Error::CannotRun(name.into(), error);
    let Some(complaint) = missing_display() else {
        // The program takes over this process, and with it its status and its signals.
        return Err(cannot_run(command.exec()));
    };
    // A program on EGL's surfaceless platform needs no display, so only a failure gets the hint.
    let status = supervise::run(command).map_err(cannot_run)?;
    if status.code().is_some_and(|code| code != 0) {
        eprintln!(
            "rigl: there is no display ({complaint}). A program that opens a window needs an X \
             server: run it on a desktop, or install Xvfb (Debian: xvfb) and use `xvfb-run rigl run`"
        );
    }
    Ok(supervise::mirror(status))
}

/// Why no X server can be reached.
fn missing_display() -> Option<String> {
    let Some(display) = env::var_os("DISPLAY").filter(|display| !display.is_empty()) else {
        return Some("DISPLAY is not set".to_owned());
    };
    // An X server resets when its last client leaves, and refuses others meanwhile. So this only
    // looks for the socket of a local server.
    let display = display.to_string_lossy();
    let number = display.strip_prefix(':')?.split('.').next()?;
    let is_served = Path::new(&format!("/tmp/.X11-unix/X{number}")).exists();
    (!is_served).then(|| format!("DISPLAY is `{display}`, which has no server"))
}
