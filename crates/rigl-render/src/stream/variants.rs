//! Which variants of the bound shaders a draw goes to the device with.
//!
//! A batch with several records takes the vertex shader whose vertices name their records. And once
//! both shaders have drawn many parts, they give way to the variants that read their part.

use std::sync::Arc;

use rigl_hal::{DrawState, ShaderId, Version};
use rigl_state::error::GlResult;

use super::{Bound, Stream};
use crate::device::CompiledShader;

#[derive(Default)]
pub(super) struct Variants {
    /// The bound state with other shaders, its own version, and that of the bound state.
    substitute: Option<(DrawState, Version, Version)>,
    is_substituted: bool,
    pub reads_parts: bool,
}

impl Variants {
    #[inline]
    fn choose(&mut self, bound: &Bound, shaders: [ShaderId; 2]) {
        let has_shaders = |it: &DrawState| [it.vertex_shader, it.fragment_shader] == shaders;
        let Some((state, _)) = &bound.state else {
            return;
        };
        self.is_substituted = !has_shaders(state);
        let is_current = |(known, _, source): &(DrawState, Version, Version)| {
            source.matches(bound.state_version) && has_shaders(known)
        };
        if self.is_substituted && !self.substitute.as_ref().is_some_and(is_current) {
            let [vertex_shader, fragment_shader] = shaders;
            let substitute = DrawState {
                vertex_shader,
                fragment_shader,
                ..*state
            };
            self.substitute = Some((substitute, Version::fresh(), bound.state_version));
        }
    }

    /// For instances, whose index a shader would otherwise take for that of its part.
    pub fn use_bound_shaders(&mut self) {
        self.is_substituted = false;
        self.reads_parts = false;
    }

    /// `None` if no fragment can result.
    #[inline]
    pub fn state<'a>(&'a self, bound: &'a Bound) -> Option<(&'a DrawState, Version)> {
        let (state, _) = bound.state.as_ref()?;
        Some(match &self.substitute {
            Some((substitute, version, _)) if self.is_substituted => (substitute, *version),
            _ => (state, bound.state_version),
        })
    }
}

impl Stream {
    /// Comes before each draw is sent. Returns whether its vertices have to name their records.
    #[inline]
    pub(super) fn choose_variants(&mut self, has_several_records: bool) -> GlResult<bool> {
        let [Some(mut vertex), Some(fragment)] = self.bound.shaders() else {
            return Ok(false);
        };
        if has_several_records {
            vertex = self.device.merging_variant(vertex)?;
            for (listener, note) in self.listeners.each.iter_mut().zip(&vertex.notes) {
                listener.variant_used(note);
            }
        }
        let shaders: [&Arc<CompiledShader>; 2] = [vertex, fragment];
        let readers = self.device.part_readers(shaders, self.parts.list.len());
        self.variants.reads_parts = readers.is_some();
        let ids = readers.unwrap_or_else(|| shaders.map(|it| it.id()));
        self.variants.choose(&self.bound, ids);
        Ok(vertex.names_records())
    }
}
