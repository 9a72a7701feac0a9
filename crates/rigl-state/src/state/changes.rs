//! What has changed between two draws.
//!
//! The context takes the changes from the state and hands them to the renderer with the draw, so
//! the renderer never has to write to the state.

use super::State;
use crate::{enables::Enables, framebuffer::Role, matrices::PaletteSet};

/// Declares a flag for each tracked part of the state, and one for each name after `@`.
macro_rules! changed_groups {
    ($($name:ident: $($field:ident).+;)* @ $($(#[$($doc:tt)*])* $other:ident)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($name,)* $($other,)* }

        /// A set of groups of state.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct Changed(u32);

        bitflags::bitflags! {
            impl Changed: u32 {
                $(const $name = 1 << Bit::$name as u32;)*
                $($(#[$($doc)*])* const $other = 1 << Bit::$other as u32;)*
            }
        }

        impl State {
            #[inline(always)]
            fn has_tracked_changes(&self) -> bool {
                false $(| self.$($field).+.has_changed())*
            }

            #[inline(never)]
            fn take_tracked_changes(&mut self) -> Changed {
                Changed::from_bits_retain(
                    0 $(| u32::from(self.$($field).+.take_changed()) << Bit::$name as u32)*
                )
            }
        }
    };
}

changed_groups! {
    ENABLES: enables;
    MODELVIEW: matrices.modelview;
    PROJECTION: matrices.projection;
    TEXTURE_MATRIX: matrices.texture;
    PROGRAM_MATRIX: matrices.program;
    CLIP_PLANES: transform.clip_planes;
    VIEWPORT: viewport;
    LIGHTING: lighting;
    MATERIAL: materials;
    POINT: point;
    LINE: line;
    POLYGON: polygon;
    STIPPLE: polygon_stipple;
    MULTISAMPLE: multisample;
    TEXTURE_UNITS: texture_units;
    COMBINERS: combiners;
    FOG: fog;
    SCISSOR: scissor;
    COLOR_BUFFER: color_buffer;
    DEPTH: depth;
    STENCIL: stencil;
    QUERY: queries.active;
    PROGRAMS: programs;
    PROGRAM_VALUES: program_values;
    @
    /// Entries of the matrix palette.
    PALETTE
    /// A binding, or anything but the texels of a texture that may be bound.
    TEXTURES
    /// What is drawn to.
    FRAMEBUFFER
    /// Only capabilities that reach no shader and no uniform.
    OUTPUT_ENABLES
    /// Only `ALPHA_TEST`.
    ALPHA_TEST
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    pub groups: Changed,
    pub palette: PaletteSet,
}

/// What changes are measured against where no flag notes them.
#[derive(Default)]
pub struct AtLastDraw {
    enables: Option<Enables>,
    generation: u32,
}

/// These reach no shader and no uniform.
const OUTPUT_ENABLES: Enables = Enables::BLEND
    .union(Enables::DEPTH_TEST)
    .union(Enables::DEPTH_BOUNDS_TEST_EXT)
    .union(Enables::STENCIL_TEST)
    .union(Enables::SCISSOR_TEST)
    .union(Enables::CULL_FACE)
    .union(Enables::POLYGON_OFFSET_FILL)
    .union(Enables::DITHER);

impl State {
    /// Whether [`Self::take_changes`] would find anything.
    #[inline(always)]
    pub fn has_changes(&self) -> bool {
        self.has_tracked_changes()
            | self.matrices.palette.has_changed()
            | self.has_changed_images()
            | self.textures.bindings.has_changed()
            | self.textures.shared_palette.has_changed()
            | self.lod_biases.has_changed()
            | self.framebuffers.has_changed()
    }

    /// Only these can change with no command of this context.
    #[inline(always)]
    pub fn has_changed_images(&self) -> bool {
        self.shared.images.generation.get() != self.at_last_draw.generation
    }

    /// What has changed since the last call. For a new state that is everything.
    #[inline(always)]
    pub fn take_changes(&mut self) -> Changes {
        let mut groups = Changed::empty();
        // Between most draws nothing else changes.
        groups.set(Changed::MODELVIEW, self.matrices.modelview.take_changed());
        if self.has_tracked_changes() {
            groups |= self.take_tracked_changes();
            if groups.contains(Changed::ENABLES) {
                groups = (groups - Changed::ENABLES) | self.take_changed_enables();
            }
        }
        let palette = self.matrices.palette.take_changed();
        groups.set(Changed::PALETTE, !palette.is_empty());

        let generation = self.shared.images.generation.get();
        let images_changed =
            std::mem::replace(&mut self.at_last_draw.generation, generation) != generation;
        let bindings_changed = self.textures.bindings.take_changed()
            | self.textures.shared_palette.take_changed()
            | self.lod_biases.take_changed();
        groups.set(Changed::TEXTURES, images_changed || bindings_changed);
        let attachments_changed = images_changed && self.framebuffers.object(Role::Draw).is_some();
        if self.framebuffers.take_changed() || attachments_changed {
            groups |= Changed::FRAMEBUFFER;
        }
        Changes { groups, palette }
    }

    /// Programs toggle a few capabilities all the time, so those have narrower changes.
    fn take_changed_enables(&mut self) -> Changed {
        let now = *self.enables;
        let toggled = self
            .at_last_draw
            .enables
            .replace(now)
            .map_or(Enables::all(), |it| it ^ now);
        let mut changes = Changed::empty();
        changes.set(Changed::OUTPUT_ENABLES, toggled.intersects(OUTPUT_ENABLES));
        changes.set(
            Changed::FRAMEBUFFER,
            toggled.contains(Enables::FRAMEBUFFER_SRGB),
        );
        changes.set(Changed::ALPHA_TEST, toggled.contains(Enables::ALPHA_TEST));
        changes.set(
            Changed::ENABLES,
            !(OUTPUT_ENABLES | Enables::ALPHA_TEST).contains(toggled),
        );
        changes
    }
}
