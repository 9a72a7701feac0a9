//! Hints (5.6). They are kept for queries, and change nothing.

use crate::{
    Context,
    decode::gl_enum,
    error::{GlError, GlResult},
    gl,
};

gl_enum!(#[derive(Default)] pub(crate) enum Hint "hint" {
    #[default]
    DontCare = DONT_CARE,
    Fastest = FASTEST,
    Nicest = NICEST,
});

pub(super) const TARGETS: [u32; 8] = [
    gl::PERSPECTIVE_CORRECTION_HINT,
    gl::POINT_SMOOTH_HINT,
    gl::LINE_SMOOTH_HINT,
    gl::POLYGON_SMOOTH_HINT,
    gl::FOG_HINT,
    gl::GENERATE_MIPMAP_HINT,
    gl::TEXTURE_COMPRESSION_HINT,
    gl::FRAGMENT_SHADER_DERIVATIVE_HINT,
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Hints(pub(super) [Hint; TARGETS.len()]);

fn position(target: u32) -> Option<usize> {
    TARGETS.iter().position(|&known| known == target)
}

impl Hints {
    pub fn get(&self, target: u32) -> Option<Hint> {
        position(target).map(|index| self.0[index])
    }
}

impl Context {
    pub(crate) fn hint(&mut self, target: u32, hint: Hint) -> GlResult {
        let index = position(target).ok_or(GlError::enumerant("no such hint target"))?;
        self.state.hints.0[index] = hint;
        Ok(())
    }
}
