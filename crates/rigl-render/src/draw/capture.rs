//! Tells the listeners of each draw, and gathers what they ask to know of it.

use std::sync::Arc;

use rigl_hal::Aspect;
use rigl_state::{
    error::GlResult,
    framebuffer::Role,
    opaque::Opaque,
    pixel::{Layout, Pixels, Transfer},
    vertex::{Mode, Order, VertexList},
};

use super::Drawing;
use crate::{
    device::CompiledShader,
    tools::{BatchEnd, Capture, CapturedDraw, CapturedVertices, Listeners},
};

/// The vertex and the fragment shader of a draw.
pub type ReportedShaders = [Option<Arc<CompiledShader>>; 2];

/// A draw that some listener has asked to capture, from its start to its end.
pub struct PendingCapture {
    /// What each listener asked for.
    wanted: Vec<Capture>,
    shaders: ReportedShaders,
    before: Option<Pixels>,
    /// The array element of each vertex. It is empty in immediate mode.
    elements: Vec<u64>,
}

impl PendingCapture {
    /// Comes before the vertices are read from their arrays.
    pub fn note_selection(&mut self, selection: &Selection<'_>) {
        self.elements = match selection.picks {
            Some(picks) => picks.iter().map(|&element| element.into()).collect(),
            None => selection
                .span
                .clone()
                .map(|element| element as u64)
                .collect(),
        };
    }
}
use rigl_state::vertex::Selection;

/// One tool's notes of the two shaders.
fn notes(shaders: [Option<&CompiledShader>; 2], tool: usize) -> [Option<&Opaque>; 2] {
    shaders.map(|shader| shader?.notes.get(tool))
}

impl Drawing<'_> {
    pub fn bound_shaders(&self) -> ReportedShaders {
        self.stream.bound().shaders().map(|shader| shader.cloned())
    }

    /// Comes once for each GL draw, when the setup is ready for it.
    #[inline(always)]
    pub fn report_draw(&mut self) -> Option<Box<PendingCapture>> {
        self.stream.listeners.counts.gl_draws += 1;
        if self.stream.listeners.each.is_empty() {
            None
        } else {
            self.tell_listeners()
        }
    }

    #[inline(never)]
    fn tell_listeners(&mut self) -> Option<Box<PendingCapture>> {
        let (listeners, bound) = self.stream.listeners_and_bound();
        let wanted = start_draw(
            listeners,
            bound.shaders().map(|shader| shader.map(Arc::as_ref)),
        )?;
        let before = self.picture(&wanted);
        Some(Box::new(PendingCapture {
            wanted,
            shaders: self.bound_shaders(),
            before,
            elements: Vec::new(),
        }))
    }

    /// Comes after pixel rectangles, or one of rigl's own draws, have been drawn with these
    /// shaders.
    pub fn report_rectangles(&mut self, shaders: ReportedShaders) -> GlResult {
        match start_draw(
            &mut self.stream.listeners,
            shaders.each_ref().map(Option::as_deref),
        ) {
            Some(wanted) => self.finish_capture(
                PendingCapture {
                    wanted,
                    shaders,
                    before: None,
                    elements: Vec::new(),
                },
                None,
            ),
            None => Ok(()),
        }
    }

    /// Comes after a captured draw's vertices have joined the batch.
    #[cold]
    pub fn finish_capture(
        &mut self,
        pending: PendingCapture,
        vertices: Option<(Mode, &VertexList, Order<'_>)>,
    ) -> GlResult {
        // The program gets the errors of its own draw, and none of the capture's.
        self.stream.end_batch(BatchEnd::Command)?;
        let after = self.picture(&pending.wanted);
        let (listeners, bound) = self.stream.listeners_and_bound();
        let elements = &pending.elements;
        let draw = CapturedDraw {
            state: self.state,
            vertices: vertices.map(|(mode, list, order)| CapturedVertices {
                mode,
                list,
                order,
                elements,
                key: bound.vertex_key(),
            }),
            has_fragment_program: self.setup.programs.has_fragment_stage(),
            pictures: [pending.before, after],
        };
        let shaders = pending.shaders.each_ref().map(Option::as_deref);
        for (tool, listener) in listeners.each.iter_mut().enumerate() {
            if pending.wanted[tool] != Capture::Nothing {
                listener.draw_captured(&draw, notes(shaders, tool));
            }
        }
        Ok(())
    }

    /// The first colour buffer that draws write, if there is one and a listener wants it.
    fn picture(&mut self, wanted: &[Capture]) -> Option<Pixels> {
        wanted
            .contains(&Capture::Pictures)
            .then(|| self.read_picture().ok())?
    }

    fn read_picture(&mut self) -> GlResult<Pixels> {
        let buffers = self
            .setup
            .drawables
            .buffers(self.stream, self.state, Role::Draw)?;
        let surface = buffers.surface(Aspect::Color)?;
        let pixels =
            self.stream
                .encoder()?
                .read_surface(surface, surface.whole(), Aspect::Color)?;
        pixels.into_layout(Layout::RGBA8, &Transfer::NONE)
    }
}

/// What each listener wants to know of a draw, unless all want nothing.
fn start_draw(
    listeners: &mut Listeners,
    shaders: [Option<&CompiledShader>; 2],
) -> Option<Vec<Capture>> {
    let count = listeners.each.len();
    let mut wanted = None;
    for (tool, listener) in listeners.each.iter_mut().enumerate() {
        let capture = listener.draw_started(notes(shaders, tool));
        if capture != Capture::Nothing {
            wanted.get_or_insert_with(|| vec![Capture::Nothing; count])[tool] = capture;
        }
    }
    wanted
}
