//! What dumping costs once the shaders exist.

use std::{fs, path::Path};

use super::{Measurement, Samples, contestant::Contestant};
use crate::{artifacts, driver::Driver, process::Error};

const WORKLOADS: [&str; 5] = ["skin", "immediate", "draws", "lists", "churn"];
const FRAMES: usize = 40;

pub(super) fn run(rigl: &Path, program: &Path, rounds: u16) -> Result<(), Error> {
    let folder = artifacts::target_dir().join("bench-dump");
    println!("| Workload | Without | With `--dump` | Change | CPU without | CPU with |");
    println!("| --- |{}", " ---: |".repeat(5));
    for workload in WORKLOADS {
        let mut measurements: [Measurement; 2] = Default::default();
        for _ in 0..rounds {
            let start = |dump| {
                let mut command = Driver::Rigl.command(rigl, program);
                command.env("RIGL_DUMP", dump);
                Contestant::start_with(command, Driver::Rigl, workload, [FRAMES, 1, 1], program)
            };
            let mut contestants = [start(Path::new(""))?, start(&folder)?];
            super::take_turns(&mut contestants, &mut measurements, FRAMES)?;
            contestants
                .into_iter()
                .try_for_each(|it| it.finish().map(drop))?;
            fs::remove_dir_all(&folder).map_err(Error::file(&folder))?;
        }
        let [off, on] = &measurements;
        // The machine drifts by more than the change, but hardly within a pair of frames.
        let ratios = on
            .frame
            .0
            .iter()
            .zip(&off.frame.0)
            .map(|(on, off)| on / off);
        let change = 100.0 * (Samples(ratios.collect()).median() - 1.0);
        let [frames, cpu] = [[&off.frame, &on.frame], [&off.cpu, &on.cpu]]
            .map(|pair| pair.map(|samples| samples.summary()).join(" | "));
        println!("| {workload} | {frames} | {change:+.1}% | {cpu} |");
    }
    Ok(())
}
