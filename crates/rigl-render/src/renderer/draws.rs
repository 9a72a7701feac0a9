//! Draws of vertices.

use glam::Vec4;
use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    error::GlResult,
    state::{Changed, Changes, State},
    vertex::{Arrays, Mode, Order, VertexList, select_vertices},
};

use super::Renderer;
use crate::{
    cpu_transform::VertexResults,
    draw::{ArrayDraw, Drawing, FEWEST_ELEMENTS, PendingCapture, Scratch, has_point_sizes},
};

/// The attributes that the CPU's vertex stage can depend on.
fn feedback_layout() -> Attributes {
    let skinning = [
        Attribute::WEIGHTS,
        Attribute::MATRIX_INDICES,
        Attribute::VERTEX_WEIGHT,
    ];
    [
        Attribute::POSITION,
        Attribute::NORMAL,
        Attribute::COLOR,
        Attribute::tex_coord(0),
        Attribute::EDGE_FLAG,
    ]
    .into_iter()
    .chain(skinning)
    .collect()
}

impl Renderer {
    /// Readies a draw from `arrays`, or in immediate mode. Returns the attributes that it needs.
    ///
    /// While only the modelview matrix changes, the setup holds and this does next to nothing.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        state: &State,
        changes: Changes,
        mode: Mode,
        arrays: Option<&Arrays>,
    ) -> GlResult<Attributes> {
        if let Some(layout) = self.prepared_layout(state, mode)
            && Changed::MODELVIEW.contains(changes.groups)
            && !has_point_sizes(arrays)
        {
            self.stream.invalidate_records(changes.groups);
            return Ok(layout);
        }
        self.prepare_anew(state, changes, mode, arrays)
    }

    /// What [`Self::prepare`] would give with no work in immediate mode, if no state has changed.
    #[inline(always)]
    pub fn prepared_layout(&self, state: &State, mode: Mode) -> Option<Attributes> {
        let (class, layout) = self.plain?;
        let holds = class == mode.class()
            && !state.feedback.is_active()
            && !self.setup.drawables.has_changed(state);
        holds.then_some(layout)
    }

    #[inline(never)]
    fn prepare_anew(
        &mut self,
        state: &State,
        changes: Changes,
        mode: Mode,
        arrays: Option<&Arrays>,
    ) -> GlResult<Attributes> {
        self.invalidate(state, changes);
        let mut drawing = self.drawing(state);
        let layout = drawing.prepare(changes.groups, mode, arrays)?;
        if state.feedback.is_active() {
            return Ok(feedback_layout()
                .iter()
                .chain(self.stream.bound().layout().iter())
                .collect());
        }
        self.plain = drawing.is_plain(mode).then_some((mode.class(), layout));
        Ok(layout)
    }

    /// Draws the vertices between a Begin, for which [`Self::prepare`] came, and its End.
    #[inline(always)]
    pub fn draw_immediate(&mut self, state: &State, mode: Mode, list: &VertexList) -> GlResult {
        let capture = self.drawing(state).report_draw();
        if self.plain.is_some() && list.earlier_materials.is_empty() && capture.is_none() {
            return self.stream.add_plain(state, mode, list, Order::Sequential);
        }
        self.assemble_immediate(state, Changed::empty(), capture, mode, list)
    }

    /// As [`Self::draw_immediate`], when `glMaterial` has come since Begin. No other command that
    /// is allowed there changes what a setup depends on.
    pub fn draw_immediate_after_material(
        &mut self,
        state: &State,
        changes: Changes,
        mode: Mode,
        list: &VertexList,
    ) -> GlResult {
        let capture = self.drawing(state).report_draw();
        self.invalidate(state, changes);
        self.assemble_immediate(state, changes.groups, capture, mode, list)
    }

    #[inline(never)]
    fn assemble_immediate(
        &mut self,
        state: &State,
        changed: Changed,
        capture: Option<Box<PendingCapture>>,
        mode: Mode,
        list: &VertexList,
    ) -> GlResult {
        // Taking the primitives apart may bind something else.
        self.plain.take_if(|_| !list.earlier_materials.is_empty());
        let mut drawing = self.drawing(state);
        drawing.assemble(changed, mode, list, Order::Sequential)?;
        capture.map_or(Ok(()), |capture| {
            drawing.finish_capture(*capture, Some((mode, list, Order::Sequential)))
        })
    }

    pub fn draw_arrays(
        &mut self,
        state: &State,
        changes: Changes,
        draw: ArrayDraw<'_>,
    ) -> GlResult {
        let mode = draw.mode;
        let layout = self.prepare(state, changes, mode, Some(draw.arrays))?;
        let mut drawing = Drawing {
            state,
            setup: &mut self.setup,
            stream: &mut self.stream,
        };
        if !drawing.has_vertices(draw.arrays) {
            return Ok(());
        }
        let mut capture = drawing.report_draw();
        let in_effect = drawing.without_idle_arrays(draw.arrays);
        let draw = ArrayDraw {
            arrays: in_effect.as_deref().unwrap_or(draw.arrays),
            ..draw
        };
        let stays_whole =
            capture.is_none() && !state.is_unfilled(mode) && !drawing.needs_emulation(mode);
        if stays_whole && drawing.draw_direct(&draw, &mut self.scratch)? {
            return Ok(());
        }

        let Some((vertices, order)) = gather(state, draw, layout, &mut capture, &mut self.scratch)?
        else {
            return Ok(());
        };
        if stays_whole && vertices.count >= FEWEST_ELEMENTS {
            drawing.stream.seal_records(state)?;
        }
        if self.plain.is_some() && capture.is_none() {
            return drawing.stream.add_plain(state, mode, vertices, order);
        }
        drawing.assemble(Changed::empty(), mode, vertices, order)?;
        capture.map_or(Ok(()), |capture| {
            drawing.finish_capture(*capture, Some((mode, vertices, order)))
        })
    }

    /// In place of [`Self::draw_immediate`] during feedback and selection: the transformed
    /// vertices, each with its edge flag.
    pub fn transform_immediate(
        &mut self,
        state: &State,
        mode: Mode,
        list: &VertexList,
    ) -> GlResult<Vec<VertexResults>> {
        let mut drawing = self.drawing(state);
        let capture = drawing.report_draw();
        transform_in_order(&mut drawing, capture, mode, list, Order::Sequential)
    }

    /// In place of [`Self::draw_arrays`] during feedback and selection.
    pub fn transform_arrays(
        &mut self,
        state: &State,
        changes: Changes,
        draw: ArrayDraw<'_>,
    ) -> GlResult<Vec<VertexResults>> {
        let layout = self.prepare(state, changes, draw.mode, Some(draw.arrays))?;
        let mut drawing = Drawing {
            state,
            setup: &mut self.setup,
            stream: &mut self.stream,
        };
        if !drawing.has_vertices(draw.arrays) {
            return Ok(Vec::new());
        }
        let mut capture = drawing.report_draw();
        let mode = draw.mode;
        let Some((vertices, order)) = gather(state, draw, layout, &mut capture, &mut self.scratch)?
        else {
            return Ok(Vec::new());
        };
        transform_in_order(&mut drawing, capture, mode, vertices, order)
    }

    /// Runs the program's vertex shader on one position. Returns all that `VertexKey::probe`
    /// lists.
    pub fn probe_position(
        &mut self,
        state: &State,
        changes: Changes,
        position: Vec4,
    ) -> GlResult<Option<[Vec4; 14]>> {
        self.prepare(state, changes, Mode::Points, None)?;
        let layout = [Attribute::POSITION].into_iter().collect();
        let list = VertexList {
            layout,
            vectors: vec![position],
            count: 1,
            ..VertexList::default()
        };
        Ok(self
            .drawing(state)
            .probe(&list)?
            .and_then(|mut rows| rows.pop()))
    }
}

