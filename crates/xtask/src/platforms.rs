//! `cargo xtask platforms`: the creature as each kind of program that rigl serves.

use std::{fs, io::Cursor, path::Path};

use crate::{
    artifacts::{CProgram, Profile, target_dir},
    packages,
    process::{Error, Run, xvfb_run},
};

/// C libraries' sines and powers may differ in their last bits, and then a few pixels at edges do.
const LEVELS: u8 = 8;
const MOST_DIFFERING: f64 = 0.0005;

pub fn run(profile: Profile) -> Result<(), Error> {
    packages::install(&[packages::RUN, packages::BUILD_C, packages::PLATFORMS])?;
    let rigl = profile.build()?.join("rigl");
    profile.build_driver_32()?;
    let native = draw(&rigl, &CProgram::CREATURE, None)?;
    let others = [
        ("32-bit", draw(&rigl, &CProgram::CREATURE_32, None)?),
        (
            "Wine",
            draw(&rigl, &CProgram::CREATURE_FOR_WINDOWS, Some("wine"))?,
        ),
        (
            "32-bit Wine",
            draw(&rigl, &CProgram::CREATURE_FOR_WINDOWS_32, Some("wine"))?,
        ),
    ];
    for (name, picture) in others {
        let pairs = || native.iter().zip(&picture);
        let differing = |levels| {
            pairs()
                .filter(|(a, b)| (0..3).any(|i| a[i].abs_diff(b[i]) > levels))
                .count()
        };
        let (any, much, all) = (differing(0), differing(LEVELS), native.len());
        println!(
            "{name}: {any} of {all} pixels differ from the native picture, {much} by more than {LEVELS} levels"
        );
        if picture.len() != all || much as f64 > MOST_DIFFERING * all as f64 {
            return Err(Error::Check(format!("the {name} picture is another one")));
        }
    }
    Ok(())
}

fn draw(rigl: &Path, program: &CProgram, launcher: Option<&str>) -> Result<Vec<[u8; 3]>, Error> {
    let program = program.build()?;
    let picture = program.with_added_extension("png");
    let said = xvfb_run()
        .arg(rigl)
        .args(["run", "--"].into_iter().chain(launcher))
        .args([program.as_os_str(), "--png".as_ref(), picture.as_os_str()])
        .env("WINEPREFIX", target_dir().join("wine"))
        // Wine would offer to download these two.
        .env("WINEDLLOVERRIDES", "mscoree,mshtml=")
        .env("WINEDEBUG", "-all")
        .read()?;
    print!("{said}");
    if !said.contains("drawn by rigl") {
        return Err(Error::Check(format!(
            "{} did not get rigl",
            program.display()
        )));
    }
    let file = fs::read(&picture).map_err(Error::file(&picture))?;
    pixels(file).map_err(|error| Error::Check(format!("{}: {error}", picture.display())))
}

fn pixels(file: Vec<u8>) -> Result<Vec<[u8; 3]>, png::DecodingError> {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let channels = reader.next_frame(&mut bytes)?.color_type.samples();
    Ok(bytes
        .chunks(channels)
        .filter_map(|pixel| pixel.first_chunk().copied())
        .collect())
}
