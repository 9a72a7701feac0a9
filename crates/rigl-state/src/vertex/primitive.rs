//! The ten primitive modes (2.6.1), taken apart into points, lines and triangles.
//!
//! The provoking vertex of each (table 2.12) comes last, and windings are kept.

use std::ops::Range;

use crate::gl_enum;

gl_enum!(pub enum Mode "primitive mode" {
    Points = POINTS,
    Lines = LINES, LineLoop = LINE_LOOP, LineStrip = LINE_STRIP,
    Triangles = TRIANGLES, TriangleStrip = TRIANGLE_STRIP, TriangleFan = TRIANGLE_FAN,
    Quads = QUADS, QuadStrip = QUAD_STRIP, Polygon = POLYGON,
});

/// The corners of the triangles that [`Mode::for_each_triangle`] makes of a quad.
const QUAD_TRIANGLES: [usize; 6] = [0, 1, 3, 1, 2, 3];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Class {
    Points,
    Lines,
    #[default]
    Triangles,
}

impl Class {
    /// The mode in which each primitive has vertices of its own.
    pub fn list_mode(self) -> Mode {
        match self {
            Self::Points => Mode::Points,
            Self::Lines => Mode::Lines,
            Self::Triangles => Mode::Triangles,
        }
    }

    pub fn corners(self) -> usize {
        self as usize + 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triangle {
    pub corners: [usize; 3],
    /// Whether the edge from each corner to the next is on the polygon's outline.
    pub outline: [bool; 3],
}

impl Triangle {
    /// Turns it, and keeps its winding.
    pub fn start_at(&mut self, corner: usize) {
        self.corners.rotate_left(corner);
        self.outline.rotate_left(corner);
    }
}

impl Mode {
    #[inline]
    pub fn class(self) -> Class {
        match self {
            Self::Points => Class::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Class::Lines,
            _ => Class::Triangles,
        }
    }

    /// Strips and fans ignore edge flags (2.6.2).
    pub fn has_edge_flags(self) -> bool {
        matches!(self, Self::Triangles | Self::Quads | Self::Polygon)
    }

    /// Which corner of a primitive provokes, by its number, when the convention is that of the
    /// first vertex. Quads and polygons do not follow that (ARB_provoking_vertex, table 2.15).
    pub fn first_provoking_corner(self, primitive: usize) -> usize {
        match self {
            Self::TriangleStrip => primitive % 2,
            Self::TriangleFan => 1,
            Self::Quads | Self::QuadStrip | Self::Polygon => 2,
            _ => 0,
        }
    }

    /// Splits `count` vertices into pieces that make the same primitives, each of about `size`,
    /// which is a multiple of 12. Fans and polygons stay whole, as do connected lines, whose stipple
    /// runs on.
    pub fn pieces(self, count: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
        let (size, shared) = match self {
            Self::Points | Self::Lines | Self::Triangles | Self::Quads => (size, 0),
            Self::TriangleStrip | Self::QuadStrip => (size, 2),
            Self::LineLoop | Self::LineStrip | Self::TriangleFan | Self::Polygon => {
                (count.max(1), 0)
            }
        };
        let starts = (0..count.saturating_sub(shared).max(1)).step_by(size);
        starts.map(move |start| start..count.min(start + size + shared))
    }

    /// Visits the segments of `count` vertices in a line mode.
    #[inline]
    pub fn for_each_line(self, count: usize, mut visit: impl FnMut([usize; 2])) {
        let step = if self == Self::Lines { 2 } else { 1 };
        (1..count)
            .step_by(step)
            .for_each(|end| visit([end - 1, end]));
        if self == Self::LineLoop && count > 1 {
            visit([count - 1, 0]);
        }
    }

    /// Visits the triangles of `count` vertices in a polygon mode.
    #[inline(always)]
    pub fn for_each_triangle(self, count: usize, mut visit: impl FnMut(Triangle)) {
        let mut visit = |corners, outline| visit(Triangle { corners, outline });
        match self {
            Self::Triangles => {
                (0..count / 3).for_each(|i| visit([3 * i, 3 * i + 1, 3 * i + 2], [true; 3]))
            }
            Self::TriangleStrip => {
                (2..count).for_each(|i| visit([i - 2 + i % 2, i - 1 - i % 2, i], [true; 3]))
            }
            Self::TriangleFan => (2..count).for_each(|i| visit([0, i - 1, i], [true; 3])),
            Self::Polygon => {
                (2..count).for_each(|i| visit([i - 1, i, 0], [true, i == count - 1, i == 2]))
            }
            Self::Quads => {
                for i in (0..count / 4).map(|quad| 4 * quad) {
                    visit([i, i + 1, i + 3], [true, false, true]);
                    visit([i + 1, i + 2, i + 3], [true, true, false]);
                }
            }
            Self::QuadStrip => (3..count).step_by(2).for_each(|i| {
                visit([i - 1, i - 3, i], [true, false, true]);
                visit([i - 3, i - 2, i], [true, true, false]);
            }),
            Self::Points | Self::Lines | Self::LineLoop | Self::LineStrip => {}
        }
    }

    /// The vertices of each primitive, in a mode whose primitives share none.
    #[inline]
    pub fn separate_corners(self) -> Option<usize> {
        match self {
            Self::Points => Some(1),
            Self::Lines => Some(2),
            Self::Triangles => Some(3),
            Self::Quads => Some(4),
            _ => None,
        }
    }

    /// Appends the indices that draw `count` vertices in the class's list mode.
    #[inline(always)]
    pub fn append_as_list(self, count: usize, index: impl Fn(usize) -> u32, list: &mut Vec<u32>) {
        match self.class() {
            Class::Points => list.extend((0..count).map(index)),
            _ if self == Self::Triangles => list.extend((0..count / 3 * 3).map(index)),
            _ if self == Self::Quads => {
                let corners = |quad: usize| QUAD_TRIANGLES.map(|corner| index(4 * quad + corner));
                list.extend((0..count / 4).flat_map(corners));
            }
            Class::Lines => self.for_each_line(count, |[a, b]| {
                list.extend_from_slice(&[index(a), index(b)])
            }),
            Class::Triangles => self.for_each_triangle(
                count,
                #[inline(always)]
                |Triangle {
                     corners: [a, b, c], ..
                 }| {
                    list.extend_from_slice(&[index(a), index(b), index(c)]);
                },
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Mode;

    fn list(mode: Mode, count: usize) -> Vec<u32> {
        let mut list = Vec::new();
        mode.append_as_list(count, |i| i as u32, &mut list);
        list
    }

    #[test]
    fn pieces_make_the_primitives_of_the_whole() {
        for mode in (0..10).filter_map(<Mode as crate::decode::GlEnum>::from_gl) {
            for count in 0..40 {
                let mut joined = Vec::new();
                for piece in mode.pieces(count, 12) {
                    mode.append_as_list(piece.len(), |i| (piece.start + i) as u32, &mut joined);
                }
                assert_eq!(joined, list(mode, count), "{mode:?} of {count}");
            }
        }
    }

    #[test]
    fn each_primitive_ends_with_its_provoking_vertex_and_spare_vertices_are_dropped() {
        assert_eq!(list(Mode::Lines, 5), [0, 1, 2, 3]);
        assert_eq!(list(Mode::LineLoop, 3), [0, 1, 1, 2, 2, 0]);
        assert_eq!(list(Mode::TriangleStrip, 4), [0, 1, 2, 2, 1, 3]);
        assert_eq!(list(Mode::TriangleFan, 4), [0, 1, 2, 0, 2, 3]);
        assert_eq!(list(Mode::Quads, 4), [0, 1, 3, 1, 2, 3]);
        assert_eq!(list(Mode::Quads, 7), [0, 1, 3, 1, 2, 3]);
        assert_eq!(list(Mode::QuadStrip, 5), [2, 0, 3, 0, 1, 3]);
        assert_eq!(list(Mode::Polygon, 4), [1, 2, 0, 2, 3, 0]);
        assert!(list(Mode::LineLoop, 1).is_empty() && list(Mode::Polygon, 2).is_empty());
    }
}
