//! Which groups of state have changed between two draws.

use crate::{Context, state::enables::Enables};

macro_rules! changes {
    ($($name:ident: $($field:ident).+;)* @ $($other:ident)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($name,)* $($other,)* }

        bitflags::bitflags! {
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
            pub(crate) struct Changes: u64 {
                $(const $name = 1 << Bit::$name as u64;)*
                $(const $other = 1 << Bit::$other as u64;)*
            }
        }

        impl Context {
            #[inline]
            fn has_tracked_changes(&self) -> bool {
                false $(| self.$($field).+.has_changed())*
            }

            #[inline(never)]
            fn take_tracked_changes(&mut self) -> Changes {
                Changes::from_bits_retain(
                    0 $(| u64::from(self.$($field).+.take_changed()) << Bit::$name as u64)*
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
      OUTPUT_ENABLES ALPHA_TEST VARYINGS SHADERS MODES REVIEW
}

impl Changes {
    /// What travels in records, and so does not end a batch.
    pub const RECORDS: Self = Self::MODELVIEW.union(Self::MATERIAL);
}

/// These reach no shader and no uniform.
const OUTPUT_ENABLES: Enables = Enables::BLEND
    .union(Enables::DEPTH_TEST)
    .union(Enables::STENCIL_TEST)
    .union(Enables::SCISSOR_TEST)
    .union(Enables::CULL_FACE)
    .union(Enables::POLYGON_OFFSET_FILL)
    .union(Enables::DITHER);

impl Context {
    #[inline(always)]
    pub(super) fn take_changes(&mut self) -> Changes {
        // Between most draws nothing else changes.
        let mut changes = Changes::empty();
        changes.set(
            Changes::MODELVIEW,
            self.state.matrices.modelview.take_changed(),
        );
        if self.has_tracked_changes() {
            changes |= self.take_tracked_changes();
            if changes.contains(Changes::ENABLES) {
                changes = (changes - Changes::ENABLES) | self.take_changed_enables();
            }
        }
        changes.set(Changes::PALETTE, self.state.matrices.palette.has_changed());
        changes.set(Changes::TEXTURES, self.take_textures_changed());
        changes.set(Changes::TARGET, self.take_target_changed());
        changes
    }

    /// Programs toggle a few capabilities all the time, so those have narrower changes.
    fn take_changed_enables(&mut self) -> Changes {
        let now = *self.state.enables;
        let toggled = self
            .renderer
            .seen_enables
            .replace(now)
            .map_or(Enables::all(), |it| it ^ now);
        let mut changes = Changes::empty();
        changes.set(Changes::OUTPUT_ENABLES, toggled.intersects(OUTPUT_ENABLES));
        changes.set(Changes::ALPHA_TEST, toggled.contains(Enables::ALPHA_TEST));
        changes.set(
            Changes::ENABLES,
            !(OUTPUT_ENABLES | Enables::ALPHA_TEST).contains(toggled),
        );
        changes
    }
}
