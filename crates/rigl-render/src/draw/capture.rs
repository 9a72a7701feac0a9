//! Tells the listeners of each draw, and gathers what they ask to know of it.

mod textures;

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::Aspect;
use rigl_state::{
    error::GlResult,
    framebuffer::Role,
    opaque::Opaque,
    pixel::{Layout, Transfer},
    vertex::{Mode, Order, Selection, VertexList},
};

use super::Drawing;
use crate::{
    device::CompiledShader,
    own_draw::OwnDraw,
    tools::{BatchEnd, Capture, CapturedDraw, CapturedVertices, ColorBuffer, Listeners},
};

/// A draw that some listener has asked to capture, from its start to its end.
pub struct PendingCapture {
    wishes: Wishes,
    /// The vertex and the fragment shader.
    shaders: [Option<Arc<CompiledShader>>; 2],
    before: Option<ColorBuffer>,
    /// The array element of each vertex. It is empty in immediate mode.
    elements: Vec<u64>,
    /// rigl's own draws sample none of the program's textures.
    is_own: bool,
}

/// What the listeners have asked to know of a draw.
#[derive(Default)]
struct Wishes {
    /// The positions of those that have asked.
    tools: Vec<usize>,
    capture: Capture,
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

/// One tool's notes of the two shaders.
fn notes(shaders: [Option<&CompiledShader>; 2], tool: usize) -> [Option<&Opaque>; 2] {
    shaders.map(|shader| shader?.notes.get(tool))
}

impl Drawing<'_> {
    /// Comes once for each GL draw, when the setup is ready for it.
    #[inline(always)]
    pub fn report_draw(&mut self) -> Option<Box<PendingCapture>> {
        self.stream.listeners.counts.gl_draws += 1;
        self.report_rectangles()
    }

    /// As [`Self::report_draw`], for pixel rectangles, which the figures do not count.
    #[inline(always)]
    pub fn report_rectangles(&mut self) -> Option<Box<PendingCapture>> {
        if self.stream.listeners.each.is_empty() {
            None
        } else {
            self.tell_listeners()
        }
    }

    #[inline(never)]
    fn tell_listeners(&mut self) -> Option<Box<PendingCapture>> {
        let (listeners, bound) = self.stream.listeners_and_bound();
        let wishes = start_draw(
            listeners,
            bound.shaders().map(|shader| shader.map(Arc::as_ref)),
        )?;
        Some(Box::new(PendingCapture {
            shaders: bound.shaders().map(|shader| shader.cloned()),
            before: self.picture_if(wishes.capture.pictures),
            wishes,
            elements: Vec::new(),
            is_own: false,
        }))
    }

    /// Runs one of rigl's own draws that a GL command amounts to.
    pub fn run_and_report(&mut self, draw: &OwnDraw<'_>) -> GlResult {
        let listeners = &self.stream.listeners.each;
        let before = self.picture_if(listeners.iter().any(|it| it.wants_pictures()));
        let shaders = draw.run(self.stream.encoder()?)?.map(Some);
        let borrowed = shaders.each_ref().map(Option::as_deref);
        let Some(wishes) = start_draw(&mut self.stream.listeners, borrowed) else {
            return Ok(());
        };
        let pending = PendingCapture {
            wishes,
            shaders,
            before,
            elements: Vec::new(),
            is_own: true,
        };
        self.finish_capture(pending, None)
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
        let Wishes { tools, capture } = pending.wishes;
        let after = self.picture_if(pending.before.is_some());
        let positions = vertices
            .filter(|(_, list, order)| list.count.max(order.len(list)) <= capture.max_vertices)
            .and_then(|(_, list, _)| self.positions(list).ok());
        let textures = match pending.is_own {
            true => Vec::new(),
            false => self.captured_textures(capture.max_texels),
        };

        let (listeners, bound) = self.stream.listeners_and_bound();
        let draw = CapturedDraw {
            state: self.state,
            vertices: vertices.map(|(mode, list, order)| CapturedVertices {
                mode,
                list,
                order,
                elements: &pending.elements,
                key: bound.vertex_key(),
                positions: positions.as_deref(),
            }),
            has_fragment_program: self.setup.programs.has_fragment_stage(),
            pictures: pending.before.zip(after).map(Into::into),
            textures,
        };
        let shaders = pending.shaders.each_ref().map(Option::as_deref);
        for tool in tools {
            listeners.each[tool].draw_captured(&draw, notes(shaders, tool));
        }
        Ok(())
    }

    /// Each vertex's eye and clip coordinates.
    fn positions(&mut self, list: &VertexList) -> GlResult<Vec<[Vec4; 2]>> {
        let results = self.transform_vertices(list)?;
        Ok(results.iter().map(|it| [it.eye, it.clip]).collect())
    }

    /// The first colour buffer that draws write, if there is one.
    fn picture_if(&mut self, is_wanted: bool) -> Option<ColorBuffer> {
        is_wanted.then(|| self.read_picture().ok())?
    }

    #[cold]
    fn read_picture(&mut self) -> GlResult<ColorBuffer> {
        let buffers = self
            .setup
            .drawables
            .buffers(self.stream, self.state, Role::Draw)?;
        let surface = buffers.surface(Aspect::Color)?;
        let pixels =
            self.stream
                .encoder()?
                .read_surface(surface, surface.whole(), Aspect::Color)?;
        Ok(ColorBuffer {
            image: surface.attachment(),
            pixels: pixels.into_layout(Layout::RGBA8, &Transfer::NONE)?,
        })
    }
}

/// What the listeners want to know of a draw, unless all want nothing.
fn start_draw(listeners: &mut Listeners, shaders: [Option<&CompiledShader>; 2]) -> Option<Wishes> {
    let mut all: Option<Wishes> = None;
    for (tool, listener) in listeners.each.iter_mut().enumerate() {
        if let Some(capture) = listener.draw_started(notes(shaders, tool)) {
            let wishes = all.get_or_insert_default();
            wishes.tools.push(tool);
            wishes.capture = wishes.capture.union(capture);
        }
    }
    all
}
