//! Selection (5.2), feedback (5.3) and the raster position (2.13).
//!
//! These give transformed vertices back to the program. The renderer transforms them, and here they
//! are clipped and recorded. Nothing here draws.

mod clipping;
mod raster_position;

use rigl_hal::PolygonMode;
use rigl_render::{TransformedDraw, VertexResults};
use rigl_state::{
    enables::Enables,
    feedback::Feedback,
    gl,
    lighting::ShadeModel,
    rasterization::{Polygon, Winding},
    state::State,
    transform::Viewport,
    vertex::{Class, Mode, Triangle},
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
    first_vertex_provokes: bool,
    /// The corner of the present primitive that gives flat colours.
    provoking: usize,
    is_discarded: bool,
    is_two_sided: bool,
    /// Both sides are filled and have the same colours, and neither is culled.
    are_sides_alike: bool,
}

impl<'a> Recorder<'a> {
    pub fn new(state: &'a mut State) -> Self {
        let culled = state.polygon.culled_sides(*state.enables);
        let is_two_sided = state.enabled(Enables::LIGHTING) && state.lighting.two_sided;
        Self {
            are_sides_alike: culled == [false; 2]
                && !is_two_sided
                && !state.is_unfilled(Mode::Triangles),
            clipper: Clipper::new(state),
            culled,
            is_flat: state.lighting.shade_model == ShadeModel::Flat,
            first_vertex_provokes: state.first_vertex_provokes(),
            provoking: 0,
            is_discarded: state.queries.discards(),
            is_two_sided,
            viewport: &state.viewport,
            polygon: &state.polygon,
            feedback: &mut state.feedback,
        }
    }

    pub fn record(&mut self, mode: Mode, draw: &TransformedDraw) {
        let TransformedDraw { vertices, indices } = draw;
        // Most of a scene lies to one side of the few pixels in which a program picks.
        let mut shared_planes = !0;
        let is_all_outside = vertices.iter().all(|vertex| {
            shared_planes &= self.clipper.outcode(vertex);
            shared_planes != 0
        });
        if is_all_outside || self.is_discarded {
            return;
        }
        if indices.is_empty() {
            self.record_in_order(mode, vertices.len(), |position| &vertices[position]);
        } else {
            self.record_in_order(mode, indices.len(), |position| {
                &vertices[indices[position] as usize]
            });
        }
    }

    fn record_in_order<'v>(
        &mut self,
        mode: Mode,
        count: usize,
        vertex: impl Fn(usize) -> &'v VertexResults,
    ) {
        let mut number = 0;
        self.provoking = match self.first_vertex_provokes {
            true => 0,
            false => mode.class().corners() - 1,
        };
        match mode.class() {
            Class::Points => (0..count).for_each(|position| self.record_point(vertex(position), 0)),
            Class::Lines => mode.for_each_line(count, |[from, to]| {
                self.clip_and_record_line(
                    mode == Mode::Lines || from == 0,
                    [vertex(from), vertex(to)],
                );
            }),
            Class::Triangles => mode.for_each_triangle(
                count,
                |Triangle {
                     corners: [a, b, c],
                     outline,
                 }| {
                    if self.first_vertex_provokes {
                        self.provoking = mode.first_provoking_corner(number);
                        number += 1;
                    }
                    self.record_triangle([vertex(a), vertex(b), vertex(c)], outline);
                },
            ),
        }
    }

    fn clip_and_record_line(&mut self, restarts: bool, [from, to]: [&VertexResults; 2]) {
        let codes = [self.clipper.outcode(from), self.clipper.outcode(to)];
        let ends = match codes {
            [0, 0] => Some(self.shaded([*from, *to])),
            [from, to] if from & to != 0 => None,
            _ => self.clipper.clip_line(self.shaded([*from, *to])),
        };
        if let Some(ends) = ends {
            self.record_line(restarts, ends.each_ref(), 0);
        }
    }

    #[inline]
    fn record_triangle(&mut self, corners: [&VertexResults; 3], outline: [bool; 3]) {
        let code = |corner: usize| self.clipper.outcode(corners[corner]);
        let codes = [code(0), code(1), code(2)];
        if codes[0] & codes[1] & codes[2] != 0 {
            return;
        }
        let is_inside = codes == [0; 3];
        if is_inside && self.are_sides_alike && !self.is_flat {
            return self.record_primitive(&[gl::POLYGON_TOKEN, 3], corners, 0);
        }
        let triangle = self.shaded([0, 1, 2].map(|corner| VertexResults {
            edge: corners[corner].edge && outline[corner],
            ..*corners[corner]
        }));
        if is_inside {
            self.record_polygon(&triangle);
        } else {
            self.record_polygon(&self.clipper.clip_polygon(triangle));
        }
    }

    /// Flat shading takes the colours of the provoking vertex.
    fn shaded<const N: usize>(&self, vertices: [VertexResults; N]) -> [VertexResults; N] {
        vertices.map(|it| {
            if self.is_flat {
                VertexResults {
                    colors: vertices[self.provoking].colors,
                    ..it
                }
            } else {
                it
            }
        })
    }

    fn record_point(&mut self, vertex: &VertexResults, side: usize) {
        if self.clipper.is_inside(vertex) {
            self.record_primitive(&[gl::POINT_TOKEN], [vertex], side);
        }
    }

    fn record_line(&mut self, restarts: bool, ends: [&VertexResults; 2], side: usize) {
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
        let edges = || (0..polygon.len()).map(|i| [&polygon[i], &polygon[(i + 1) % polygon.len()]]);
        let flat = |vertex: &VertexResults| vertex.clip.truncate().truncate() / vertex.clip.w;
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
                .for_each(|(i, ends)| self.record_line(i == 0, ends, side)),
            PolygonMode::Point => {
                shown.for_each(|[at, _]| self.record_primitive(&[gl::POINT_TOKEN], [at], side))
            }
        }
    }

    #[inline]
    fn record_primitive<'v>(
        &mut self,
        header: &[u32],
        vertices: impl IntoIterator<Item = &'v VertexResults>,
        side: usize,
    ) {
        let recorded = |it: &VertexResults| {
            [
                self.viewport.window_position(it.clip),
                it.colors[side],
                it.tex_coord,
            ]
        };
        self.feedback
            .record_primitive(header, vertices.into_iter().map(recorded));
    }
}
