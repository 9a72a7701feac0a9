//! `cargo xtask wine`: what `cargo xtask windows` builds, as Windows programs meet it.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use super::{
    Options, WordSize,
    wine::{Wine, validated},
};
use crate::{
    artifacts::{self, C_FLAGS, CProgram, copy, files_under, target_dir, write},
    packages,
    picture::Picture,
    process::{Error, Run, command, root},
};

#[derive(clap::Args)]
pub struct TestOptions {
    #[command(flatten)]
    build: Options,
    /// Also run the Rust tests of the libraries, which takes much longer
    #[arg(long)]
    libraries: bool,
}

/// Every Windows since Windows 7 has these.
const SYSTEM_LIBRARIES: [&str; 9] = [
    "advapi32", "bcrypt", "gdi32", "kernel32", "msvcrt", "ntdll", "user32", "userenv", "ws2_32",
];

pub fn run(options: &TestOptions) -> Result<(), Error> {
    packages::install(&[
        packages::RUN,
        packages::BUILD_C,
        packages::VALIDATION,
        packages::SYSTEM_GL,
    ])?;
    let native = native_picture()?;
    for size in options.build.sizes() {
        let built = options.build.build(size)?;
        let folder = target_dir().join("windows-tests").join(size.name());
        _ = fs::remove_dir_all(&folder);
        for name in ["opengl32.dll", "rigl.exe", "rigl_capi.dll"] {
            copy(&built.join(name), &folder.join(name))?;
        }
        let wine = Wine::start(size)?;
        let tests = Tests { size, folder, wine };
        tests.exports_and_imports()?;
        tests.creature(&native)?;
        tests.wgl()?;
        tests.game()?;
        tests.c_api()?;
        if options.libraries {
            tests.libraries(options.build)?;
        }
    }
    Ok(())
}

fn native_picture() -> Result<Picture, Error> {
    let creature = CProgram::CREATURE.build()?;
    let mut run = command(artifacts::rigl_as_tested()?);
    run.args(["run", "--"]).arg(&creature);
    Picture::drawn_by(&mut run, &creature.with_added_extension("png"))
}

fn ensure(holds: bool, rule: &str, evidence: &str) -> Result<(), Error> {
    println!("{rule} ... {}", if holds { "ok" } else { "FAILED" });
    match holds {
        true => Ok(()),
        false => Err(Error::Check(format!(
            "it is not so that {rule}:\n{evidence}"
        ))),
    }
}

struct Tests {
    size: WordSize,
    /// The DLL and the programs lie here.
    folder: PathBuf,
    wine: Wine,
}

impl Tests {
    /// Builds the C files of a folder in `tests/windows`.
    fn compile(&self, name: &str, libraries: &[&str]) -> Result<(), Error> {
        (self.size.tool("gcc").current_dir(&self.folder))
            .args(C_FLAGS)
            .arg("-I")
            .arg(root().join("crates/rigl-capi/include"))
            .args(files_under(Path::new("tests/windows").join(name), &["c"])?)
            .args(libraries)
            .args(["-lgdi32", "-o", &format!("{name}.exe")])
            .run()
    }

    fn program(&self, name: &str) -> Command {
        let mut program = self
            .wine
            .command(self.folder.join(name).with_extension("exe"));
        program.current_dir(&self.folder);
        program
    }

    /// MinGW's import library names what Windows' own DLL exports.
    fn exports_and_imports(&self) -> Result<(), Error> {
        let library = self
            .size
            .tool("gcc")
            .arg("-print-file-name=libopengl32.a")
            .read()?;
        let symbols = self.size.tool("nm").arg(library.trim()).read()?;
        let wanted: BTreeSet<_> = (symbols.lines())
            .filter_map(|line| line.split_once(" T "))
            .filter_map(|(_, symbol)| symbol.trim_start_matches('_').split('@').next())
            .collect();
        let dll = self.folder.join("opengl32.dll");
        let tables = self.size.tool("objdump").arg("-p").arg(dll).read()?;
        let exported: BTreeSet<_> = (tables.lines())
            .skip_while(|line| !line.starts_with("[Ordinal/Name Pointer] Table"))
            .take_while(|line| !line.is_empty())
            .filter_map(|line| line.split(' ').next_back())
            .collect();
        let missing = Vec::from_iter(wanted.difference(&exported));
        ensure(
            wanted.len() > 360 && missing.is_empty(),
            "the DLL exports all that Windows' own does",
            &format!("{missing:?}"),
        )?;

        let imported = tables.lines().filter_map(|it| it.split_once("DLL Name: "));
        let imported = Vec::from_iter(imported.map(|(_, name)| name.to_lowercase()));
        // The usual targets of Rust also use what Windows 10 has added.
        let is_of_system = |name: &String| {
            SYSTEM_LIBRARIES.contains(&name.trim_end_matches(".dll"))
                || name.starts_with("api-ms-win-")
                || name == "bcryptprimitives.dll"
        };
        ensure(
            !imported.is_empty() && imported.iter().all(is_of_system),
            "it needs only the system's DLLs",
            &format!("{imported:?}"),
        )
    }

