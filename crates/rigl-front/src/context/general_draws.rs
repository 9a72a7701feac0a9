//! Draws with instances, a base vertex or primitive restarts. They are taken apart here, which
//! keeps those features out of the path of the usual draw.

use std::ops::Range;

use rigl_render::ArrayDraw;
use rigl_state::{
    buffer::BufferTarget,
    decode::size,
    error::{GlError, GlResult, require},
    memory::{Address, Input},
    vertex::{Arrays, Elements, IndexType, Mode, VertexList, element_count},
};

use super::Context;

/// Bounds the memory for the instances' attributes.
const INSTANCES_AT_ONCE: usize = 1 << 14;

/// What a command adds to its vertices.
#[derive(Clone, Copy)]
pub struct Extras {
    base_vertex: i32,
    instances: u32,
}

impl Extras {
    pub const NONE: Self = Self::based(0);

    pub const fn based(base_vertex: i32) -> Self {
        Self {
            base_vertex,
            instances: 1,
        }
    }
}

impl Context {
    /// The arguments of an instanced command, which no display list can hold.
    pub(crate) fn instances(&self, count: i32, base_vertex: i32) -> GlResult<Extras> {
        require(
            !self.lists.is_compiling(),
            GlError::operation("a display list takes no instanced draw"),
        )?;
        Ok(Extras {
            base_vertex,
            instances: element_count(count)? as u32,
        })
    }

    /// `glPrimitiveRestartNV`.
    pub(crate) fn restart_primitive(&mut self) -> GlResult {
        let mode = self.immediate.mode;
        let mode = mode.ok_or(GlError::operation("there was no Begin"))?;
        self.end()?;
        self.begin(mode)
    }

    #[inline(never)]
    pub(crate) fn draw_arrays_with(
        &mut self,
        mode: Mode,
        first: i32,
        count: i32,
        extras: Extras,
    ) -> GlResult {
        let Range { start, end } = size(first)?..size(first)? + element_count(count)?;
        let restart = self.state.vertex_arrays.restart.index_in_effect();
        let restart = restart.map(|index| index as usize);
        let pieces = match restart.filter(|index| (start..end).contains(index)) {
            Some(index) => [Some(start..index), Some(index + 1..end)],
            None => [Some(start..end), None],
        };
        pieces.into_iter().flatten().try_for_each(|piece| {
            if self.lists.is_compiling() {
                self.compile_elements(mode, piece)
            } else {
                self.draw_instances(None, mode, Elements::Sequence(piece), extras.instances)
            }
        })
    }

    #[inline(never)]
    pub(crate) fn draw_elements_with(
        &mut self,
        mode: Mode,
        count: i32,
        kind: IndexType,
        indices: Input<'_, u8>,
        extras: Extras,
    ) -> GlResult {
        let length = element_count(count)? * kind.bytes();
        let vertex_arrays = &self.state.vertex_arrays;
        let restart = vertex_arrays.restart.index_in_effect();
        let can_stay_stored =
            restart.is_none() && !self.memory.swaps() && !self.lists.is_compiling();
        if let Some(buffer) = &self.state.buffers[BufferTarget::ElementArray].clone()
            && can_stay_stored
            && let Some(arrays) = vertex_arrays.arrays.starting_at(extras.base_vertex)
        {
            let start = indices.0.buffer_offset()?;
            let elements = Elements::Stored {
                buffer,
                bytes: start..start.saturating_add(length),
                kind,
            };
            return self.draw_instances(Some(&arrays), mode, elements, extras.instances);
        }
        let mut list = self.read_indices(kind, indices, length)?;
        let result = self.draw_listed(mode, &mut list, restart, extras);
        self.indices = list;
        result
    }

