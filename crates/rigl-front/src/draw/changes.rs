//! Which groups of state have changed between two draws.

use crate::Context;

macro_rules! changes {
    ($($name:ident: $($field:ident).+;)* @ $($other:ident)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($name,)* $($other,)* }

        bitflags::bitflags! {
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
            pub(crate) struct Changes: u32 {
                $(const $name = 1 << Bit::$name as u32;)*
                $(const $other = 1 << Bit::$other as u32;)*
            }
        }

        impl Context {
            #[inline]
            fn take_tracked_changes(&mut self) -> Changes {
                Changes::from_bits_retain(
                    0 $(| u32::from(self.$($field).+.take_changed()) << Bit::$name as u32)*
                )
            }
        }
    };
}

changes! {
    ENABLES: state.enables;
    MODELVIEW: state.matrices.modelview;
    PROJECTION: state.matrices.projection;
    TEXTURE_MATRIX: state.matrices.texture;
    PROGRAM_MATRIX: state.matrices.program;
    CLIP_PLANES: state.transform.clip_planes;
    VIEWPORT: state.viewport;
    LIGHTING: state.lighting;
    MATERIAL: state.materials;
    POINT: state.point;
    LINE: state.line;
    POLYGON: state.polygon;
    STIPPLE: state.polygon_stipple;
    MULTISAMPLE: state.multisample;
    TEXTURE_UNITS: state.texture_units;
    FOG: state.fog;
    SCISSOR: state.scissor;
    COLOR_BUFFER: state.color_buffer;
    DEPTH: state.depth;
    STENCIL: state.stencil;
    QUERY: queries.active;
    PROGRAMS: state.programs;
    PROGRAM_VALUES: state.program_values;
    @ PALETTE TEXTURES TARGET REQUEST BONE_SHAPES
}

impl Changes {
    /// What travels in records, and so does not end a batch.
    pub const RECORDS: Self = Self::MODELVIEW.union(Self::MATERIAL);
}

impl Context {
    #[inline]
    pub(super) fn take_changes(&mut self) -> Changes {
        let mut changes = self.take_tracked_changes();
        changes.set(Changes::PALETTE, self.state.matrices.palette.has_changed());
        changes.set(Changes::TEXTURES, self.take_textures_changed());
        changes.set(Changes::TARGET, self.take_target_changed());
        changes
    }
}
