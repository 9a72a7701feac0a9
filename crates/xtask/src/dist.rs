//! `cargo xtask dist`: a Debian package, a tarball, and a zip for Windows.
//!
//! None registers anything with libglvnd, so only `rigl run` makes a program use the driver.

use std::{
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use crate::{
    artifacts::{DRIVER_32, copy, files_under, target_dir, write},
    packages,
    process::{Error, Run, command, root},
    windows,
};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/rigl"),
    ("zsh", "share/zsh/vendor-completions/_rigl"),
    ("fish", "share/fish/vendor_completions.d/rigl.fish"),
];
/// apt passes over these where the i386 architecture has not been added.
const FOR_32_BITS: &str = ", libvulkan1:i386, libgl1:i386, libegl1:i386, mesa-vulkan-drivers:i386";
const MANUAL_PAGE: &str = "share/man/man1/rigl.1";

/// What goes into both.
struct Contents {
    built: PathBuf,
    driver_32: Option<PathBuf>,
}

// clap names a group after each struct, and the one inside has this one's name.
#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    #[command(flatten)]
    build: windows::Options,
    /// Leave out the zip for Windows
    #[arg(long, conflicts_with_all = ["only", "windows_7"])]
    no_windows: bool,
}

pub fn run(options: &Options) -> Result<(), Error> {
    let profile = options.build.profile;
    packages::install(&[packages::DIST])?;
    // Most old games are 32-bit. Other architectures have no such programs to serve.
    let driver_32 = cfg!(target_arch = "x86_64")
        .then(|| profile.build_driver_32())
        .transpose()?;
    let contents = Contents {
        built: profile.build()?,
        driver_32,
    };
    let (stage, out) = (target_dir().join("dist-stage"), target_dir().join("dist"));
    _ = fs::remove_dir_all(&stage);
    fs::create_dir_all(&out).map_err(Error::file(&out))?;

    println!("{}", contents.tarball(&stage, &out)?.display());
    match command("dpkg-deb").arg("--version").output() {
        Ok(_) => println!("{}", contents.deb(&stage.join("deb"), &out)?.display()),
        Err(_) => eprintln!("There is no .deb, since dpkg-deb is missing."),
    }
    if !options.no_windows {
        println!("{}", options.build.zip(&stage, &out)?.display());
    }
    Ok(())
}

impl Contents {
    fn tarball(&self, stage: &Path, out: &Path) -> Result<PathBuf, Error> {
        let name = format!("rigl-{VERSION}-{}-linux", env::consts::ARCH);
        self.install(&stage.join(&name), "${pcfiledir}/../..", "lib")?;
        let file = out.join(format!("{name}.tar.gz"));
        (command("tar").current_dir(stage))
            .args([
                "--owner=0",
                "--group=0",
                "--numeric-owner",
                "--sort=name",
                "-czf",
            ])
            .args([file.as_os_str(), name.as_ref()])
            .run()?;
        Ok(file)
    }

    fn deb(&self, stage: &Path, out: &Path) -> Result<PathBuf, Error> {
        let architecture = command("dpkg")
            .arg("--print-architecture")
            .read()?
            .trim()
            .to_owned();
        let libdir = format!(
            "lib/{}",
            command("cc").arg("-print-multiarch").read()?.trim()
        );
        let prefix = stage.join("usr");
        let binaries = self.install(&prefix, "/usr", &libdir)?;
        command("gzip")
            .arg("-9n")
            .arg(prefix.join(MANUAL_PAGE))
            .run()?;
        copy(
            &root().join("LICENSE-MIT"),
            &prefix.join("share/doc/rigl/copyright"),
        )?;

        let usage = command("du").arg("-sk").arg(&prefix).read()?;
        let kibibytes = usage.split_whitespace().next().unwrap_or_default();
        let control = format!(
            "Package: rigl
Version: {VERSION}
Architecture: {architecture}
Maintainer: The rigl project
Installed-Size: {kibibytes}
Depends: libc6 (>= {}), libgcc-s1, libvulkan1, libgl1, libegl1
Recommends: mesa-vulkan-drivers | vulkan-icd, xauth{}
Section: graphics
Priority: optional
Description: legacy OpenGL on Vulkan, with fixed-function skinning
 Runs OpenGL 1.0 to 2.1, ES 1.1 and ES 2.0 programs on any Vulkan 1.1 device.
 Only programs that are started with `rigl run` use it.
",
            newest_glibc(&binaries)?,
            self.driver_32.as_ref().map_or("", |_| FOR_32_BITS),
        );
        write(&stage.join("DEBIAN/control"), control)?;
        write(
            &stage.join("DEBIAN/triggers"),
            "activate-noawait ldconfig\n",
        )?;
        set_modes(stage)?;
        let file = out.join(format!("rigl_{VERSION}_{architecture}.deb"));
        command("dpkg-deb")
            .args(["--root-owner-group", "--build"])
            .args([stage, &file])
            .read()?;
        Ok(file)
    }

