//! What the dump learns of shaders, draws, errors and frames.

mod dump;

use std::time::Duration;

use rigl_shader::{FragmentKey, Shader, VertexKey};

pub(crate) use self::dump::Dump;
use super::Order;
use crate::{
    Context, Device,
    error::{GlError, GlResult},
    vertex::{VertexList, primitive::Mode},
};

#[derive(Clone, Copy)]
pub(crate) enum ShaderKey<'a> {
    Vertex(&'a VertexKey),
    Fragment(&'a FragmentKey),
}

/// Kept with each compiled shader.
#[derive(Default)]
pub(crate) struct ShaderNote;

/// Kept with each context.
#[derive(Default)]
pub(crate) struct Watch;

impl Device {
    pub(super) fn note_shader(
        &self,
        key: ShaderKey<'_>,
        shader: &Shader,
        took: Duration,
    ) -> ShaderNote {
        let _ = (key, took);
        if let Some(dump) = &self.dump {
            dump.write_shader(shader);
        }
        ShaderNote
    }
}

impl Context {
    /// While this holds, every draw reaches [`Self::capture_draw`] with its vertices.
    #[inline]
    pub(crate) fn is_capturing(&self) -> bool {
        false
    }

    /// Comes once for each GL draw, when the setup is ready for it.
    #[inline]
    pub(crate) fn note_draw(&mut self) {}

    /// Comes for each draw of the back end that uses a variant of the setup's vertex shader.
    #[inline]
    pub(super) fn note_submitted(&self, _vertex: &super::shaders::CompiledShader) {}

    /// Comes after a draw's vertices have joined the batch.
    pub(super) fn capture_draw(&mut self, _: Mode, _: &VertexList, _: Order<'_>) -> GlResult {
        Ok(())
    }

    pub(crate) fn note_error(&mut self, _call: &'static str, _: GlError) {}

    /// Comes when a frame ends, before it is shown.
    pub(crate) fn note_frame(&mut self) {}
}
