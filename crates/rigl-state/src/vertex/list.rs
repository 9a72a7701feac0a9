//! Vertices that have been read and converted.

use glam::Vec4;
use rigl_shader::{Attribute, Attributes};

use super::Mode;
use crate::lighting::Material;

/// Vertices on the CPU: for each, one vector for every attribute of the layout.
#[derive(Clone, Debug, Default)]
pub struct VertexList {
    pub layout: Attributes,
    pub vectors: Vec<Vec4>,
    pub count: usize,
    /// For a `glMaterial` between vertices: the next vertex, and the materials until then.
    pub earlier_materials: Vec<(usize, [Material; 2])>,
}

impl VertexList {
    #[inline]
    pub fn reset(&mut self, layout: Attributes) {
        self.layout = layout;
        self.count = 0;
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

    /// Gives an attribute of any vertex quickly. All have `default` if the layout lacks it.
    #[inline]
    pub fn column(&self, attribute: Attribute, default: Vec4) -> impl Fn(usize) -> Vec4 {
        let (rank, step) = (self.layout.rank(attribute), self.layout.len());
        let is_present = self.layout.contains(attribute);
        move |vertex| {
            if is_present {
                self.vectors[vertex * step + rank]
            } else {
                default
            }
        }
    }

    /// Whether the polygon's edge that starts at a vertex is drawn.
    pub fn edge_flag(&self, mode: Mode, vertex: usize) -> bool {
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

/// The order in which a draw uses the vertices of a list.
#[derive(Clone, Copy)]
pub enum Order<'a> {
    Sequential,
    /// The list starts at element `first`.
    Indexed {
        indices: &'a [u32],
        first: u32,
    },
}

impl Order<'_> {
    #[inline]
    pub fn len(self, list: &VertexList) -> usize {
        match self {
            Self::Sequential => list.count,
            Self::Indexed { indices, .. } => indices.len(),
        }
    }

    #[inline]
    pub fn vertex(self, position: usize) -> usize {
        match self {
            Self::Sequential => position,
            Self::Indexed { indices, first } => (indices[position] - first) as usize,
        }
    }
}
