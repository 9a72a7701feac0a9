//! The viewport (2.11.1), clip planes (2.12) and the state that steers skinning.

use glam::{Vec3, Vec4};
use rigl_hal::Capabilities;

use crate::{
    decode::numbered,
    error::{GlError, GlResult, require},
    gl,
    limits::{MAX_CLIP_PLANES, MAX_VERTEX_UNITS},
    matrices::{MatrixMode, PaletteIndex, SelectedMatrix},
    number::saturate,
    persist::is_unit,
    record,
    rectangle::Rectangle,
    tracked::Tracked,
    value::Value,
};

#[derive(Clone, Debug)]
pub struct Transform {
    pub matrix_mode: MatrixMode,
    pub palette_index: PaletteIndex,
    /// `None` until the program calls `glVertexBlendARB`.
    pub vertex_units: Option<u8>,
    /// In eye space.
    pub clip_planes: Tracked<[Vec4; MAX_CLIP_PLANES]>,
}

impl Default for Transform {
    fn default() -> Self {
        Self {
            matrix_mode: MatrixMode::Modelview(0),
            palette_index: PaletteIndex::default(),
            vertex_units: None,
            clip_planes: Tracked::default(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Viewport {
    pub rectangle: Rectangle,
    pub depth_range: [f32; 2],
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            rectangle: Rectangle::default(),
            depth_range: [0.0, 1.0],
        }
    }
}

pub fn clip_plane_index(plane: u32) -> GlResult<usize> {
    numbered(plane, gl::CLIP_PLANE0, MAX_CLIP_PLANES).ok_or(GlError::enumerant("no such plane"))
}

impl Transform {
    /// `glVertexBlendARB`.
    pub fn set_vertex_units(&mut self, units: i32) -> GlResult {
        let allowed = (1..=MAX_VERTEX_UNITS as i32).contains(&units);
        require(allowed, GlError::value("there are 1 to 4 vertex units"))?;
        self.vertex_units = Some(units as u8);
        Ok(())
    }

    /// The stack that a matrix mode stands for. `unit` is the active texture unit, or the error
    /// for one that has no matrix.
    #[inline]
    pub fn select(&self, mode: MatrixMode, unit: GlResult<usize>) -> GlResult<SelectedMatrix> {
        Ok(match mode {
            MatrixMode::Modelview(unit) => SelectedMatrix::Modelview(unit.into()),
            MatrixMode::Projection => SelectedMatrix::Projection,
            MatrixMode::Texture => SelectedMatrix::Texture(unit?),
            MatrixMode::Color => SelectedMatrix::Color,
            MatrixMode::Palette => SelectedMatrix::Palette(self.palette_index),
            MatrixMode::Program(index) | MatrixMode::Tracking(index) => {
                SelectedMatrix::Program(index.into())
            }
        })
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::MATRIX_MODE => self.matrix_mode.into(),
            gl::CURRENT_PALETTE_MATRIX_ARB => Value::numbers([self.palette_index.0]),
            gl::ACTIVE_VERTEX_UNITS_ARB => Value::numbers([self.vertex_units.unwrap_or(1)]),
            _ => return None,
        })
    }
}

impl Viewport {
    /// `glViewport`, which clamps the size in silence.
    pub fn set_rectangle(&mut self, rectangle: Rectangle, limits: &Capabilities) {
        let size = rectangle
            .size
            .map(|side| side.min(limits.max_viewport_size));
        self.rectangle = Rectangle { size, ..rectangle };
    }

    /// The window depth at a fraction of the way from the near plane to the far one.
    pub fn depth_at(&self, fraction: f32) -> f32 {
        let [near, far] = self.depth_range;
        near + saturate(fraction) * (far - near)
    }

    /// Window x, y and z, and clip w (2.11.1).
    pub fn window_position(&self, clip: Vec4) -> Vec4 {
        let viewport = self.rectangle;
        let [near, far] = self.depth_range;
        let half = Vec3::new(viewport.size[0] as f32, viewport.size[1] as f32, far - near) / 2.0;
        let centre = Vec3::new(viewport.offset[0] as f32, viewport.offset[1] as f32, near) + half;
        let divisor = if clip.w == 0.0 { 1.0 } else { clip.w };
        (clip.truncate() / divisor * half + centre).extend(clip.w)
    }

    pub fn query(&self, pname: u32) -> Option<Value> {
        Some(match pname {
            gl::VIEWPORT => self.rectangle.into(),
            gl::DEPTH_RANGE => Value::normalized(self.depth_range),
            _ => return None,
        })
    }
}

record! {
    Transform {
        matrix_mode, palette_index, clip_planes,
        vertex_units if vertex_units.is_none_or(|it| (1..=MAX_VERTEX_UNITS).contains(&it.into())),
    };
    Viewport { rectangle, depth_range if depth_range.iter().all(is_unit) };
}
