//! `cargo xtask platforms`: the creature as each kind of program that `rigl run` serves.

use std::path::Path;

use crate::{
    artifacts::{CProgram, Profile, target_dir},
    packages,
    picture::Picture,
    process::{Error, xvfb_run},
};

pub fn run(profile: Profile) -> Result<(), Error> {
    use packages::{BUILD_C, MINGW_32, MINGW_64, PNG_32, RUN, WINE_32, WINE_64};
    packages::install(&[RUN, BUILD_C, PNG_32, MINGW_64, MINGW_32, WINE_64, WINE_32])?;
    let rigl = profile.build()?.join("rigl");
    profile.build_driver_32()?;
    let native = draw(&rigl, &CProgram::CREATURE, None)?;
    let others = [
        ("32-bit", CProgram::CREATURE_32, None),
        ("Wine", CProgram::CREATURE_FOR_WINDOWS, Some("wine")),
        (
            "32-bit Wine",
            CProgram::CREATURE_FOR_WINDOWS_32,
            Some("wine"),
        ),
    ];
    others.iter().try_for_each(|(name, program, launcher)| {
        draw(&rigl, program, *launcher)?.compare(name, &native)
    })
}

fn draw(rigl: &Path, program: &CProgram, launcher: Option<&str>) -> Result<Picture, Error> {
    let program = program.build()?;
    let mut run = xvfb_run();
    run.arg(rigl)
        .args(["run", "--"].into_iter().chain(launcher))
        .arg(&program)
        .env("WINEPREFIX", target_dir().join("wine"))
        // Wine would offer to download these two.
        .env("WINEDLLOVERRIDES", "mscoree,mshtml=")
        .env("WINEDEBUG", "-all");
    Picture::drawn_by(&mut run, &program.with_added_extension("png"))
}
