//! Evaluators (5.1).

use std::sync::Arc;

use arrayvec::ArrayVec;
use glam::{Vec2, Vec4};
use rigl_hal::PolygonMode;
use rigl_shader::Attribute;

use super::primitive::Mode;
use crate::{
    Context, Input,
    decode::{GlEnum, numbered},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    limits::MAX_EVAL_ORDER,
    number::Number,
    state::enables::Enables,
    value::{Kind, QueryType},
};

/// What each map sets and its number of components, in the order of the enums from `MAP1_COLOR_4`.
/// Where several that set one attribute are enabled, the last wins.
pub(super) const MAPS: [(Attribute, usize); 9] = [
    (Attribute::COLOR, 4),
    (Attribute::COLOR_INDEX, 1),
    (Attribute::NORMAL, 3),
    (Attribute::tex_coord(0), 1),
    (Attribute::tex_coord(0), 2),
    (Attribute::tex_coord(0), 3),
    (Attribute::tex_coord(0), 4),
    (Attribute::POSITION, 3),
    (Attribute::POSITION, 4),
];
/// By the number of dimensions, less one.
const FIRST_TARGET: [u32; 2] = [gl::MAP1_COLOR_4, gl::MAP2_COLOR_4];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    /// A map's order, or a grid's number of segments.
    pub count: usize,
    pub domain: [f32; 2],
}

impl Axis {
    const UNIT: Self = Self {
        count: 1,
        domain: [0.0, 1.0],
    };

    pub fn of_grid<T: Number>(segments: i32, domain: [T; 2]) -> GlResult<Self> {
        require(segments > 0, GlError::value("a grid needs a segment"))?;
        Ok(Self {
            count: segments as usize,
            domain: domain.map(T::to_f32),
        })
    }

    /// The last grid point is exactly the domain's end, so that patches meet.
    fn grid_point(self, index: i32) -> f32 {
        let [start, end] = self.domain;
        let exact = usize::try_from(index) == Ok(self.count);
        if exact {
            end
        } else {
            index as f32 * ((end - start) / self.count as f32) + start
        }
    }
}

/// A Bézier patch. A curve is one of order 1 in v.
#[derive(Debug)]
pub(crate) struct Map {
    pub(super) dimension: usize,
    pub(super) index: usize,
    pub(super) axes: [Axis; 2],
    /// v varies fastest.
    pub(super) points: Vec<Vec4>,
}

/// A Bézier curve's value and derivative, by de Casteljau's steps.
fn bezier(points: impl Iterator<Item = Vec4>, axis: Axis, at: f32) -> [Vec4; 2] {
    let mut points: ArrayVec<Vec4, MAX_EVAL_ORDER> = points.collect();
    let (length, mut slope) = (axis.domain[1] - axis.domain[0], Vec4::ZERO);
    let t = (at - axis.domain[0]) / length;
    for remaining in (1..points.len()).rev() {
        slope = (points[1] - points[0]) * (axis.count - 1) as f32 / length;
        for i in 0..remaining {
            points[i] = points[i] * (1.0 - t) + points[i + 1] * t;
        }
    }
    [points[0], slope]
}

