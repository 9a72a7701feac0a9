//! How tools such as the dump and the statistics learn what the renderer does.
//!
//! The renderer knows only these traits. With no tool attached, a draw pays for one comparison.

use std::{sync::Arc, time::Duration};

use glam::Vec4;
use rigl_hal::Attachment;
use rigl_shader::{Shader, ShaderKey, VertexKey};
use rigl_state::{
    error::GlError,
    opaque::Opaque,
    pixel::Pixels,
    state::State,
    texture::{Parameters, Texture},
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

    /// The number of the frame that it will capture. `None` from a tool that captures nothing.
    fn capture_next_frame(&self) -> Option<Result<u64, CaptureRefused>> {
        None
    }

    /// The process is ending, and the device will not be dropped.
    fn finish(&self) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CaptureRefused {
    #[error("a captured frame needs a folder to go to: set the option `dump`")]
    NoDump,
    #[error("a run has at most {0} captures")]
    TooMany(usize),
}

/// A tool's part for one context.
pub trait Listener: Send {
    /// Comes once for each draw, with the notes of its vertex and its fragment shader.
    fn draw_started(&mut self, _notes: [Option<&Opaque>; 2]) -> Option<Capture> {
        None
    }

    /// Whether the next draw's [`Capture`] will ask for pictures. One of rigl's own draws has run
    /// by the time that its shaders are known, so its first picture has to be taken before that.
    fn wants_pictures(&self) -> bool {
        false
    }

    /// Comes after a draw that the listener has asked to capture.
    fn draw_captured(&mut self, _draw: &CapturedDraw<'_>, _notes: [Option<&Opaque>; 2]) {}

    /// A batch has gone to the device with a variant of its draws' vertex shader.
    fn variant_used(&mut self, _note: &Opaque) {}

    fn error_raised(&mut self, _call: &'static str, _error: GlError) {}

    /// Comes before the frame is shown.
    fn frame_ended(&mut self, _counts: &Counts) {}

    /// The context is being destroyed, or the process is ending.
    fn finish(&mut self, _counts: &Counts) {}
}

/// What a listener wants to know of a draw, besides its state and its vertices. The draw is then
/// sent on its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capture {
    /// The colour buffer before and after it, which drains the device twice.
    pub pictures: bool,
    /// The texels of each of its textures that has no more than this many.
    pub max_texels: usize,
    /// Where the vertex stage puts its vertices, if it has no more than this many.
    pub max_vertices: usize,
}

impl Capture {
    /// What satisfies both.
    pub fn union(self, other: Self) -> Self {
        Self {
            pictures: self.pictures || other.pictures,
            max_texels: self.max_texels.max(other.max_texels),
            max_vertices: self.max_vertices.max(other.max_vertices),
        }
    }
}

pub struct CapturedDraw<'a> {
    pub state: &'a State,
    /// `None` for pixel rectangles and for rigl's own draws.
    pub vertices: Option<CapturedVertices<'a>>,
    pub has_fragment_program: bool,
    /// The first colour buffer, before and after the draw.
    pub pictures: Option<[ColorBuffer; 2]>,
    pub textures: Vec<CapturedTexture>,
}

pub struct ColorBuffer {
    /// Tells it from the other buffers of a frame.
    pub image: Attachment,
    /// RGBA bytes.
    pub pixels: Pixels,
}

#[derive(Clone, Copy)]
pub struct CapturedVertices<'a> {
    pub mode: Mode,
    pub list: &'a VertexList,
    pub order: Order<'a>,
    /// The array element of each vertex of the list. It is empty in immediate mode.
    pub elements: &'a [u64],
    pub key: Option<&'a VertexKey>,
    /// For each vertex of the list: its eye and its clip coordinates.
    pub positions: Option<&'a [[Vec4; 2]]>,
}

/// A texture that a draw samples, or would if it were complete.
pub struct CapturedTexture {
    pub unit: usize,
    pub texture: Arc<Texture>,
    /// With those of the sampler object that its unit has, if any.
    pub parameters: Parameters,
    /// Each face of the base level, as the RGBA bytes that sampling gives. A depth is a grey.
    pub faces: Option<Vec<Pixels>>,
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
