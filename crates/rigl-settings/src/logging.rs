//! The log of a driver or a display.

use std::{collections::BTreeSet, io::Write, sync::Once};

use log::LevelFilter;
use parking_lot::Mutex;
use rigl_front::advice::ADVICE;

/// Sends the crates' messages, and their panics, to `output`. Only the first call has an effect.
pub fn start(level: LevelFilter, output: Box<dyn Write + Send>) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let advice_level = match level {
            LevelFilter::Off => LevelFilter::Off,
            _ => LevelFilter::Warn,
        };
        // A driver has its own copy of `log`, so no other logger can have been set.
        _ = env_logger::Builder::new()
            .target(env_logger::Target::Pipe(output))
            .filter_module("rigl", level)
            .filter_module(ADVICE, advice_level)
            .format(|out, record| {
                let level = record.level().as_str().to_lowercase();
                writeln!(out, "rigl: {level}: {}", record.args())
            })
            .try_init();
        std::panic::set_hook(Box::new(|panic| {
            // A fault in one frame tends to return in every frame.
            static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
            let place = panic.location().map(ToString::to_string);
            if TOLD.lock().insert(place.unwrap_or_default()) {
                log::error!("a call was abandoned because of a bug: {panic}");
            }
        }));
    });
}
