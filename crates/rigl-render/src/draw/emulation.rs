//! Points, lines and outlines for a device that cannot draw them as GL does.
//!
//! A point becomes two triangles, which the vertex shader spreads. A wide line becomes thin ones
//! side by side, as 3.4.2 describes it. Its direction and its place in the stipple come from the
//! transform that feedback uses; the vertices themselves are still transformed on the device.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};
use rigl_hal::PolygonMode;
use rigl_shader::{Attribute, EmulatedPrimitive};
use rigl_state::{
    enables::Enables,
    error::GlResult,
    lighting::ShadeModel,
    rasterization::Winding,
    vertex::{Class, Mode, Order, VertexList},
};

use super::Drawing;
use crate::setup::{Request, emulated_line_width, is_multisampled, unfilled_passes};

/// A vertex of the list, and the one whose colour it has.
#[derive(Clone, Copy)]
struct Corner {
    vertex: usize,
    shade: usize,
}

/// The draw that is being taken apart.
struct Source<'a> {
    list: &'a VertexList,
    /// Empty for points.
    clip: Vec<Vec4>,
    /// The fragments since the stipple started, in texels.
    stipple_count: f32,
}

impl Drawing<'_> {
    #[inline]
    pub fn needs_emulation(&self, mode: Mode) -> bool {
        self.stream.device().emulates_primitives && self.device_lacks(mode)
    }

    fn is_multisampled(&self) -> bool {
        self.stream
            .bound()
            .target
            .as_ref()
            .is_some_and(|target| is_multisampled(self.state, target))
    }

    /// In texels.
    fn line_width(&self) -> f32 {
        self.stream
            .bound()
            .target
            .as_ref()
            .map_or(1.0, |target| emulated_line_width(self.state, target))
    }

    fn device_lacks(&self, mode: Mode) -> bool {
        let device = self.stream.device().capabilities();
        let points = device.max_point_size < 2.0;
        let is_smooth = self.state.enabled(Enables::LINE_SMOOTH) && !self.is_multisampled();
        let lines = device.max_line_width < 2.0 && (is_smooth || self.line_width() > 1.0)
            || !device.line_stipple && self.state.enabled(Enables::LINE_STIPPLE);
        let is_flat = self.state.lighting.shade_model == ShadeModel::Flat;
        let outlines = !device.polygon_modes || is_flat && !device.flat_outlines;
        match mode.class() {
            Class::Points => points,
            Class::Lines => lines,
            Class::Triangles => unfilled_passes(self.state).any(|pass| match pass.mode {
                PolygonMode::Point => points || outlines,
                PolygonMode::Line => lines || outlines,
                PolygonMode::Fill => false,
            }),
        }
    }

    pub(super) fn draw_emulated(
        &mut self,
        mode: Mode,
        list: &VertexList,
        order: Order<'_>,
    ) -> GlResult {
        let clip = match mode.class() {
            Class::Points => Vec::new(),
            _ => self
                .transform_vertices(list)?
                .iter()
                .map(|vertex| vertex.clip)
                .collect(),
        };
        let source = &mut Source {
            list,
            clip,
            stipple_count: 0.0,
        };
        let count = order.len(list);
        let corner = |i| Corner {
            vertex: order.vertex(i),
            shade: order.vertex(i),
        };
        match mode.class() {
            Class::Points => (0..count).try_for_each(|i| self.emulate_point(source, corner(i))),
            Class::Lines => {
                let mut result = Ok(());
                mode.for_each_line(count, |ends| {
                    if mode == Mode::Lines {
                        source.stipple_count = 0.0;
                    }
                    result = result.and_then(|()| self.emulate_line(source, ends.map(corner)));
                });
                result
            }
            Class::Triangles => self.emulate_polygons(mode, source, order),
        }
    }

    fn emulate_polygons(
        &mut self,
        mode: Mode,
        source: &mut Source<'_>,
        order: Order<'_>,
    ) -> GlResult {
        let mut triangles = Vec::new();
        mode.for_each_triangle(order.len(source.list), |triangle| triangles.push(triangle));
        let request = self.setup.request.clone();
        let is_flat = self.state.lighting.shade_model == ShadeModel::Flat;
        for pass in unfilled_passes(self.state) {
            if pass.mode == PolygonMode::Fill {
                let request = Request {
                    unfilled: Some(pass),
                    ..request.clone()
                };
                self.draw_pass(request, mode, source.list, order)?;
                continue;
            }
            for (number, triangle) in triangles.iter().enumerate() {
                let provoking = match self.state.first_vertex_provokes() {
                    true => mode.first_provoking_corner(number),
                    false => 2,
                };
                let vertices = triangle.corners.map(|i| order.vertex(i));
                let [a, b, c] = vertices.map(|vertex| source.clip[vertex].xyw());
                let is_clockwise = a.cross(b).dot(c) < 0.0;
                let is_back = is_clockwise != (self.state.polygon.front == Winding::Clockwise);
                let corner = |i: usize| {
                    let vertex = vertices[i % 3];
                    Corner {
                        vertex,
                        shade: if is_flat { vertices[provoking] } else { vertex },
                    }
                };
                for i in (0..3).filter(|_| pass.sides[usize::from(is_back)]) {
                    if !(triangle.outline[i] && source.list.edge_flag(mode, vertices[i])) {
                        continue;
                    }
                    match pass.mode {
                        PolygonMode::Point => self.emulate_point(source, corner(i))?,
                        _ => self.emulate_line(source, [corner(i), corner(i + 1)])?,
                    }
                }
            }
        }
        Ok(())
    }

    /// The viewport's offset and half its size, or `None` if nothing can be drawn.
    fn prepare_emulation(
        &mut self,
        class: Class,
        emulated: EmulatedPrimitive,
    ) -> GlResult<Option<[Vec2; 2]>> {
        if self.setup.request.emulated != Some(emulated) {
            let emulated = Some(emulated);
            let request = self.setup.request.clone();
            self.update(Request {
                class,
                emulated,
                line_strips: false,
                unfilled: None,
                ..request
            })?;
        }
        let viewport = self.stream.bound().state.map(|(state, _)| state.viewport);
        Ok(viewport.map(|it| [it.offset.into(), Vec2::from(it.size) / 2.0]))
    }

    fn emulate_point(&mut self, source: &Source<'_>, at: Corner) -> GlResult {
        let Some([_, half]) = self.prepare_emulation(Class::Points, EmulatedPrimitive::Point)?
        else {
            return Ok(());
        };
        let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|[x, y]| {
            (
                at,
                [Vec4::new(x, y, 1.0 / half.x, 1.0 / half.y), Vec4::ZERO],
            )
        });
        self.add_emulated(Mode::Quads, source.list, &corners)
    }

    fn emulate_line(&mut self, source: &mut Source<'_>, ends: [Corner; 2]) -> GlResult {
        let smooth = self.state.enabled(Enables::LINE_SMOOTH) && !self.is_multisampled();
        let emulated = EmulatedPrimitive::Line {
            stippled: self.state.enabled(Enables::LINE_STIPPLE),
            smooth,
        };
        let Some([offset, half]) = self.prepare_emulation(Class::Lines, emulated)? else {
            return Ok(());
        };
        let Some(visible) = before_the_eye(ends.map(|end| source.clip[end.vertex])) else {
            return Ok(());
        };
        let [from, to] = visible.map(|clip| offset + half * (clip.xy() / clip.w + 1.0));
        let Some(along) = (to - from).try_normalize() else {
            return Ok(());
        };
        let is_steep = along.y.abs() > along.x.abs();
        let major = if is_steep {
            Vec2::Y * along.y.signum()
        } else {
            Vec2::X * along.x.signum()
        };

        // Each pixel centre on the way is a fragment.
        let [first, end] = [from, to].map(|point| (point.dot(major) - 0.5).ceil());
        let repeat = f32::from(self.state.line.stipple.factor)
            * self
                .stream
                .bound()
                .target
                .as_ref()
                .map_or(1.0, |target| target.scale.factor());
        let stipple = major.extend(source.stipple_count - first) / repeat;
        source.stipple_count = (source.stipple_count + end - first).rem_euclid(16.0 * repeat);
        let distance: Vec3 = along.perp().extend(-along.perp().dot(from));

        let width = self.line_width();
        let minor = major.perp().abs();
        let (count, step) = match (smooth, self.is_multisampled()) {
            (true, _) => (((width + 1.0) / along.dot(major)).ceil() + 1.0, minor),
            (false, true) => (width.round(), along.perp()),
            (false, false) => (width, minor),
        };
        (0..count as u32).try_for_each(|i| {
            let shift = step * (i as f32 - (count - 1.0) / 2.0) / half;
            let values = [stipple.extend(shift.x), distance.extend(shift.y)];
            self.add_emulated(Mode::Lines, source.list, &ends.map(|end| (end, values)))
        })
    }

    /// Each corner comes with its `EDGES` and its `PIXEL_COORD`.
    fn add_emulated(
        &mut self,
        mode: Mode,
        list: &VertexList,
        corners: &[(Corner, [Vec4; 2])],
    ) -> GlResult {
        let state = self.state;
        let [transform, mut material] = self.stream.current_records(state)?;
        let value = |vertex, attribute| {
            list.get(vertex, attribute)
                .unwrap_or(state.current[attribute])
        };
        for (i, &(Corner { vertex, shade }, [edges, pixel])) in corners.iter().enumerate() {
            if !list.earlier_materials.is_empty() && (i == 0 || mode == Mode::Lines) {
                material = self
                    .stream
                    .material_record(list.materials(shade).unwrap_or(&state.materials));
            }
            self.stream
                .push_vertex([transform, material], |attribute| match attribute {
                    Attribute::EDGES => edges,
                    Attribute::PIXEL_COORD => pixel,
                    Attribute::COLOR | Attribute::SECONDARY_COLOR | Attribute::NORMAL => {
                        value(shade, attribute)
                    }
                    _ => value(vertex, attribute),
                });
        }
        self.stream.finish_primitive(mode, corners.len())
    }
}

/// The part of a segment that lies past the near plane.
fn before_the_eye([from, to]: [Vec4; 2]) -> Option<[Vec4; 2]> {
    let [a, b] = [from, to].map(|clip| clip.z + clip.w);
    let crossing = from.lerp(to, a / (a - b));
    (a >= 0.0 || b >= 0.0)
        .then(|| [(from, a), (to, b)].map(|(end, it)| if it >= 0.0 { end } else { crossing }))
}
