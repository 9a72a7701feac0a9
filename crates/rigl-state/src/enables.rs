//! What `glEnable` switches.

use crate::{
    api::Api,
    gl,
    limits::{MAX_CLIP_PLANES, MAX_LIGHTS},
    persist_as,
};

/// Declares a flag for each capability, under the `glPushAttrib` bits that save it.
macro_rules! capabilities {
    ($([$($group:ident)|*] $($name:ident)*;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($($name,)*)* }

        bitflags::bitflags! {
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub struct Enables: u128 { $($(const $name = 1 << Bit::$name as u32;)*)* }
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
        NORMALIZE RESCALE_NORMAL VERTEX_BLEND_ARB WEIGHT_SUM_UNITY_ARB VERTEX_WEIGHTING_EXT
        DEPTH_CLAMP RASTER_POSITION_UNCLIPPED_IBM;
    // ARB_matrix_palette's state table names no other group.
    [TRANSFORM_BIT] MATRIX_PALETTE_ARB;
    [ENABLE_BIT | LIGHTING_BIT]
        LIGHT0 LIGHT1 LIGHT2 LIGHT3 LIGHT4 LIGHT5 LIGHT6 LIGHT7 LIGHTING COLOR_MATERIAL;
    [ENABLE_BIT | TEXTURE_BIT] SHARED_TEXTURE_PALETTE_EXT
        TEXTURE_SHADER_NV REGISTER_COMBINERS_NV PER_STAGE_CONSTANTS_NV;
    [ENABLE_BIT | FOG_BIT] FOG COLOR_SUM;
    [ENABLE_BIT | POINT_BIT] POINT_SMOOTH POINT_SPRITE;
    [ENABLE_BIT | LINE_BIT] LINE_SMOOTH LINE_STIPPLE;
    [ENABLE_BIT | POLYGON_BIT]
        CULL_FACE POLYGON_SMOOTH POLYGON_STIPPLE
        POLYGON_OFFSET_POINT POLYGON_OFFSET_LINE POLYGON_OFFSET_FILL;
    [ENABLE_BIT | MULTISAMPLE_BIT]
        MULTISAMPLE SAMPLE_ALPHA_TO_COVERAGE SAMPLE_ALPHA_TO_ONE SAMPLE_COVERAGE;
    [ENABLE_BIT | PIXEL_MODE_BIT]
        COLOR_TABLE POST_CONVOLUTION_COLOR_TABLE POST_COLOR_MATRIX_COLOR_TABLE
        CONVOLUTION_1D CONVOLUTION_2D SEPARABLE_2D HISTOGRAM MINMAX;
    [ENABLE_BIT | SCISSOR_BIT] SCISSOR_TEST;
    [ENABLE_BIT | COLOR_BUFFER_BIT] ALPHA_TEST BLEND DITHER COLOR_LOGIC_OP INDEX_LOGIC_OP
        FRAMEBUFFER_SRGB;
    [ENABLE_BIT | DEPTH_BUFFER_BIT] DEPTH_TEST DEPTH_BOUNDS_TEST_EXT;
    [ENABLE_BIT | STENCIL_BUFFER_BIT] STENCIL_TEST STENCIL_TEST_TWO_SIDE_EXT;
    [ENABLE_BIT | EVAL_BIT]
        AUTO_NORMAL
        MAP1_COLOR_4 MAP1_INDEX MAP1_NORMAL MAP1_TEXTURE_COORD_1 MAP1_TEXTURE_COORD_2
        MAP1_TEXTURE_COORD_3 MAP1_TEXTURE_COORD_4 MAP1_VERTEX_3 MAP1_VERTEX_4
        MAP2_COLOR_4 MAP2_INDEX MAP2_NORMAL MAP2_TEXTURE_COORD_1 MAP2_TEXTURE_COORD_2
        MAP2_TEXTURE_COORD_3 MAP2_TEXTURE_COORD_4 MAP2_VERTEX_3 MAP2_VERTEX_4
        MAP1_VERTEX_ATTRIB0_4_NV MAP1_VERTEX_ATTRIB1_4_NV MAP1_VERTEX_ATTRIB2_4_NV
        MAP1_VERTEX_ATTRIB3_4_NV MAP1_VERTEX_ATTRIB4_4_NV MAP1_VERTEX_ATTRIB5_4_NV
        MAP1_VERTEX_ATTRIB6_4_NV MAP1_VERTEX_ATTRIB7_4_NV MAP1_VERTEX_ATTRIB8_4_NV
        MAP1_VERTEX_ATTRIB9_4_NV MAP1_VERTEX_ATTRIB10_4_NV MAP1_VERTEX_ATTRIB11_4_NV
        MAP1_VERTEX_ATTRIB12_4_NV MAP1_VERTEX_ATTRIB13_4_NV MAP1_VERTEX_ATTRIB14_4_NV
        MAP1_VERTEX_ATTRIB15_4_NV
        MAP2_VERTEX_ATTRIB0_4_NV MAP2_VERTEX_ATTRIB1_4_NV MAP2_VERTEX_ATTRIB2_4_NV
        MAP2_VERTEX_ATTRIB3_4_NV MAP2_VERTEX_ATTRIB4_4_NV MAP2_VERTEX_ATTRIB5_4_NV
        MAP2_VERTEX_ATTRIB6_4_NV MAP2_VERTEX_ATTRIB7_4_NV MAP2_VERTEX_ATTRIB8_4_NV
        MAP2_VERTEX_ATTRIB9_4_NV MAP2_VERTEX_ATTRIB10_4_NV MAP2_VERTEX_ATTRIB11_4_NV
        MAP2_VERTEX_ATTRIB12_4_NV MAP2_VERTEX_ATTRIB13_4_NV MAP2_VERTEX_ATTRIB14_4_NV
        MAP2_VERTEX_ATTRIB15_4_NV;
    [ENABLE_BIT]
        VERTEX_PROGRAM_ARB FRAGMENT_PROGRAM_ARB FRAGMENT_SHADER_ATI
        VERTEX_PROGRAM_POINT_SIZE VERTEX_PROGRAM_TWO_SIDE
        OCCLUSION_TEST_HP TEXTURE_CUBE_MAP_SEAMLESS;
    [] DEBUG_OUTPUT DEBUG_OUTPUT_SYNCHRONOUS;
}

impl Enables {
    /// Each of these replaces some of GL's own texturing.
    pub const VENDOR_PIPELINES: Self = Self::TEXTURE_SHADER_NV
        .union(Self::REGISTER_COMBINERS_NV)
        .union(Self::FRAGMENT_SHADER_ATI);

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

persist_as! {
    Enables as Vec<u32>:
        |it| {
            let mut names: Vec<_> = it.to_gl().collect();
            names.sort_unstable();
            names
        },
        |names| names.into_iter().map(Self::from_gl).collect();
}
