//! The figures of `rigl run --stats`.

use std::{
    fmt::Write as _,
    sync::Arc,
    time::{Duration, Instant},
};

use rigl_hal::{Counters, Gpu};
use rigl_render::{BatchEnd, Capture, Counts, Listener, Tool};
use rigl_state::opaque::Opaque;

const PERIOD: Duration = Duration::from_secs(1);

pub struct StatsTool(pub Arc<dyn Gpu>);

impl Tool for StatsTool {
    fn listen(&self) -> Box<dyn Listener> {
        Box::new(StatsListener {
            gpu: Arc::clone(&self.0),
            period: None,
            reported: Counts::default(),
        })
    }
}

struct StatsListener {
    gpu: Arc<dyn Gpu>,
    /// The first starts with the first draw, so that loading does not lower the frame rate.
    period: Option<Period>,
    /// The context's totals at the last report.
    reported: Counts,
}

struct Period {
    start: Instant,
    /// The device's, at the start. All its contexts add to them.
    counters: Counters,
}

impl Period {
    fn start(gpu: &dyn Gpu) -> Self {
        Self {
            start: Instant::now(),
            counters: gpu.counters(),
        }
    }
}

impl StatsListener {
    fn report(&mut self, counts: &Counts) {
        let frames = counts.frames - self.reported.frames;
        let gl_draws = counts.gl_draws - self.reported.gl_draws;
        let Some(period) = self.period.as_mut().filter(|_| gl_draws + frames > 0) else {
            return;
        };
        let ended = std::mem::replace(period, Period::start(&*self.gpu));
        let earlier = std::mem::replace(&mut self.reported, *counts);

        let each = |count: u64| count as f64 / frames.max(1) as f64;
        let mut line = match frames {
            0 => "no frame ended; in all".to_owned(),
            _ => format!(
                "{:.1} frames/s; per frame",
                frames as f64 / ended.start.elapsed().as_secs_f64()
            ),
        };
        let gl = each(gl_draws);
        let device = each(counts.device_draws - earlier.device_draws);
        let uploaded =
            each(period.counters.uploaded_bytes - ended.counters.uploaded_bytes) / 1024.0;
        let passes = each(period.counters.render_passes - ended.counters.render_passes);
        let barriers = each(period.counters.barriers - ended.counters.barriers);
        _ = write!(
            line,
            " {gl:.0} GL draws, {device:.0} Vulkan draws, {uploaded:.1} KiB uploaded"
        );
        _ = write!(line, ", {passes:.1} render passes, {barriers:.1} barriers");

        let ends = counts
            .batch_ends
            .iter()
            .zip(earlier.batch_ends)
            .map(|(now, then)| now - then);
        let causes = BatchEnd::NAMES
            .iter()
            .zip(ends)
            .filter(|&(_, count)| count > 0);
        for (i, (cause, count)) in causes.enumerate() {
            let lead = if i == 0 { "; batches ended by" } else { "," };
            _ = write!(line, "{lead} {cause} {:.1}", each(count));
        }
        let built = period.counters.pipelines_built - ended.counters.pipelines_built;
        crate::notices::tell(format_args!("{line}; {built} pipelines built"));
    }
}

impl Listener for StatsListener {
    fn draw_started(&mut self, _: [Option<&Opaque>; 2]) -> Option<Capture> {
        self.period.get_or_insert_with(|| Period::start(&*self.gpu));
        None
    }

    fn frame_ended(&mut self, counts: &Counts) {
        if self
            .period
            .as_ref()
            .is_some_and(|period| period.start.elapsed() >= PERIOD)
        {
            self.report(counts);
        }
    }

    fn finish(&mut self, counts: &Counts) {
        self.report(counts);
    }
}
