//! Clipping against the view volume and the program's planes (2.12).

use arrayvec::ArrayVec;
use glam::Vec4;
use rigl_render::VertexResults;
use rigl_state::{enables::Enables, limits::MAX_CLIP_PLANES, state::State};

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

/// The corners of a clipped triangle. Each plane adds one, or more where rounding dents it.
pub type ClippedPolygon = ArrayVec<VertexResults, { 2 * (3 + 6 + MAX_CLIP_PLANES) }>;

/// A bit for each plane that a vertex is outside of.
pub type Outcode = u32;

/// The planes that are in effect.
pub struct Clipper {
    /// The program's own, in eye space.
    eye_planes: ArrayVec<Vec4, MAX_CLIP_PLANES>,
    /// A bit for each of x, y and z that the view volume limits.
    axes: u32,
}

const X_AND_Y: u32 = 0b011;
const Z: u32 = 0b100;

impl Clipper {
    #[inline]
    pub fn new(state: &State) -> Self {
        let enabled = (0..MAX_CLIP_PLANES).filter(|i| state.clip_planes() >> i & 1 != 0);
        Self {
            eye_planes: enabled.map(|i| state.transform.clip_planes[i]).collect(),
            axes: match state.enabled(Enables::DEPTH_CLAMP) {
                true => X_AND_Y,
                false => X_AND_Y | Z,
            },
        }
    }

    pub fn for_raster_position(state: &State) -> Self {
        let mut clipper = Self::new(state);
        if state.enabled(Enables::RASTER_POSITION_UNCLIPPED_IBM) {
            clipper.axes &= Z;
        }
        clipper
    }

    fn planes(&self) -> impl Iterator<Item = Plane> {
        let axes = (0..3).filter(|axis| self.axes >> axis & 1 != 0);
        let axes = axes.map(|axis| Vec4::AXES[axis]);
        let volume = axes.flat_map(|axis| [Vec4::W + axis, Vec4::W - axis]);
        volume
            .map(Plane::Clip)
            .chain(self.eye_planes.iter().copied().map(Plane::Eye))
    }

    #[inline]
    pub fn outcode(&self, vertex: &VertexResults) -> Outcode {
        let w = Vec4::splat(vertex.clip.w);
        let outside = |distances: Vec4| !distances.cmpge(Vec4::ZERO).bitmask() & self.axes;
        let volume = outside(w + vertex.clip) | outside(w - vertex.clip) << 3;
        self.eye_planes.iter().fold(volume, |code, &plane| {
            code << 1 | Outcode::from(!Plane::Eye(plane).keeps(vertex))
        })
    }

    #[inline]
    pub fn is_inside(&self, vertex: &VertexResults) -> bool {
        self.outcode(vertex) == 0
    }

    pub fn clip_line(&self, ends: [VertexResults; 2]) -> Option<[VertexResults; 2]> {
        self.planes().try_fold(ends, |[from, to], plane| {
            match (plane.keeps(&from), plane.keeps(&to)) {
                (true, true) => Some([from, to]),
                (true, false) => Some([from, plane.crossing(&from, &to, true)]),
                (false, true) => Some([plane.crossing(&to, &from, true), to]),
                (false, false) => None,
            }
        })
    }

    pub fn clip_polygon(&self, triangle: [VertexResults; 3]) -> ClippedPolygon {
        let mut polygon = ClippedPolygon::from_iter(triangle);
        let mut kept = ClippedPolygon::new();
        for plane in self.planes() {
            if polygon.iter().all(|corner| plane.keeps(corner)) {
                continue;
            }
            for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let corners = match (plane.keeps(from), plane.keeps(to)) {
                    (true, true) => [Some(*from), None],
                    // The edge that clipping adds is on the outline.
                    (true, false) => [Some(*from), Some(plane.crossing(from, to, true))],
                    (false, true) => [Some(plane.crossing(to, from, from.edge)), None],
                    (false, false) => [None; 2],
                };
                kept.extend(
                    corners
                        .into_iter()
                        .flatten()
                        .take(kept.remaining_capacity()),
                );
            }
            polygon.clear();
            polygon.extend(kept.drain(..));
        }
        polygon
    }
}
