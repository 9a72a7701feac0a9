//! What the dump learns of shaders, draws, errors and frames.

mod capture;
mod state;

use std::time::Duration;

use rigl_hal::Capabilities;
use rigl_inspect::{Recorder, Tally};
pub(crate) use rigl_inspect::{ShaderKey, ShaderNote};
use rigl_shader::Shader;

use super::{Setup, shaders::CompiledShader};
use crate::{Context, Device, Settings, error::GlError};

pub(crate) struct Dump(Recorder);

impl Dump {
    pub fn new(settings: &Settings, capabilities: &Capabilities) -> Option<Self> {
        let folder = settings.dump.as_deref()?;
        Some(Self(Recorder::start(
            folder,
            &capabilities.device_name,
            settings.capture_frame,
        )))
    }
}

/// Kept with each context.
#[derive(Default)]
pub(crate) struct Watch {
    tally: Tally,
    /// Present from the start of a draw that is captured to its end.
    pending: Option<Box<capture::Pending>>,
}

impl Setup {
    #[inline]
    fn notes(&self) -> [Option<&ShaderNote>; 2] {
        let vertex = self.vertex.as_ref().map(|(_, shader)| &shader.note);
        [
            vertex,
            self.fragment.as_ref().map(|(_, shader)| &shader.note),
        ]
    }
}

impl Device {
    #[inline]
    fn recorder(&self) -> Option<&Recorder> {
        self.dump.as_ref().map(|dump| &dump.0)
    }

    pub(super) fn note_shader(
        &self,
        key: ShaderKey<'_>,
        shader: &Shader,
        took: Duration,
    ) -> ShaderNote {
        self.recorder()
            .map(|recorder| recorder.add_shader(key, shader, took))
            .unwrap_or_default()
    }

    /// Writes the dump's final counts, for a device that is never dropped.
    pub fn finish_dump(&self) {
        self.recorder().map(Recorder::finish);
    }
}

impl Context {
    /// While this holds, every draw reaches [`Self::capture_draw`] with its vertices.
    #[inline]
    pub(crate) fn is_capturing(&self) -> bool {
        self.device.recorder().is_some_and(Recorder::is_capturing)
    }

    /// Comes once for each GL draw, when the setup is ready for it.
    #[inline]
    pub(crate) fn note_draw(&mut self) {
        let Some(recorder) = self.device.recorder() else {
            return;
        };
        recorder.count_draw(&mut self.renderer.watch.tally, self.renderer.setup.notes());
        if recorder.is_capturing() {
            self.start_capture();
        }
    }

    /// Comes for each draw of the back end that uses a variant of the setup's vertex shader.
    #[inline]
    pub(super) fn note_submitted(&self, vertex: &CompiledShader) {
        if let Some(recorder) = self.device.recorder() {
            recorder.count_batch(&vertex.note);
        }
    }

    pub(crate) fn note_error(&mut self, call: &'static str, error: GlError) {
        if let Some(recorder) = self.device.recorder() {
            recorder.count_error(call, error.code_name(), error.reason);
        }
    }

    /// Comes when a frame ends, before it is shown.
    pub(crate) fn note_frame(&mut self) {
        self.renderer.watch.pending = None;
        self.device
            .recorder()
            .inspect(|recorder| recorder.end_frame());
    }
}
