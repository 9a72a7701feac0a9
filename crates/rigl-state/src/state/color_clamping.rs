//! Whether colours are clamped to [0, 1] (ARB_color_buffer_float).

use glam::Vec4;

use super::State;
use crate::{
    error::{GlError, GlResult},
    framebuffer::Role,
    gl, gl_enum,
    number::saturate_color,
    record,
    value::Value,
};

gl_enum!(pub enum Clamp "kind of clamping" {
    Always = TRUE, Never = FALSE, FixedOnly = FIXED_ONLY_ARB,
});

impl Clamp {
    /// `has_floats` tells whether any of the colour buffers has those.
    #[inline]
    pub fn applies(self, has_floats: impl FnOnce() -> bool) -> bool {
        match self {
            Self::Always => true,
            Self::Never => false,
            Self::FixedOnly => !has_floats(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorClamping {
    pub vertex: Clamp,
    pub fragment: Clamp,
    pub read: Clamp,
}

record! {
    ColorClamping { vertex, fragment, read };
}

impl Default for ColorClamping {
    fn default() -> Self {
        Self {
            vertex: Clamp::Always,
            fragment: Clamp::FixedOnly,
            read: Clamp::FixedOnly,
        }
    }
}

impl ColorClamping {
    fn of(&mut self, target: u32) -> Option<&mut Clamp> {
        match target {
            gl::CLAMP_VERTEX_COLOR_ARB => Some(&mut self.vertex),
            gl::CLAMP_FRAGMENT_COLOR_ARB => Some(&mut self.fragment),
            gl::CLAMP_READ_COLOR_ARB => Some(&mut self.read),
            _ => None,
        }
    }

    pub fn query(mut self, pname: u32) -> Option<Value> {
        self.of(pname).map(|clamp| Value::from(*clamp))
    }
}

impl State {
    /// `glClampColor`.
    pub fn clamp_color(&mut self, target: u32, clamp: Clamp) -> GlResult {
        let mut clamping = self.color_clamping;
        *clamping
            .of(target)
            .ok_or(GlError::enumerant("no such colour to clamp"))? = clamp;
        self.set_color_clamping(clamping);
        Ok(())
    }

    pub(super) fn restore_color_clamping(&mut self, saved: ColorClamping, mask: u32) {
        let mut clamping = self.color_clamping;
        if mask & (gl::ENABLE_BIT | gl::LIGHTING_BIT) != 0 {
            clamping.vertex = saved.vertex;
        }
        if mask & (gl::ENABLE_BIT | gl::COLOR_BUFFER_BIT) != 0 {
            (clamping.fragment, clamping.read) = (saved.fragment, saved.read);
        }
        self.set_color_clamping(clamping);
    }

    /// It is rare, so it counts as a change of its groups, and no draw has to look for it.
    fn set_color_clamping(&mut self, clamping: ColorClamping) {
        if std::mem::replace(&mut self.color_clamping, clamping) != clamping {
            self.lighting.touch();
            self.color_buffer.touch();
        }
    }

    fn clamps(&self, clamp: Clamp, role: Role) -> bool {
        clamp.applies(|| self.framebuffers.has_float_colors(role))
    }

    pub fn clamps_vertex_colors(&self) -> bool {
        self.clamps(self.color_clamping.vertex, Role::Draw)
    }

    pub fn clamps_fragment_colors(&self) -> bool {
        self.clamps(self.color_clamping.fragment, Role::Draw)
    }

    pub fn clamps_read_colors(&self) -> bool {
        self.clamps(self.color_clamping.read, Role::Read)
    }

    /// A colour as the vertex stage leaves it.
    #[inline]
    pub fn vertex_color(&self, color: Vec4) -> Vec4 {
        if self.clamps_vertex_colors() {
            saturate_color(color)
        } else {
            color
        }
    }

    /// A constant colour of the fragment stage, as that uses it.
    #[inline]
    pub fn fragment_color(&self, color: Vec4) -> Vec4 {
        let is_in_range = (color.cmpge(Vec4::ZERO) & color.cmple(Vec4::ONE)).all();
        if is_in_range || !self.clamps_fragment_colors() {
            color
        } else {
            saturate_color(color)
        }
    }

    /// The answer to a query. Those constants are kept as they were given, and reported as they
    /// are used (6.1.2).
    pub fn reported(&self, pname: u32, value: Value) -> Value {
        use gl::*;
        let is_constant = matches!(
            pname,
            TEXTURE_BORDER_COLOR
                | TEXTURE_ENV_COLOR
                | FOG_COLOR
                | ALPHA_TEST_REF
                | BLEND_COLOR
                | COLOR_CLEAR_VALUE
        );
        if is_constant && self.clamps_fragment_colors() {
            value.saturated()
        } else {
            value
        }
    }
}
