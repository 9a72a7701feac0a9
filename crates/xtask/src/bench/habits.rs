//! What real programs' less usual habits cost on rigl, beside llvmpipe.

use std::path::Path;

use super::{Samples, contestant::Contestant, pictures_agree};
use crate::{driver::Driver, process::Error};

pub(super) const PACKAGES: &[(&str, &str)] = &[("xvfb", "Xvfb"), ("xauth", "xauth")];

/// Each workload and its size, which `docs/habits.md` explains.
pub(super) const ALL: [(&str, usize); 19] = [
    ("pick-mesh", 500_000),
    ("pick-lists", 1_000),
    ("pick-shaded", 50_000),
    ("feedback", 500_000),
    ("video-565", 20),
    ("video-1555", 20),
    ("video-8888", 20),
    ("video-grey-16", 20),
    ("draw-pixels-565", 200),
    ("bitmap-text", 20_000),
    ("many-names", 50_000),
    ("rgba-level", 150),
    ("s3tc-level", 400),
    ("s3tc-cache", 10),
    ("volume", 600),
    ("resized-target", 100),
    ("point-cloud", 7_000_000),
    ("instances", 1_100_000),
    ("many-windows", 300),
];

/// The most that rigl may take, as multiples of llvmpipe's: CPU time, peak memory, final memory.
const LIMITS: [f64; 3] = [2.0, 1.5, 1.5];

const DRIVERS: [Driver; 2] = [Driver::Rigl, Driver::Llvmpipe];

pub(super) fn names() -> Vec<&'static str> {
    ALL.map(|(name, _)| name).into()
}

/// For each driver, the medians in the order of [`LIMITS`].
fn measure(
    rigl: &Path,
    program: &Path,
    habit: &str,
    size: usize,
    rounds: u16,
) -> Result<[[f64; 3]; 2], Error> {
    let mut samples: [[Samples; 3]; 2] = Default::default();
    for _ in 0..rounds {
        let mut pictures = Vec::new();
        for (driver, samples) in DRIVERS.into_iter().zip(&mut samples) {
            let mut contestant = Contestant::start(driver, habit, [1, size], rigl, program)?;
            let frame = contestant.draw_frame()?;
            for (samples, value) in
                samples
                    .iter_mut()
                    .zip([frame.process_cpu, frame.peak_memory, frame.memory])
            {
                samples.0.push(value);
            }
            pictures.push(contestant.finish()?);
        }
        if !pictures_agree(&pictures[0], &pictures[1]) {
            return Err(Error::Check(format!("{habit}: rigl draws another picture")));
        }
    }
    Ok(samples.map(|it| it.map(|samples| samples.median())))
}

pub(super) fn run(
    rigl: &Path,
    program: &Path,
    habits: &[(&str, usize)],
    rounds: u16,
    scale: f64,
) -> Result<(), Error> {
    println!("Each pair is rigl's and llvmpipe's.\n");
    println!("| Habit | Size | CPU ms | Ratio | Peak MiB | Ratio | Final MiB | Ratio |");
    println!("| --- |{}", " ---: |".repeat(7));
    let mut too_dear = Vec::new();
    for &(habit, size) in habits {
        let size = ((size as f64 * scale) as usize).max(1);
        let [ours, theirs] = measure(rigl, program, habit, size, rounds)?;
        let ratios = [0, 1, 2].map(|i| ours[i] / theirs[i]);
        let cells =
            [0, 1, 2].map(|i| format!("{:.0} / {:.0} | {:.2}×", ours[i], theirs[i], ratios[i]));
        println!("| {habit} | {size} | {} |", cells.join(" | "));
        if ratios
            .into_iter()
            .zip(LIMITS)
            .any(|(ratio, limit)| ratio > limit)
        {
            too_dear.push(habit);
        }
    }
    if !too_dear.is_empty() {
        let [time, memory, _] = LIMITS;
        println!(
            "\nPast {time}× the time or {memory}× the memory: {}.",
            too_dear.join(", ")
        );
    }
    Ok(())
}
