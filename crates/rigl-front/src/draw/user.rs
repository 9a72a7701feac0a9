//! What a draw derives when a program's own shaders are in effect (2.15.4, 3.11).

use std::sync::Arc;

use glam::Vec4;
use rigl_hal::{
    Channel, Format, ImageDescription, ImageId, Owned, Sampler, Shape, TextureBinding,
    UniformBlock, Version,
};
use rigl_lang::{Input, Interface, Output, SamplerType, StageKind};
use rigl_shader::{FragmentKey, Points, Sampling, TextureTarget, Transform, UserShader, VertexKey};

use super::{Textures, changes::Changes, stats::Break};
use crate::{
    Context,
    error::GlResult,
    limits::MAX_CLIP_PLANES,
    program::{ActiveStage, inverse},
    state::enables::Enables,
};

const VERTEX: usize = StageKind::Vertex as usize;
const FRAGMENT: usize = StageKind::Fragment as usize;

#[derive(Default)]
pub(super) struct UserStages {
    active: [Option<ActiveStage>; 2],
    /// Whether either stage reads GL state or assembly parameters.
    pub reads_state: bool,
    /// Made with the fragment key, since that gathers the textures of both stages.
    vertex_shader: Option<UserShader>,
    blocks: [(Vec<u32>, Version); 2],
    spare_block: Vec<u32>,
    /// What stands in for an incomplete texture of each [`Shape`].
    placeholders: [Option<Arc<Owned<ImageId>>>; 3],
}

impl UserStages {
    pub fn blocks(&self) -> [UniformBlock<'_>; 2] {
        self.blocks.each_ref().map(|(words, version)| UniformBlock {
            bytes: bytemuck::cast_slice(words),
            version: *version,
        })
    }

    pub fn vertex_interface(&self) -> Option<&Interface> {
        self.active[VERTEX]
            .as_ref()
            .map(|active| &active.stage.interface)
    }

    #[inline]
    pub fn is_absent(&self) -> bool {
        self.active.iter().all(Option::is_none) && self.vertex_shader.is_none()
    }

    pub fn has_fragment_stage(&self) -> bool {
        self.active[FRAGMENT].is_some()
    }
}

impl Context {
    pub(super) fn update_user_stages(&mut self) -> GlResult {
        let active = match &self.renderer.request.rectangles {
            None => self.active_stages()?,
            Some(pass) if pass.makes_fragments() => [None, self.active_stages()?[FRAGMENT].take()],
            // Programs that are not valid do not stop a clear.
            Some(_) => [None, None],
        };
        let user = &mut self.renderer.user;
        let identity =
            |stage: &Option<ActiveStage>| stage.as_ref().map(|it| Arc::as_ptr(&it.stage));
        // Choosing a program again also picks up what other contexts have done to it.
        let chosen = self.renderer.stale.contains(Changes::PROGRAMS);
        if chosen || active.each_ref().map(identity) != user.active.each_ref().map(identity) {
            self.renderer.stale |= Changes::PROGRAM_VALUES;
        }
        if identity(&active[VERTEX]) != identity(&user.active[VERTEX]) {
            // Their space depends on the vertex stage.
            self.renderer.stale |= Changes::CLIP_PLANES;
        }
        user.reads_state = active
            .iter()
            .flatten()
            .any(|it| !it.stage.interface.state.is_empty());
        user.active = active;
        Ok(())
    }

    pub(super) fn update_user_uniforms(&mut self) -> GlResult {
        if self.renderer.user.is_absent() {
            return Ok(());
        }
        for index in [VERTEX, FRAGMENT] {
            let mut words = std::mem::take(&mut self.renderer.user.spare_block);
            let values_changed = self.renderer.stale.contains(Changes::PROGRAM_VALUES);
            let active = self.renderer.user.active[index].as_ref();
            let active = active.filter(|it| values_changed || !it.stage.interface.state.is_empty());
            let filled = active
                .map(|active| self.fill_uniform_block(active, &mut words))
                .is_some();
            if filled && words != self.renderer.user.blocks[index].0 {
                self.break_batch(Break::Uniforms)?;
                let block = (words, Version::fresh());
                (words, _) = std::mem::replace(&mut self.renderer.user.blocks[index], block);
            }
            self.renderer.user.spare_block = words;
        }
        Ok(())
    }