/// Copies the vertices that a draw uses. `None` if there are none.
#[inline(always)]
fn gather<'a>(
    state: &State,
    draw: ArrayDraw<'a>,
    layout: Attributes,
    capture: &mut Option<Box<PendingCapture>>,
    scratch: &'a mut Scratch,
) -> GlResult<Option<(&'a VertexList, Order<'a>)>> {
    let (selection, order) = select_vertices(
        &state.implementation,
        draw.elements,
        &mut scratch.stored_indices,
    )?;
    if selection.is_empty() {
        return Ok(None);
    }
    if let Some(capture) = capture {
        capture.note_selection(&selection);
    }
    let fetcher = state.fetcher(draw.memory);
    fetcher.gather(draw.arrays, layout, &selection, &mut scratch.vertices)?;
    Ok(Some((&scratch.vertices, order)))
}

fn transform_in_order(
    drawing: &mut Drawing<'_>,
    capture: Option<Box<PendingCapture>>,
    mode: Mode,
    list: &VertexList,
    order: Order<'_>,
) -> GlResult<Vec<VertexResults>> {
    let transformed = drawing.transform_vertices(list)?;
    if let Some(capture) = capture {
        drawing.finish_capture(*capture, Some((mode, list, order)))?;
    }
    let flagged = |vertex| VertexResults {
        edge: list.edge_flag(mode, vertex),
        ..transformed[vertex]
    };
    Ok((0..order.len(list))
        .map(|position| flagged(order.vertex(position)))
        .collect())
}
