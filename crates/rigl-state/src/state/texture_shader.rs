//! The texture shader as a whole, whose stages depend on the textures that are bound.

use std::array;

use super::State;
use crate::{limits::MAX_TEXTURE_UNITS, vendor::consistent_stages};

impl State {
    /// `SHADER_CONSISTENT_NV` of each unit.
    pub fn consistent_shader_stages(&self) -> [bool; MAX_TEXTURE_UNITS] {
        let stages = self.texture_units.each_ref().map(|unit| unit.shader.stage);
        let texel_type = |unit: usize| {
            let target = stages[unit].operation.target()?;
            let definition = self.textures.unit(unit).get(target).definition();
            let (shape, _) = definition.complete_levels(target)?;
            Some(shape.format.texel_type())
        };
        consistent_stages(&stages, &array::from_fn(texel_type))
    }
}
