//! The ways in which a draw's vertices reach the device, once the setup is ready for it.
//!
//! Most join the batch as they are. A large draw is fetched by the device (`direct`).
//! The rest have to be taken apart into single primitives first (`split`, `emulation`).

mod arrays;
mod bitmap;
mod capture;
mod direct;
mod emulation;
mod instances;
mod layers;
mod probe;
mod recent_buffers;
mod rectangles;
mod split;
mod transform;
mod vertex_input;

use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    enables::Enables,
    error::GlResult,
    state::{Changed, State},
    vertex::{Arrays, Class, Mode, Order, VertexList},
};

pub use self::{
    arrays::*, bitmap::*, capture::*, direct::FEWEST_ELEMENTS, rectangles::*, transform::*,
};
use crate::{
    setup::{Request, Setup, is_specular, unfilled_passes},
    stream::Stream,
};

/// One GL draw on its way, with the parts of the renderer that it needs.
pub struct Drawing<'a> {
    pub state: &'a State,
    pub setup: &'a mut Setup,
    pub stream: &'a mut Stream,
}

impl Drawing<'_> {
    /// Brings the setup up to date for primitives of this mode, from `arrays` or in immediate mode.
    /// Returns the attributes that they need.
    #[inline]
    pub fn prepare(
        &mut self,
        changed: Changed,
        mode: Mode,
        arrays: Option<&Arrays>,
    ) -> GlResult<Attributes> {
        let state = self.state;
        let is_unfilled = state.is_unfilled(mode);
        let request = Request {
            class: mode.class(),
            line_strips: matches!(mode, Mode::LineStrip | Mode::LineLoop)
                && state.enabled(Enables::LINE_STIPPLE),
            point_sizes: has_point_sizes(arrays),
            skinning: state.skinning_mode(arrays),
            specular: self.is_specular_after(changed),
            unfilled: is_unfilled.then(|| unfilled_passes(state).next()).flatten(),
            emulated: None,
            rectangles: None,
        };
        self.update(request)?;
        self.stream.first_vertex_provokes = state.first_vertex_provokes();
        let mut layout = self.stream.bound().layout();
        if is_unfilled {
            // rigl makes the former from the latter.
            layout.set(Attribute::EDGES, false);
            layout.insert(Attribute::EDGE_FLAG);
        }
        Ok(layout)
    }

    #[inline]
    fn is_specular_after(&self, changed: Changed) -> bool {
        if changed.intersects(Changed::MATERIAL | Changed::ENABLES | Changed::LIGHTING) {
            is_specular(self.state, &self.state.materials)
        } else {
            self.setup.request.specular
        }
    }

    #[inline]
    fn update(&mut self, request: Request) -> GlResult {
        self.setup.update(self.stream, self.state, request)
    }

    /// Whether the prepared setup holds for any modelview matrix and any mode of its class, and
    /// takes vertices as they come.
    pub fn is_plain(&self, mode: Mode) -> bool {
        let Setup {
            request,
            programs,
            shaders,
            ..
        } = &*self.setup;
        let is_stippled = mode.class() == Class::Lines && self.state.enabled(Enables::LINE_STIPPLE);
        request.skinning.is_none()
            && !request.point_sizes
            && !is_stippled
            && !self.state.is_unfilled(mode)
            && !programs.reads_state
            && shaders.review.is_none()
            && self.stream.bound().state.is_some()
            && !self.stream.index_rules().reorders()
            && !self.needs_emulation(mode)
            && self.stream.merges_draws()
    }

    /// Draws vertices of any kind. `changed` is what has changed since the setup was prepared.
    #[inline(never)]
    pub fn assemble(
        &mut self,
        changed: Changed,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        // A shader's uniforms keep the materials of Begin (2.14.3).
        let has_materials = self.setup.programs.vertex_interface().is_none();
        if has_materials && changed.contains(Changed::MATERIAL) {
            let specular = self.is_specular_after(changed);
            self.update(Request {
                specular,
                ..self.setup.request.clone()
            })?;
        }
        if self.needs_emulation(mode) {
            self.draw_emulated(mode, list, order)
        } else if self.state.is_unfilled(mode)
            || (has_materials && !list.earlier_materials.is_empty())
        {
            self.draw_split(mode, list, order)
        } else {
            self.stream.add_vertices(self.state, mode, list, order)
        }
    }
}

#[inline]
pub fn has_point_sizes(arrays: Option<&Arrays>) -> bool {
    arrays.is_some_and(|arrays| arrays.enabled.contains(Attribute::POINT_SIZE))
}
