//! `cargo xtask windows`: `opengl32.dll`, `rigl.exe` and the C library, built with MinGW.

mod tests;
mod wine;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

pub use self::tests::{TestOptions, run as test};
use crate::{
    artifacts::{Profile, copy, files_under, target_dir},
    cross::{self, Purpose},
    packages,
    process::{Error, Run, command, root},
};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum WordSize {
    X64,
    X86,
}

impl WordSize {
    pub fn name(self) -> &'static str {
        match self {
            Self::X64 => "x64",
            Self::X86 => "x86",
        }
    }

    fn architecture(self) -> &'static str {
        match self {
            Self::X64 => "x86_64",
            Self::X86 => "i686",
        }
    }

    /// One of MinGW's programs, such as `gcc`.
    pub fn tool(self, name: &str) -> Command {
        command(format!("{}-w64-mingw32-{name}", self.architecture()))
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub profile: Profile,
    /// Only this word size
    #[arg(long, value_name = "SIZE")]
    pub only: Option<WordSize>,
    /// Also serve Windows 7 and 8 and Wine 8, as is done anyway without rustup's Windows targets
    #[arg(long)]
    pub windows_7: bool,
}

/// Cargo's names for what is built, and the names that users get.
const PRODUCTS: [(&str, &str); 3] = [
    ("rigl_driver.dll", "opengl32.dll"),
    ("rigl.exe", "rigl.exe"),
    ("rigl_capi.dll", "rigl_capi.dll"),
];

impl Options {
    pub fn sizes(self) -> impl Iterator<Item = WordSize> {
        let is_wanted = move |size: &WordSize| self.only.is_none_or(|only| only == *size);
        [WordSize::X64, WordSize::X86].into_iter().filter(is_wanted)
    }

    fn target(self, size: WordSize) -> String {
        let usual = format!("{}-pc-windows-gnu", size.architecture());
        match !self.windows_7 && cross::is_installed(&usual) {
            true => usual,
            false => format!("{}-win7-windows-gnu", size.architecture()),
        }
    }

    fn cargo(self, subcommand: &str, size: WordSize) -> Result<Command, Error> {
        packages::install(&[match size {
            WordSize::X64 => packages::MINGW_64,
            WordSize::X86 => packages::MINGW_32,
        }])?;
        let target = self.target(size);
        // Tests under Wine compile few shaders, so optimising dependencies would not pay.
        let flags = self.profile.debug.then_some("-Copt-level=0");
        let mut cargo = cross::cargo_for(subcommand, &[&target], Purpose::Link, flags.as_slice())?;
        cargo.args((!self.profile.debug).then_some("--release"));
        Ok(cargo)
    }

    /// Returns the folder `target/windows/SIZE`, which it has filled.
    fn build(self, size: WordSize) -> Result<PathBuf, Error> {
        let packages = ["rigl-driver", "rigl-cli", "rigl-capi"];
        self.cargo("build", size)?
            .args(packages.iter().flat_map(|name| ["--package", name]))
            .args(["--lib", "--bins"])
            .run()?;
        let built = target_dir()
            .join(self.target(size))
            .join(self.profile.name());
        let folder = target_dir().join("windows").join(size.name());
        fs::create_dir_all(&folder).map_err(Error::file(&folder))?;
        for (from, to) in PRODUCTS {
            (size.tool("strip").arg("--strip-unneeded"))
                .arg(built.join(from))
                .arg("-o")
                .arg(folder.join(to))
                .run()?;
        }
        let import_library = "librigl_capi.dll.a";
        copy(&built.join(import_library), &folder.join(import_library))?;
        Ok(folder)
    }

    /// Writes the zip into `out`, and returns its path.
    pub fn zip(self, stage: &Path, out: &Path) -> Result<PathBuf, Error> {
        packages::install(&[packages::ZIP])?;
        let name = format!("rigl-{}-windows", env!("CARGO_PKG_VERSION"));
        let folder = stage.join(&name);
        let take = |files: Vec<PathBuf>, base: &Path| {
            let place = |file: &Path| folder.join(file.strip_prefix(base).unwrap_or(file));
            files.iter().try_for_each(|file| copy(file, &place(file)))
        };
        for size in self.sizes() {
            let built = files_under(self.build(size)?, &["dll", "exe", "a"])?;
            take(built, &target_dir().join("windows"))?;
        }
        take(crate::dist::documents()?, root())?;
        let api = root().join("crates/rigl-capi");
        take(vec![api.join("include/rigl.h")], &api)?;

        let file = out.join(format!("{name}.zip"));
        // `zip` would add to an old one.
        _ = fs::remove_file(&file);
        (command("zip").current_dir(stage))
            .args(["--quiet", "--recurse-paths", "-X"])
            .args([file.as_os_str(), name.as_ref()])
            .run()?;
        Ok(file)
    }
}

pub fn run(options: Options) -> Result<(), Error> {
    for size in options.sizes() {
        println!("{}", options.build(size)?.join("opengl32.dll").display());
    }
    Ok(())
}
