//! How tools such as the dump and the statistics learn what the renderer does.
//!
//! The renderer knows only these traits. With no tool attached, a draw pays for one comparison.

use std::time::Duration;

use rigl_shader::{Shader, ShaderKey, VertexKey};
use rigl_state::{
    error::GlError,
    opaque::Opaque,
    pixel::Pixels,
    state::State,
    vertex::{Mode, Order, VertexList},
};

/// A tool's part for a whole device.
pub trait Tool: Send + Sync {
    /// Comes for each new context.
    fn listen(&self) -> Box<dyn Listener>;

    /// The result is kept with the shader, and given back to the tool's listeners as its *note*.
    fn shader_built(&self, _key: ShaderKey<'_>, _shader: &Shader, _took: Duration) -> Opaque {
        Opaque::default()
    }

    /// Whether each state has to get its own shader, and never a general one.
    fn needs_own_shaders(&self) -> bool {
        false
    }

    /// The process is ending, and the device will not be dropped.
    fn finish(&self) {}
}

/// A tool's part for one context.
pub trait Listener: Send {
    /// Comes once for each draw, with the notes of its vertex and its fragment shader.
    fn draw_started(&mut self, _notes: [Option<&Opaque>; 2]) -> Capture {
        Capture::Nothing
    }

    /// Comes after a draw of which the listener has asked for more than [`Capture::Nothing`].
    fn draw_captured(&mut self, _draw: &CapturedDraw<'_>, _notes: [Option<&Opaque>; 2]) {}

    /// A batch has gone to the device with a variant of its draws' vertex shader.
    fn variant_used(&mut self, _note: &Opaque) {}

    fn error_raised(&mut self, _call: &'static str, _error: GlError) {}

    /// Comes before the frame is shown.
    fn frame_ended(&mut self, _counts: &Counts) {}

    /// The context is being destroyed, or the process is ending.
    fn finish(&mut self, _counts: &Counts) {}
}

/// How much a listener wants to know of a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Capture {
    Nothing,
    /// Its state and its vertices. The draw is then sent on its own.
    Description,
    /// Also the colour buffer before and after it, which drains the device twice.
    Pictures,
}

pub struct CapturedDraw<'a> {
    pub state: &'a State,
    /// `None` for pixel rectangles and for rigl's own draws.
    pub vertices: Option<CapturedVertices<'a>>,
    pub has_fragment_program: bool,
    /// The first colour buffer as RGBA bytes, before and after the draw.
    pub pictures: [Option<Pixels>; 2],
}

#[derive(Clone, Copy)]
pub struct CapturedVertices<'a> {
    pub mode: Mode,
    pub list: &'a VertexList,
    pub order: Order<'a>,
    /// The array element of each vertex of the list. It is empty in immediate mode.
    pub elements: &'a [u64],
    pub key: Option<&'a VertexKey>,
}

/// Why a batch was sent.
#[derive(Clone, Copy, Debug)]
pub enum BatchEnd {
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

impl BatchEnd {
    /// In the order of the variants.
    pub const NAMES: [&str; 9] = [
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
}

/// A context's totals. The counting is too cheap to switch off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub frames: u64,
    pub gl_draws: u64,
    pub device_draws: u64,
    /// The device's draws that fetched from buffers, and so were in no batch.
    pub direct_draws: u64,
    /// By [`BatchEnd`].
    pub batch_ends: [u64; BatchEnd::NAMES.len()],
}

/// One context's listeners, in the order of the device's tools.
pub struct Listeners {
    pub counts: Counts,
    pub each: Vec<Box<dyn Listener>>,
}

impl Listeners {
    pub fn end_frame(&mut self) {
        self.counts.frames += 1;
        for listener in &mut self.each {
            listener.frame_ended(&self.counts);
        }
    }

    pub fn finish(&mut self) {
        for listener in &mut self.each {
            listener.finish(&self.counts);
        }
    }
}

impl Drop for Listeners {
    fn drop(&mut self) {
        self.finish();
    }
}
