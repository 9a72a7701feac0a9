//! A character's outline: from the curves that GDI gives to lines, and to a solid.

use lyon_tessellation::{
    FillOptions, FillTessellator, VertexBuffers,
    geom::QuadraticBezierSegment,
    geometry_builder::simple_builder,
    math::{Point, Vector, point, vector},
    path::Path,
};
use rigl_front::{Context, entry, gl};
use windows_sys::Win32::Graphics::Gdi::TT_PRIM_QSPLINE;

/// Sides that meet at less than about 35 degrees are parts of one curve, and share their normals.
const SMOOTH_COSINE: f32 = 0.82;

/// Closed polygons, in ems. The ink is on the right of each edge.
pub struct Outline(Vec<Vec<Point>>);

/// Takes little-endian numbers from the front of GDI's data.
struct Reader<'a> {
    bytes: &'a [u8],
    em: f32,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.bytes.split_off(..N)?.try_into().ok()
    }

    /// A `POINTFX`.
    fn point(&mut self) -> Option<Point> {
        let [x, y] = [self.take()?, self.take()?].map(|it| i32::from_le_bytes(it) as f32);
        Some(point(x, y) / (65536.0 * self.em))
    }

    /// A `TTPOLYGONHEADER` and its `TTPOLYCURVE`s.
    fn contour(&mut self, deviation: f32) -> Option<Vec<Point>> {
        let length = u32::from_le_bytes(self.take()?) as usize;
        let mut curves = Reader {
            bytes: self.bytes.split_off(..length.checked_sub(4)?)?,
            em: self.em,
        };
        let _kind = curves.take::<4>()?;
        let mut contour = vec![curves.point()?];
        while let Some(kind) = curves.take().map(u16::from_le_bytes) {
            let count = u16::from_le_bytes(curves.take()?);
            let points = (0..count).map(|_| curves.point());
            let points = points.collect::<Option<Vec<_>>>()?;
            if u32::from(kind) != TT_PRIM_QSPLINE {
                contour.extend(points);
                continue;
            }
            // All points but the last lie off the curve, which passes halfway between each two.
            for (index, pair) in points.windows(2).enumerate() {
                let is_last = index + 2 == points.len();
                let curve = QuadraticBezierSegment {
                    from: *contour.last()?,
                    ctrl: pair[0],
                    to: if is_last {
                        pair[1]
                    } else {
                        pair[0].lerp(pair[1], 0.5)
                    },
                };
                contour.extend(curve.flattened(deviation));
            }
        }
        contour.dedup();
        if contour.first() == contour.last() {
            contour.pop();
        }
        Some(contour)
    }
}

fn edges(contour: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let next = contour.iter().cycle().skip(1);
    contour.iter().copied().zip(next.copied())
}

fn vertex(cx: &mut Context, at: Point, z: f32) {
    entry::vertex3f(cx, at.x, at.y, z);
}

impl Outline {
    /// `bytes` are those of `GGO_NATIVE`, for a font whose em has this many pixels.
    pub fn read(bytes: &[u8], em: f32, deviation: f32) -> Self {
        let mut reader = Reader { bytes, em };
        let mut contours = Vec::from_iter(std::iter::from_fn(|| reader.contour(deviation)));
        contours.retain(|contour| contour.len() >= 3);
        // PostScript's contours run the other way than TrueType's.
        let all_edges = contours.iter().flat_map(|contour| edges(contour));
        let area: f32 = all_edges
            .map(|(a, b)| a.to_vector().cross(b.to_vector()))
            .sum();
        if area > 0.0 {
            contours.iter_mut().for_each(|contour| contour.reverse());
        }
        Self(contours)
    }

    pub fn draw_lines(&self, cx: &mut Context, extrusion: f32) {
        let planes = [Some(0.0), (extrusion > 0.0).then_some(-extrusion)];
        for z in planes.into_iter().flatten() {
            for contour in &self.0 {
                entry::begin(cx, gl::LINE_LOOP);
                contour.iter().for_each(|&at| vertex(cx, at, z));
                entry::end(cx);
            }
        }
        if extrusion > 0.0 {
            entry::begin(cx, gl::LINES);
            for &at in self.0.iter().flatten() {
                vertex(cx, at, 0.0);
                vertex(cx, at, -extrusion);
            }
            entry::end(cx);
        }
    }

    /// Every triangle runs counter-clockwise when seen from outside.
    pub fn draw_solid(&self, cx: &mut Context, extrusion: f32) {
        let face = self.triangles();
        entry::begin(cx, gl::TRIANGLES);
        entry::normal3f(cx, 0.0, 0.0, 1.0);
        face.iter().for_each(|&at| vertex(cx, at, 0.0));
        if extrusion > 0.0 {
            entry::normal3f(cx, 0.0, 0.0, -1.0);
            face.iter().rev().for_each(|&at| vertex(cx, at, -extrusion));
            (self.0.iter()).for_each(|contour| draw_sides(cx, contour, -extrusion));
        }
        entry::end(cx);
    }

    /// Three corners for each, counter-clockwise.
    fn triangles(&self) -> Vec<Point> {
        let mut path = Path::builder();
        for contour in &self.0 {
            path.begin(contour[0]);
            contour[1..].iter().for_each(|&at| _ = path.line_to(at));
            path.close();
        }
        let mut mesh = VertexBuffers::new();
        // The tessellator merges what is nearer than this, and an em is only 1.
        let options = FillOptions::non_zero().with_tolerance(1e-5);
        let filled = FillTessellator::new().tessellate_path(
            &path.build(),
            &options,
            &mut simple_builder(&mut mesh),
        );
        if let Err(error) = filled {
            log::warn!("a character's outline cannot be filled: {error}");
        }
        let corners = |indices: &[u16; 3]| {
            let [a, b, c] = indices.map(|index| mesh.vertices[usize::from(index)]);
            if (b - a).cross(c - a) < 0.0 {
                [a, c, b]
            } else {
                [a, b, c]
            }
        };
        mesh.indices
            .as_chunks()
            .0
            .iter()
            .flat_map(corners)
            .collect()
    }
}

fn draw_sides(cx: &mut Context, contour: &[Point], back: f32) {
    let outward = |(from, to): (Point, Point)| vector(from.y - to.y, to.x - from.x).normalize();
    let normals: Vec<Vector> = edges(contour).map(outward).collect();
    for (index, (from, to)) in edges(contour).enumerate() {
        let own = normals[index];
        let [at_start, at_end] = [normals.len() - 1, 1].map(|step| {
            let neighbour = normals[(index + step) % normals.len()];
            match own.dot(neighbour) > SMOOTH_COSINE {
                true => (own + neighbour).normalize(),
                false => own,
            }
        });
        let (start, end) = ((from, at_start), (to, at_end));
        let corners = [(start, 0.0), (end, 0.0), (end, back), (start, back)];
        for ((at, normal), z) in [0, 1, 2, 0, 2, 3].map(|corner| corners[corner]) {
            entry::normal3f(cx, normal.x, normal.y, 0.0);
            vertex(cx, at, z);
        }
    }
}
