//! The viewport (2.11.1), clip planes (2.12) and the state that steers skinning.

use glam::Vec4;

use super::{fragment_ops::Rectangle, matrix_stack::MatrixMode, palette::PaletteIndex};
use crate::{
    Context,
    decode::numbered,
    error::{GlError, GlResult, require},
    gl,
    limits::{MAX_CLIP_PLANES, MAX_VERTEX_UNITS},
    number::saturate,
    tracked::Tracked,
};

#[derive(Clone, Debug)]
pub(crate) struct Transform {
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
pub(crate) struct Viewport {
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

pub(crate) fn clip_plane_index(plane: u32) -> GlResult<usize> {
    numbered(plane, gl::CLIP_PLANE0, MAX_CLIP_PLANES).ok_or(GlError::enumerant("no such plane"))
}

impl Context {
    pub(crate) fn viewport(&mut self, mut rectangle: Rectangle) -> GlResult {
        rectangle.size = rectangle
            .size
            .map(|side| side.min(self.capabilities().max_viewport_size));
        self.state.viewport.rectangle = rectangle;
        self.notice_viewport(rectangle)
    }

    pub(crate) fn depth_range(&mut self, near: f32, far: f32) -> GlResult {
        self.state.viewport.depth_range = [near, far].map(saturate);
        Ok(())
    }

    pub(crate) fn clip_plane(&mut self, index: usize, equation: Vec4) -> GlResult {
        self.state.transform.clip_planes[index] = self.eye_plane(equation);
        Ok(())
    }

    /// Selects the palette entry that matrix commands change.
    pub(crate) fn current_palette_matrix(&mut self, index: PaletteIndex) -> GlResult {
        self.state.transform.palette_index = index;
        Ok(())
    }

    pub(crate) fn vertex_blend(&mut self, units: i32) -> GlResult {
        let allowed = (1..=MAX_VERTEX_UNITS as i32).contains(&units);
        require(allowed, GlError::value("there are 1 to 4 vertex units"))?;
        self.state.transform.vertex_units = Some(units as u8);
        Ok(())
    }
}