    /// An index restarts the primitive before the base is added to it.
    fn draw_listed(
        &mut self,
        mode: Mode,
        indices: &mut [u32],
        restart: Option<u32>,
        extras: Extras,
    ) -> GlResult {
        let joins_pieces =
            restart.is_some() && !self.lists.is_compiling() && !self.shapes_matter(mode);
        let mut joined = Vec::new();
        for piece in indices.split_mut(|&index| Some(index) == restart) {
            for index in &mut *piece {
                *index = index.wrapping_add_signed(extras.base_vertex);
            }
            if joins_pieces {
                mode.append_as_list(piece.len(), |i| piece[i], &mut joined);
            } else if self.lists.is_compiling() {
                self.compile_elements(mode, piece.iter().map(|&index| index as usize))?;
            } else {
                self.draw_instances(None, mode, Elements::Listed(piece), extras.instances)?;
            }
        }
        if !joins_pieces {
            return Ok(());
        }
        let mode = mode.class().list_mode();
        self.draw_instances(None, mode, Elements::Listed(&joined), extras.instances)
    }

    /// Draws from `given`, or else from the context's own arrays.
    fn draw_instances(
        &mut self,
        given: Option<&Arrays>,
        mode: Mode,
        elements: Elements<'_>,
        count: u32,
    ) -> GlResult {
        let arrays = given.unwrap_or(&self.state.vertex_arrays.arrays);
        if count == 0 || elements.count() == 0 {
            // The state may still call for an error.
            return self.draw(given, mode, Elements::Sequence(0..0));
        }
        if count == 1 && !arrays.has_instanced_arrays() {
            return self.draw(given, mode, elements);
        }
        self.outside_begin_end()?;
        let (all, per_vertex) = (arrays.clone(), arrays.without_instanced_arrays());
        let mut instances = VertexList::default();
        for first in (0..count).step_by(INSTANCES_AT_ONCE) {
            let numbers = first..count.min(first + INSTANCES_AT_ONCE as u32);
            let fetcher = self.state.fetcher(&self.memory);
            fetcher.gather_instances(&all, numbers, &mut instances)?;
            if !self.try_on_device(&per_vertex, mode, elements.clone(), &instances)? {
                self.draw_each_instance(&per_vertex, mode, &elements, &instances)?;
            }
        }
        Ok(())
    }

    fn try_on_device(
        &mut self,
        arrays: &Arrays,
        mode: Mode,
        elements: Elements<'_>,
        instances: &VertexList,
    ) -> GlResult<bool> {
        if self.state.feedback.is_active() || self.state.may_alias_attributes() {
            return Ok(false);
        }
        let changes = self.state.take_changes();
        let draw = ArrayDraw {
            mode,
            arrays,
            elements,
            memory: &self.memory,
        };
        self.renderer
            .try_draw_instanced(&self.state, changes, draw, instances)
    }

    /// An instance's attributes become the current values, for as long as it is drawn.
    fn draw_each_instance(
        &mut self,
        arrays: &Arrays,
        mode: Mode,
        elements: &Elements<'_>,
        instances: &VertexList,
    ) -> GlResult {
        let before = self.state.current.clone();
        let layout = instances.layout;
        let result = instances
            .vectors
            .chunks(layout.len())
            .try_for_each(|values| {
                for (attribute, &value) in layout.iter().zip(values) {
                    self.state.current[attribute] = value;
                }
                self.draw(Some(arrays), mode, elements.clone())
            });
        self.state.current = before;
        result
    }

    pub(crate) fn multi_draw_elements_based(
        &mut self,
        mode: Mode,
        counts: Input<'_, i32>,
        kind: IndexType,
        pointers: Input<'_, Address>,
        draws: i32,
        bases: Input<'_, i32>,
    ) -> GlResult {
        let counts = self.read_counts(counts, draws)?;
        let pointers = self.memory.read_addresses(pointers, draws)?;
        let bases = self.memory.read_vec(bases, draws)?;
        let mut draws = counts.into_iter().zip(pointers).zip(bases);
        draws.try_for_each(|((count, pointer), base)| {
            self.draw_elements_with(mode, count, kind, pointer.into(), Extras::based(base))
        })
    }
}
