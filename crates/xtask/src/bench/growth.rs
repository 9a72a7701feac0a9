//! How rigl's time and memory grow with the work, and with the number of frames.

use std::path::Path;

use super::{Samples, contestant::Contestant};
use crate::{driver::Driver, process::Error};

/// Each workload, and the smaller of its two sizes.
const WORKLOADS: [(&str, usize); 4] = [
    ("many-draws", 5_000),
    ("many-vertices", 200_000),
    ("many-lists", 5_000),
    ("many-textures", 1_000),
];
const FRAMES: usize = 7;

pub(super) fn run(rigl: &Path, program: &Path) -> Result<(), Error> {
    let start = |workload, frames, size| {
        Contestant::start(Driver::Rigl, workload, [frames, size], rigl, program)
    };
    println!("Memory is the peak above that of the same workload at size 1.\n");
    println!("| Workload | Size | ms | ms at 10× | Ratio | MiB | MiB at 10× | Ratio |");
    println!("| --- |{}", " ---: |".repeat(7));
    for (workload, size) in WORKLOADS {
        let mut runs = Vec::new();
        for size in [1, size, 10 * size] {
            runs.push((start(workload, FRAMES, size)?, Samples::default(), 0.0));
        }
        for _ in 0..FRAMES {
            for (contestant, times, peak) in &mut runs {
                let frame = contestant.draw_frame()?;
                times.0.push(frame.time);
                *peak = frame.peak_memory;
            }
        }
        let [time, memory] = [
            [1, 2].map(|i| runs[i].1.median()),
            [1, 2].map(|i| runs[i].2 - runs[0].2),
        ]
        .map(|[small, large]| format!("{small:.1} | {large:.1} | {:.1}", large / small));
        println!("| {workload} | {size} | {time} | {memory} |");
        runs.into_iter()
            .try_for_each(|(contestant, ..)| contestant.finish().map(drop))?;
    }
    println!();
    for workload in ["many-draws", "many-textures"] {
        let mut contestant = start(workload, 10_000, 20)?;
        let peaks = (0..10_000).map(|_| contestant.draw_frame().map(|frame| frame.peak_memory));
        let peaks = peaks.collect::<Result<Vec<_>, _>>()?;
        let (early, late) = (peaks[999], peaks[9_999]);
        println!("{workload}: a peak of {early:.1} MiB by frame 1,000, and {late:.1} by 10,000.");
        contestant.finish()?;
    }
    Ok(())
}
