//! CPU costs on a graphics card's own drivers, with no window.
//!
//! Old programs are bound by these costs, not by the card. Pictures are not compared, so this also
//! works over a stand-in for the kernel that executes nothing.

use std::{fs, path::Path};

use super::{
    COLD, Measurement, NO_DISK_CACHES, STEADY, Samples, contestant::Contestant, real, take_turns,
};
use crate::{driver::Driver, process::Error};

const TURNS: usize = 10;
/// Enough that waking the process does not count.
const FRAMES_PER_TURN: usize = 20;

/// In the order of [`Driver::ON_A_CARD`].
type Costs = [f64; 3];

/// The process's CPU time for a frame. For a cold workload it is the worst frame's time on the
/// clock.
fn workload_costs(
    workload: &str,
    rounds: u16,
    rigl: &Path,
    program: &Path,
) -> Result<Costs, Error> {
    let is_cold = COLD.contains(&workload);
    let frames_per_turn = if is_cold { 1 } else { FRAMES_PER_TURN };
    let mut costs: [Samples; 3] = Default::default();
    for _ in 0..rounds {
        let mut contestants = Vec::new();
        for driver in Driver::ON_A_CARD {
            let command = driver.command_on_card(rigl, program);
            contestants.push(Contestant::start_with(
                command,
                driver,
                workload,
                [TURNS, 1, frames_per_turn],
                program,
            )?);
        }
        let mut measurements: [Measurement; 3] = Default::default();
        take_turns(&mut contestants, &mut measurements, TURNS)?;
        contestants
            .into_iter()
            .try_for_each(|it| it.finish().map(drop))?;
        for (costs, measurement) in costs.iter_mut().zip(measurements) {
            match is_cold {
                true => costs.0.push(measurement.frame.quantile(1.0)),
                false => costs.0.extend(measurement.process_cpu.0),
            }
        }
    }
    Ok(costs.map(|samples| samples.median()))
}

/// The CPU time of a whole replay in seconds, with the start and the replayer's own work.
fn replay_cost(driver: Driver, rigl: &Path, trace: &Path) -> Result<f64, Error> {
    let times = trace.with_extension("times");
    let mut time = driver.command_on_card(rigl, "time");
    time.args(["-f", "%U %S", "-o"])
        .arg(&times)
        .args(["eglretrace", "-b"])
        .arg(trace);
    time.envs(NO_DISK_CACHES)
        .env("WAFFLE_PLATFORM", "surfaceless_egl");
    let output = time.output().map_err(Error::file(trace))?;
    if !output.status.success() || !String::from_utf8_lossy(&output.stdout).contains("Rendered") {
        return Err(Error::Check(format!(
            "{} failed to replay {}",
            driver.name(),
            trace.display()
        )));
    }
    let times = fs::read_to_string(&times).map_err(Error::file(&times))?;
    Ok(times
        .split_whitespace()
        .filter_map(|it| it.parse::<f64>().ok())
        .sum())
}

fn replay_costs(trace: &Path, rounds: u16, rigl: &Path) -> Result<Costs, Error> {
    let mut costs: [Samples; 3] = Default::default();
    for _ in 0..rounds {
        for (driver, costs) in Driver::ON_A_CARD.into_iter().zip(&mut costs) {
            costs.0.push(replay_cost(driver, rigl, trace)?);
        }
    }
    Ok(costs.map(|samples| samples.median()))
}

fn print_table<'a>(
    heading: &str,
    rows: impl Iterator<Item = (&'a str, Result<Costs, Error>)>,
) -> Result<(), Error> {
    let mut speeds: [Samples; 2] = Default::default();
    for (name, costs) in rows {
        if speeds[0].0.is_empty() {
            println!(
                "\n| {heading} | rigl | Zink | The card's GL | Speed vs Zink | vs the card's |"
            );
            println!("| --- |{}", " ---: |".repeat(5));
        }
        let [rigl, zink, native] = costs?;
        let [over_zink, over_native] = [zink / rigl, native / rigl];
        println!(
            "| {name} | {rigl:.2} | {zink:.2} | {native:.2} | {over_zink:.2}× | {over_native:.2}× |"
        );
        speeds[0].0.push(over_zink);
        speeds[1].0.push(over_native);
    }
    if speeds[0].0.len() > 2 {
        let [zink, native] = speeds.each_ref().map(Samples::geometric_mean);
        println!("| geometric mean | | | | {zink:.2}× | {native:.2}× |");
        let [zink, native] = speeds.each_ref().map(Samples::median);
        println!("| median | | | | {zink:.2}× | {native:.2}× |");
    }
    Ok(())
}

pub(super) fn run(
    rigl: &Path,
    program: &Path,
    rounds: u16,
    is_chosen: &dyn Fn(&str) -> bool,
) -> Result<(), Error> {
    for (heading, workloads) in [
        ("CPU ms per frame", &STEADY[..]),
        ("Worst frame, ms", &COLD),
    ] {
        let chosen = workloads.iter().filter(|workload| is_chosen(workload));
        print_table(
            heading,
            chosen.map(|&it| (it, workload_costs(it, rounds, rigl, program))),
        )?;
    }
    if is_chosen("real") {
        let traces = real::traces()?.into_iter();
        print_table(
            "CPU seconds",
            traces.map(|(name, trace)| (name, replay_costs(&trace, rounds, rigl))),
        )?;
    }
    Ok(())
}
