//! `rigl serve`.

use std::{
    env,
    ffi::OsString,
    io,
    os::{fd::AsFd, unix::net::UnixStream},
    process::{Command, ExitCode},
    sync::Arc,
};

use rigl_front::Settings;
use rigl_platform::System;
use rigl_serve::{Authority, Display};
use rigl_settings::{Variables, logging};

use super::supervise;
use crate::error::Error;

/// The hidden command of a client's process.
pub const CLIENT_COMMAND: &str = "serve-client";

pub fn display_number(text: &str) -> Result<u16, &'static str> {
    let number = text.strip_prefix(':').and_then(|it| it.parse().ok());
    number.ok_or("it has to be a display such as `:7`; put `--` before a program")
}

/// With no program it stays up until a signal ends it.
pub fn run(
    number: Option<u16>,
    command_line: &[OsString],
    variables: &Variables,
) -> Result<ExitCode, Error> {
    logging::start(variables.log_level()?, Box::new(io::stderr()));
    let _real_server = rigl_serve::check_real_server()?;
    // A client could only be told that its request failed.
    drop(rigl_vk::Device::new(&rigl_vk::Options::from_env()?)?);

    let display = Display::open(number)?;
    let name = format!(":{}", display.number);
    let this = env::current_exe().map_err(Error::file("find", "the rigl command"))?;
    let worker = move |is_big_endian: bool| {
        let mut command = Command::new(&this);
        command
            .arg(CLIENT_COMMAND)
            .args(is_big_endian.then_some("--big-endian"));
        command
    };
    let authority = match command_line {
        [] => Authority::users(&display)?,
        _ => Authority::private(&display)?,
    };
    display
        .start(Arc::new(worker))
        .map_err(rigl_serve::Error::from)?;

    let Some((program, arguments)) = command_line.split_first() else {
        supervise::wait_for_the_end(|| println!("rigl: serving DISPLAY={name}"));
        return Ok(ExitCode::SUCCESS);
    };
    let mut command = Command::new(program);
    command.args(arguments).env("DISPLAY", name);
    command.envs(authority.private_file().map(|file| ("XAUTHORITY", file)));
    // Toolkits would pass the display by.
    command.env_remove("WAYLAND_DISPLAY");
    let status = supervise::run(command).map_err(|error| Error::cannot_run(program, error))?;
    // Mirroring a signal ends this process at once.
    drop((display, authority));
    Ok(supervise::mirror(status))
}

/// Serves the client on standard input.
pub fn run_for_client(is_big_endian: bool) -> Result<(), Error> {
    let variables = Variables::new(None, None, &[])?;
    logging::start(variables.log_level()?, Box::new(io::stderr()));
    let socket = io::stdin()
        .as_fd()
        .try_clone_to_owned()
        .map_err(rigl_serve::Error::from)?;
    let open = || -> Result<System, Error> {
        let vulkan = rigl_vk::Device::new(&rigl_vk::Options::for_driver(&|it| env::var_os(it))?)?;
        Ok(System::new(vulkan, Settings::from_env()?))
    };
    let open = move || open().inspect_err(|error| log::error!("{error}")).ok();
    Ok(rigl_serve::serve_client(
        UnixStream::from(socket),
        is_big_endian,
        open,
    )?)
}
