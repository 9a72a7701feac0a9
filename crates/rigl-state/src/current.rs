//! The current vertex attributes (2.7) and raster position (2.13).

use std::ops::{Index, IndexMut};

use glam::{BVec4A, UVec4, Vec4};
use rigl_shader::{Attribute, Slot};

use crate::{
    error::{GlError, GlResult, require},
    gl,
    implementation::Implementation,
    limits::{MAX_PALETTE_MATRICES, MAX_TEXTURE_UNITS, MAX_VERTEX_ATTRIBS, MAX_VERTEX_UNITS},
    memory::{AddressSpace, Input},
    number::Number,
    persist_as, record,
    value::Value,
};

/// A vector for each attribute. Matrix indices are integers, kept in the floats' bits.
#[derive(Clone, Debug)]
pub struct Current([Vec4; SLOTS]);

/// With a power of two, a mask takes the place of a check of bounds in the per-vertex commands.
const SLOTS: usize = Attribute::COUNT.next_power_of_two();

impl Default for Current {
    fn default() -> Self {
        let mut current = Self([Vec4::W; SLOTS]);
        current[Attribute::WEIGHTS] = Vec4::X;
        current[Attribute::NORMAL] = Vec4::new(0.0, 0.0, 1.0, 1.0);
        current[Attribute::MATRIX_INDICES] = from_indices(UVec4::ZERO);
        let ones = [
            Attribute::COLOR,
            Attribute::POINT_SIZE,
            Attribute::VERTEX_WEIGHT,
            Attribute::EDGE_FLAG,
            Attribute::COLOR_INDEX,
        ];
        ones.into_iter()
            .for_each(|attribute| current[attribute] = Vec4::ONE);
        current
    }
}

impl Current {
    /// `glWeight`. With `sum_unity`, the weight after the given ones makes their sum 1.
    pub fn set_weights(&mut self, weights: Influences, sum_unity: bool) {
        self[Attribute::WEIGHTS] = complete_weights(weights.values, weights.count, sum_unity);
    }

    /// `glMatrixIndex`.
    pub fn set_matrix_indices(&mut self, indices: Influences) {
        let current = &mut self[Attribute::MATRIX_INDICES];
        *current = complete_indices(indices.values, indices.count, *current);
    }
}

impl Index<Attribute> for Current {
    type Output = Vec4;

    #[inline]
    fn index(&self, attribute: Attribute) -> &Vec4 {
        &self.0[attribute.index() % SLOTS]
    }
}

impl IndexMut<Attribute> for Current {
    #[inline]
    fn index_mut(&mut self, attribute: Attribute) -> &mut Vec4 {
        &mut self.0[attribute.index() % SLOTS]
    }
}

#[inline]
pub fn from_indices(indices: UVec4) -> Vec4 {
    bytemuck::cast(indices)
}

#[inline]
pub fn to_indices(stored: Vec4) -> UVec4 {
    bytemuck::cast(stored)
}

#[derive(Clone, Debug)]
pub struct RasterPosition {
    pub valid: bool,
    /// Window x, y and z, and clip w.
    pub window: Vec4,
    pub distance: f32,
    pub color: Vec4,
    pub secondary_color: Vec4,
    pub tex_coords: [Vec4; MAX_TEXTURE_UNITS],
}

impl Default for RasterPosition {
    fn default() -> Self {
        Self {
            valid: true,
            window: Vec4::W,
            distance: 0.0,
            color: Vec4::ONE,
            secondary_color: Vec4::W,
            tex_coords: [Vec4::W; MAX_TEXTURE_UNITS],
        }
    }
}

/// The first `count` weights or matrix indices of a vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Influences {
    pub values: Vec4,
    pub count: u8,
}

#[inline]
fn first_components(count: u8) -> BVec4A {
    Vec4::new(0.0, 1.0, 2.0, 3.0).cmplt(Vec4::splat(count.into()))
}

/// The weights after the given ones are 0, but for one that makes the sum 1 if that is asked for.
#[inline]
pub fn complete_weights(weights: Vec4, given: u8, sum_unity: bool) -> Vec4 {
    let mut weights = Vec4::select(first_components(given), weights, Vec4::ZERO);
    if sum_unity && usize::from(given) < MAX_VERTEX_UNITS {
        weights[given.into()] = 1.0 - weights.element_sum();
    }
    weights
}

/// The indices after the given ones keep their current values.
#[inline]
pub fn complete_indices(indices: Vec4, given: u8, current: Vec4) -> Vec4 {
    Vec4::select(first_components(given), indices, current)
}

pub fn influence_size(size: i32) -> GlResult<u8> {
    let allowed = (1..=MAX_VERTEX_UNITS as i32).contains(&size);
    require(
        allowed,
        GlError::value("a vertex has 1 to 4 weights and indices"),
    )?;
    Ok(size as u8)
}

impl Influences {
    fn read<T: Number>(
        memory: &AddressSpace,
        size: i32,
        input: Input<'_, T>,
    ) -> GlResult<([T; 4], u8)> {
        let mut values = [T::zeroed(); 4];
        let count = influence_size(size)?;
        input.read_into(memory, &mut values[..count.into()])?;
        Ok((values, count))
    }

    pub fn read_weights<T: Number>(
        memory: &AddressSpace,
        size: i32,
        input: Input<'_, T>,
    ) -> GlResult<Self> {
        let (values, count) = Self::read(memory, size, input)?;
        Ok(Self {
            values: values.map(T::normalized).into(),
            count,
        })
    }

