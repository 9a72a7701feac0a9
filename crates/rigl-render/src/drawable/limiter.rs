//! Holds a program to a frame rate, since old games tie their physics to it.

use std::time::{Duration, Instant};

/// The rate stays this much under the limit, so that frames do not queue for a screen of that rate.
const MARGIN: f64 = 1.001;

/// A frame that is later than this part of the period starts a new beat. One that is less late,
/// as after any sleep, keeps the old beat, so such delays do not add up.
const SLACK: f64 = 1.0 / 8.0;

pub struct FrameLimiter {
    period: Duration,
    last_beat: Option<Instant>,
}

impl FrameLimiter {
    pub fn new(frames_a_second: f64) -> Self {
        Self {
            period: Duration::from_secs_f64(MARGIN / frames_a_second),
            last_beat: None,
        }
    }

    /// How long a frame that is ready at `now` has to wait.
    pub fn delay(&mut self, now: Instant) -> Duration {
        let due = self.last_beat.unwrap_or(now) + self.period;
        let is_late = now > due + self.period.mul_f64(SLACK);
        self.last_beat = Some(if is_late { now } else { due });
        due.saturating_duration_since(now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds between frames that take `work` each, on a clock whose sleeps overshoot.
    fn intervals(limit: f64, work: &[f64], overshoot: f64) -> Vec<f64> {
        let milliseconds = |count: f64| Duration::from_secs_f64(count / 1000.0);
        let (mut limiter, mut now) = (FrameLimiter::new(limit), Instant::now());
        let shown = Vec::from_iter(work.iter().map(|&work| {
            now += milliseconds(work);
            let delay = limiter.delay(now);
            now += delay + milliseconds(if delay.is_zero() { 0.0 } else { overshoot });
            now
        }));
        let between = |pair: &[Instant]| (pair[1] - pair[0]).as_secs_f64() * 1000.0;
        shown.windows(2).map(between).collect()
    }

    #[track_caller]
    fn assert_near(found: &[f64], expected: &[f64]) {
        assert_eq!(found.len(), expected.len());
        let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() < 0.05;
        assert!(found.iter().zip(expected).all(is_near), "{found:?}");
    }

    #[test]
    fn frames_of_uneven_work_are_shown_evenly() {
        let found = intervals(40.0, &[1.0, 20.0, 3.0, 24.0, 0.0, 11.0], 0.0);
        assert_near(&found, &[25.0; 5]);
    }

    #[test]
    fn sleeping_too_long_does_not_lower_the_rate() {
        let found = intervals(100.0, &[2.0; 1001], 1.0);
        let rate = 1000.0 * found.len() as f64 / found.iter().sum::<f64>();
        assert!((99.8..=100.0).contains(&rate), "{rate}");
    }

    #[test]
    fn no_burst_follows_a_stall() {
        let found = intervals(50.0, &[1.0, 1.0, 500.0, 1.0, 1.0], 0.0);
        assert_near(&found, &[20.0, 500.0, 20.0, 20.0]);
    }

    #[test]
    fn a_slower_program_is_not_held_up() {
        assert_near(&intervals(60.0, &[30.0; 5], 0.0), &[30.0; 4]);
    }
}
