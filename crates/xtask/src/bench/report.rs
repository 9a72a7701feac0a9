//! How long the report of a game's frame takes to open.

use std::{fs, path::Path, process::Stdio, time::Instant};

use rigl_browser::Browser;

use super::{Samples, real::OPENARENA};
use crate::{
    artifacts, packages,
    process::{Error, xvfb_run},
};

const PACKAGES: &[(&str, &str)] = &[
    ("openarena", "OpenArena"),
    ("chromium", "Chromium"),
    ("xvfb", "Xvfb"),
    ("xauth", "xauth"),
];
/// The map has loaded by then, and the game goes on for a little longer.
const FRAME: u32 = 250;
/// The game starts at a random place, so this moves to a long corridor. That needs `devmap`.
const SCRIPT: &str = "+wait 100 +setviewpos -560 768 30 0 +wait 500 +quit";
/// A menu or a loading screen has fewer.
const FEWEST_DRAWS: u32 = 50;

fn capture(rigl: &Path, home: &Path, dump: &Path) -> Result<(), Error> {
    let mut game = xvfb_run();
    game.arg(rigl)
        .args(["run", "--capture-frame", &FRAME.to_string(), "--dump"])
        .arg(dump)
        .arg("--")
        .args(OPENARENA.replace("+map", "+devmap").split_whitespace())
        .args(SCRIPT.split(' '))
        .env("HOME", home)
        .envs([("SDL_AUDIODRIVER", "dummy"), ("ALSOFT_DRIVERS", "null")]);
    let status = game.stdout(Stdio::null()).stderr(Stdio::null()).status();
    status.map(drop).map_err(Error::file(rigl))
}

/// Each time runs until the page has drawn its answer.
fn milliseconds(page: &mut Browser, action: impl FnOnce(&mut Browser)) -> f64 {
    let start = Instant::now();
    action(page);
    page.evaluate("new Promise(requestAnimationFrame)");
    start.elapsed().as_secs_f64() * 1000.0
}

pub(super) fn run(rigl: &Path, rounds: u16) -> Result<(), Error> {
    packages::install(&[PACKAGES])?;
    let home = artifacts::target_dir().join("bench-report");
    _ = fs::remove_dir_all(&home);
    fs::create_dir_all(&home).map_err(Error::file(&home))?;
    capture(rigl, &home, &home.join("dump"))?;
    let file = home.join("dump/index.html");
    let bytes = fs::metadata(&file).map_err(Error::file(&file))?.len();
    let empty = home.join("index.html");
    artifacts::write(&empty, "<!doctype html>Empty")?;

    let (mut times, mut draws): ([Samples; 4], _) = Default::default();
    for _ in 0..rounds {
        // A new browser has nothing cached. Its first page waits for it to finish starting.
        let page = &mut Browser::start();
        let steps = [
            milliseconds(page, |page| page.load(&empty)),
            milliseconds(page, |page| {
                page.load(&file);
                page.press("2 f");
            }),
            milliseconds(page, |page| page.click("#picture")),
            milliseconds(page, |page| page.press("m")),
        ];
        draws = page.text("#to-frame .badge").parse().unwrap_or(0);
        if draws < FEWEST_DRAWS || page.texts("#vertex-table tr").is_empty() {
            let complaint = format!("frame {FRAME} of OpenArena does not show the game");
            return Err(Error::Check(complaint));
        }
        times
            .iter_mut()
            .zip(steps)
            .for_each(|(it, time)| it.0.push(time));
    }
    println!("Milliseconds: the median ± half the interquartile range.");
    println!("| Report | Draws | MiB | Browser's start | Open | Pixel history | Mesh view |");
    println!("| --- |{}", " ---: |".repeat(6));
    let times = times.each_ref().map(Samples::summary).join(" | ");
    let mib = bytes as f64 / f64::from(1 << 20);
    println!("| openarena | {draws} | {mib:.1} | {times} |");
    Ok(())
}
