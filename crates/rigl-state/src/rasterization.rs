//! The state of point, line and polygon rasterisation (3.2 to 3.5).

use std::ops::Range;

use glam::Vec3;
use rigl_hal::{LineStipple, PolygonMode};

use crate::{
    decode::GlEnum,
    enables::Enables,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    number::saturate,
    params::Params,
    persist::is_unit,
    record,
    value::Value,
};

gl_enum!(pub enum Faces "face" { Front = FRONT, Back = BACK, Both = FRONT_AND_BACK });

gl_enum!(pub enum Winding "winding" { Clockwise = CW, CounterClockwise = CCW });

gl_enum!(pub enum SpriteOrigin "origin" { LowerLeft = LOWER_LEFT, UpperLeft = UPPER_LEFT });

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
pub struct Point {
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
pub struct Line {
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
pub struct Polygon {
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
pub type Stipple = [u32; STIPPLE_SIDE as usize];
pub const STIPPLE_SIDE: u32 = 32;

#[derive(Clone, Debug)]
pub struct Multisample {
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

impl Point {
    pub fn set_size(&mut self, size: f32) -> GlResult {
        require(size > 0.0, GlError::value("the size is not positive"))?;
        self.size = size;
        Ok(())
    }

    pub fn set(&mut self, pname: u32, params: Params) -> GlResult {
        let size = require(
            params.float() >= 0.0,
            GlError::value("the size is negative"),
        );
        let size = size.map(|()| params.float());

        match pname {
            gl::POINT_SIZE_MIN => self.size_range[0] = size?,
            gl::POINT_SIZE_MAX => self.size_range[1] = size?,
            gl::POINT_FADE_THRESHOLD_SIZE => self.fade_threshold = size?,
            gl::POINT_DISTANCE_ATTENUATION => self.attenuation = params.vector.truncate(),
            gl::POINT_SPRITE_COORD_ORIGIN => self.sprite_origin = params.enumerant()?,
            _ => return Err(UNKNOWN_PARAMETER),
        }
        Ok(())
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::POINT_SIZE => self.size.into(),
            gl::POINT_SIZE_MIN => self.size_range[0].into(),
            gl::POINT_SIZE_MAX => self.size_range[1].into(),
            gl::POINT_FADE_THRESHOLD_SIZE => self.fade_threshold.into(),
            gl::POINT_DISTANCE_ATTENUATION => self.attenuation.into(),
            gl::POINT_SPRITE_COORD_ORIGIN => self.sprite_origin.into(),
            _ => return None,
        })
    }
}

impl Line {
    pub fn set_width(&mut self, width: f32) -> GlResult {
        require(width > 0.0, GlError::value("the width is not positive"))?;
        self.width = width;
        Ok(())
    }

    pub fn set_stipple(&mut self, factor: i32, pattern: u16) {
        self.stipple = LineStipple {
            factor: factor.clamp(1, 256) as u16,
            pattern,
        };
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::LINE_WIDTH => self.width.into(),
            gl::LINE_STIPPLE_PATTERN => Value::numbers([self.stipple.pattern]),
            gl::LINE_STIPPLE_REPEAT => Value::numbers([self.stipple.factor]),
            _ => return None,
        })
    }
}

impl Polygon {
    pub fn set_offset(&mut self, factor: f32, units: f32) {
        self.offset_factor = factor;
        self.offset_units = units;
    }

    /// Whether front faces are culled, and back faces.
    pub fn culled_sides(&self, enables: Enables) -> [bool; 2] {
        let culled = self.culled.sides();
        [0, 1].map(|side| enables.contains(Enables::CULL_FACE) && culled.contains(&side))
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::CULL_FACE_MODE => self.culled.into(),
            gl::FRONT_FACE => self.front.into(),
            gl::POLYGON_MODE => Value::bits(self.modes.map(GlEnum::to_gl)),
            gl::POLYGON_OFFSET_FACTOR => self.offset_factor.into(),
            gl::POLYGON_OFFSET_UNITS => self.offset_units.into(),
            _ => return None,
        })
    }
}

impl Multisample {
    pub fn new(coverage: f32, invert: bool) -> Self {
        Self {
            coverage: saturate(coverage),
            invert,
        }
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::SAMPLE_COVERAGE_VALUE => self.coverage.into(),
            gl::SAMPLE_COVERAGE_INVERT => self.invert.into(),
            _ => return None,
        })
    }
}

record! {
    Point {
        size if *size > 0.0,
        size_range if size_range.iter().all(|&size| size >= 0.0),
        fade_threshold if *fade_threshold >= 0.0,
        attenuation, sprite_origin, coord_replace,
    };
    Line { width if *width > 0.0, stipple };
    LineStipple { factor if (1..=256).contains(factor), pattern };
    Polygon { culled, front, modes, offset_factor, offset_units };
    Multisample { coverage if is_unit(coverage), invert };
}
