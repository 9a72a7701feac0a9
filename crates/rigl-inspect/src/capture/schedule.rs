//! Which frames of a run are captured.

use rigl_render::CaptureRefused;

use super::{FrameWriter, bounds::MAX_CAPTURES};
use crate::manifest::Capture;

pub(crate) struct Schedule {
    run: String,
    /// In the order in which they were asked for.
    captures: Vec<Capture>,
    /// While a frame is being captured: its position in `captures`, and its writer.
    open: Option<(usize, FrameWriter)>,
}

impl Schedule {
    pub fn new(run: &str) -> Self {
        Self {
            run: run.into(),
            captures: Vec::new(),
            open: None,
        }
    }

    fn position(&self, frame: u64) -> Option<usize> {
        self.captures.iter().position(|it| it.frame == frame)
    }

    pub fn add(&mut self, frame: u64) -> Result<(), CaptureRefused> {
        if self.position(frame).is_some() {
            return Ok(());
        }
        if self.captures.len() == MAX_CAPTURES {
            return Err(CaptureRefused::TooMany(MAX_CAPTURES));
        }
        self.captures.push(Capture {
            frame,
            ..Capture::default()
        });
        Ok(())
    }

    /// Makes this the current frame. Returns whether it is captured.
    pub fn enter(&mut self, frame: u64) -> bool {
        let position = self.position(frame);
        if position != self.open.as_ref().map(|(position, _)| *position) {
            self.captures = self.captures();
            self.open = position.map(|position| {
                let subfolder = match position {
                    0 => format!("capture-{}", self.run),
                    _ => format!("capture-{}-{frame}", self.run),
                };
                (position, FrameWriter::new(subfolder, frame))
            });
        }
        position.is_some()
    }

    pub fn writer(&mut self) -> Option<&mut FrameWriter> {
        self.open.as_mut().map(|(_, writer)| writer)
    }

    pub fn captures(&self) -> Vec<Capture> {
        let mut captures = self.captures.clone();
        if let Some((position, writer)) = &self.open {
            captures[*position] = writer.summary();
        }
        captures
    }
}
