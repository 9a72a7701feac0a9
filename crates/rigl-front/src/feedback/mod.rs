//! Selection (5.2), feedback (5.3) and the raster position (2.13). These return transformed
//! vertices to the program, so fixed function runs on the CPU here. Nothing here draws.

mod clipping;
mod raster_position;
pub(crate) mod render_mode;
mod transform;

use rigl_hal::PolygonMode;
use rigl_shader::{Attribute, Attributes};

pub(crate) use self::render_mode::{Feedback, RenderMode};
use self::transform::Vertex;
use crate::{
    Context,
    draw::Order,
    error::GlResult,
    gl,
    state::{enables::Enables, lighting::ShadeModel, rasterization::Winding},
    vertex::{
        VertexList,
        primitive::{Class, Mode},
    },
};

/// The attributes that feedback can depend on.
pub(crate) fn layout() -> Attributes {
    use Attribute as A;
    let skinning = [A::WEIGHTS, A::MATRIX_INDICES, A::VERTEX_WEIGHT];
    [
        A::POSITION,
        A::NORMAL,
        A::COLOR,
        A::tex_coord(0),
        A::EDGE_FLAG,
    ]
    .into_iter()
    .chain(skinning)
    .collect()
}

impl Context {
    fn feedback_vertices(&mut self, list: &VertexList) -> GlResult<Vec<Vertex>> {
        if let Some(results) = self.probe::<5>(list)? {
            return Ok(results
                .iter()
                .map(|results| Vertex::from_probe(results))
                .collect());
        }
        let transform = |vertex: usize| {
            let attribute = |it| list.get(vertex, it).unwrap_or(self.state.current[it]);
            let materials = list.materials(vertex).unwrap_or(&self.state.materials);
            let transformed = self.transform_vertex(&attribute, materials, self.feedback.blending);
            self.feedback_vertex(&transformed, &attribute)
        };
        Ok((0..list.count).map(transform).collect())
    }

    /// Where the prepared draw's vertices lie in clip space.
    pub(crate) fn clip_positions(
        &mut self,
        list: &VertexList,
        blending: Option<crate::draw::Blending>,
    ) -> GlResult<Vec<glam::Vec4>> {
        self.feedback.blending = blending;
        Ok(self
            .feedback_vertices(list)?
            .iter()
            .map(|vertex| vertex.clip)
            .collect())
    }

    pub(crate) fn feed_back(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        let transformed = self.feedback_vertices(list)?;
        let flagged = |vertex| Vertex {
            edge: list.edge_flag(mode, vertex),
            ..transformed[vertex]
        };
        let vertices: Vec<_> = (0..order.len(list))
            .map(|i| flagged(order.vertex(i)))
            .collect();
        match mode.class() {
            Class::Points => vertices
                .iter()
                .for_each(|vertex| self.feed_back_point(vertex, 0)),
            Class::Lines => mode.for_each_line(vertices.len(), |ends| {
                let restarts = mode == Mode::Lines || ends[0] == 0;
                if let Some(ends) = self.clip_line(self.shaded(ends.map(|i| vertices[i]))) {
                    self.record_line(restarts, &ends, 0);
                }
            }),
            Class::Triangles => mode.for_each_triangle(vertices.len(), |triangle| {
                let corner = |i: usize| {
                    let vertex = vertices[triangle.corners[i]];
                    Vertex {
                        edge: vertex.edge && triangle.outline[i],
                        ..vertex
                    }
                };
                self.feed_back_polygon(&self.clip_polygon(self.shaded([0, 1, 2].map(corner))));
            }),
        }
        Ok(())
    }

    /// Flat shading takes the colours of the last vertex.
    fn shaded<const N: usize>(&self, vertices: [Vertex; N]) -> [Vertex; N] {
        let is_flat = self.state.lighting.shade_model == ShadeModel::Flat;
        vertices.map(|it| {
            if is_flat {
                Vertex {
                    colors: vertices[N - 1].colors,
                    ..it
                }
            } else {
                it
            }
        })
    }

    fn feed_back_point(&mut self, vertex: &Vertex, side: usize) {
        if self.is_inside(vertex) {
            self.record_primitive(&[gl::POINT_TOKEN], std::slice::from_ref(vertex), side);
        }
    }

    fn record_line(&mut self, restarts: bool, ends: &[Vertex; 2], side: usize) {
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

    fn feed_back_polygon(&mut self, polygon: &[Vertex]) {
        if polygon.len() < 3 {
            return;
        }
        let edges = || (0..polygon.len()).map(|i| [polygon[i], polygon[(i + 1) % polygon.len()]]);
        let flat = |vertex: Vertex| vertex.clip.truncate().truncate() / vertex.clip.w;
        let area: f32 = edges()
            .map(|[from, to]| flat(from).perp_dot(flat(to)))
            .sum();
        let facing = usize::from((area > 0.0) == (self.state.polygon.front == Winding::Clockwise));
        if self.culled_sides()[facing] {
            return;
        }
        let two_sided = self.enabled(Enables::LIGHTING) && self.state.lighting.two_sided;
        let side = if two_sided { facing } else { 0 };
        let shown = edges().filter(|[from, _]| from.edge);
        match self.state.polygon.modes[facing] {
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

    fn record_primitive(&mut self, header: &[u32], vertices: &[Vertex], side: usize) {
        self.feedback.record_header(header);
        for vertex in vertices {
            let window = self.window_position(vertex.clip);
            self.feedback
                .record_vertex(window, vertex.colors[side], vertex.tex_coord);
        }
    }

    /// Records a bitmap or pixel rectangle. Returns true if it is not to be drawn.
    pub(crate) fn feed_back_pixels(&mut self, token: u32) -> bool {
        let raster = &self.state.raster_position;
        if self.feedback.mode == RenderMode::Feedback && raster.valid {
            self.feedback.record_header(&[token]);
            self.feedback
                .record_vertex(raster.window, raster.color, raster.tex_coords[0]);
        }
        self.feedback.is_active()
    }
}
