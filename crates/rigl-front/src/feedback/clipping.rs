//! Clipping against the view volume and the program's planes (2.12).

use glam::Vec4;

use super::transform::Vertex;
use crate::{Context, limits::MAX_CLIP_PLANES};

#[derive(Clone, Copy)]
enum Plane {
    Clip(Vec4),
    Eye(Vec4),
}

impl Plane {
    fn distance(self, vertex: &Vertex) -> f32 {
        match self {
            Self::Clip(plane) => plane.dot(vertex.clip),
            Self::Eye(plane) => plane.dot(vertex.eye),
        }
    }

    /// Where an edge from inside crosses the plane.
    fn crossing(self, inside: &Vertex, outside: &Vertex, edge: bool) -> Vertex {
        let t = self.distance(inside) / (self.distance(inside) - self.distance(outside));
        Vertex {
            eye: inside.eye.lerp(outside.eye, t),
            clip: inside.clip.lerp(outside.clip, t),
            colors: [0, 1].map(|side| inside.colors[side].lerp(outside.colors[side], t)),
            tex_coord: inside.tex_coord.lerp(outside.tex_coord, t),
            edge,
        }
    }

    fn keeps(self, vertex: &Vertex) -> bool {
        self.distance(vertex) >= 0.0
    }
}

impl Context {
    fn planes(&self) -> impl Iterator<Item = Plane> {
        let volume = [Vec4::X, Vec4::Y, Vec4::Z]
            .into_iter()
            .flat_map(|axis| [Vec4::W + axis, Vec4::W - axis]);
        let enabled =
            (0..MAX_CLIP_PLANES).filter(|i| self.state.enables.clip_planes() >> i & 1 != 0);
        volume
            .map(Plane::Clip)
            .chain(enabled.map(|i| Plane::Eye(self.state.transform.clip_planes[i])))
    }

    pub(super) fn is_inside(&self, vertex: &Vertex) -> bool {
        self.planes().all(|plane| plane.keeps(vertex))
    }

    pub(super) fn clip_line(&self, ends: [Vertex; 2]) -> Option<[Vertex; 2]> {
        self.planes().try_fold(ends, |[from, to], plane| {
            match (plane.keeps(&from), plane.keeps(&to)) {
                (true, true) => Some([from, to]),
                (true, false) => Some([from, plane.crossing(&from, &to, true)]),
                (false, true) => Some([plane.crossing(&to, &from, true), to]),
                (false, false) => None,
            }
        })
    }

    pub(super) fn clip_polygon(&self, triangle: [Vertex; 3]) -> Vec<Vertex> {
        self.planes().fold(triangle.to_vec(), |polygon, plane| {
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
