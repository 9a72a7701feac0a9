//! Hints (5.6). They are kept for queries, and change nothing.

use crate::{
    error::{GlError, GlResult},
    gl, gl_enum, persist_as,
};

gl_enum!(#[derive(Default)] pub enum Hint "hint" {
    #[default]
    DontCare = DONT_CARE,
    Fastest = FASTEST,
    Nicest = NICEST,
});

const TARGETS: [u32; 8] = [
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
pub struct Hints([Hint; TARGETS.len()]);

fn position(target: u32) -> Option<usize> {
    TARGETS.iter().position(|&known| known == target)
}

impl Hints {
    pub fn set(&mut self, target: u32, hint: Hint) -> GlResult {
        let index = position(target).ok_or(GlError::enumerant("no such hint target"))?;
        self.0[index] = hint;
        Ok(())
    }

    pub fn get(&self, target: u32) -> Option<Hint> {
        position(target).map(|index| self.0[index])
    }
}

persist_as! {
    Hints as Vec<(u32, Hint)>:
        |it| TARGETS.into_iter().zip(it.0).collect(),
        |saved| {
            let hint = |target| saved.iter().find(|it| it.0 == target).map(|it| it.1);
            Some(Self(TARGETS.map(|target| hint(target).unwrap_or_default())))
        };
}
