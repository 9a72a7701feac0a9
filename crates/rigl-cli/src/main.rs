//! The `rigl` command. `docs/running.md`, `docs/indirect.md` and `docs/inspecting.md` are
//! its manual.

mod code;
mod environment;
mod error;
mod info;
mod inspect;
#[cfg(unix)]
mod linux;
mod manual;
mod output;
mod shader;

use std::{ffi::OsString, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand, ValueHint};

use crate::{environment::Environment, error::Error};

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
    #[cfg(unix)]
    Run {
        /// The program and its arguments
        #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
        #[arg(value_hint = ValueHint::CommandWithArguments)]
        command_line: Vec<OsString>,
        #[command(flatten)]
        environment: Environment,
    },
    /// Open an X display that answers indirect GLX, and passes the rest on to the real one
    #[cfg(unix)]
    Serve {
        /// The display to open, such as `:7`; the default is the first that is free
        #[arg(value_parser = linux::serve::display_number)]
        display: Option<u16>,
        /// A program to run there; with none, the display stays up until it is interrupted
        #[arg(value_name = "PROGRAM", last = true, value_hint = ValueHint::CommandName)]
        command_line: Vec<OsString>,
        #[command(flatten)]
        environment: Environment,
    },
    /// The process that `serve` starts for each client
    #[cfg(unix)]
    #[command(name = linux::serve::CLIENT_COMMAND, hide = true)]
    ServeClient {
        #[arg(long)]
        big_endian: bool,
    },
    /// Show the Vulkan devices, the one that rigl chooses, and what it offers there
    Info {
        /// Also show the switches that apply to this program, and where each comes from
        #[arg(value_hint = ValueHint::CommandName)]
        program: Option<OsString>,
        #[command(flatten)]
        environment: Environment,
    },
    /// List, show or compare the shaders of a dump
    Inspect(inspect::Options),
    /// Generate the shaders for a state, or compile a program's own; this needs no device
    Shader(shader::Options),
    /// Print a shell's completions for this command
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, for `man -l -`
    Manual,
}

fn execute(command: Command) -> Result<ExitCode, Error> {
    match command {
        #[cfg(unix)]
        Command::Run {
            environment,
            command_line,
        } => {
            let switches = environment.resolve(&command_line)?;
            let (name, arguments) = (&command_line[0], &command_line[1..]);
            if !switches.needs_driver() {
                return Err(linux::run::run_without_driver(name, arguments));
            }
            // SAFETY: no other thread has been started.
            unsafe { switches.export() }?;
            return linux::run::run(name, arguments, &switches.variables);
        }
        #[cfg(unix)]
        Command::Serve {
            display,
            command_line,
            environment,
        } => {
            let switches = environment.resolve(&command_line)?;
            // SAFETY: no other thread has been started.
            unsafe { switches.export() }?;
            return linux::serve::run(display, &command_line, &switches.variables);
        }
        #[cfg(unix)]
        Command::ServeClient { big_endian } => linux::serve::run_for_client(big_endian),
        Command::Info {
            program,
            environment,
        } => {
            let switches = environment.resolve(program.as_slice())?;
            // SAFETY: no other thread has been started.
            unsafe { switches.export() }?;
            info::show(&switches.variables, program.as_deref())
        }
        Command::Inspect(options) => inspect::run(&options),
        Command::Shader(options) => shader::run(&options),
        Command::Completions { shell } => manual::print_completions(Arguments::command(), shell),
        Command::Manual => manual::print_page(Arguments::command()),
    }
    .map(|()| ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    execute(Arguments::parse().command).unwrap_or_else(|error| {
        eprintln!("rigl: {error}");
        error.exit_code()
    })
}
