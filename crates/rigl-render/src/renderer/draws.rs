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
    cpu_transform::TransformedDraw,
    draw::{ArrayDraw, Drawing, FEWEST_ELEMENTS, PendingCapture, Scratch, Wanted, has_point_sizes},
    stream::FULL_BATCH_VECTORS,
};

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
            return Ok(drawing
                .feedback_layout(mode)
                .iter()
                .chain(layout.iter())
                .collect());
        }
        self.plain = drawing.is_plain(mode).then_some((mode.class(), layout));
        Ok(layout)
    }

    /// Draws the vertices between a Begin, for which [`Self::prepare`] came, and its End. It
    /// may take the list's vectors.
    #[inline(always)]
    pub fn draw_immediate(&mut self, state: &State, mode: Mode, list: &mut VertexList) -> GlResult {
        let capture = self.drawing(state).report_draw();
        if self.plain.is_some() && list.earlier_materials.is_empty() && capture.is_none() {
            return self.stream.take_plain(state, mode, list);
        }
        self.assemble_immediate(state, Changed::empty(), capture, mode, list)
    }

    /// Whether [`Self::draw_immediate`] would only add vertices to the batch, so that it makes no
    /// difference how they are divided among its calls.
    #[inline(always)]
    pub fn only_batches(&self) -> bool {
        self.plain.is_some() && self.stream.listeners.each.is_empty()
    }

    /// Whether the batch would also have room for more after these vertices.
    #[inline(always)]
    pub fn can_wait(&self, list: &VertexList) -> bool {
        self.only_batches() && list.vectors.len() < FULL_BATCH_VECTORS
    }

    /// Draws some whole primitives before their End, if [`Self::only_batches`]. It may take the
    /// list's vectors.
    pub fn draw_before_end(
        &mut self,
        state: &State,
        mode: Mode,
        list: &mut VertexList,
    ) -> GlResult {
        self.stream.take_plain(state, mode, list)
    }

    /// Another thread can resize or swap it.
    #[inline(always)]
    pub fn has_changed_window(&self, state: &State) -> bool {
        self.setup.drawables.has_changed(state)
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
        let stays_whole = capture.is_none()
            && !drawing.fetches_colors()
            && !state.is_unfilled(mode)
            && !drawing.needs_emulation(mode);
        if stays_whole && drawing.draw_direct(&draw, &mut self.scratch)? {
            return Ok(());
        }

        let Scratch {
            vertices,
            stored_indices,
            cpu_shaders,
            ..
        } = &mut self.scratch;
        let Some(order) = gather(state, draw, layout, &mut capture, vertices, stored_indices)?
        else {
            return Ok(());
        };
        if stays_whole && vertices.count >= FEWEST_ELEMENTS {
            drawing.stream.seal_records(state)?;
        }
        if self.plain.is_some() && capture.is_none() {
            return drawing.stream.add_plain(state, mode, vertices, order);
        }
        if drawing.fetches_colors() && !drawing.needs_emulation(mode) {
            drawing.draw_in_layers(mode, vertices, order, cpu_shaders)?;
        } else {
            drawing.assemble(Changed::empty(), mode, vertices, order)?;
        }
        capture.map_or(Ok(()), |capture| {
            drawing.finish_capture(*capture, Some((mode, vertices, order)))
        })
    }

    /// `instances` has the attributes of each. Returns false, having drawn nothing, if each
    /// instance has to be a draw of its own.
    pub fn try_draw_instanced(
        &mut self,
        state: &State,
        changes: Changes,
        draw: ArrayDraw<'_>,
        instances: &VertexList,
    ) -> GlResult<bool> {
        self.prepare(state, changes, draw.mode, Some(draw.arrays))?;
        let mut drawing = Drawing {
            state,
            setup: &mut self.setup,
            stream: &mut self.stream,
        };
        drawing.try_draw_instanced(&draw, instances, &mut self.scratch)
    }

    /// In place of [`Self::draw_immediate`] during feedback and selection.
    pub fn transform_immediate(
        &mut self,
        state: &State,
        mode: Mode,
        list: &VertexList,
    ) -> GlResult<&TransformedDraw> {
        let capture = self.drawing(state).report_draw();
        self.transform(state, capture, mode, list, Order::Sequential)?;
        Ok(&self.scratch.transformed)
    }

    /// In place of [`Self::draw_arrays`] during feedback and selection.
    pub fn transform_arrays(
        &mut self,
        state: &State,
        changes: Changes,
        draw: ArrayDraw<'_>,
    ) -> GlResult<&TransformedDraw> {
        let mode = draw.mode;
        let mut layout = self.prepare(state, changes, mode, Some(draw.arrays))?;
        self.scratch.transformed.vertices.clear();
        self.scratch.transformed.indices.clear();
        let mut drawing = self.drawing(state);
        if !drawing.has_vertices(draw.arrays) {
            return Ok(&self.scratch.transformed);
        }
        let mut capture = drawing.report_draw();
        if capture.is_none() {
            if drawing.setup.programs.vertex_interface().is_none() {
                layout = drawing.feedback_layout(mode);
            }
            // Current values need not be copied for each vertex.
            let varies =
                |&it: &Attribute| it == Attribute::EDGE_FLAG || draw.arrays.source(it).is_some();
            layout = layout.iter().filter(varies).collect();
        }
        let mut vertices = std::mem::take(&mut self.scratch.vertices);
        let mut indices = std::mem::take(&mut self.scratch.stored_indices);
        if let Some(order) = gather(
            state,
            draw,
            layout,
            &mut capture,
            &mut vertices,
            &mut indices,
        )? {
            self.transform(state, capture, mode, &vertices, order)?;
        }
        self.scratch.vertices = vertices;
        self.scratch.stored_indices = indices;
        Ok(&self.scratch.transformed)
    }

    fn transform(
        &mut self,
        state: &State,
        capture: Option<Box<PendingCapture>>,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        let mut drawing = Drawing {
            state,
            setup: &mut self.setup,
            stream: &mut self.stream,
        };
        let Scratch {
            cpu_shaders,
            transformed,
            ..
        } = &mut self.scratch;
        let wanted = Wanted::by_render_mode(state);
        drawing.transform_on_cpu(list, wanted, cpu_shaders, &mut transformed.vertices)?;
        if list.layout.contains(Attribute::EDGE_FLAG) {
            for (vertex, results) in transformed.vertices.iter_mut().enumerate() {
                results.edge = list.edge_flag(mode, vertex);
            }
        }
        transformed.indices.clear();
        if let Order::Indexed { indices, first } = order {
            transformed
                .indices
                .extend(indices.iter().map(|index| index - first));
        }
        capture.map_or(Ok(()), |capture| {
            drawing.finish_capture(*capture, Some((mode, list, order)))
        })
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

/// Copies the vertices that a draw uses, and returns their order. `None` if there are none.
#[inline(always)]
fn gather<'a>(
    state: &State,
    draw: ArrayDraw<'a>,
    layout: Attributes,
    capture: &mut Option<Box<PendingCapture>>,
    vertices: &mut VertexList,
    stored_indices: &'a mut Vec<u32>,
) -> GlResult<Option<Order<'a>>> {
    let (selection, order) = select_vertices(&state.implementation, draw.elements, stored_indices)?;
    if selection.is_empty() {
        return Ok(None);
    }
    if let Some(capture) = capture {
        capture.note_selection(&selection);
    }
    let fetcher = state.fetcher(draw.memory);
    fetcher.gather(draw.arrays, layout, &selection, vertices)?;
    Ok(Some(order))
}
