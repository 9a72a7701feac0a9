//! Fog (3.10).

use glam::Vec4;
use rigl_shader::FogMode;

use crate::{
    Context,
    decode::gl_enum,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    number::saturate_color,
    params::Params,
};

gl_enum!(FogMode "fog mode" { Linear = LINEAR, Exp = EXP, Exp2 = EXP2 });
gl_enum!(pub(crate) enum FogSource "fog source" { Coordinate = FOG_COORD, Depth = FRAGMENT_DEPTH });

#[derive(Clone, Debug)]
pub(crate) struct Fog {
    pub mode: FogMode,
    pub source: FogSource,
    pub color: Vec4,
    pub density: f32,
    pub start: f32,
    pub end: f32,
    pub index: f32,
}

impl Default for Fog {
    fn default() -> Self {
        Self {
            mode: FogMode::Exp,
            source: FogSource::Depth,
            color: Vec4::ZERO,
            density: 1.0,
            start: 0.0,
            end: 1.0,
            index: 0.0,
        }
    }
}

impl Fog {
    /// 1 / (end - start). When they are equal, fog is a wall at that distance.
    pub fn scale(&self) -> f32 {
        const STEEP: f32 = 1e18;
        (self.end - self.start).recip().clamp(-STEEP, STEEP)
    }
}

impl Context {
    pub(crate) fn fog(&mut self, pname: u32, params: Params) -> GlResult {
        let (fog, value) = (&mut self.state.fog, params.float());
        match pname {
            gl::FOG_MODE => fog.mode = params.enumerant()?,
            gl::FOG_COORD_SRC => fog.source = params.enumerant()?,
            gl::FOG_COLOR => fog.color = saturate_color(params.color),
            gl::FOG_DENSITY => {
                require(value >= 0.0, GlError::value("the density is negative"))?;
                fog.density = value;
            }
            gl::FOG_START => fog.start = value,
            gl::FOG_END => fog.end = value,
            gl::FOG_INDEX => fog.index = value,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }
}