    /// Fills `folder`, which pkg-config will know as `prefix`. Returns the native binaries.
    fn install(&self, folder: &Path, prefix: &str, libdir: &str) -> Result<Vec<PathBuf>, Error> {
        let stripped = |from: &Path, to: &str| {
            copy(from, &folder.join(to))?;
            command("strip")
                .arg("--strip-unneeded")
                .arg(folder.join(to))
                .run()?;
            Ok(folder.join(to))
        };
        let rigl = self.built.join("rigl");
        let binaries = vec![
            stripped(&rigl, "bin/rigl")?,
            stripped(
                &self.built.join("librigl_driver.so"),
                "lib/rigl/librigl_driver.so",
            )?,
            stripped(
                &self.built.join("librigl_capi.so"),
                &format!("{libdir}/librigl.so.0"),
            )?,
        ];
        if let Some(driver) = &self.driver_32 {
            stripped(driver, &format!("lib/rigl/{DRIVER_32}"))?;
        }
        let link = folder.join(libdir).join("librigl.so");
        symlink("librigl.so.0", &link).map_err(Error::file(&link))?;

        let api = root().join("crates/rigl-capi");
        copy(&api.join("include/rigl.h"), &folder.join("include/rigl.h"))?;
        let template = fs::read_to_string(api.join("rigl.pc.in")).map_err(Error::file(&api))?;
        let filled = template
            .replace("@PREFIX@", prefix)
            .replace("@LIBDIR@", libdir);
        write(
            &folder.join(libdir).join("pkgconfig/rigl.pc"),
            filled.replace("@VERSION@", VERSION),
        )?;

        write(
            &folder.join(MANUAL_PAGE),
            command(&rigl).arg("manual").read()?,
        )?;
        for (shell, file) in COMPLETIONS {
            write(
                &folder.join(file),
                command(&rigl).args(["completions", shell]).read()?,
            )?;
        }
        for file in &documents()? {
            copy(
                file,
                &folder
                    .join("share/doc/rigl")
                    .join(file.strip_prefix(root()).unwrap_or(file)),
            )?;
        }
        command("chmod").arg("+x").arg(&binaries[0]).run()?;
        set_modes(folder)?;
        Ok(binaries)
    }
}

pub fn documents() -> Result<Vec<PathBuf>, Error> {
    let top = ["README.md", "LICENSE-MIT", "LICENSE-APACHE"].map(|name| root().join(name));
    Ok([files_under("docs", &["md", "png", "svg"])?, top.into()].concat())
}

/// Whatever the builder's umask is.
fn set_modes(folder: &Path) -> Result<(), Error> {
    command("chmod")
        .args(["-R", "u=rwX,go=rX"])
        .arg(folder)
        .run()
}

/// The latest release of glibc whose symbols the files use.
fn newest_glibc(binaries: &[PathBuf]) -> Result<String, Error> {
    let symbols = command("objdump").arg("-T").args(binaries).read()?;
    let minor = |rest: &str| {
        rest.split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse::<u32>()
            .ok()
    };
    Ok(format!(
        "2.{}",
        symbols
            .split("GLIBC_2.")
            .skip(1)
            .filter_map(minor)
            .max()
            .unwrap_or_default()
    ))
}
