//! Evaluators (5.1).

use std::{borrow::Cow, sync::Arc};

use arrayvec::ArrayVec;
use glam::{Vec2, Vec4};
use rigl_shader::Attribute;

use crate::{
    current::Current,
    decode::numbered,
    enables::Enables,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    limits::{MAX_EVAL_ORDER, MAX_VERTEX_ATTRIBS},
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
const FIRST_ATTRIBUTE_TARGET: [u32; 2] =
    [gl::MAP1_VERTEX_ATTRIB0_4_NV, gl::MAP2_VERTEX_ATTRIB0_4_NV];

/// The maps of NV_vertex_program's attributes are numbered after [`MAPS`].
const ALL_MAPS: usize = MAPS.len() + MAX_VERTEX_ATTRIBS;

fn map_index(target: u32, dimension: usize) -> Option<usize> {
    let attribute = numbered(
        target,
        FIRST_ATTRIBUTE_TARGET[dimension],
        MAX_VERTEX_ATTRIBS,
    );
    numbered(target, FIRST_TARGET[dimension], MAPS.len()).or(attribute.map(|it| MAPS.len() + it))
}

fn map_target(index: usize, dimension: usize) -> u32 {
    match index.checked_sub(MAPS.len()) {
        None => FIRST_TARGET[dimension] + index as u32,
        Some(generic) => FIRST_ATTRIBUTE_TARGET[dimension] + generic as u32,
    }
}

/// What a map sets, and its number of components.
fn map_output(index: usize) -> (Attribute, usize) {
    match index.checked_sub(MAPS.len()) {
        None => MAPS[index],
        Some(0) => (Attribute::POSITION, 4),
        Some(generic) => {
            let generic = Attribute::generic(generic);
            (generic.nv_alias().unwrap_or(generic), 4)
        }
    }
}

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
    fn constant(dimension: usize, index: usize, point: Vec4) -> Arc<Self> {
        Arc::new(Self {
            dimension,
            index,
            axes: [Axis::UNIT; 2],
            points: vec![point],
        })
    }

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
        if map_output(self.index).1 < 4 {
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
    /// Those of NV_vertex_program's that have been given.
    attribute_maps: Vec<Arc<Map>>,
    pub grids: Grids,
}

impl Default for Evaluators {
    fn default() -> Self {
        let constant = |dimension, index: usize| {
            Map::constant(dimension, index, Current::default()[MAPS[index].0])
        };
        Self {
            maps: [0, 1].map(|dimension| std::array::from_fn(|index| constant(dimension, index))),
            attribute_maps: Vec::new(),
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
        let index = map_index(target, dimension).ok_or(UNKNOWN_MAP)?;
        let size = map_output(index).1;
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
    pub attributes: ArrayVec<(Attribute, Vec4), ALL_MAPS>,
}

impl Evaluators {
    /// `glMap1` and `glMap2`, which only texture unit 0 allows.
    pub fn set_map(&mut self, map: Arc<Map>, active_texture: usize) -> GlResult {
        require(
            active_texture == 0,
            GlError::operation("the active texture unit is not 0"),
        )?;
        match self.maps[map.dimension].get_mut(map.index) {
            Some(slot) => *slot = map,
            None => {
                self.attribute_maps
                    .retain(|it| (it.dimension, it.index) != (map.dimension, map.index));
                self.attribute_maps.push(map);
            }
        }
        Ok(())
    }

    fn map(&self, dimension: usize, index: usize) -> Cow<'_, Arc<Map>> {
        let is_it = |it: &&Arc<Map>| (it.dimension, it.index) == (dimension, index);
        match (self.maps[dimension].get(index)).or_else(|| self.attribute_maps.iter().find(is_it)) {
            Some(map) => Cow::Borrowed(map),
            None => Cow::Owned(Map::constant(dimension, index, Vec4::W)),
        }
    }

    pub fn get_map<T: QueryType>(&self, target: u32, query: u32) -> GlResult<Vec<T>> {
        let find = |d: usize| Some(self.map(d, map_index(target, d)?));
        let map = find(0).or(find(1)).ok_or(UNKNOWN_MAP)?;
        let axes = map.axes[..=map.dimension].iter();
        let numbers: Vec<f32> = match query {
            gl::COEFF => map
                .points
                .iter()
                .flat_map(|p| p.to_array().into_iter().take(map_output(map.index).1))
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
    pub fn evaluate(
        &self,
        enables: Enables,
        runs_program: bool,
        dimension: usize,
        at: Vec2,
    ) -> Evaluated {
        let mut evaluated = Evaluated::default();
        let mut automatic_normal = None;
        for index in 0..if runs_program { ALL_MAPS } else { MAPS.len() } {
            let capability = Enables::from_gl(map_target(index, dimension));
            if !capability.is_some_and(|capability| enables.contains(capability)) {
                continue;
            }
            let [value, by_u, by_v] = self.map(dimension, index).evaluate(at);
            let (attribute, _) = map_output(index);
            if attribute != Attribute::POSITION {
                evaluated.attributes.push((attribute, value));
                continue;
            }
            evaluated.position = Some(value);
            if dimension == 1 && enables.contains(Enables::AUTO_NORMAL) {
                let tangent = |slope: Vec4| (slope * value.w - value * slope.w).truncate();
                let normal = tangent(by_u).cross(tangent(by_v));
                // NV_vertex_program leaves it to the program to normalise (its section 5.1).
                automatic_normal = Some(match runs_program {
                    true => normal / value.w.powi(4),
                    false => normal.normalize_or_zero(),
                });
            }
        }
        evaluated
            .attributes
            .extend(automatic_normal.map(|it| (Attribute::NORMAL, it.extend(1.0))));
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
        index if *index < ALL_MAPS,
        axes if axes.iter().all(|axis| axis.count <= MAX_EVAL_ORDER),
        points if points.len() == axes[0].count * axes[1].count,
    };
    Evaluators {
        maps if maps.iter().enumerate().all(are_in_place),
        attribute_maps if attribute_maps.iter().all(|it| it.index >= MAPS.len()),
        grids,
    };
}

fn are_in_place((dimension, maps): (usize, &[Arc<Map>; MAPS.len()])) -> bool {
    maps.iter()
        .enumerate()
        .all(|(index, map)| (map.dimension, map.index) == (dimension, index))
}
