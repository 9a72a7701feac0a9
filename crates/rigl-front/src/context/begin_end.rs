//! Begin and End (2.6), and the commands between them that do more than set an attribute.

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_shader::{Attribute, Attributes};
use rigl_state::{
    error::{GlError, GlResult},
    lighting::Material,
    params::Params,
    rasterization::Faces,
    settings::FastPaths,
    vertex::{Mode, generic_attribute},
};

use super::Context;
use crate::{
    command::Command,
    feedback::Recorder,
    immediate::{Immediate, OpenPrimitive},
};

/// From here on, the primitives between a Begin and its End may be drawn early.
const LONG_LIST_VECTORS: usize = 1 << 14;

impl Context {
    #[inline(always)]
    pub(crate) fn begin(&mut self, mode: Mode) -> GlResult {
        let changes = self.state.take_changes();
        let layout = self.renderer.prepare(&self.state, changes, mode, None)?;
        let aliased = match self.state.may_alias_attributes() {
            true => self.aliased_in_immediate_mode(),
            false => Attributes::default(),
        };
        self.immediate.begin(mode, layout, aliased);
        Ok(())
    }

    #[inline]
    pub(crate) fn end(&mut self) -> GlResult {
        let mode = self
            .immediate
            .mode
            .take()
            .ok_or(GlError::operation("there was no Begin"))?;
        if self.state.feedback.is_active() || self.state.materials.has_changed() {
            return self.end_unusual(mode);
        }
        self.renderer
            .draw_immediate(&self.state, mode, &mut self.immediate.vertices)
    }

    #[inline(never)]
    fn end_unusual(&mut self, mode: Mode) -> GlResult {
        let vertices = &self.immediate.vertices;
        if self.state.feedback.is_active() {
            let transformed = self
                .renderer
                .transform_immediate(&self.state, mode, vertices)?;
            Recorder::new(&mut self.state).record(mode, transformed);
            self.deliver_feedback();
            return Ok(());
        }
        let changes = self.state.take_changes();
        self.renderer
            .draw_immediate_after_material(&self.state, changes, mode, vertices)
    }

    #[inline(always)]
    pub(crate) fn try_attribute(&mut self, attribute: Attribute, value: Vec4) -> bool {
        self.state.current[attribute] = value;
        true
    }

    #[inline(always)]
    pub(crate) fn try_vertex(&mut self, position: Vec4) -> bool {
        self.immediate.try_vertex(&mut self.state.current, position)
    }

    /// Outside Begin and End the effect is undefined, and here it only sets generic attribute 0.
    #[inline(always)]
    pub(crate) fn vertex(&mut self, position: Vec4) -> GlResult {
        if self.state.settings().takes(FastPaths::VERTEX_SHORTCUTS) && self.try_vertex(position) {
            return Ok(());
        }
        // This comes first, so that the list is emptied in place of growing.
        if self.immediate.vertices.vectors.len() >= LONG_LIST_VECTORS {
            self.draw_whole_primitives()?;
        }
        self.immediate.any_vertex(&mut self.state.current, position)
    }

    /// Programs put whole models between one Begin and End. Drawing their primitives on the way
    /// gives the device work, and bounds the list.
    #[inline(never)]
    fn draw_whole_primitives(&mut self) -> GlResult {
        let Immediate { mode, vertices, .. } = &mut self.immediate;
        let has_one_material =
            !self.state.materials.has_changed() && vertices.earlier_materials.is_empty();
        let mode = mode.filter(|_| has_one_material && self.renderer.only_batches());
        let Some((mode, corners)) = mode.zip(mode.and_then(Mode::separate_corners)) else {
            return Ok(());
        };
        let spare_count = vertices.count % corners;
        vertices.count -= spare_count;
        let whole_vectors = vertices.count * vertices.layout.len();
        let spare: ArrayVec<_, { 3 * Attribute::COUNT }> =
            vertices.vectors.drain(whole_vectors..).collect();
        let result = self.renderer.draw_before_end(&self.state, mode, vertices);
        vertices.reset(vertices.layout);
        vertices.vectors.extend(spare);
        vertices.count = spare_count;
        result
    }

    /// Attribute 0 makes a vertex.
    #[inline]
    pub fn vertex_attrib(&mut self, index: u32, value: Vec4) -> GlResult {
        self.send(match index {
            0 => Command::Vertex { position: value },
            _ => Command::Attribute {
                attribute: generic_attribute(index)?,
                value,
            },
        })
    }

    pub(crate) fn material(&mut self, faces: Faces, pname: u32, params: Params) -> GlResult {
        if let Some(earlier) = self.state.set_material(faces, pname, params)? {
            self.immediate.keep_materials(earlier);
        }
        Ok(())
    }

    pub fn rect(&mut self, [x1, y1, x2, y2]: [f32; 4]) -> GlResult {
        self.begin(Mode::Polygon)?;
        for [x, y] in [[x1, y1], [x2, y1], [x2, y2], [x1, y2]] {
            self.vertex(Vec4::new(x, y, 0.0, 1.0))?;
        }
        self.end()
    }

    /// Gives the vertices of a save state again, and leaves the current values as they are.
    pub fn resume_primitive(&mut self, primitive: OpenPrimitive) -> GlResult {
        let current = self.state.current.clone();
        let materials = *self.state.materials;
        let earlier = &primitive.earlier_materials;
        let materials_of = |vertex: usize| {
            earlier
                .get(earlier.partition_point(|run| run.0 <= vertex))
                .map_or(materials, |run| run.1)
        };
        self.set_materials(materials_of(0));
        self.begin(primitive.mode)?;
        for vertex in 0..primitive.count {
            self.set_materials(materials_of(vertex));
            for (attribute, values) in &primitive.columns {
                self.state.current[*attribute] = values[vertex];
            }
            // Not through `vertex`, which may draw a long list while the state is being loaded.
            let position = self.state.current[Attribute::POSITION];
            self.immediate
                .any_vertex(&mut self.state.current, position)?;
        }
        self.set_materials(materials);
        self.state.current = current;
        Ok(())
    }

    fn set_materials(&mut self, materials: [Material; 2]) {
        if let Some(earlier) = self.state.replace_materials(materials) {
            self.immediate.keep_materials(earlier);
        }
    }
}
