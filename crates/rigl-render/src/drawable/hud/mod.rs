//! The figures that `--hud` shows in a window's corner.

mod panel;

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

pub use self::panel::Panel;

/// Numbers that changed in each frame could not be read.
const REFRESH: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Hud {
    /// The latest last.
    frame_times: VecDeque<Duration>,
    last_frame: Option<Instant>,
    /// The frames since the numbers last changed.
    recent: Tally,
    /// The frames that the numbers stand for.
    told: Tally,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    frames: u32,
    time: Duration,
    slowest: Duration,
    draws: u64,
}

impl Hud {
    pub fn add_draws(&mut self, draws: u64) {
        self.recent.draws += draws;
    }

    pub fn end_frame(&mut self, now: Instant) {
        let Some(time) = self.last_frame.replace(now).map(|last| now - last) else {
            self.recent = Tally::default();
            return;
        };
        if self.frame_times.len() == panel::BARS {
            self.frame_times.pop_front();
        }
        self.frame_times.push_back(time);
        self.recent.frames += 1;
        self.recent.time += time;
        self.recent.slowest = self.recent.slowest.max(time);
        if self.recent.time >= REFRESH || self.told.frames == 0 {
            self.told = std::mem::take(&mut self.recent);
        }
    }

    fn lines(&self, device: &str, pipelines: u64) -> [String; panel::LINES] {
        let Tally {
            frames,
            time,
            slowest,
            draws,
        } = self.told;
        let rate = f64::from(frames) / time.as_secs_f64().max(1e-6);
        let slowest = slowest.as_secs_f64() * 1000.0;
        let draws = draws / u64::from(frames.max(1));
        [
            format!("{rate:.1} fps, worst {slowest:.1} ms"),
            format!("{draws} draws, {pipelines} pipelines"),
            device.to_owned(),
        ]
    }

    pub fn panel(&self, device: &str, pipelines: u64) -> Panel {
        let times = self.frame_times.iter().copied();
        Panel::new(&self.lines(device, pipelines), times)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_are_those_of_the_last_half_second() {
        let (mut hud, mut now) = (Hud::default(), Instant::now());
        // The first two frames only start the numbers. The next 20 take 500 ms.
        let times = [0, 7].into_iter().chain([20; 19]).chain([120, 5]);
        for milliseconds in times {
            now += Duration::from_millis(milliseconds);
            hud.add_draws(30);
            hud.end_frame(now);
        }
        assert_eq!(
            hud.lines("GPU", 4),
            ["40.0 fps, worst 120.0 ms", "30 draws, 4 pipelines", "GPU"]
        );
    }
}
