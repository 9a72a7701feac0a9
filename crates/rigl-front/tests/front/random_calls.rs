//! Random valid and invalid calls. `RIGL_TEST_SEEDS` asks for more than the few that CI takes.

use std::sync::Arc;

use rigl_front::{Device, Settings};

use crate::{
    forgery::without_texels,
    guest::{
        random::{check_calls, noise},
        script::APIS,
    },
    recorder::Recorder,
};

#[test]
fn a_call_that_fails_changes_no_state() {
    let seeds = std::env::var("RIGL_TEST_SEEDS").map_or(4, |seeds| seeds.parse().unwrap());
    let device = Device::new(Arc::new(Recorder::default()), Settings::default());
    for (api, name) in APIS {
        let mut totals = [0; 2];
        for seed in 0..seeds {
            println!("{name}, seed {seed}");
            let counts = check_calls(&device, api, &noise(seed, 6000), 250, without_texels);
            totals = [0, 1].map(|i| totals[i] + counts[i]);
        }
        println!(
            "{name}: {} calls succeeded, and {} failed",
            totals[0], totals[1]
        );
        assert!(
            totals.iter().all(|&count| count as u64 > 200 * seeds),
            "{name}: {totals:?}"
        );
    }
}
