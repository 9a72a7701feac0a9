//! What `glEnable` switches.

use crate::{
    Api, Context,
    decode::numbered,
    error::{GlError, GlResult},
    gl,
    limits::{MAX_CLIP_PLANES, MAX_LIGHTS},
};

/// Declares a flag for each capability, under the `glPushAttrib` bits that save it.
macro_rules! capabilities {
    ($([$($group:ident)|*] $($name:ident)*;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($($name,)*)* }

        bitflags::bitflags! {
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub(crate) struct Enables: u128 { $($(const $name = 1 << Bit::$name as u32;)*)* }
        }

        impl Enables {
            pub fn from_gl(capability: u32) -> Option<Self> {
                match capability {
                    $($(gl::$name => Some(Self::$name),)*)*
                    _ => None,
                }
            }

            pub fn to_gl(self) -> impl Iterator<Item = u32> {
                let all = [$($((Self::$name, gl::$name),)*)*];
                all.into_iter().filter(move |&(flag, _)| self.contains(flag)).map(|(_, name)| name)
            }

            /// The capabilities that a `glPushAttrib` mask saves.
            pub fn saved_by(mask: u32) -> Self {
                let groups = [$((0 $(| gl::$group)*, Self::empty() $(| Self::$name)*)),*];
                groups.into_iter().filter(|(bits, _)| mask & bits != 0).map(|(_, flags)| flags).collect()
            }
        }
    };
}

capabilities! {
    [ENABLE_BIT | TRANSFORM_BIT]
        CLIP_PLANE0 CLIP_PLANE1 CLIP_PLANE2 CLIP_PLANE3 CLIP_PLANE4 CLIP_PLANE5
        NORMALIZE RESCALE_NORMAL VERTEX_BLEND_ARB WEIGHT_SUM_UNITY_ARB VERTEX_WEIGHTING_EXT;
    // ARB_matrix_palette's state table names no other group.
    [TRANSFORM_BIT] MATRIX_PALETTE_ARB;
    [ENABLE_BIT | LIGHTING_BIT]
        LIGHT0 LIGHT1 LIGHT2 LIGHT3 LIGHT4 LIGHT5 LIGHT6 LIGHT7 LIGHTING COLOR_MATERIAL;
    [ENABLE_BIT | TEXTURE_BIT] SHARED_TEXTURE_PALETTE_EXT;
    [ENABLE_BIT | FOG_BIT] FOG COLOR_SUM;
    [ENABLE_BIT | POINT_BIT] POINT_SMOOTH POINT_SPRITE;
    [ENABLE_BIT | LINE_BIT] LINE_SMOOTH LINE_STIPPLE;
    [ENABLE_BIT | POLYGON_BIT]
        CULL_FACE POLYGON_SMOOTH POLYGON_STIPPLE
        POLYGON_OFFSET_POINT POLYGON_OFFSET_LINE POLYGON_OFFSET_FILL;
    [ENABLE_BIT | MULTISAMPLE_BIT]
        MULTISAMPLE SAMPLE_ALPHA_TO_COVERAGE SAMPLE_ALPHA_TO_ONE SAMPLE_COVERAGE;
    [ENABLE_BIT | SCISSOR_BIT] SCISSOR_TEST;
    [ENABLE_BIT | COLOR_BUFFER_BIT] ALPHA_TEST BLEND DITHER COLOR_LOGIC_OP INDEX_LOGIC_OP;
    [ENABLE_BIT | DEPTH_BUFFER_BIT] DEPTH_TEST;
    [ENABLE_BIT | STENCIL_BUFFER_BIT] STENCIL_TEST STENCIL_TEST_TWO_SIDE_EXT;
    [ENABLE_BIT | EVAL_BIT]
        AUTO_NORMAL
        MAP1_COLOR_4 MAP1_INDEX MAP1_NORMAL MAP1_TEXTURE_COORD_1 MAP1_TEXTURE_COORD_2
        MAP1_TEXTURE_COORD_3 MAP1_TEXTURE_COORD_4 MAP1_VERTEX_3 MAP1_VERTEX_4
        MAP2_COLOR_4 MAP2_INDEX MAP2_NORMAL MAP2_TEXTURE_COORD_1 MAP2_TEXTURE_COORD_2
        MAP2_TEXTURE_COORD_3 MAP2_TEXTURE_COORD_4 MAP2_VERTEX_3 MAP2_VERTEX_4;
    [ENABLE_BIT]
        VERTEX_PROGRAM_ARB FRAGMENT_PROGRAM_ARB VERTEX_PROGRAM_POINT_SIZE VERTEX_PROGRAM_TWO_SIDE;
    [] DEBUG_OUTPUT DEBUG_OUTPUT_SYNCHRONOUS;
}

