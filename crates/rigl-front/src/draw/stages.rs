//! Finds the shaders and textures of the setup.

use std::{mem, sync::Arc};

use rigl_hal::{Channel, Sampler, TextureBinding};
use rigl_shader::{FragmentKey, VertexKey};

use super::{Textures, changes::Changes, general::general, shaders::CompiledShader, stats::Break};
use crate::{Context, error::GlResult, framebuffer::surface::Image};

impl Textures {
    /// Adds an image of rigl's own, whose texels a shader loads as they are.
    pub fn add_unfiltered(&mut self, slot: u32, image: &Image) {
        self.images.push(Arc::clone(image));
        self.bindings.push(TextureBinding {
            slot,
            image: image.id(),
            first_level: 0,
            levels: 1,
            swizzle: [Channel::Red, Channel::Green, Channel::Blue, Channel::Alpha],
            sampler: Sampler::NEAREST,
        });
    }

    #[inline]
    fn clear(&mut self) {
        self.bindings.clear();
        self.images.clear();
        self.kinds.clear();
    }
}

impl Context {
    /// Whether a stage has to be looked up for this key.
    fn is_outdated<Key: Eq>(&self, stage: &Option<(Key, Arc<CompiledShader>)>, key: &Key) -> bool {
        let reviews = self
            .renderer
            .stale
            .intersects(Changes::REVIEW | Changes::VARYINGS);
        stage
            .as_ref()
            .is_none_or(|(known, shader)| known != key || shader.is_general && reviews)
    }

    pub(super) fn update_fragment_stage(&mut self, changes: Changes) -> GlResult {
        if (Changes::TEXTURES | Changes::ALPHA_TEST).contains(changes) && self.rebind_textures()? {
            let alpha_test = self.alpha_test();
            let outdated = self
                .renderer
                .setup
                .fragment
                .as_ref()
                .filter(|it| it.0.alpha_test != alpha_test);
            let Some((key, _)) = outdated else {
                return Ok(());
            };
            return self.use_fragment_key(FragmentKey {
                alpha_test,
                ..key.clone()
            });
        }
        self.renderer.spare_textures.clear();
        let mut textures = mem::take(&mut self.renderer.spare_textures);
        let key = self.fragment_key(&mut textures);
        self.renderer.spare_textures = textures;
        let key = key?;
        self.bind_spare_textures()?;
        self.use_fragment_key(key)
    }

    /// Most often a program has bound textures of the same kinds, and the key's units still hold.
    /// Returns false, with the setup as it was, if they may not.
    fn rebind_textures(&mut self) -> GlResult<bool> {
        let renderer = &self.renderer;
        if !renderer.user.is_absent()
            || renderer.request.rectangles.is_some()
            || self.view().is_some()
            || self.reads_backdrop()
        {
            return Ok(false);
        }
        self.renderer.spare_textures.clear();
        for i in 0..self.renderer.setup.textures.kinds.len() {
            let kind @ (unit, target, known) = self.renderer.setup.textures.kinds[i];
            let texture = self.sampled_texture(unit, target, unit as u32)?;
            if texture.as_ref().map(|it| (it.sampling, it.base_format)) != known {
                return Ok(false);
            }
            let spare = &mut self.renderer.spare_textures;
            spare.kinds.push(kind);
            if let Some(texture) = texture {
                spare.bindings.push(texture.binding);
                spare.images.push(texture.image);
            }
        }
        self.bind_spare_textures().map(|()| true)
    }

    fn bind_spare_textures(&mut self) -> GlResult {
        if self.renderer.spare_textures.bindings != self.renderer.setup.textures.bindings {
            self.break_batch(Break::Textures)?;
        }
        mem::swap(
            &mut self.renderer.setup.textures,
            &mut self.renderer.spare_textures,
        );
        self.renderer.spare_textures.clear();
        Ok(())
    }

    #[inline]
    fn use_fragment_key(&mut self, key: FragmentKey) -> GlResult {
        // Pixel rectangles and a user's vertex shader have no general vertex stage.
        let renderer = &self.renderer;
        let may_defer =
            renderer.request.rectangles.is_none() && renderer.user.vertex_interface().is_none();
        let is_unfit = !may_defer && general(&renderer.setup.fragment).is_some();
        if !is_unfit && !self.is_outdated(&renderer.setup.fragment, &key) {
            return Ok(());
        }
        self.break_batch(Break::Shader)?;
        let former = &mut self.renderer.former_fragment;
        if former
            .as_ref()
            .is_none_or(|(known, shader)| *known != key || shader.is_general)
        {
            let shader = match may_defer {
                true => self.device.any_fragment_shader(&key)?,
                false => self.device.fragment_shader(&key)?,
            };
            *former = Some((key, shader));
        }
        let renderer = &mut self.renderer;
        mem::swap(&mut renderer.setup.fragment, &mut renderer.former_fragment);
        let reads = |stage: &Option<(FragmentKey, Arc<CompiledShader>)>| {
            stage
                .as_ref()
                .map(|(_, shader)| (shader.varyings, shader.is_general))
        };
        if reads(&renderer.setup.fragment) != reads(&renderer.former_fragment) {
            renderer.stale |= Changes::VARYINGS;
        }
        renderer.stale |= Changes::SHADERS;
        Ok(())
    }

    pub(super) fn update_vertex_stage(&mut self) -> GlResult {
        let key = self.vertex_key();
        if !self.is_outdated(&self.renderer.setup.vertex, &key) {
            return Ok(());
        }
        // A general fragment stage has more inputs, so a shader made for it would soon be useless.
        let shader = match general(&self.renderer.setup.fragment).and_then(|_| key.generalized()) {
            Some(general) => self.device.vertex_shader(&general)?,
            None => self.device.any_vertex_shader(&key)?,
        };
        self.break_batch(Break::Shader)?;
        let renderer = &mut self.renderer;
        (renderer.setup.vertex, renderer.setup.merging_shader) = (Some((key, shader)), None);
        renderer.stale |= Changes::SHADERS;
        Ok(())
    }

    /// The vertex shader's variant for vertices that name their records.
    pub(super) fn merging_shader(&mut self) -> GlResult<Option<Arc<CompiledShader>>> {
        let setup = &mut self.renderer.setup;
        if let (None, Some((key, _))) = (&setup.merging_shader, &setup.vertex) {
            let built = general(&setup.vertex).and_then(VertexKey::generalized);
            let key = VertexKey {
                records_per_vertex: true,
                ..built.unwrap_or_else(|| key.clone())
            };
            setup.merging_shader = Some(self.device.vertex_shader(&key)?);
        }
        Ok(setup.merging_shader.clone())
    }
}
