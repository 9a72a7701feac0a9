//! Texturing (3.8).

pub(crate) mod format;

use std::sync::Arc;

use rigl_hal::{ImageId, Owned, TextureBinding};
use rigl_shader::{BaseFormat, Sampling, TextureTarget};

use crate::{Context, error::GlResult, value::Value};

/// A complete texture, as a draw needs it.
#[derive(Clone, Debug)]
pub(crate) struct SampledTexture {
    pub binding: TextureBinding,
    pub image: Arc<Owned<ImageId>>,
    pub sampling: Sampling,
    pub base_format: BaseFormat,
}

impl Context {
    /// The texture of a unit's target, or `None` if that is incomplete.
    pub(crate) fn sampled_texture(
        &mut self,
        _unit: usize,
        _target: TextureTarget,
        _slot: u32,
    ) -> GlResult<Option<SampledTexture>> {
        Ok(None)
    }

    /// Whether [`Self::sampled_texture`] may have other results since the last call.
    pub(crate) fn take_textures_changed(&mut self) -> bool {
        self.state.lod_biases.take_changed()
    }

    pub(crate) fn texture_query(&self, _pname: u32) -> Option<Value> {
        None
    }
}
