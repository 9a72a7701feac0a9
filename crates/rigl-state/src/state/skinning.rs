//! What the skinning extensions' switches amount to. `docs/skinning.md` gives the reasons for the
//! lenient cases.

use rigl_shader::{Attribute, BoneSource};

use super::State;
use crate::{
    api::Api,
    current::{Influences, check_matrix_indices, influence_size},
    enables::Enables,
    error::{GlError, GlResult, require},
    limits::MAX_VERTEX_UNITS,
    matrices::{MatrixStack, PaletteIndex},
    vertex::Arrays,
};

/// Which kind of skinning is in effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SkinningMode {
    pub bones: BoneSource,
    /// How many bones move each vertex.
    pub units: u8,
}

impl State {
    /// For a draw from these arrays, or else from the context's own.
    #[inline]
    pub fn skinning_mode(&self, arrays: Option<&Arrays>) -> Option<SkinningMode> {
        // ES has neither `VERTEX_BLEND` nor a unit count, so the lenient reading is its own.
        let strict = self.settings().strict && self.api == Api::Gl;
        let blend = self.enabled(Enables::VERTEX_BLEND_ARB);
        let given = self.transform.vertex_units;
        let (bones, units) = if self.enabled(Enables::MATRIX_PALETTE_ARB) && (blend || !strict) {
            // Units past the given weights have weight 0, so without an array all can be on.
            let indices = arrays
                .unwrap_or(&self.vertex_arrays.arrays)
                .source(Attribute::MATRIX_INDICES);
            let inferred = indices.map_or(MAX_VERTEX_UNITS as u8, |array| array.format.size);
            (
                BoneSource::Palette,
                given.unwrap_or(if strict { 1 } else { inferred }),
            )
        } else if blend {
            (BoneSource::Modelviews, given.unwrap_or(1))
        } else if self.enabled(Enables::VERTEX_WEIGHTING_EXT) {
            (BoneSource::Weighting, 2)
        } else {
            return None;
        };
        Some(SkinningMode { bones, units })
    }

    /// The stack of one bone.
    pub fn bone(&self, source: BoneSource, index: usize) -> &MatrixStack {
        match source {
            // An index past the palette is clamped.
            BoneSource::Palette => self
                .matrices
                .palette
                .stack(PaletteIndex(index.try_into().unwrap_or(u8::MAX))),
            BoneSource::Modelviews | BoneSource::Weighting => &self.matrices.modelview[index],
        }
    }

    /// Checks a number of weights or indices. Panda3D gives four with `WEIGHT_SUM_UNITY` on.
    pub fn check_influence_count(&self, size: i32) -> GlResult {
        let is_full = usize::from(influence_size(size)?) == MAX_VERTEX_UNITS;
        let refused =
            is_full && self.settings().strict && self.enabled(Enables::WEIGHT_SUM_UNITY_ARB);
        require(
            !refused,
            GlError::value("WEIGHT_SUM_UNITY leaves room for only 3 values"),
        )
    }

    /// `glWeight`.
    pub fn set_weights(&mut self, weights: Influences) -> GlResult {
        self.check_influence_count(weights.count.into())?;
        self.current
            .set_weights(weights, self.enabled(Enables::WEIGHT_SUM_UNITY_ARB));
        Ok(())
    }

    /// `glMatrixIndex`.
    pub fn set_matrix_indices(&mut self, indices: Influences) -> GlResult {
        self.check_influence_count(indices.count.into())?;
        self.current.set_matrix_indices(indices);
        check_matrix_indices(
            self.current[Attribute::MATRIX_INDICES],
            &self.implementation,
        );
        Ok(())
    }
}
