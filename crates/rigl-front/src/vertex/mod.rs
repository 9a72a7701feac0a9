//! The ways in which a program specifies vertices (2.6 to 2.8, 5.1).

pub(crate) mod array_objects;
pub(crate) mod arrays;
pub(crate) mod elements;
pub(crate) mod evaluators;
pub(crate) mod fetch;
mod guest;
pub(crate) mod immediate;
mod interleaved;
pub(crate) mod primitive;
pub(crate) mod snapshot;

use glam::Vec4;
use rigl_shader::{Attribute, Attributes};

use crate::state::lighting::Material;

/// Vertices on the CPU: for each, one vector for every attribute of the layout.
#[derive(Debug, Default)]
pub(crate) struct VertexList {
    pub layout: Attributes,
    pub vectors: Vec<Vec4>,
    pub count: usize,
    /// For a `glMaterial` between vertices: the next vertex, and the materials until then.
    pub earlier_materials: Vec<(usize, [Material; 2])>,
}

impl VertexList {
    #[inline]
    pub fn reset(&mut self, layout: Attributes) {
        (self.layout, self.count) = (layout, 0);
        self.vectors.clear();
        self.earlier_materials.clear();
    }

    #[inline]
    pub fn get(&self, vertex: usize, attribute: Attribute) -> Option<Vec4> {
        let position = vertex * self.layout.len() + self.layout.rank(attribute);
        self.layout
            .contains(attribute)
            .then(|| self.vectors[position])
    }

    /// Whether the polygon's edge that starts at a vertex is drawn.
    pub fn edge_flag(&self, mode: primitive::Mode, vertex: usize) -> bool {
        !mode.has_edge_flags()
            || self
                .get(vertex, Attribute::EDGE_FLAG)
                .is_none_or(|it| it.x != 0.0)
    }

    /// A vertex's materials, if they are not the current ones.
    pub fn materials(&self, vertex: usize) -> Option<&[Material; 2]> {
        let run = self
            .earlier_materials
            .partition_point(|&(end, _)| end <= vertex);
        self.earlier_materials
            .get(run)
            .map(|(_, materials)| materials)
    }
}
