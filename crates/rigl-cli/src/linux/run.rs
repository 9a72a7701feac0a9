//! `rigl run`.

use std::{
    ffi::{OsStr, OsString},
    os::unix::process::CommandExt,
    path::Path,
    process::{Command, ExitCode, ExitStatus},
};

use rigl_inspect::Dump;
use rigl_settings::{Variables, from_env as get};

use super::{driver::Driver, program, supervise};
use crate::error::Error;

/// The program takes over this process, so this returns only if that fails.
pub fn run_without_driver(name: &OsStr, arguments: &[OsString]) -> Error {
    Error::cannot_run(name, Command::new(name).args(arguments).exec())
}

pub fn run(name: &OsStr, arguments: &[OsString], variables: &Variables) -> Result<ExitCode, Error> {
    program::check(name)?;
    // The driver would fail on these too, but could only tell the program that it has no visuals.
    let settings = rigl_front::Settings::from_env()?;
    if settings.capture_frame.is_some() && settings.dump.is_none() {
        return Err(Error::CaptureWithoutDump);
    }
    // The client of indirect rendering needs no Vulkan.
    if !variables.is_indirect() {
        drop(rigl_vk::Device::new(&rigl_vk::Options::from_env()?)?);
    }

    let mut command = Command::new(name);
    Driver::prepare()?.select_for(command.args(arguments));
    let cannot_run = |error| Error::CannotRun(name.into(), error);
    let complaint = missing_display().filter(|_| program::opens_windows(name));
    if complaint.is_none() && settings.dump.is_none() {
        // The program takes over this process, and with it its status and its signals.
        return Err(cannot_run(command.exec()));
    }
    let status = supervise::run(command).map_err(cannot_run)?;
    if let Some(folder) = &settings.dump {
        write_report(folder, status);
    }
    // It may have been asked for no window this time, so only a failure gets the hint.
    if let Some(complaint) = complaint.filter(|_| status.code().is_some_and(|code| code != 0)) {
        eprintln!(
            "rigl: if the program could not open its window, note that {complaint}. Run it on a \
             desktop, or install Xvfb (Debian: xvfb) and use `xvfb-run rigl run`"
        );
    }
    Ok(supervise::mirror(status))
}

/// The program's status stands, whatever happens here.
fn write_report(folder: &Path, status: ExitStatus) {
    // Either the program used no GL, or the driver has told why there is no dump.
    let Ok(dump) = Dump::open(folder) else { return };
    let latest = dump.manifest.runs.last();
    let driver_has_complained = status.code().is_some() && latest.is_some_and(|run| !run.complete);
    match dump.write_report() {
        Err(rigl_inspect::Error::File(..)) if driver_has_complained => {}
        Err(error) => eprintln!("rigl: cannot write the report: {error}"),
        Ok(_) => {}
    }
    let captures = dump
        .manifest
        .runs
        .iter()
        .filter_map(|run| run.capture.as_ref());
    if let Some((run, capture)) = latest.and_then(|run| Some((run, run.capture.as_ref()?)))
        && run.complete
        && captures
            .filter(|it| it.frame == capture.frame)
            .all(|it| it.draws.is_none())
    {
        let (wanted, last) = (capture.frame, run.frames + 1);
        eprintln!("rigl: no draw of frame {wanted} was captured; the program got to frame {last}");
    }
}

/// Why no window can be opened.
fn missing_display() -> Option<String> {
    if get("WAYLAND_DISPLAY")
        .or_else(|| get("WAYLAND_SOCKET"))
        .is_some()
    {
        return None;
    }
    let Some(display) = get("DISPLAY") else {
        return Some("DISPLAY is not set".to_owned());
    };
    // An X server resets when its last client leaves, and refuses others meanwhile. So this only
    // looks for the socket of a local server.
    let display = display.to_string_lossy();
    let number = display.strip_prefix(':')?.split('.').next()?;
    let is_served = Path::new(&format!("/tmp/.X11-unix/X{number}")).exists();
    (!is_served).then(|| format!("DISPLAY is `{display}`, which has no server"))
}
