//! Evaluators (5.1).

use std::sync::Arc;

use arrayvec::ArrayVec;
use glam::{Vec2, Vec4};
use rigl_shader::Attribute;

use crate::{
    current::Current,
    decode::numbered,
    enables::Enables,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    limits::MAX_EVAL_ORDER,
    memory::{AddressSpace, Input},
    number::Number,
    record,
    value::{Kind, QueryType, Value},
};

/// What each map sets and its number of components, in the order of the enums from `MAP1_COLOR_4`.
/// Where several that set one attribute are enabled, the last wins.
pub const MAPS: [(Attribute, usize); 9] = [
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
pub struct Axis {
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
pub struct Map {
    pub dimension: usize,
    pub index: usize,
    pub axes: [Axis; 2],
    /// v varies fastest.
    pub points: Vec<Vec4>,
}

/// A Bézier curve's value and derivative, by de Casteljau's steps.
fn bezier(points: impl Iterator<Item = Vec4>, axis: Axis, at: f32) -> [Vec4; 2] {
    let mut points: ArrayVec<Vec4, MAX_EVAL_ORDER> = points.collect();
    let length = axis.domain[1] - axis.domain[0];
    let mut slope = Vec4::ZERO;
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
pub struct Grids {
    pub curve: Axis,
    pub surface: [Axis; 2],
}

#[derive(Debug)]
pub struct Evaluators {
    pub maps: [[Arc<Map>; MAPS.len()]; 2],
    pub grids: Grids,
}

impl Default for Evaluators {
    fn default() -> Self {
        let constant = |dimension, index: usize| {
            let point = Current::default()[MAPS[index].0];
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

impl Map {
    /// Each axis is its domain, stride and order.
    pub fn read<T: Number>(
        memory: &AddressSpace,
        target: u32,
        given: &[([T; 2], i32, i32)],
        points: Input<'_, T>,
    ) -> GlResult<Arc<Map>> {
        let dimension = given.len() - 1;
        let index = numbered(target, FIRST_TARGET[dimension], MAPS.len()).ok_or(UNKNOWN_MAP)?;
        let size = MAPS[index].1;
        let mut axes = [Axis::UNIT; 2];
        let mut strides = [0; 2];
        for (i, &(domain, stride, order)) in given.iter().enumerate() {
            let domain = domain.map(T::to_f32);
            let fits = (1..=MAX_EVAL_ORDER as i32).contains(&order) && stride >= size as i32;
            require(
                fits && domain[0] != domain[1],
                GlError::value("a bad order, stride or domain"),
            )?;
            axes[i] = Axis {
                count: order as usize,
                domain,
            };
            strides[i] = stride as usize;
        }
        let read = |i: usize| {
            let offset = (i / axes[1].count)
                .wrapping_mul(strides[0])
                .wrapping_add((i % axes[1].count).wrapping_mul(strides[1]));
            let mut point = [T::zeroed(); 4];
            points.skip(offset).read_into(memory, &mut point[..size])?;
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
}

/// What the enabled maps give at one point.
#[derive(Default)]
pub struct Evaluated {
    /// Without one, there is no vertex.
    pub position: Option<Vec4>,
    /// Where several maps set one attribute, the last counts.
    pub attributes: ArrayVec<(Attribute, Vec4), { MAPS.len() }>,
}

impl Evaluators {
    /// `glMap1` and `glMap2`, which only texture unit 0 allows.
    pub fn set_map(&mut self, map: Arc<Map>, active_texture: usize) -> GlResult {
        require(
            active_texture == 0,
            GlError::operation("the active texture unit is not 0"),
        )?;
        let slot = &mut self.maps[map.dimension][map.index];
        *slot = map;
        Ok(())
    }

    pub fn get_map<T: QueryType>(&self, target: u32, query: u32) -> GlResult<Vec<T>> {
        let find = |d: usize| Some(&self.maps[d][numbered(target, FIRST_TARGET[d], MAPS.len())?]);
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

    /// `dimension` is 0 for curves and 1 for surfaces.
    pub fn evaluate(&self, enables: Enables, dimension: usize, at: Vec2) -> Evaluated {
        let mut evaluated = Evaluated::default();
        for (index, &(attribute, _)) in MAPS.iter().enumerate() {
            let capability = Enables::from_gl(FIRST_TARGET[dimension] + index as u32);
            if !capability.is_some_and(|capability| enables.contains(capability)) {
                continue;
            }
            let [value, by_u, by_v] = self.maps[dimension][index].evaluate(at);
            if attribute != Attribute::POSITION {
                evaluated.attributes.push((attribute, value));
                continue;
            }
            evaluated.position = Some(value);
            if dimension == 1 && enables.contains(Enables::AUTO_NORMAL) {
                let tangent = |slope: Vec4| (slope * value.w - value * slope.w).truncate();
                let normal = tangent(by_u).cross(tangent(by_v)).normalize_or_zero();
                evaluated
                    .attributes
                    .push((Attribute::NORMAL, normal.extend(1.0)));
            }
        }
        evaluated
    }
}

impl Grids {
    /// The domain coordinates of a point of the curve's or the surface's grid.
    pub fn point(&self, dimension: usize, [i, j]: [i32; 2]) -> Vec2 {
        let [u, v] = if dimension == 0 {
            [self.curve, Axis::UNIT]
        } else {
            self.surface
        };
        Vec2::new(u.grid_point(i), v.grid_point(j))
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::MAP1_GRID_DOMAIN => Value::numbers(self.curve.domain),
            gl::MAP1_GRID_SEGMENTS => self.curve.count.into(),
            gl::MAP2_GRID_DOMAIN => {
                Value::numbers(self.surface.iter().flat_map(|axis| axis.domain))
            }
            gl::MAP2_GRID_SEGMENTS => Value::numbers(self.surface.map(|axis| axis.count as u32)),
            _ => return None,
        })
    }
}

record! {
    Axis { count if (1..=i32::MAX as usize).contains(count), domain };
    Grids { curve, surface };
    Map {
        dimension if *dimension < 2,
        index if *index < MAPS.len(),
        axes if axes.iter().all(|axis| axis.count <= MAX_EVAL_ORDER),
        points if points.len() == axes[0].count * axes[1].count,
    };
    Evaluators { maps if maps.iter().enumerate().all(are_in_place), grids };
}

fn are_in_place((dimension, maps): (usize, &[Arc<Map>; MAPS.len()])) -> bool {
    maps.iter()
        .enumerate()
        .all(|(index, map)| (map.dimension, map.index) == (dimension, index))
}
