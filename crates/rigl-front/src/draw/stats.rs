//! The figures of `rigl run --stats`.

use std::{
    fmt::Write as _,
    io::{self, Write as _},
    sync::Arc,
    time::{Duration, Instant},
};

use rigl_hal::{Counters, Gpu};

use crate::Context;

const PERIOD: Duration = Duration::from_secs(1);

/// Why a batch was sent.
#[derive(Clone, Copy)]
pub(super) enum Break {
    Textures,
    Shader,
    State,
    Uniforms,
    Bones,
    Target,
    LargeDraw,
    Full,
    /// A clear, a transfer, a swap or the like.
    Command,
}

const BREAKS: [&str; 9] = [
    "textures",
    "shader",
    "state",
    "uniforms",
    "bones",
    "target",
    "large draw",
    "full",
    "command",
];

/// What has happened since the last report. The counting is too cheap to switch off.
#[derive(Default)]
pub(super) struct Stats {
    pub gl_draws: u64,
    pub device_draws: u64,
    frames: u64,
    breaks: [u64; BREAKS.len()],
    period: Option<Period>,
}

struct Period {
    gpu: Arc<dyn Gpu>,
    start: Instant,
    /// The device's, at the start. All its contexts add to them.
    counters: Counters,
}

impl Stats {
    #[inline]
    pub fn count_batch(&mut self, cause: Break) {
        self.device_draws += 1;
        self.breaks[cause as usize] += 1;
    }

    pub fn count_frame(&mut self) {
        self.frames += 1;
        if self
            .period
            .as_ref()
            .is_some_and(|period| period.start.elapsed() >= PERIOD)
        {
            self.report();
        }
    }

    fn report(&mut self) {
        let Some(period) = self
            .period
            .as_mut()
            .filter(|_| self.gl_draws + self.frames > 0)
        else {
            return;
        };
        let seconds = std::mem::replace(&mut period.start, Instant::now())
            .elapsed()
            .as_secs_f64();
        let each = |count: u64| count as f64 / self.frames.max(1) as f64;
        let mut line = match self.frames {
            0 => "no frame ended; in all".to_owned(),
            frames => format!("{:.1} frames/s; per frame", frames as f64 / seconds),
        };
        let (gl, device) = (each(self.gl_draws), each(self.device_draws));
        let before = std::mem::replace(&mut period.counters, period.gpu.counters());
        let uploaded = each(period.counters.uploaded_bytes - before.uploaded_bytes) / 1024.0;
        _ = write!(
            line,
            " {gl:.0} GL draws, {device:.0} Vulkan draws, {uploaded:.1} KiB uploaded"
        );
        let breaks = BREAKS
            .iter()
            .zip(self.breaks)
            .filter(|&(_, count)| count > 0);
        for (i, (cause, count)) in breaks.enumerate() {
            let lead = if i == 0 { "; batches ended by" } else { "," };
            _ = write!(line, "{lead} {cause} {:.1}", each(count));
        }
        let built = period.counters.pipelines_built - before.pipelines_built;
        _ = writeln!(io::stderr(), "rigl: {line}; {built} pipelines built");
        (self.gl_draws, self.device_draws, self.frames, self.breaks) = Default::default();
    }
}

impl Drop for Stats {
    fn drop(&mut self) {
        self.report();
    }
}

impl Context {
    pub(super) fn start_stats(&mut self) {
        if self.device.settings.stats && self.renderer.stats.period.is_none() {
            let gpu = Arc::clone(&self.device.gpu);
            self.renderer.stats.period = Some(Period {
                counters: gpu.counters(),
                gpu,
                start: Instant::now(),
            });
        }
    }

    /// Prints the figures that are left, for a context that will not be dropped.
    pub fn report_stats(&mut self) {
        self.renderer.stats.report();
    }
}
