//! Replays traces of real programs. They are recorded once, on llvmpipe.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Stdio,
    time::{Duration, Instant},
};

use super::{Measurement, NO_DISK_CACHES, Row, Samples};
use crate::{
    artifacts,
    driver::Driver,
    process::{Error, Run, command},
};

pub(super) const PACKAGES: &[(&str, &str)] = &[
    ("apitrace", "apitrace"),
    ("time", "GNU time"),
    ("openarena", "OpenArena"),
    ("neverball", "Neverball"),
    ("xscreensaver-gl", "XScreenSaver's GL savers"),
    ("xscreensaver-gl-extra", "the rest of those"),
    ("xvfb", "Xvfb"),
    ("xauth", "xauth"),
    ("waffle-utils", "wflinfo"),
];

pub(super) const OPENARENA: &str = "/usr/games/openarena +set cl_renderer opengl1 +set r_mode 3 \
    +set r_fullscreen 0 +set s_initsound 0 +set net_enabled 0 +set com_introplayed 1 +map oa_dm1";
/// The command of each, and the seconds to record.
const GAMES: [(&str, &str, u32); 2] = [
    ("openarena", OPENARENA, 15),
    ("neverball", "/usr/games/neverball", 6),
];
const SCREEN_SAVERS: [&str; 5] = [
    "antinspect",
    "atlantis",
    "beats",
    "blocktube",
    "bouncingcow",
];
/// A short replay is repeated, since one hiccup of the machine would decide its time.
const SHORTEST_ROUND: Duration = Duration::from_secs(12);
/// Any one frame may be black: the cow of `bouncingcow` leaves the window.
const COMPARED_FRAMES: usize = 5;

fn record(name: &str, api: &str, seconds: u32, program: &str) -> Result<PathBuf, Error> {
    let folder = artifacts::target_dir().join("traces");
    let trace = folder.join(name).with_extension("trace");
    if !trace.exists() {
        fs::create_dir_all(&folder).map_err(Error::file(&folder))?;
        let mut timeout = Driver::Llvmpipe.command(Path::new(""), "timeout");
        timeout.args([
            "-k",
            "5",
            &seconds.to_string(),
            "apitrace",
            "trace",
            "-a",
            api,
            "-o",
        ]);
        timeout
            .arg(&trace)
            .args(program.split_whitespace())
            .current_dir(&folder);
        timeout
            .env("HOME", &folder)
            .envs([("SDL_AUDIODRIVER", "dummy"), ("ALSOFT_DRIVERS", "null")]);
        // The program is meant to run out of time. A trace that is no use fails to replay.
        timeout
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .map_err(Error::file(&trace))?;
    }
    Ok(trace)
}

/// Returns the number of frames. The time is the whole process's: `glretrace` starts its own clock
/// after Mesa has opened its device, and before rigl has.
fn replay(driver: Driver, rigl: &Path, trace: &Path, into: &mut Measurement) -> Result<f64, Error> {
    let peak = trace.with_extension("peak");
    let mut time = driver.command(rigl, "time");
    time.args(["-f", "%e %M", "-o"])
        .arg(&peak)
        .args(["glretrace", "-b"])
        .arg(trace);
    let output = time.envs(NO_DISK_CACHES).env("vblank_mode", "0").output();
    let printed = output.map_err(Error::file(trace))?.stdout;
    let memory = fs::read_to_string(&peak).unwrap_or_default();
    let printed = format!("{} {memory}", String::from_utf8_lossy(&printed));
    let summary = printed.split("Rendered").nth(1).unwrap_or_default();
    let numbers: Vec<f64> = summary
        .split_whitespace()
        .filter_map(|it| it.parse().ok())
        .collect();
    let [frames @ (1.0..), _, _, seconds, kibibytes] = numbers[..] else {
        return Err(Error::Check(format!(
            "{} failed to replay {}",
            driver.name(),
            trace.display()
        )));
    };
    into.frame.0.push(seconds * 1000.0 / frames);
    into.peak_memory.0.push(kibibytes / 1024.0);
    Ok(frames)
}

/// The RGB of the frames that `calls` end, one after another.
fn picture(driver: Driver, rigl: &Path, trace: &Path, calls: &str) -> Result<Vec<u8>, Error> {
    let mut replay = driver.command(rigl, "glretrace");
    replay
        .args(["-b", "--snapshot-format=RGB", "-s", "-", "-S", calls])
        .arg(trace);
    Ok(replay.output().map_err(Error::file(trace))?.stdout)
}