    fn creature(&self, native: &Picture) -> Result<(), Error> {
        let program = match self.size {
            WordSize::X64 => CProgram::CREATURE_FOR_WINDOWS,
            WordSize::X86 => CProgram::CREATURE_FOR_WINDOWS_32,
        };
        copy(&program.build()?, &self.folder.join("creature.exe"))?;
        let file = self.folder.join("creature.png");
        Picture::drawn_by(&mut self.program("creature"), &file)?.compare(self.size.name(), native)
    }

    fn wgl(&self) -> Result<(), Error> {
        self.compile("wgl", &["-lopengl32", "-lglu32"])?;
        validated(&mut self.program("wgl"))?;
        println!("Again with swapchains, as on a GPU:");
        validated((self.program("wgl").arg("window")).env("RIGL_DISABLE", "cpu-tuning"))
    }

    /// Runs the game with these settings and variables. Returns what it prints, and its log.
    fn play(&self, settings: &str, variables: &[(&str, &str)]) -> Result<[String; 2], Error> {
        let (file, log) = (
            self.folder.join("rigl.toml"),
            self.folder.join("game.rigl.log"),
        );
        _ = fs::remove_file(&log);
        write(
            &file,
            format!("version = 1\n[program.\"game.exe\"]\n{settings}\n"),
        )?;
        let said = self.program("game").envs(variables.iter().copied()).read();
        fs::remove_file(&file).map_err(Error::file(&file))?;
        Ok([said?, fs::read_to_string(log).unwrap_or_default()])
    }

    fn game(&self) -> Result<(), Error> {
        const OF_2001: &str = "GL_ARB_texture_env_dot3";
        self.compile("game", &[])?;
        let [said, log] = self.play("max-year = 2000\nlog = \"warn\"\ndump = \"dump\"", &[])?;
        ensure(
            said.contains("played 2 modes")
                && said.contains("GL_ARB_multitexture")
                && !said.contains(OF_2001),
            "a game can load the DLL again, and gets the settings beside it",
            &said,
        )?;
        ensure(log.contains("glEnable"), "the log is a file", &log)?;
        self.command()?;

        let [said, log] = self.play("max-year = 2000", &[("RIGL_MAX_YEAR", "2001")])?;
        ensure(said.contains(OF_2001), "a variable beats the file", &said)?;
        ensure(log.is_empty(), "a run with no fault leaves no log", &log)?;

        let [said, _] = self.play("enabled = false", &[])?;
        ensure(
            said.contains("played 2 modes") && !said.contains("renderer: rigl"),
            "a game for which rigl is turned off gets the system's GL",
            &said,
        )?;

        let no_driver = self.folder.join("no-driver.json").display().to_string();
        let failures = [
            ("scale = 99", None, "rigl.toml:3"),
            ("", Some(("VK_ICD_FILENAMES", &*no_driver)), "Vulkan"),
            (
                "",
                Some(("WINEDLLOVERRIDES", "opengl32=n;vulkan-1=")),
                "the Vulkan loader is missing",
            ),
        ];
        for (settings, variable, reason) in failures {
            let [said, log] = self.play(settings, variable.as_slice())?;
            let is_told = said.matches("box: ").count() == 1 && said.contains(reason);
            ensure(
                is_told && log.contains(reason) && said.contains("played 0 modes"),
                &format!("one message box and the log say `{reason}`"),
                &(said + &log),
            )?;
        }
        Ok(())
    }

    /// The game has left a dump.
    fn command(&self) -> Result<(), Error> {
        for (arguments, wanted) in [
            (&["info"][..], ", chosen"),
            (&["inspect", "dump"], "vertex"),
            (&["shader", "--palette", "8"], "bone"),
        ] {
            let said = self.program("rigl").args(arguments).read()?;
            ensure(
                said.contains(wanted),
                &format!("`rigl {}` works", arguments[0]),
                &said,
            )?;
        }
        Ok(())
    }

    fn c_api(&self) -> Result<(), Error> {
        self.compile("embed", &["rigl_capi.dll"])?;
        validated(&mut self.program("embed"))
    }

    fn libraries(&self, options: Options) -> Result<(), Error> {
        let (mut cargo, target) = (options.cargo("test", self.size)?, options.target(self.size));
        self.wine.select_in(&mut cargo);
        cargo
            .args(["--config", &format!("target.{target}.runner='wine'")])
            .args(["--package", "rigl-workspace", "--package", "rigl-capi"])
            .args([
                "--test",
                "embed",
                "--test",
                "c_api",
                "--test",
                "render",
                "--no-fail-fast",
            ]);
        validated(&mut cargo)
    }
}
