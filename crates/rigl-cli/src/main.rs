//! The `rigl` command. `docs/running.md` is its manual.

mod driver;
mod error;
mod info;
mod program;
mod run;
mod supervise;
mod switches;

use std::{ffi::OsString, process::ExitCode};

use clap::{Parser, Subcommand};

use crate::switches::Switches;

/// Runs OpenGL 1.x and 2.x programs on Vulkan.
#[derive(Parser)]
#[command(name = "rigl", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program, and its children, on rigl
    Run {
        #[command(flatten)]
        switches: Switches,
        /// The program and its arguments
        #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
        command_line: Vec<OsString>,
    },
    /// Show the Vulkan devices, the one that rigl chooses, and what it offers there
    Info {
        #[command(flatten)]
        switches: Switches,
    },
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let (Command::Run { switches, .. } | Command::Info { switches }) = &command;
    // SAFETY: no other thread has been started.
    let outcome = unsafe { switches.export() }.and_then(|()| match &command {
        Command::Run { command_line, .. } => run::run(&command_line[0], &command_line[1..]),
        Command::Info { .. } => info::show().map(|()| ExitCode::SUCCESS),
    });
    outcome.unwrap_or_else(|error| {
        eprintln!("rigl: {error}");
        error.exit_code()
    })
}
