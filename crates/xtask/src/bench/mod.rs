//! Times the workloads of `bench/` on each driver, interleaved in one run.

mod card;
mod chart;
mod contestant;
mod dump;
mod growth;
mod habits;
mod real;
mod report;

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use self::contestant::Contestant;
use crate::{
    artifacts::{self, CProgram},
    driver::Driver,
    packages,
    process::{Error, Run, xvfb_run},
};

/// Every frame of these costs about the same.
const STEADY: [&str; 13] = [
    "skin",
    "immediate",
    "draws",
    "one-call",
    "lists",
    "churn",
    "surfaces",
    "lightmaps",
    "patched",
    "streamed",
    "glsl",
    "arb",
    "load",
];
/// These meet new shaders from their first frame on, which is timed too.
const COLD: [&str; 2] = ["stutter", "first-use"];
const OTHER_TABLES: [&str; 5] = ["real", "growth", "habits", "dump", "report"];
const NO_DISK_CACHES: [(&str, &str); 2] =
    [("MESA_SHADER_CACHE_DISABLE", "true"), ("RIGL_CACHE", "off")];
/// Tells the task that it runs under the X server that it asked for.
const HAS_SERVER: &str = "XTASK_BENCH_HAS_SERVER";
/// `stutter` runs out of new states after this many.
const FRAMES_PER_ROUND: usize = 10;

#[derive(clap::Args)]
pub struct Options {
    /// The workloads to run; all by default
    #[arg(value_parser = [&STEADY[..], &COLD, &OTHER_TABLES, &habits::names()].concat())]
    workloads: Vec<String>,
    /// How many times each driver is started, for ten frames or one replay
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Multiply the size of each habit by this
    #[arg(long, default_value_t = 1.0, value_name = "FACTOR")]
    scale: f64,
    /// Compare CPU costs with those of the graphics card's own GL, with no window
    #[arg(long, conflicts_with = "chart")]
    card: bool,
    /// Draw the results as an SVG here
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

/// Milliseconds, or MiB.
#[derive(Default)]
struct Samples(Vec<f64>);

impl Samples {
    fn quantile(&self, fraction: f64) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted[((sorted.len() - 1) as f64 * fraction).round() as usize]
    }

    fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// Replaces the last samples with their mean.
    fn average_last(&mut self, count: usize) {
        let sum: f64 = self.0.drain(self.0.len() - count..).sum();
        self.0.push(sum / count as f64);
    }

    fn geometric_mean(&self) -> f64 {
        (self.0.iter().map(|it| it.ln()).sum::<f64>() / self.0.len() as f64).exp()
    }

    /// The median, and half the range between the quartiles.
    fn summary(&self) -> String {
        format!(
            "{:.1} ± {:.1}",
            self.median(),
            (self.quantile(0.75) - self.quantile(0.25)) / 2.0
        )
    }
}

#[derive(Default)]
struct Measurement {
    frame: Samples,
    cpu: Samples,
    process_cpu: Samples,
    peak_memory: Samples,
    picture: Vec<u8>,
}

/// In the order of [`Driver::ALL`].
type Row<'a> = (&'a str, [Measurement; 3]);

/// A frame each in turn, so that a machine whose speed drifts slows all alike.
fn take_turns(
    contestants: &mut [Contestant],
    measurements: &mut [Measurement],
    frames: usize,
) -> Result<(), Error> {
    for _ in 0..frames {
        for (contestant, measurement) in contestants.iter_mut().zip(&mut *measurements) {
            let frame = contestant.draw_frame()?;
            measurement.frame.0.push(frame.time);
            measurement.cpu.0.push(frame.cpu);
            measurement.process_cpu.0.push(frame.process_cpu);
        }
    }
    Ok(())
}

fn add_round(
    (workload, measurements): &mut Row<'_>,
    rigl: &Path,
    program: &Path,
) -> Result<(), Error> {
    let start = |driver| Contestant::start(driver, workload, [FRAMES_PER_ROUND, 1], rigl, program);
    let mut contestants = Driver::ALL
        .into_iter()
        .map(start)
        .collect::<Result<Vec<_>, _>>()?;
    take_turns(&mut contestants, measurements, FRAMES_PER_ROUND)?;
    if COLD.contains(workload) {
        // The median frame would hide the few that build shaders.
        for measurement in measurements.iter_mut() {
            measurement.frame.average_last(FRAMES_PER_ROUND);
            measurement.cpu.average_last(FRAMES_PER_ROUND);
        }
    }
    for (contestant, measurement) in contestants.into_iter().zip(measurements) {
        measurement.picture = contestant.finish()?;
    }
    Ok(())
}

