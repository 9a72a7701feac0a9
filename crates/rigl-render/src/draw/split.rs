//! Primitives that cannot share their vertices: unfilled polygons (3.5.4), whose edges each
//! show or not, and those whose material changes between vertices.

use glam::Vec4;
use rigl_hal::PolygonMode;
use rigl_shader::Attribute;
use rigl_state::{
    error::GlResult,
    vertex::{Class, Mode, Order, VertexList},
};

use super::Drawing;
use crate::setup::{Request, is_specular, unfilled_passes};

/// `Varying::EDGES` at each corner. Component i is 0 on the edge from corner i, if that is hidden,
/// or on the corner alone if the triangle is drawn as points.
fn edge_values(shown: [bool; 3], mode: PolygonMode) -> [Vec4; 3] {
    let mut values = [Vec4::ONE; 3];
    for edge in (0..3).filter(|&edge| !shown[edge]) {
        values[edge][edge] = 0.0;
        if mode == PolygonMode::Line {
            values[(edge + 1) % 3][edge] = 0.0;
        }
    }
    values
}

impl Drawing<'_> {
    pub(super) fn draw_split(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        let materials = list
            .earlier_materials
            .iter()
            .map(|(_, it)| it)
            .chain([&*self.state.materials]);
        let specular = materials
            .into_iter()
            .any(|materials| is_specular(self.state, materials));
        let request = Request {
            specular,
            line_strips: false,
            ..self.setup.request.clone()
        };
        let is_unfilled = self.state.is_unfilled(mode);
        let passes = unfilled_passes(self.state)
            .filter(|_| is_unfilled)
            .map(Some);
        for unfilled in passes.chain((!is_unfilled).then_some(None)) {
            self.draw_pass(
                Request {
                    unfilled,
                    ..request.clone()
                },
                mode,
                list,
                order,
            )?;
        }
        Ok(())
    }

    pub(super) fn draw_pass(
        &mut self,
        request: Request,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        self.update(request)?;
        if self.stream.bound().state.is_some() {
            self.add_separately(mode, list, order)
        } else {
            Ok(())
        }
    }

    fn add_separately(&mut self, mode: Mode, list: &VertexList, order: Order<'_>) -> GlResult {
        let count = order.len(list);
        let rasterized = self.setup.request.rasterized();
        let first_vertex_provokes = self.stream.first_vertex_provokes;
        let mut number = 0;
        let mut result = Ok(());
        let mut add = |corners: &[usize], edges: [Vec4; 3]| {
            result = result.and_then(|()| self.add_primitive(mode.class(), list, corners, edges));
        };
        match mode.class() {
            Class::Points => (0..count).for_each(|i| add(&[order.vertex(i)], [Vec4::ONE; 3])),
            Class::Lines => mode.for_each_line(count, |ends| {
                add(&ends.map(|i| order.vertex(i)), [Vec4::ONE; 3])
            }),
            Class::Triangles => mode.for_each_triangle(count, |mut triangle| {
                // Each goes on as a triangle of its own, which has to start with that vertex.
                if first_vertex_provokes {
                    triangle.start_at(mode.first_provoking_corner(number));
                    number += 1;
                }
                let corners = triangle.corners.map(|i| order.vertex(i));
                let shown =
                    [0, 1, 2].map(|i| triangle.outline[i] && list.edge_flag(mode, corners[i]));
                add(&corners, edge_values(shown, rasterized));
            }),
        }
        result
    }

    fn add_primitive(
        &mut self,
        class: Class,
        list: &VertexList,
        corners: &[usize],
        edges: [Vec4; 3],
    ) -> GlResult {
        let state = self.state;
        let [transform, mut material] = self.stream.current_records(state)?;
        for (&vertex, edges) in corners.iter().zip(edges) {
            if !list.earlier_materials.is_empty() {
                material = self
                    .stream
                    .material_record(list.materials(vertex).unwrap_or(&state.materials));
            }
            self.stream
                .push_vertex([transform, material], |attribute| match attribute {
                    Attribute::EDGES => edges,
                    _ => list
                        .get(vertex, attribute)
                        .unwrap_or(state.current[attribute]),
                });
        }
        self.stream
            .finish_primitive(class.list_mode(), corners.len())
    }
}