impl Enables {
    pub fn initial(api: Api, debug: bool) -> Self {
        let mut enables = Self::DITHER | Self::MULTISAMPLE;
        enables.set(Self::DEBUG_OUTPUT, debug);
        // ES 2.0 has no switch for these: its points are always sprites that the shader sizes.
        enables.set(
            Self::POINT_SPRITE | Self::VERTEX_PROGRAM_POINT_SIZE,
            api == Api::Gles2,
        );
        enables
    }

    /// A bit for each enabled clip plane.
    pub fn clip_planes(self) -> u8 {
        (self.bits() >> Bit::CLIP_PLANE0 as u32) as u8 & ((1 << MAX_CLIP_PLANES) - 1)
    }

    pub fn has_light(self, index: usize) -> bool {
        debug_assert!(index < MAX_LIGHTS);
        self.bits() >> (Bit::LIGHT0 as usize + index) & 1 != 0
    }
}

const UNKNOWN: GlError = GlError::enumerant("no such capability");

impl Context {
    #[inline]
    pub(crate) fn enabled(&self, capability: Enables) -> bool {
        self.state.enables.contains(capability)
    }

    pub(crate) fn set_enabled(&mut self, capability: u32, on: bool) -> GlResult {
        if let Some(flag) = Enables::from_gl(capability) {
            if self.enabled(flag) != on {
                // The material keeps the last colour that it followed.
                self.track_color_material();
                self.state.enables.set(flag, on);
            }
        } else if let Some(bit) = unit_bit(capability).filter(|_| self.api != Api::Gles2) {
            let unit = self.coordinate_unit()?;
            if self.state.texture_units[unit].enables & bit != bit * u16::from(on) {
                self.state.texture_units[unit].enables ^= bit;
            }
        } else {
            // Programs pass arrays' names here too, and period drivers took them.
            self.set_client_state(capability, on).map_err(|_| UNKNOWN)?;
        }
        Ok(())
    }

    pub(crate) fn is_enabled(&self, capability: u32) -> GlResult<bool> {
        if let Some(flag) = Enables::from_gl(capability) {
            Ok(self.enabled(flag))
        } else if let Some(bit) = unit_bit(capability).filter(|_| self.api != Api::Gles2) {
            Ok(self.state.texture_units[self.coordinate_unit()?].enables & bit != 0)
        } else {
            Ok(self
                .state
                .arrays
                .enabled
                .contains(self.client_array(capability).ok_or(UNKNOWN)?))
        }
    }
}

/// The capability's bit in [`TextureUnit::enables`](super::texture_unit::TextureUnit::enables).
pub(super) fn unit_bit(capability: u32) -> Option<u16> {
    use {super::texture_unit::TextureUnit, crate::decode::GlEnum, rigl_shader::TextureTarget};
    if capability == gl::TEXTURE_GEN_STR_OES {
        return Some((0..3).map(TextureUnit::generation_bit).sum());
    }
    let generation = numbered(capability, gl::TEXTURE_GEN_S, 4).map(TextureUnit::generation_bit);
    generation.or(TextureTarget::from_gl(capability).map(TextureUnit::target_bit))
}
