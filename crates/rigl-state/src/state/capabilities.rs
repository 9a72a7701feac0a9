//! `glEnable` and the texture environment, whose names reach into several groups.

use super::State;
use crate::{
    api::Api,
    enables::Enables,
    error::{GlError, GlResult, require},
    gl,
    limits::MAX_TEXTURE_UNITS,
    params::Params,
    texture_unit::{TextureUnit, coordinate_index, is_vendor_environment},
    value::Value,
    vertex::nv_array,
};

const UNKNOWN: GlError = GlError::enumerant("no such capability");

const UNKNOWN_ENV_PARAMETER: GlError = GlError::enumerant("no such target and parameter");

impl State {
    #[inline]
    pub fn enabled(&self, capability: Enables) -> bool {
        self.enables.contains(capability)
    }

    pub fn set_enabled(&mut self, capability: u32, on: bool) -> GlResult {
        if let Some(flag) = Enables::from_gl(capability) {
            if self.enabled(flag) != on {
                // The material keeps the last colour that it followed.
                self.track_color_material();
                self.enables.set(flag, on);
            }
            if flag == Enables::BLEND && self.color_buffer.blend_exceptions != 0 {
                self.color_buffer.blend_exceptions = 0;
            }
        } else if let Some(bit) =
            TextureUnit::enable_bits(capability).filter(|_| self.api != Api::Gles2)
        {
            let unit = self.coordinate_unit()?;
            if self.texture_units[unit].enables & bit != bit * u16::from(on) {
                self.texture_units[unit].enables ^= bit;
            }
        } else {
            // Programs pass arrays' names here too, and period drivers took them.
            self.vertex_arrays
                .set_client_state(self.api, capability, on)
                .map_err(|_| UNKNOWN)?;
        }
        Ok(())
    }

    pub fn is_enabled(&self, capability: u32) -> GlResult<bool> {
        if let Some(flag) = Enables::from_gl(capability) {
            Ok(self.enabled(flag))
        } else if let Some(bit) =
            TextureUnit::enable_bits(capability).filter(|_| self.api != Api::Gles2)
        {
            Ok(self.texture_units[self.coordinate_unit()?].enables & bit != 0)
        } else if let Some(generic) = nv_array(capability) {
            let arrays = &self.vertex_arrays.arrays;
            Ok(arrays.nv_enabled.contains(generic) || arrays.enabled.contains(generic))
        } else if capability == gl::PRIMITIVE_RESTART_NV {
            Ok(self.vertex_arrays.restart.is_enabled)
        } else {
            Ok(self.vertex_arrays.arrays.enabled.contains(
                self.vertex_arrays
                    .client_array(self.api, capability)
                    .ok_or(UNKNOWN)?,
            ))
        }
    }

    /// The active unit, if it is one with coordinates and an environment.
    #[inline]
    pub fn coordinate_unit(&self) -> GlResult<usize> {
        let unit = self.active_texture;
        require(
            unit < MAX_TEXTURE_UNITS,
            GlError::operation("only shaders use the active unit"),
        )?;
        Ok(unit)
    }

    pub fn tex_env(&mut self, target: u32, pname: u32, params: Params) -> GlResult {
        let unit = self.coordinate_unit();
        match (target, pname) {
            (gl::TEXTURE_ENV, _)
                if self.api != Api::Gl && is_vendor_environment(pname, &params) =>
            {
                return Err(GlError::enumerant("ES has no such value"));
            }
            (gl::TEXTURE_ENV, _) => self.texture_units[unit?].set_env(pname, &params)?,
            (gl::TEXTURE_SHADER_NV, _) => {
                self.texture_units[unit?].shader.set(unit?, pname, params)?
            }
            (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => {
                self.lod_biases[self.active_texture] = params.float();
            }
            (gl::POINT_SPRITE, gl::COORD_REPLACE) => {
                require(
                    matches!(params.integer, 0 | 1),
                    GlError::value("not a boolean"),
                )?;
                let bits = &mut self.point.coord_replace;
                let unit = unit?;
                *bits = *bits & !(1 << unit) | (params.integer as u8) << unit;
            }
            _ => return Err(UNKNOWN_ENV_PARAMETER),
        }
        Ok(())
    }

    pub fn get_tex_env(&self, target: u32, pname: u32) -> GlResult<Value> {
        match (target, pname) {
            (gl::TEXTURE_ENV, _) => self.texture_units[self.coordinate_unit()?].get_env(pname),
            (gl::TEXTURE_SHADER_NV, gl::SHADER_CONSISTENT_NV) => {
                Ok(self.consistent_shader_stages()[self.coordinate_unit()?].into())
            }
            (gl::TEXTURE_SHADER_NV, _) => self.texture_units[self.coordinate_unit()?]
                .shader
                .get(pname),
            (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => {
                Ok(self.lod_biases[self.active_texture].into())
            }
            (gl::POINT_SPRITE, gl::COORD_REPLACE) => {
                Ok((self.point.coord_replace >> self.coordinate_unit()? & 1 != 0).into())
            }
            _ => Err(UNKNOWN_ENV_PARAMETER),
        }
    }

    /// `glTexGen`.
    pub fn tex_gen(&mut self, coordinate: u32, pname: u32, params: Params) -> GlResult {
        let unit = self.generating_unit(coordinate)?;
        self.texture_units[unit].set_generation(coordinate, pname, params, &self.matrices)
    }

    pub fn get_tex_gen(&self, coordinate: u32, pname: u32) -> GlResult<Value> {
        self.texture_units[self.generating_unit(coordinate)?].get_generation(coordinate, pname)
    }

    /// An unknown coordinate is reported before a unit that has none.
    fn generating_unit(&self, coordinate: u32) -> GlResult<usize> {
        coordinate_index(coordinate)?;
        self.coordinate_unit()
    }
}
