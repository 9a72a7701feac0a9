//! The `rigl` command. `docs/running.md` and `docs/inspecting.md` are its manual.

mod code;
mod driver;
mod environment;
mod error;
mod info;
mod inspect;
mod manual;
mod output;
mod program;
mod run;
mod settings_file;
mod shader;
mod supervise;
mod switches;
mod text;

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
    Run {
        /// The program and its arguments
        #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
        #[arg(value_hint = ValueHint::CommandWithArguments)]
        command_line: Vec<OsString>,
        #[command(flatten)]
        environment: Environment,
    },
    /// Show the Vulkan devices, the one that rigl chooses, and what it offers there
    Info(Environment),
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
        Command::Run {
            environment,
            command_line,
        } => {
            // SAFETY: no other thread has been started.
            unsafe { environment.export(&command_line) }?;
            return run::run(&command_line[0], &command_line[1..]);
        }
        Command::Info(environment) => {
            // SAFETY: no other thread has been started.
            unsafe { environment.export(&[]) }?;
            info::show()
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