    /// Puts the fragment stage into the key, and adds the textures of both stages.
    pub(super) fn add_user_shaders(
        &mut self,
        key: &mut FragmentKey,
        textures: &mut Textures,
    ) -> GlResult {
        if self.renderer.user.is_absent() {
            return Ok(());
        }
        key.user = self.user_shader(FRAGMENT, textures)?;
        let vertex_shader = self.user_shader(VERTEX, textures)?;
        if vertex_shader != self.renderer.user.vertex_shader {
            self.renderer.user.vertex_shader = vertex_shader;
            self.renderer.stale |= Changes::PROGRAMS;
        }
        if let Some(vertex) = self.renderer.user.vertex_interface() {
            // The colour sum is always on after a vertex shader (3.9).
            let secondary = [Output::FrontSecondaryColor, Output::BackSecondaryColor];
            key.color_sum = secondary.iter().any(|color| vertex.outputs.contains(color));
        }
        if let Some(fragment) = &key.user {
            (key.color_sum, key.fog) = (false, fragment.stage.interface.fog);
        }
        Ok(())
    }

    fn user_shader(
        &mut self,
        index: usize,
        textures: &mut Textures,
    ) -> GlResult<Option<UserShader>> {
        let Some(active) = &self.renderer.user.active[index] else {
            return Ok(None);
        };
        let (stage, units) = (Arc::clone(&active.stage), active.units);
        let mut samplers = arrayvec::ArrayVec::new();
        for (slot, (&ty, unit)) in
            (stage.kind.first_texture_slot()..).zip(stage.interface.samplers.iter().zip(units))
        {
            let (mut binding, image, mut sampling) =
                match self.sampled_texture(unit.into(), ty.target, slot)? {
                    Some(texture) => (texture.binding, texture.image, texture.sampling),
                    None => self.placeholder(ty, slot)?,
                };
            if !ty.shadow {
                (binding.sampler.compare, sampling.shadow) = (None, None);
            }
            samplers.push(sampling);
            textures.bindings.push(binding);
            textures.images.push(image);
        }
        Ok(Some(UserShader { stage, samplers }))
    }

    /// An incomplete texture gives a shader (0, 0, 0, 1) (3.11.2).
    fn placeholder(
        &mut self,
        ty: SamplerType,
        slot: u32,
    ) -> GlResult<(TextureBinding, Arc<Owned<ImageId>>, Sampling)> {
        let shape = match ty.target {
            TextureTarget::D3 => Shape::Volume,
            TextureTarget::Cube => Shape::Cube,
            _ => Shape::Flat,
        };
        let image = match &mut self.renderer.user.placeholders[shape as usize] {
            Some(image) => image,
            empty => {
                let description = ImageDescription {
                    shape,
                    format: Format::Rgba8,
                    size: [1; 3],
                    levels: 1,
                    samples: 1,
                };
                empty.insert(Arc::new(Owned::new(
                    &self.device.gpu,
                    self.device.gpu.create_image(&description)?,
                )))
            }
        };
        let sampler = Sampler::NEAREST;
        let swizzle = [Channel::Zero, Channel::Zero, Channel::Zero, Channel::One];
        let binding = TextureBinding {
            slot,
            image: image.id(),
            first_level: 0,
            levels: 1,
            swizzle,
            sampler,
        };
        Ok((
            binding,
            Arc::clone(image),
            Sampling {
                target: ty.target,
                shadow: None,
                clamp: [false; 3],
            },
        ))
    }

    /// The key for a user's vertex shader, from that of fixed function.
    pub(super) fn with_user_shader(&self, fixed: VertexKey) -> VertexKey {
        let Some(user) = self.renderer.user.vertex_shader.clone() else {
            return fixed;
        };
        let Interface {
            inputs, outputs, ..
        } = &user.stage.interface;
        let size_per_vertex = self.enabled(Enables::VERTEX_PROGRAM_POINT_SIZE)
            && outputs.contains(&Output::PointSize);
        VertexKey {
            transform: if inputs.contains(&Input::FixedPosition) {
                fixed.transform
            } else {
                Transform::None
            },
            points: fixed.points.map(|points| Points {
                attenuated: false,
                size_per_vertex,
                ..points
            }),
            clip_planes: fixed.clip_planes,
            stroke: fixed.stroke,
            outputs: fixed.outputs,
            user: Some(user),
            ..Default::default()
        }
    }

    /// In eye space, or in clip space for a vertex shader that gives only its position.
    pub(super) fn clip_planes_for_shader(&self) -> [Vec4; MAX_CLIP_PLANES] {
        let planes = *self.state.transform.clip_planes;
        if self
            .renderer
            .user
            .vertex_interface()
            .is_none_or(|it| it.outputs.contains(&Output::ClipVertex))
        {
            return planes;
        }
        let to_clip_space = inverse(self.state.matrices.projection.top).transpose();
        planes.map(|plane| to_clip_space * plane)
    }
}
