//! Selection (5.2), feedback (5.3) and the raster position (2.13).
//!
//! These give transformed vertices back to the program. The renderer transforms them, and here they
//! are clipped and recorded. Nothing here draws.

mod clipping;
mod raster_position;

use rigl_hal::PolygonMode;
use rigl_render::VertexResults;
use rigl_state::{
    enables::Enables,
    feedback::Feedback,
    gl,
    lighting::ShadeModel,
    rasterization::{Polygon, Winding},
    state::State,
    vertex::{Class, Mode},
};

use self::clipping::Clipper;
pub use self::raster_position::*;

/// Records primitives in the feedback or the selection array.
pub struct Recorder<'a> {
    feedback: &'a mut Feedback,
    clipper: Clipper,
    viewport: &'a Viewport,
    polygon: &'a Polygon,
    /// Whether front faces are culled, and back faces.
    culled: [bool; 2],
    is_flat: bool,
    is_two_sided: bool,
}
use rigl_state::transform::Viewport;

impl<'a> Recorder<'a> {
    pub fn new(state: &'a mut State) -> Self {
        Self {
            clipper: Clipper::new(state),
            culled: state.polygon.culled_sides(*state.enables),
            is_flat: state.lighting.shade_model == ShadeModel::Flat,
            is_two_sided: state.enabled(Enables::LIGHTING) && state.lighting.two_sided,
            viewport: &state.viewport,
            polygon: &state.polygon,
            feedback: &mut state.feedback,
        }
    }

    pub fn record(&mut self, mode: Mode, vertices: &[VertexResults]) {
        match mode.class() {
            Class::Points => vertices
                .iter()
                .for_each(|vertex| self.record_point(vertex, 0)),
            Class::Lines => mode.for_each_line(vertices.len(), |ends| {
                let restarts = mode == Mode::Lines || ends[0] == 0;
                if let Some(ends) = self
                    .clipper
                    .clip_line(self.shaded(ends.map(|i| vertices[i])))
                {
                    self.record_line(restarts, &ends, 0);
                }
            }),
            Class::Triangles => mode.for_each_triangle(vertices.len(), |triangle| {
                let corner = |i: usize| {
                    let vertex = vertices[triangle.corners[i]];
                    VertexResults {
                        edge: vertex.edge && triangle.outline[i],
                        ..vertex
                    }
                };
                self.record_polygon(
                    &self
                        .clipper
                        .clip_polygon(self.shaded([0, 1, 2].map(corner))),
                );
            }),
        }
    }

    /// Flat shading takes the colours of the last vertex.
    fn shaded<const N: usize>(&self, vertices: [VertexResults; N]) -> [VertexResults; N] {
        vertices.map(|it| {
            if self.is_flat {
                VertexResults {
                    colors: vertices[N - 1].colors,
                    ..it
                }
            } else {
                it
            }
        })
    }

    fn record_point(&mut self, vertex: &VertexResults, side: usize) {
        if self.clipper.is_inside(vertex) {
            self.record_primitive(&[gl::POINT_TOKEN], std::slice::from_ref(vertex), side);
        }
    }

    fn record_line(&mut self, restarts: bool, ends: &[VertexResults; 2], side: usize) {
        self.record_primitive(
            &[if restarts {
                gl::LINE_RESET_TOKEN
            } else {
                gl::LINE_TOKEN
            }],
            ends,
            side,
        );
    }

    fn record_polygon(&mut self, polygon: &[VertexResults]) {
        if polygon.len() < 3 {
            return;
        }
        let edges = || (0..polygon.len()).map(|i| [polygon[i], polygon[(i + 1) % polygon.len()]]);
        let flat = |vertex: VertexResults| vertex.clip.truncate().truncate() / vertex.clip.w;
        let area: f32 = edges()
            .map(|[from, to]| flat(from).perp_dot(flat(to)))
            .sum();
        let facing = usize::from((area > 0.0) == (self.polygon.front == Winding::Clockwise));
        if self.culled[facing] {
            return;
        }

        let side = if self.is_two_sided { facing } else { 0 };
        let shown = edges().filter(|[from, _]| from.edge);
        match self.polygon.modes[facing] {
            PolygonMode::Fill => {
                self.record_primitive(&[gl::POLYGON_TOKEN, polygon.len() as u32], polygon, side)
            }
            PolygonMode::Line => shown
                .enumerate()
                .for_each(|(i, ends)| self.record_line(i == 0, &ends, side)),
            PolygonMode::Point => {
                shown.for_each(|[at, _]| self.record_primitive(&[gl::POINT_TOKEN], &[at], side))
            }
        }
    }

    fn record_primitive(&mut self, header: &[u32], vertices: &[VertexResults], side: usize) {
        self.feedback.record_header(header);
        for vertex in vertices {
            let window = self.viewport.window_position(vertex.clip);
            self.feedback
                .record_vertex(window, vertex.colors[side], vertex.tex_coord);
        }
    }
}