impl Map {
    /// The value, and its derivatives by u and by v.
    fn evaluate(&self, at: Vec2) -> [Vec4; 3] {
        let [u, v] = self.axes;
        let rows: ArrayVec<_, MAX_EVAL_ORDER> = self
            .points
            .chunks(v.count)
            .map(|row| bezier(row.iter().copied(), v, at.y))
            .collect();
        let [mut value, by_u] = bezier(rows.iter().map(|row| row[0]), u, at.x);
        let [by_v, _] = bezier(rows.iter().map(|row| row[1]), u, at.x);
        if MAPS[self.index].1 < 4 {
            value.w = 1.0;
        }
        [value, by_u, by_v]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Grids {
    pub curve: Axis,
    pub surface: [Axis; 2],
}

#[derive(Debug)]
pub(crate) struct Evaluators {
    pub(super) maps: [[Arc<Map>; MAPS.len()]; 2],
    pub grids: Grids,
}

impl Default for Evaluators {
    fn default() -> Self {
        let constant = |dimension, index: usize| {
            let point = crate::state::current::Current::default()[MAPS[index].0];
            Arc::new(Map {
                dimension,
                index,
                axes: [Axis::UNIT; 2],
                points: vec![point],
            })
        };
        Self {
            maps: [0, 1].map(|dimension| std::array::from_fn(|index| constant(dimension, index))),
            grids: Grids {
                curve: Axis::UNIT,
                surface: [Axis::UNIT; 2],
            },
        }
    }
}

const UNKNOWN_MAP: GlError = GlError::enumerant("no such map");

impl Context {
    /// Each axis is its domain, stride and order.
    pub(crate) fn read_map<T: Number>(
        &self,
        target: u32,
        given: &[([T; 2], i32, i32)],
        points: Input<'_, T>,
    ) -> GlResult<Arc<Map>> {
        let dimension = given.len() - 1;
        let index = numbered(target, FIRST_TARGET[dimension], MAPS.len()).ok_or(UNKNOWN_MAP)?;
        let (size, mut axes, mut strides) = (MAPS[index].1, [Axis::UNIT; 2], [0; 2]);
        for (i, &(domain, stride, order)) in given.iter().enumerate() {
            let domain = domain.map(T::to_f32);
            let fits = (1..=MAX_EVAL_ORDER as i32).contains(&order) && stride >= size as i32;
            require(
                fits && domain[0] != domain[1],
                GlError::value("a bad order, stride or domain"),
            )?;
            (axes[i], strides[i]) = (
                Axis {
                    count: order as usize,
                    domain,
                },
                stride as usize,
            );
        }
        let read = |i: usize| {
            let offset = (i / axes[1].count)
                .wrapping_mul(strides[0])
                .wrapping_add((i % axes[1].count).wrapping_mul(strides[1]));
            let mut point = [T::zeroed(); 4];
            points
                .skip(offset)
                .read_into(&self.memory, &mut point[..size])?;
            Ok(Vec4::from(point.map(T::to_f32)))
        };
        let points = (0..axes[0].count * axes[1].count)
            .map(read)
            .collect::<GlResult<_>>()?;
        Ok(Arc::new(Map {
            dimension,
            index,
            axes,
            points,
        }))
    }

    pub(crate) fn map(&mut self, map: Arc<Map>) -> GlResult {
        require(
            self.state.active_texture == 0,
            GlError::operation("the active texture unit is not 0"),
        )?;
        self.state.evaluators.maps[map.dimension][map.index] = Arc::clone(&map);
        Ok(())
    }

    pub(crate) fn get_map<T: QueryType>(&self, target: u32, query: u32) -> GlResult<Vec<T>> {
        let find = |d: usize| {
            Some(&self.state.evaluators.maps[d][numbered(target, FIRST_TARGET[d], MAPS.len())?])
        };
        let map = find(0).or(find(1)).ok_or(UNKNOWN_MAP)?;
        let axes = map.axes[..=map.dimension].iter();
        let numbers: Vec<f32> = match query {
            gl::COEFF => map
                .points
                .iter()
                .flat_map(|p| p.to_array().into_iter().take(MAPS[map.index].1))
                .collect(),
            gl::ORDER => axes.map(|axis| axis.count as f32).collect(),
            gl::DOMAIN => axes.flat_map(|axis| axis.domain).collect(),
            _ => return Err(UNKNOWN_PARAMETER),
        };
        Ok(numbers
            .into_iter()
            .map(|number| T::convert(number.into(), Kind::Number))
            .collect())
    }

    pub(crate) fn map_grid_1(&mut self, axis: Axis) -> GlResult {
        self.state.evaluators.grids.curve = axis;
        Ok(())
    }

    pub(crate) fn map_grid_2(&mut self, axes: [Axis; 2]) -> GlResult {
        self.state.evaluators.grids.surface = axes;
        Ok(())
    }

    /// Makes a vertex from the enabled maps. The current values stay as they were.
    pub(crate) fn eval_coord(&mut self, dimension: usize, at: Vec2) -> GlResult {
        let mut saved: ArrayVec<(Attribute, Vec4), { MAPS.len() + 2 }> = ArrayVec::new();
        let mut position = None;
        for (index, &(attribute, _)) in MAPS.iter().enumerate() {
            if !self.is_enabled(FIRST_TARGET[dimension] + index as u32)? {
                continue;
            }
            let [value, by_u, by_v] = self.state.evaluators.maps[dimension][index].evaluate(at);
            let (attribute, value) = if attribute == Attribute::POSITION {
                position = Some(value);
                if dimension == 0 || !self.enabled(Enables::AUTO_NORMAL) {
                    continue;
                }
                let tangent = |slope: Vec4| (slope * value.w - value * slope.w).truncate();
                (
                    Attribute::NORMAL,
                    tangent(by_u)
                        .cross(tangent(by_v))
                        .normalize_or_zero()
                        .extend(1.0),
                )
            } else {
                (attribute, value)
            };
            saved.push((
                attribute,
                std::mem::replace(&mut self.state.current[attribute], value),
            ));
        }
        let result = position.map_or(Ok(()), |position| self.vertex(position));
        saved
            .into_iter()
            .rev()
            .for_each(|(attribute, value)| self.state.current[attribute] = value);
        result
    }

    pub(crate) fn eval_point(&mut self, dimension: usize, point: [i32; 2]) -> GlResult {
        let grids = &self.state.evaluators.grids;
        let [u, v] = if dimension == 0 {
            [grids.curve, Axis::UNIT]
        } else {
            grids.surface
        };
        self.eval_coord(
            dimension,
            Vec2::new(u.grid_point(point[0]), v.grid_point(point[1])),
        )
    }

    fn eval_primitive(
        &mut self,
        mode: Mode,
        dimension: usize,
        mut points: impl Iterator<Item = [i32; 2]>,
    ) -> GlResult {
        self.begin(mode)?;
        let result = points.try_for_each(|point| self.eval_point(dimension, point));
        self.end().and(result)
    }

    /// The bounds are the first and last grid point in u, then in v.
    pub(crate) fn eval_mesh(
        &mut self,
        dimension: usize,
        mode: PolygonMode,
        bounds: [i32; 4],
    ) -> GlResult {
        require(
            dimension == 1 || mode != PolygonMode::Fill,
            PolygonMode::UNKNOWN,
        )?;
        let [i1, i2, j1, j2] = bounds;
        let extent = |first: i32, last: i32| (f64::from(last) - f64::from(first) + 1.0).max(1.0);
        let fits = extent(i1, i2) * extent(j1, j2) <= crate::limits::MAX_DRAW_ELEMENTS as f64;
        require(fits, GlError::out_of_memory("the mesh has too many points"))?;
        let row = |j| (i1..=i2).map(move |i| [i, j]);
        match mode {
            PolygonMode::Point => {
                self.eval_primitive(Mode::Points, dimension, (j1..=j2).flat_map(row))
            }
            PolygonMode::Fill => (j1..j2).try_for_each(|j| {
                self.eval_primitive(
                    Mode::QuadStrip,
                    1,
                    row(j).flat_map(|[i, j]| [[i, j], [i, j + 1]]),
                )
            }),
            PolygonMode::Line => {
                (j1..=j2)
                    .try_for_each(|j| self.eval_primitive(Mode::LineStrip, dimension, row(j)))?;
                let mut columns = (i1..=i2).filter(|_| dimension == 1);
                columns.try_for_each(|i| {
                    self.eval_primitive(Mode::LineStrip, 1, (j1..=j2).map(|j| [i, j]))
                })
            }
        }
    }
}
