//! Binds the shaders for the keys that the state selects.

use std::time::Instant;

use rigl_shader::{Attributes, FragmentKey};
use rigl_state::{enables::Enables, error::GlResult, state::State};

use super::{Setup, Stale};
use crate::{
    device::BUILD_INTERVAL,
    stream::{Bound, ShaderStage, Stream},
    tools::BatchEnd,
};

#[derive(Default)]
pub struct ShaderSetup {
    /// The stage before the bound one, since programs go back and forth between two.
    former_fragment: Option<ShaderStage<FragmentKey>>,
    /// What a general vertex shader reads to no effect. Such an array may point anywhere.
    pub idle_attributes: Attributes,
    /// While a general shader is bound: when to ask whether its state may have its own.
    pub review: Option<Instant>,
}

impl ShaderSetup {
    #[inline]
    pub(super) fn is_due_for_review(&self) -> bool {
        self.review.is_some_and(|due| Instant::now() >= due)
    }

    /// Comes after the shaders have been bound, and returns what that makes stale.
    pub(super) fn follow_general_shaders(&mut self, bound: &Bound) -> Stale {
        let is_general = ShaderStage::served_generally(&bound.vertex).is_some()
            || ShaderStage::served_generally(&bound.fragment).is_some();
        self.idle_attributes = match (bound.vertex_key(), bound.fragment_key()) {
            (Some(vertex), Some(fragment)) if is_general => vertex.idle_attributes(fragment),
            _ => Attributes::default(),
        };
        self.review = is_general.then(|| Instant::now() + BUILD_INTERVAL);
        // A general shader reads its key from the uniforms.
        if is_general {
            Stale::SCENE_UNIFORMS | Stale::FRAGMENT_UNIFORMS
        } else {
            Stale::empty()
        }
    }
}

impl Setup {
    /// Whether a stage has to be looked up for this key.
    fn is_outdated<Key: Eq>(&self, stage: &Option<ShaderStage<Key>>, key: &Key) -> bool {
        let reviews = self.stale.contains(Stale::GENERAL_SHADERS);
        stage
            .as_ref()
            .is_none_or(|stage| stage.key != *key || (stage.shader.is_general && reviews))
    }

    pub(super) fn bind_fragment_shader(&mut self, stream: &mut Stream, state: &State) -> GlResult {
        let bound = stream.bound();
        let inputs = self.inputs(state, bound)?;
        let key = match bound
            .fragment_key()
            .filter(|_| !self.stale.contains(Stale::FRAGMENT_KEY))
        {
            Some(key) if key.alpha_test == inputs.alpha_test() => return Ok(()),
            Some(key) => FragmentKey {
                alpha_test: inputs.alpha_test(),
                ..key.clone()
            },
            None => inputs.fragment_key(&self.textures.kinds),
        };
        // Pixel rectangles and a program's vertex shader have no general vertex stage.
        let may_be_general =
            self.request.rectangles.is_none() && self.programs.vertex_interface().is_none();
        let is_unfit = !may_be_general && ShaderStage::served_generally(&bound.fragment).is_some();
        if !is_unfit && !self.is_outdated(&bound.fragment, &key) {
            return Ok(());
        }

        let former = &mut self.shaders.former_fragment;
        if former
            .as_ref()
            .is_none_or(|former| former.key != key || former.shader.is_general)
        {
            let device = stream.device();
            let shader = if may_be_general {
                device.any_fragment_shader(&key)?
            } else {
                device.fragment_shader(&key)?
            };
            *former = Some(ShaderStage { key, shader });
        }
        let fragment = &mut stream.rebind(BatchEnd::Shader)?.fragment;
        std::mem::swap(fragment, former);
        let reads = |stage: &Option<ShaderStage<FragmentKey>>| {
            stage
                .as_ref()
                .map(|stage| (stage.shader.varyings, stage.shader.is_general))
        };
        if reads(fragment) != reads(former) {
            self.stale |= Stale::VERTEX_KEY | Stale::GENERAL_SHADERS;
        }
        self.stale |= Stale::SHADERS;
        Ok(())
    }

    pub(super) fn bind_vertex_shader(&mut self, stream: &mut Stream, state: &State) -> GlResult {
        let outputs = stream
            .bound()
            .fragment
            .as_ref()
            .map(|stage| stage.shader.varyings)
            .unwrap_or_default();
        let unskinned = self
            .inputs(state, stream.bound())?
            .unskinned_vertex_key(outputs);
        // Inverse transposes are computed only if that key reads the normal.
        let normals = unskinned.reads_normal().then_some(state.settings().normals);
        let rescale = state.enabled(Enables::RESCALE_NORMAL);
        let bones = self
            .request
            .skinning
            .map(|skinning| stream.prepare_bones(skinning.bones, normals, rescale));
        let bound = stream.bound();
        let key = self
            .inputs(state, bound)?
            .vertex_key(unskinned, bones, &self.textures.kinds);
        if !self.is_outdated(&bound.vertex, &key) {
            return Ok(());
        }
        // A general fragment stage has more inputs, so a shader made for it would soon be useless.
        let shader =
            match ShaderStage::served_generally(&bound.fragment).and_then(|_| key.generalized()) {
                Some(general) => stream.device().vertex_shader(&general)?,
                None => stream.device().any_vertex_shader(&key)?,
            };
        stream.rebind(BatchEnd::Shader)?.vertex = Some(ShaderStage { key, shader });
        self.stale |= Stale::SHADERS;
        Ok(())
    }
}
