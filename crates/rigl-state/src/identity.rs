//! The limits that a program is told, where the user has capped them.

use crate::{gl, settings::Identity, value::Value};

impl Identity {
    /// Only the report is capped. A program that goes beyond it still works.
    pub fn capped(&self, pname: u32, value: Value) -> Value {
        let cap = match pname {
            gl::MAX_TEXTURE_SIZE
            | gl::MAX_3D_TEXTURE_SIZE
            | gl::MAX_CUBE_MAP_TEXTURE_SIZE
            | gl::MAX_RECTANGLE_TEXTURE_SIZE_ARB => self.max_texture_size,
            gl::MAX_TEXTURE_UNITS
            | gl::MAX_TEXTURES_SGIS
            | gl::MAX_TEXTURE_COORDS
            | gl::MAX_TEXTURE_IMAGE_UNITS
            | gl::MAX_VERTEX_TEXTURE_IMAGE_UNITS
            | gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS => self.max_texture_units,
            _ => None,
        };
        let own = self.limits.iter().find(|it| it.0 == pname);
        match own.map(|it| it.1).or(cap) {
            Some(cap) => value.at_most(cap.into()),
            None => value,
        }
    }
}
