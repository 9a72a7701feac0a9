//! The state of point, line and polygon rasterisation (3.2 to 3.5).

use std::ops::Range;

use glam::Vec3;
use rigl_hal::{LineStipple, PolygonMode};

use crate::{
    Context,
    decode::gl_enum,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    number::saturate,
    params::Params,
};

gl_enum!(pub(crate) enum Faces "face" { Front = FRONT, Back = BACK, Both = FRONT_AND_BACK });
gl_enum!(pub(crate) enum Winding "winding" { Clockwise = CW, CounterClockwise = CCW });
gl_enum!(pub(crate) enum SpriteOrigin "origin" { LowerLeft = LOWER_LEFT, UpperLeft = UPPER_LEFT });
gl_enum!(PolygonMode "polygon mode" { Point = POINT, Line = LINE, Fill = FILL });

impl Faces {
    /// Positions in an array of front and back state.
    pub fn sides(self) -> Range<usize> {
        match self {
            Self::Front => 0..1,
            Self::Back => 1..2,
            Self::Both => 0..2,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub size: f32,
    pub size_range: [f32; 2],
    pub fade_threshold: f32,
    pub attenuation: Vec3,
    pub sprite_origin: SpriteOrigin,
    /// A bit for each texture unit's `COORD_REPLACE`.
    pub coord_replace: u8,
}

impl Point {
    pub fn new(max_size: f32) -> Self {
        Self {
            size: 1.0,
            size_range: [0.0, max_size],
            fade_threshold: 1.0,
            attenuation: Vec3::X,
            sprite_origin: SpriteOrigin::UpperLeft,
            coord_replace: 0,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub width: f32,
    pub stipple: LineStipple,
}

impl Default for Line {
    fn default() -> Self {
        Self {
            width: 1.0,
            stipple: LineStipple {
                factor: 1,
                pattern: u16::MAX,
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Polygon {
    pub culled: Faces,
    pub front: Winding,
    /// Front, then back.
    pub modes: [PolygonMode; 2],
    pub offset_factor: f32,
    pub offset_units: f32,
}

impl Default for Polygon {
    fn default() -> Self {
        Self {
            culled: Faces::Back,
            front: Winding::CounterClockwise,
            modes: [PolygonMode::Fill; 2],
            offset_factor: 0.0,
            offset_units: 0.0,
        }
    }
}

/// The rows of the polygon stipple from the bottom. Bit 0 is the leftmost pixel.
pub(crate) type Stipple = [u32; 32];

#[derive(Clone, Debug)]
pub(crate) struct Multisample {
    pub coverage: f32,
    pub invert: bool,
}

impl Default for Multisample {
    fn default() -> Self {
        Self {
            coverage: 1.0,
            invert: false,
        }
    }
}

impl Context {
    pub(crate) fn point_size(&mut self, size: f32) -> GlResult {
        require(size > 0.0, GlError::value("the size is not positive"))?;
        self.state.point.size = size;
        Ok(())
    }

    pub(crate) fn point_parameter(&mut self, pname: u32, params: Params) -> GlResult {
        let size = require(
            params.float() >= 0.0,
            GlError::value("the size is negative"),
        );
        let size = size.map(|()| params.float());
        let point = &mut self.state.point;
        match pname {
            gl::POINT_SIZE_MIN => point.size_range[0] = size?,
            gl::POINT_SIZE_MAX => point.size_range[1] = size?,
            gl::POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = size?,
            gl::POINT_DISTANCE_ATTENUATION => point.attenuation = params.vector.truncate(),
            gl::POINT_SPRITE_COORD_ORIGIN => point.sprite_origin = params.enumerant()?,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub(crate) fn line_width(&mut self, width: f32) -> GlResult {
        require(width > 0.0, GlError::value("the width is not positive"))?;
        self.state.line.width = width;
        Ok(())
    }

    pub(crate) fn line_stipple(&mut self, factor: i32, pattern: u16) -> GlResult {
        self.state.line.stipple = LineStipple {
            factor: factor.clamp(1, 256) as u16,
            pattern,
        };
        Ok(())
    }

    pub(crate) fn cull_face(&mut self, faces: Faces) -> GlResult {
        self.state.polygon.culled = faces;
        Ok(())
    }

    pub(crate) fn front_face(&mut self, winding: Winding) -> GlResult {
        self.state.polygon.front = winding;
        Ok(())
    }

    pub(crate) fn polygon_mode(&mut self, faces: Faces, mode: PolygonMode) -> GlResult {
        self.state.polygon.modes[faces.sides()].fill(mode);
        Ok(())
    }

    pub(crate) fn polygon_offset(&mut self, factor: f32, units: f32) -> GlResult {
        (
            self.state.polygon.offset_factor,
            self.state.polygon.offset_units,
        ) = (factor, units);
        Ok(())
    }

    pub(crate) fn sample_coverage(&mut self, value: f32, invert: bool) -> GlResult {
        *self.state.multisample = Multisample {
            coverage: saturate(value),
            invert,
        };
        Ok(())
    }
}
