//! Which parts of the setup depend on which groups of state.

use rigl_state::state::Changed;

bitflags::bitflags! {
    /// What has to be derived again before the next draw.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Stale: u16 {
        const TARGET = 1;
        const PALETTE = 1 << 1;
        /// The modelview matrices, as bones.
        const MODELVIEWS = 1 << 2;
        const PROGRAM_STAGES = 1 << 3;
        const PROGRAM_VALUES = 1 << 4;
        /// Some state that a program's shader may read.
        const BOUND_STATE = 1 << 5;
        const TEXTURES = 1 << 6;
        /// Of the fragment key, only the alpha test.
        const ALPHA_TEST = 1 << 7;
        const FRAGMENT_KEY = 1 << 8;
        const VERTEX_KEY = 1 << 9;
        /// A key that a general shader serves is looked up again, even if it is the same.
        const GENERAL_SHADERS = 1 << 10;
        /// A stage has another shader.
        const SHADERS = 1 << 11;
        const SCENE_UNIFORMS = 1 << 12;
        const FRAGMENT_UNIFORMS = 1 << 13;
        const PIPELINE_STATE = 1 << 14;
    }
}

macro_rules! groups {
    ($($name:ident)|*) => { Changed::empty()$(.union(Changed::$name))* };
}

/// These decide which stages there are, and so reach nearly everything.
const STAGES: Changed = groups!(ENABLES | FRAMEBUFFER | PROGRAMS);

/// Each part, and the state that it is derived from.
const INPUTS: [(Stale, Changed); 13] = [
    (Stale::TARGET, groups!(FRAMEBUFFER)),
    (Stale::PALETTE, groups!(PALETTE)),
    (Stale::MODELVIEWS, groups!(MODELVIEW)),
    (Stale::PROGRAM_STAGES, STAGES),
    // Choosing a program again also picks up what other contexts have done to it.
    (Stale::PROGRAM_VALUES, groups!(PROGRAM_VALUES | PROGRAMS)),
    (Stale::BOUND_STATE, Changed::all()),
    (
        Stale::TEXTURES,
        STAGES.union(groups!(TEXTURES | TEXTURE_UNITS | COMBINERS)),
    ),
    (Stale::ALPHA_TEST, groups!(ALPHA_TEST | COLOR_BUFFER)),
    (
        Stale::FRAGMENT_KEY,
        STAGES.union(groups!(TEXTURE_UNITS | LIGHTING | FOG | POINT)),
    ),
    (
        Stale::VERTEX_KEY,
        STAGES.union(groups!(
            TEXTURE_MATRIX | TEXTURE_UNITS | LIGHTING | FOG | POINT
        )),
    ),
    (
        Stale::SCENE_UNIFORMS,
        groups!(
            PROJECTION
                | FRAMEBUFFER
                | LIGHTING
                | POINT
                | CLIP_PLANES
                | TEXTURE_MATRIX
                | TEXTURE_UNITS
        ),
    ),
    (
        Stale::FRAGMENT_UNIFORMS,
        groups!(
            ENABLES | FRAMEBUFFER | FOG | COLOR_BUFFER | POINT | TEXTURE_UNITS | STIPPLE | LINE
        ),
    ),
    (
        Stale::PIPELINE_STATE,
        STAGES
            .union(groups!(VIEWPORT | SCISSOR | QUERY | OUTPUT_ENABLES))
            .union(groups!(
                LINE | POLYGON | MULTISAMPLE | COLOR_BUFFER | DEPTH | STENCIL
            )),
    ),
];

impl Stale {
    /// What another [`Request`](super::Request) affects.
    pub const REQUEST: Self = Self::MODELVIEWS
        .union(Self::PROGRAM_STAGES)
        .union(Self::BOUND_STATE)
        .union(Self::TEXTURES)
        .union(Self::FRAGMENT_KEY)
        .union(Self::VERTEX_KEY)
        .union(Self::FRAGMENT_UNIFORMS)
        .union(Self::PIPELINE_STATE);

    #[inline]
    pub fn after(changed: Changed) -> Self {
        let mut stale = Self::empty();
        for (part, inputs) in INPUTS {
            stale.set(part, changed.intersects(inputs));
        }
        stale
    }
}