/// The numbers of the calls that end evenly spaced frames, between commas.
fn swaps(trace: &Path, frames: usize) -> Result<String, Error> {
    let mut dump = command("apitrace");
    let calls = dump
        .args(["dump", "--color=never", "--calls=frame"])
        .arg(trace)
        .output();
    let calls = String::from_utf8_lossy(&calls.map_err(Error::file(trace))?.stdout).into_owned();
    let lines: Vec<_> = calls
        .lines()
        .filter(|line| line.contains("SwapBuffers"))
        .collect();
    let numbers: Option<Vec<_>> = (1..=COMPARED_FRAMES)
        .map(|step| {
            lines
                .get(step * frames / (COMPARED_FRAMES + 1))?
                .split(' ')
                .next()
        })
        .collect();
    let too_few = || Error::Check(format!("{} has too few frames", trace.display()));
    Ok(numbers.ok_or_else(too_few)?.join(","))
}

/// Filtering and edges may differ, so the measure is the mean over what is not black.
fn agree(picture: &[u8], reference: &[u8]) -> bool {
    let drawn = reference.iter().filter(|&&level| level > 0).count();
    let difference: usize = picture
        .iter()
        .zip(reference)
        .map(|(a, b)| usize::from(a.abs_diff(*b)))
        .sum();
    picture.len() == reference.len() && drawn > 0 && difference <= 4 * drawn
}

fn measure(
    name: &'static str,
    trace: &Path,
    rigl: &Path,
    rounds: u16,
) -> Result<Row<'static>, Error> {
    let (mut row, mut frames): (Row<'_>, _) = ((name, Default::default()), 0.0);
    let end = Instant::now() + SHORTEST_ROUND * rounds.into();
    while row.1[0].frame.0.len() < rounds.into() || Instant::now() < end {
        for (driver, measurement) in Driver::ALL.into_iter().zip(&mut row.1) {
            frames = replay(driver, rigl, trace, measurement)?;
        }
    }
    let calls = swaps(trace, frames as usize)?;
    let reference = picture(Driver::Llvmpipe, rigl, trace, &calls)?;
    for driver in [Driver::Rigl, Driver::Zink] {
        if !agree(&picture(driver, rigl, trace, &calls)?, &reference) {
            return Err(Error::Check(format!(
                "{name}: {} draws another picture",
                driver.name()
            )));
        }
    }
    Ok(row)
}

pub(super) fn run(rigl: &Path, rounds: u16) -> Result<Vec<Row<'static>>, Error> {
    for driver in Driver::ALL {
        let info = driver
            .command(rigl, "wflinfo")
            .args(["-p", "glx", "-a", "gl"])
            .read()?;
        driver.check_renderer(info.split("renderer string: ").nth(1).unwrap_or_default())?;
    }
    super::print_heading("Program", "MiB");
    let mut rows = Vec::new();
    for (name, trace) in traces()? {
        let row = measure(name, &trace, rigl, rounds)?;
        super::print_row(&row, |it| format!("{:.0}", it.peak_memory.median()));
        rows.push(row);
    }
    let speeds = [1, 2].map(|peer| {
        let speed = |(_, it): &Row<'_>| it[peer].frame.median() / it[0].frame.median();
        Samples(rows.iter().map(speed).collect())
    });
    let [zink, llvmpipe] = speeds.each_ref().map(Samples::geometric_mean);
    println!("| geometric mean | | | | {zink:.2}× | {llvmpipe:.2}× | | | |");
    let [zink, llvmpipe] = speeds.each_ref().map(Samples::median);
    println!("| median | | | | {zink:.2}× | {llvmpipe:.2}× | | | |");
    Ok(rows)
}

/// Each program's name and its trace, which is recorded if there is none.
pub(super) fn traces() -> Result<Vec<(&'static str, PathBuf)>, Error> {
    let mut traces = Vec::new();
    for (name, program, seconds) in GAMES {
        traces.push((name, record(name, "gl", seconds, program)?));
    }
    for name in SCREEN_SAVERS {
        let program = format!("/usr/libexec/xscreensaver/{name} -window -geometry 400x300");
        traces.push((name, record(name, "egl", 10, &program)?));
    }
    Ok(traces)
}

#[cfg(test)]
mod tests {
    #[test]
    fn frames_disagree_when_black_cut_short_or_visibly_different() {
        assert!(super::agree(&[103; 30], &[100; 30]));
        for (picture, reference) in [
            (&[106; 30][..], [100; 30]),
            (&[100; 27], [100; 30]),
            (&[0; 30], [0; 30]),
        ] {
            assert!(!super::agree(picture, &reference));
        }
    }
}
