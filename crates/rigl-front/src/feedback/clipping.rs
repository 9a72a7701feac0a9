//! Clipping against the view volume and the program's planes (2.12).

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_render::VertexResults;
use rigl_state::{limits::MAX_CLIP_PLANES, state::State};

#[derive(Clone, Copy)]
enum Plane {
    Clip(Vec4),
    Eye(Vec4),
}

impl Plane {
    fn distance(self, vertex: &VertexResults) -> f32 {
        match self {
            Self::Clip(plane) => plane.dot(vertex.clip),
            Self::Eye(plane) => plane.dot(vertex.eye),
        }
    }

    /// Where an edge from inside crosses the plane.
    fn crossing(
        self,
        inside: &VertexResults,
        outside: &VertexResults,
        edge: bool,
    ) -> VertexResults {
        let t = self.distance(inside) / (self.distance(inside) - self.distance(outside));
        VertexResults {
            eye: inside.eye.lerp(outside.eye, t),
            clip: inside.clip.lerp(outside.clip, t),
            colors: [0, 1].map(|side| inside.colors[side].lerp(outside.colors[side], t)),
            tex_coord: inside.tex_coord.lerp(outside.tex_coord, t),
            edge,
        }
    }

    fn keeps(self, vertex: &VertexResults) -> bool {
        self.distance(vertex) >= 0.0
    }
}

/// The planes that are in effect.
pub struct Clipper(ArrayVec<Plane, { 6 + MAX_CLIP_PLANES }>);

impl Clipper {
    pub fn new(state: &State) -> Self {
        let volume = [Vec4::X, Vec4::Y, Vec4::Z]
            .into_iter()
            .flat_map(|axis| [Vec4::W + axis, Vec4::W - axis]);
        let enabled = (0..MAX_CLIP_PLANES).filter(|i| state.enables.clip_planes() >> i & 1 != 0);
        Self(
            volume
                .map(Plane::Clip)
                .chain(enabled.map(|i| Plane::Eye(state.transform.clip_planes[i])))
                .collect(),
        )
    }

    pub fn is_inside(&self, vertex: &VertexResults) -> bool {
        self.0.iter().all(|plane| plane.keeps(vertex))
    }

    pub fn clip_line(&self, ends: [VertexResults; 2]) -> Option<[VertexResults; 2]> {
        self.0.iter().try_fold(ends, |[from, to], plane| {
            match (plane.keeps(&from), plane.keeps(&to)) {
                (true, true) => Some([from, to]),
                (true, false) => Some([from, plane.crossing(&from, &to, true)]),
                (false, true) => Some([plane.crossing(&to, &from, true), to]),
                (false, false) => None,
            }
        })
    }

    pub fn clip_polygon(&self, triangle: [VertexResults; 3]) -> Vec<VertexResults> {
        self.0.iter().fold(triangle.to_vec(), |polygon, plane| {
            let mut kept = Vec::new();
            for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                match (plane.keeps(from), plane.keeps(to)) {
                    (true, true) => kept.push(*from),
                    // The edge that clipping adds is on the outline.
                    (true, false) => kept.extend([*from, plane.crossing(from, to, true)]),
                    (false, true) => kept.push(plane.crossing(to, from, from.edge)),
                    (false, false) => {}
                }
            }
            kept
        })
    }
}