/// Whether at most 1% of the reference's drawn pixels differ by more than 8 levels.
fn pictures_agree(picture: &[u8], reference: &[u8]) -> bool {
    let drawn = reference.chunks(4).filter(|pixel| *pixel != [0; 4]).count();
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 8);
    let different = picture
        .chunks(4)
        .zip(reference.chunks(4))
        .filter(differs)
        .count();
    picture.len() == reference.len() && drawn > 0 && different * 100 <= drawn
}

fn print_heading(kind: &str, extra: &str) {
    let extras = Driver::ALL
        .map(|driver| format!("{} {extra}", driver.name()))
        .join(" | ");
    println!("\n| {kind} | rigl | Zink | llvmpipe | Speed vs Zink | vs llvmpipe | {extras} |");
    println!("| --- |{}", " ---: |".repeat(8));
}

fn print_row((workload, measurements): &Row<'_>, extra: fn(&Measurement) -> String) {
    let [rigl, zink, llvmpipe] = measurements.each_ref().map(|it| it.frame.median());
    let frames = measurements
        .each_ref()
        .map(|it| it.frame.summary())
        .join(" | ");
    let extras = measurements.each_ref().map(extra).join(" | ");
    println!(
        "| {workload} | {frames} | {:.2}× | {:.2}× | {extras} |",
        zink / rigl,
        llvmpipe / rigl
    );
}

fn measure<'a>(
    workload: &'a str,
    rounds: u16,
    rigl: &Path,
    program: &Path,
) -> Result<Row<'a>, Error> {
    let mut row: Row<'_> = (workload, Default::default());
    (0..rounds).try_for_each(|_| add_round(&mut row, rigl, program))?;
    for (driver, measurement) in Driver::ALL.into_iter().zip(&row.1) {
        if !pictures_agree(&measurement.picture, &row.1[2].picture) {
            return Err(Error::Check(format!(
                "{workload}: {} draws another picture",
                driver.name()
            )));
        }
    }
    Ok(row)
}

pub fn run(options: &Options) -> Result<(), Error> {
    let chosen =
        |name: &str| options.workloads.is_empty() || options.workloads.iter().any(|it| it == name);
    packages::install(&[packages::RUN, packages::BUILD_C, packages::PEERS])?;
    let habits: Vec<_> = (habits::ALL.into_iter())
        .filter(|(name, _)| chosen("habits") || chosen(name))
        .collect();
    if (chosen("real") || !habits.is_empty()) && env::var_os(HAS_SERVER).is_none() {
        let server = if chosen("real") {
            real::PACKAGES
        } else {
            habits::PACKAGES
        };
        packages::install(&[server])?;
        return xvfb_run().env(HAS_SERVER, "1").args(env::args_os()).run();
    }
    let (rigl, program) = (artifacts::rigl()?, CProgram::BENCH.build()?);
    if options.card {
        return card::run(&rigl, &program, options.rounds, &chosen);
    }
    let mut rows = Vec::new();
    for workload in STEADY.into_iter().chain(COLD).filter(|it| chosen(it)) {
        if rows.is_empty() {
            println!("Milliseconds per frame: the median ± half the interquartile range.");
            print_heading("Workload", "CPU");
        }
        let row = measure(workload, options.rounds, &rigl, &program)?;
        print_row(&row, |it| it.cpu.summary());
        rows.push(row);
    }
    if chosen("real") {
        rows.extend(real::run(&rigl, options.rounds)?);
    }
    if chosen("dump") {
        println!();
        dump::run(&rigl, &program, options.rounds)?;
    }
    if chosen("report") {
        println!();
        report::run(&rigl, options.rounds)?;
    }
    if chosen("growth") {
        println!();
        growth::run(&rigl, &program)?;
    }
    if !habits.is_empty() {
        println!();
        habits::run(&rigl, &program, &habits, options.rounds, options.scale)?;
    }
    options
        .chart
        .iter()
        .try_for_each(|path| fs::write(path, chart::svg(&rows)).map_err(Error::file(path)))
}

#[cfg(test)]
mod tests {
    use super::pictures_agree;

    #[test]
    fn pictures_disagree_when_blank_or_visibly_different() {
        let grey = [100; 400];
        assert!(pictures_agree(&[108; 400], &grey));
        assert!(!pictures_agree(&[&[0; 8], &grey[8..]].concat(), &grey));
        assert!(!pictures_agree(&[0; 400], &[0; 400]));
    }
}
