//! What a context calls. Each method finds the images or the setup that a command needs, and hands
//! the work to the module that does it.

mod draws;
mod framebuffers;
mod imaging;
mod pixel_buffers;
mod pixels;
mod queries;
mod textures;
mod windows;

use std::sync::Arc;

use rigl_shader::Attributes;
use rigl_state::{
    error::{GlError, GlResult},
    framebuffer::Role,
    program::ActiveStage,
    state::{Changed, Changes, State},
    vertex::Class,
};

use self::pixel_buffers::RecentReads;
pub use self::pixels::CopyKind;
use crate::{
    device::Device,
    draw::{Drawing, Scratch},
    image::Buffers,
    own_draw::OwnDraw,
    setup::{Setup, compile_ahead},
    stream::Stream,
    tools::BatchEnd,
};

/// One context's renderer.
pub struct Renderer {
    stream: Stream,
    setup: Setup,
    /// The class of primitives, and their layout, while such draws need only join the batch.
    plain: Option<(Class, Attributes)>,
    scratch: Scratch,
    recent_reads: RecentReads,
    /// The far corners of recent viewports that looked like a resize and were none.
    innocent_viewports: [[u32; 2]; 8],
    /// Of the context's draws, those that a drawable has been told of.
    told_draws: u64,
}

impl Renderer {
    pub fn new(device: &Arc<Device>) -> Self {
        Self {
            stream: Stream::new(device),
            setup: Setup::default(),
            plain: None,
            scratch: Scratch::default(),
            recent_reads: RecentReads::default(),
            innocent_viewports: Default::default(),
            told_draws: 0,
        }
    }

    pub fn device(&self) -> &Arc<Device> {
        self.stream.device()
    }

    #[inline(always)]
    fn drawing<'a>(&'a mut self, state: &'a State) -> Drawing<'a> {
        Drawing {
            state,
            setup: &mut self.setup,
            stream: &mut self.stream,
        }
    }

    /// Notes what has changed in the state and in the window. The next draw derives its setup
    /// again.
    #[inline]
    fn invalidate(&mut self, state: &State, mut changes: Changes) {
        if self.setup.drawables.take_changed(state) {
            changes.groups |= Changed::FRAMEBUFFER;
        }
        self.plain = None;
        self.setup.invalidate(&mut self.stream, changes);
    }

    fn buffers(&mut self, state: &State, role: Role) -> GlResult<Buffers> {
        self.setup.drawables.buffers(&mut self.stream, state, role)
    }

    fn read_source(&mut self, state: &State) -> GlResult<Buffers> {
        self.setup.drawables.read_source(&mut self.stream, state)
    }

    /// Runs one of rigl's own draws that a GL command amounts to, so that the tools hear of it.
    fn run_own_draw(&mut self, state: &State, draw: &OwnDraw<'_>) -> GlResult {
        self.stream.listeners.counts.device_draws += 1;
        self.drawing(state).run_and_report(draw)
    }

    /// Gives the device all that has been drawn.
    pub fn send_draws(&mut self) -> GlResult {
        self.stream.end_batch(BatchEnd::Command)
    }

    /// Comes when a program has been linked or loaded. Whatever fails here is left for a draw to
    /// report.
    pub fn expect_stages(&mut self, state: &State, stages: [Option<ActiveStage>; 2]) {
        if self.device().compiles_ahead()
            && let Ok(buffers) = self.buffers(state, Role::Draw)
        {
            _ = compile_ahead(self.device(), state, &buffers.target(), stages);
        }
    }

    pub fn report_error(&mut self, call: &'static str, error: GlError) {
        for listener in &mut self.stream.listeners.each {
            listener.error_raised(call, error);
        }
    }

    pub fn end_frame(&mut self) {
        self.tell_draws();
        self.stream.listeners.end_frame();
    }

    /// Lets the listeners write what they have left, for a context that will not be dropped.
    pub fn finish_listeners(&mut self) {
        self.stream.listeners.finish();
    }
}
