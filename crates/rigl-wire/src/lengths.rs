//! How many bytes lie behind a pointer, for commands that do not say.

use rigl_front::gl;

use crate::command::{Length, Words};

/// The values of a parameter that a command such as `glLightfv` sets.
fn values_of(pname: u32) -> usize {
    const CONSTANT_COLORS_NV: [u32; 2] = [0x852A, 0x852B];
    const SHADER_VECTORS_NV: [u32; 2] = [0x86E0, 0x86E1];
    const CONST_EYE_NV: u32 = 0x86E5;
    const TEXTURE_SWIZZLE_RGBA: u32 = 0x8E46;
    const IMAGING_COLORS: [u32; 5] = [0x8014, 0x8015, 0x8154, 0x80D6, 0x80D7];
    let others = [&CONSTANT_COLORS_NV[..], &SHADER_VECTORS_NV, &IMAGING_COLORS];
    match pname {
        gl::AMBIENT
        | gl::DIFFUSE
        | gl::SPECULAR
        | gl::POSITION
        | gl::EMISSION
        | gl::AMBIENT_AND_DIFFUSE
        | gl::LIGHT_MODEL_AMBIENT
        | gl::FOG_COLOR
        | gl::TEXTURE_ENV_COLOR
        | gl::TEXTURE_BORDER_COLOR
        | gl::OBJECT_PLANE
        | gl::EYE_PLANE
        | TEXTURE_SWIZZLE_RGBA => 4,
        gl::SPOT_DIRECTION | gl::COLOR_INDEXES | gl::POINT_DISTANCE_ATTENUATION | CONST_EYE_NV => 3,
        _ if others.iter().any(|names| names.contains(&pname)) => 4,
        _ => 1,
    }
}

/// 0 for a type that `glCallLists` refuses.
fn list_name_bytes(kind: u32) -> usize {
    match kind {
        gl::BYTE | gl::UNSIGNED_BYTE => 1,
        gl::SHORT | gl::UNSIGNED_SHORT | gl::GL_2_BYTES => 2,
        gl::GL_3_BYTES => 3,
        gl::INT | gl::UNSIGNED_INT | gl::FLOAT | gl::GL_4_BYTES => 4,
        _ => 0,
    }
}

/// A negative count is an error of GL's, and has no data.
pub fn count(word: u64) -> usize {
    usize::try_from(word as i32).unwrap_or(0)
}

/// The arguments of `glMap1` or `glMap2`, whose last is the pointer.
pub struct Map {
    /// Of a control point. 0 for a target that is no map.
    pub components: usize,
    /// Where the stride of each axis is. Its order comes next.
    pub strides: &'static [usize],
}

impl Map {
    pub fn of(words: &Words, pointer: usize) -> Self {
        /// From `MAP1_COLOR_4` on.
        const COMPONENTS: [usize; 9] = [4, 1, 3, 1, 2, 3, 4, 3, 4];
        let (first, strides): (_, &[_]) = match pointer {
            5 => (gl::MAP1_COLOR_4, &[3]),
            _ => (gl::MAP2_COLOR_4, &[3, 7]),
        };
        let index = (words[0] as u32).wrapping_sub(first) as usize;
        Self {
            components: COMPONENTS.get(index).copied().unwrap_or(0),
            strides,
        }
    }

    pub fn orders(&self, words: &Words) -> [usize; 2] {
        [0, 1].map(|axis| self.strides.get(axis).map_or(1, |&at| count(words[at + 1])))
    }
}

impl Length {
    /// `None` for a text, and for a count that no memory could hold.
    pub fn elements(self, words: &Words, pointer: usize) -> Option<usize> {
        match self {
            Self::Fixed(count) => Some(count),
            Self::Counted {
                at, is_wide: true, ..
            } => usize::try_from((words[at] as i64).max(0)).ok(),
            Self::Counted { at, factor, .. } => count(words[at]).checked_mul(factor),
            Self::Named { at } => Some(values_of(words[at] as u32)),
            Self::Lists => count(words[0]).checked_mul(list_name_bytes(words[1] as u32)),
            Self::Points => {
                let map = Map::of(words, pointer);
                let [u, v] = map.orders(words);
                u.checked_mul(v)?.checked_mul(map.components)
            }
            Self::Text => None,
        }
    }
}
