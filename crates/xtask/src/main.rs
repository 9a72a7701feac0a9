//! The project's own commands: `cargo xtask --help`.

#![forbid(unsafe_code)]

mod artifacts;
mod bench;
mod conformance;
mod cross;
mod dist;
mod driver;
mod lint;
mod packages;
mod picture;
mod platforms;
mod process;
mod windows;

use std::{env, path::PathBuf, process::ExitCode};

use clap::Parser;

use crate::{
    artifacts::{CProgram, Profile},
    process::{Error, Run, cargo, command},
};

#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    about = "Each task first installs the system packages it needs."
)]
enum Task {
    /// Runs the skinned creature on rigl: in a window if there is a display, else to a PNG
    Demo {
        /// Save one frame here, even if there is a display
        #[arg(long, value_name = "FILE")]
        png: Option<PathBuf>,
    },
    /// Runs all tests
    Test,
    /// Checks formatting, lints, types, docs and licences, of the Rust, the C and the JavaScript
    Lint,
    /// Writes a .deb, a relocatable tarball and a zip for Windows to target/dist
    Dist(dist::Options),
    /// Builds the driver for 32-bit programs, and puts it beside the command
    Driver32(Profile),
    /// Draws the creature as a 32-bit program and under Wine, and compares the pictures
    Platforms(Profile),
    /// Writes opengl32.dll, rigl.exe and the C library to target/windows/x64 and x86
    Windows(windows::Options),
    /// Builds those, and tests them under Wine
    Wine(windows::TestOptions),
    /// Type-checks the libraries for Android, macOS and 64-bit ARM Linux
    Cross,
    /// Times one GL program on rigl, Zink and llvmpipe
    Bench(bench::Options),
    /// Runs lists of piglit tests, and prints rigl's results beside Zink's
    Conformance(conformance::Options),
}

fn demo(png: Option<PathBuf>) -> Result<(), Error> {
    packages::install(&[packages::RUN, packages::BUILD_C])?;
    let (rigl, creature) = (artifacts::rigl()?, CProgram::CREATURE.build()?);
    let has_display = env::var_os("DISPLAY").is_some_and(|display| !display.is_empty());
    let png = png.or_else(|| (!has_display).then(|| artifacts::target_dir().join("demo.png")));
    let mut run = command(rigl);
    run.args(["run", "--"]).arg(creature);
    if let Some(png) = png {
        run.arg("--png").arg(png);
    }
    run.run()
}

/// Where distributions put the manifest that comes with Chromium.
const SWIFTSHADER: &str = "/usr/lib/chromium/vk_swiftshader_icd.json:\
    /usr/lib64/chromium-browser/vk_swiftshader_icd.json";

fn test() -> Result<(), Error> {
    packages::install(&[
        packages::RUN,
        packages::BUILD_C,
        packages::VALIDATION,
        packages::TEST,
    ])?;
    cargo()
        .args(["test", "--workspace", "--no-fail-fast"])
        .run()?;
    let swiftshader = ("VK_ICD_FILENAMES", SWIFTSHADER);
    // Debian 12's lavapipe cannot index descriptors.
    let indexing = [swiftshader, ("RIGL_DISABLE", "cpu-tuning,gradual-indexing")];
    let back_end = ["--test", "gpu"];
    // The heap's bounds are those of a device that renders on the CPU.
    let fast_paths = ["--test", "speed", "--", "--skip", "heap::"];
    let other_devices: [(&[_], &[_]); 4] = [
        // A device that renders on the CPU takes these paths, which a GPU does not.
        (&[("RIGL_DISABLE", "cpu-tuning")], &back_end),
        (&[("RIGL_DISABLE", "all")], &back_end),
        (&[swiftshader], &back_end),
        (&indexing, &fast_paths),
    ];
    other_devices.into_iter().try_for_each(|(variables, more)| {
        eprintln!("Again, with {variables:?}");
        cargo()
            .args(["test", "--workspace", "--test", "render"])
            .args(more)
            .envs(variables.iter().copied())
            .run()
    })
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Demo { png } => demo(png),
        Task::Test => test(),
        Task::Lint => lint::run(),
        Task::Dist(options) => dist::run(&options),
        Task::Driver32(profile) => profile
            .build_driver_32()
            .map(|it| println!("{}", it.display())),
        Task::Platforms(profile) => platforms::run(profile),
        Task::Windows(options) => windows::run(options),
        Task::Wine(options) => windows::test(&options),
        Task::Cross => cross::check(),
        Task::Bench(options) => bench::run(&options),
        Task::Conformance(options) => conformance::run(&options),
    };
    result
        .inspect_err(|error| eprintln!("xtask: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_arguments_of_every_task_are_well_formed() {
        super::Task::command().debug_assert();
    }
}
