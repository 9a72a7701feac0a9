//! The current vertex attributes (2.7) and raster position (2.13).

use std::ops::{Index, IndexMut};

use glam::{UVec4, Vec4};
use rigl_shader::{Attribute, Slot};

use crate::limits::MAX_TEXTURE_UNITS;

/// A vector for each attribute. Matrix indices are integers, kept in the floats' bits.
#[derive(Clone, Debug)]
pub(crate) struct Current([Vec4; Attribute::COUNT]);

impl Default for Current {
    fn default() -> Self {
        let mut current = Self([Vec4::W; Attribute::COUNT]);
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
    /// Unlike indexing, this holds no call to a panic.
    #[inline(always)]
    pub fn get(&self, attribute: Attribute) -> Option<Vec4> {
        self.0.get(attribute.index()).copied()
    }
}

impl Index<Attribute> for Current {
    type Output = Vec4;

    #[inline]
    fn index(&self, attribute: Attribute) -> &Vec4 {
        &self.0[attribute.index()]
    }
}

impl IndexMut<Attribute> for Current {
    #[inline]
    fn index_mut(&mut self, attribute: Attribute) -> &mut Vec4 {
        &mut self.0[attribute.index()]
    }
}

#[inline]
pub(crate) fn from_indices(indices: UVec4) -> Vec4 {
    bytemuck::cast(indices)
}

#[inline]
pub(crate) fn to_indices(stored: Vec4) -> UVec4 {
    bytemuck::cast(stored)
}

#[derive(Clone, Debug)]
pub(crate) struct RasterPosition {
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