    pub fn read_indices<T: Number + Into<u32>>(
        memory: &AddressSpace,
        size: i32,
        input: Input<'_, T>,
    ) -> GlResult<Self> {
        let (values, count) = Self::read(memory, size, input)?;
        Ok(Self {
            values: from_indices(UVec4::from(values.map(Into::into))),
            count,
        })
    }
}

/// Warns of a matrix index past the palette. The shader does the clamping.
#[inline]
pub fn check_matrix_indices(indices: Vec4, implementation: &Implementation) {
    if to_indices(indices).max_element() as usize >= MAX_PALETTE_MATRICES {
        implementation.warn("a matrix index is past the palette, so the last matrix is used");
    }
}

impl Current {
    /// `unit` is the active texture unit, or the error for one that has no coordinates.
    pub fn query(&self, pname: u32, unit: GlResult<usize>) -> GlResult<Option<Value>> {
        Ok(Some(match pname {
            gl::CURRENT_COLOR => Value::color(self[Attribute::COLOR]),
            gl::CURRENT_SECONDARY_COLOR => Value::color(self[Attribute::SECONDARY_COLOR]),
            gl::CURRENT_INDEX => self[Attribute::COLOR_INDEX].x.into(),
            gl::CURRENT_TEXTURE_COORDS => self[Attribute::tex_coord(unit?)].into(),
            gl::CURRENT_NORMAL => Value::normalized(self[Attribute::NORMAL].truncate().to_array()),
            gl::CURRENT_FOG_COORD => self[Attribute::FOG_COORD].x.into(),
            gl::EDGE_FLAG => (self[Attribute::EDGE_FLAG].x != 0.0).into(),
            gl::CURRENT_WEIGHT_ARB => self[Attribute::WEIGHTS].into(),
            gl::CURRENT_MATRIX_INDEX_ARB => {
                Value::numbers(to_indices(self[Attribute::MATRIX_INDICES]).to_array())
            }
            gl::CURRENT_VERTEX_WEIGHT_EXT => self[Attribute::VERTEX_WEIGHT].x.into(),
            _ => return Ok(None),
        }))
    }
}

impl RasterPosition {
    pub fn query(&self, pname: u32, unit: GlResult<usize>) -> GlResult<Option<Value>> {
        Ok(Some(match pname {
            gl::CURRENT_RASTER_POSITION => self.window.into(),
            gl::CURRENT_RASTER_POSITION_VALID => self.valid.into(),
            gl::CURRENT_RASTER_DISTANCE => self.distance.into(),
            gl::CURRENT_RASTER_COLOR => Value::color(self.color),
            gl::CURRENT_RASTER_SECONDARY_COLOR => Value::color(self.secondary_color),
            gl::CURRENT_RASTER_INDEX => 1.into(),
            gl::CURRENT_RASTER_TEXTURE_COORDS => self.tex_coords[unit?].into(),
            _ => return Ok(None),
        }))
    }
}

/// Each attribute that a program can set, and its name in a save state: that of its array, of its
/// texture unit, or a generic attribute's number.
fn named_attributes() -> impl Iterator<Item = (Attribute, u32)> {
    let conventional = [
        (Attribute::POSITION, gl::VERTEX_ARRAY),
        (Attribute::NORMAL, gl::NORMAL_ARRAY),
        (Attribute::COLOR, gl::COLOR_ARRAY),
        (Attribute::SECONDARY_COLOR, gl::SECONDARY_COLOR_ARRAY),
        (Attribute::FOG_COORD, gl::FOG_COORD_ARRAY),
        (Attribute::COLOR_INDEX, gl::INDEX_ARRAY),
        (Attribute::EDGE_FLAG, gl::EDGE_FLAG_ARRAY),
        (Attribute::WEIGHTS, gl::WEIGHT_ARRAY_ARB),
        (Attribute::MATRIX_INDICES, gl::MATRIX_INDEX_ARRAY_ARB),
        (Attribute::VERTEX_WEIGHT, gl::VERTEX_WEIGHT_ARRAY_EXT),
        (Attribute::POINT_SIZE, gl::POINT_SIZE_ARRAY_OES),
    ];
    let units = (0..MAX_TEXTURE_UNITS)
        .map(Attribute::tex_coord)
        .zip(gl::TEXTURE0..);
    let generic = (0..MAX_VERTEX_ATTRIBS).map(Attribute::generic).zip(0..);
    conventional.into_iter().chain(units).chain(generic)
}

pub fn gl_attributes() -> impl Iterator<Item = Attribute> {
    named_attributes().map(|(attribute, _)| attribute)
}

record! {
    RasterPosition { valid, window, distance, color, secondary_color, tex_coords };
    Influences { values, count if (1..=MAX_VERTEX_UNITS).contains(&(*count).into()) };
}

persist_as! {
    Attribute as Option<u32>:
        |it| named_attributes().find(|named| named.0 == *it).map(|named| named.1),
        |name| named_attributes().find(|named| Some(named.1) == name).map(|named| named.0);
    Current as Vec<(Attribute, Vec4)>:
        |it| gl_attributes().map(|attribute| (attribute, it[attribute])).collect(),
        |values| {
            let mut current = Self::default();
            values.into_iter().for_each(|(attribute, value)| current[attribute] = value);
            Some(current)
        };
}
