//! Fog (3.10).

use glam::Vec4;
use rigl_shader::{FogCoordinate, FogMode};

use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    params::Params,
    record,
    value::Value,
};

gl_enum!(FogMode "fog mode" { Linear = LINEAR, Exp = EXP, Exp2 = EXP2 });

gl_enum!(pub enum FogSource "fog source" { Coordinate = FOG_COORD, Depth = FRAGMENT_DEPTH });

gl_enum!(pub enum FogDistance "fog distance mode" {
    Radial = EYE_RADIAL_NV, Plane = EYE_PLANE, AbsolutePlane = EYE_PLANE_ABSOLUTE_NV,
});

#[derive(Clone, Debug)]
pub struct Fog {
    pub mode: FogMode,
    pub source: FogSource,
    /// How a depth is measured (NV_fog_distance).
    pub distance: FogDistance,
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
            distance: FogDistance::AbsolutePlane,
            color: Vec4::ZERO,
            density: 1.0,
            start: 0.0,
            end: 1.0,
            index: 0.0,
        }
    }
}

impl Fog {
    /// `glFog`.
    pub fn set(&mut self, pname: u32, params: Params) -> GlResult {
        let value = params.float();
        match pname {
            gl::FOG_MODE => self.mode = params.enumerant()?,
            gl::FOG_COORD_SRC => self.source = params.enumerant()?,
            gl::FOG_DISTANCE_MODE_NV => self.distance = params.enumerant()?,
            gl::FOG_COLOR => self.color = params.color,
            gl::FOG_DENSITY => {
                require(value >= 0.0, GlError::value("the density is negative"))?;
                self.density = value;
            }
            gl::FOG_START => self.start = value,
            gl::FOG_END => self.end = value,
            gl::FOG_INDEX => self.index = value,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::FOG_MODE => self.mode.into(),
            gl::FOG_COORD_SRC => self.source.into(),
            gl::FOG_DISTANCE_MODE_NV => self.distance.into(),
            gl::FOG_COLOR => Value::color(self.color),
            gl::FOG_DENSITY => self.density.into(),
            gl::FOG_START => self.start.into(),
            gl::FOG_END => self.end.into(),
            gl::FOG_INDEX => self.index.into(),
            _ => return None,
        })
    }

    /// 1 / (end - start). When they are equal, fog is a wall at that distance.
    pub fn scale(&self) -> f32 {
        const STEEP: f32 = 1e18;
        (self.end - self.start).recip().clamp(-STEEP, STEEP)
    }

    /// Where the vertex stage gets the distance that fog depends on.
    pub fn coordinate(&self) -> FogCoordinate {
        match (self.source, self.distance) {
            (FogSource::Coordinate, _) => FogCoordinate::Attribute,
            (FogSource::Depth, FogDistance::AbsolutePlane) => FogCoordinate::AbsoluteDepth,
            (FogSource::Depth, FogDistance::Plane) => FogCoordinate::SignedDepth,
            (FogSource::Depth, FogDistance::Radial) => FogCoordinate::Radial,
        }
    }
}

record! {
    Fog {
        mode, source, distance,
        color,
        density if *density >= 0.0,
        start, end, index,
    };
}
