//! Texture objects (3.8.12).

use std::sync::Arc;

use rigl_shader::TextureTarget;

use super::{Texture, parameters::Parameters};
use crate::{
    Context,
    error::{GlError, GlResult, require},
    number::saturate,
};

/// What `TEXTURE_BIT` saves of the objects: for each unit and target, the one that is bound.
#[derive(Debug)]
pub(crate) struct SavedTextures(pub(super) Vec<[(Arc<Texture>, Parameters); super::TARGETS]>);

impl Context {
    pub(crate) fn bind_texture(&mut self, target: TextureTarget, name: u32) -> GlResult {
        let (mut names, textures) = (self.shared.images.textures.lock(), &mut self.state.textures);
        let texture = match name {
            0 => &textures.defaults[target as usize],
            _ => names.get_or_insert_with(name, || Texture::new(name, target)),
        };
        require(
            texture.target == target,
            GlError::operation("the texture has another target"),
        )?;
        let unit = self.state.active_texture;
        if !Arc::ptr_eq(&textures.bindings[unit][target as usize], texture) {
            textures.bindings[unit][target as usize] = Arc::clone(texture);
        }
        Ok(())
    }

    pub(crate) fn delete_textures(&mut self, names: &[u32]) -> GlResult {
        for &name in names {
            let Some(deleted) = self.shared.images.textures.lock().remove(name) else {
                continue;
            };
            let (target, textures) = (deleted.target as usize, &mut self.state.textures);
            for unit in textures
                .bindings
                .iter_mut()
                .filter(|it| Arc::ptr_eq(&it[target], &deleted))
            {
                unit[target] = Arc::clone(&textures.defaults[target]);
            }
            self.detach_everywhere(|attached| attached.is_texture(&deleted));
        }
        Ok(())
    }

    pub(crate) fn named_texture(&self, name: u32) -> Option<Arc<Texture>> {
        self.shared.images.textures.lock().get(name).cloned()
    }

    pub(crate) fn prioritize_textures(
        &mut self,
        names: Arc<[u32]>,
        priorities: Arc<[f32]>,
    ) -> GlResult {
        for (&name, &priority) in names.iter().zip(priorities.iter()) {
            if let Some(texture) = self.named_texture(name) {
                texture.contents.lock().parameters.priority = saturate(priority);
            }
        }
        Ok(())
    }

    /// Every texture is resident, in which case GL leaves the array of residences as it is.
    pub(crate) fn are_textures_resident(&self, names: &[u32]) -> GlResult<u8> {
        let exist = names.iter().all(|&name| self.named_texture(name).is_some());
        require(exist, GlError::value("no such texture")).map(|()| 1)
    }

    pub(crate) fn save_textures(&self) -> SavedTextures {
        let save =
            |texture: &Arc<Texture>| (Arc::clone(texture), texture.contents.lock().parameters);
        SavedTextures(
            self.state
                .textures
                .bindings
                .iter()
                .map(|it| it.each_ref().map(save))
                .collect(),
        )
    }

    /// In place of a texture that has been deleted since, the default one is bound.
    pub(crate) fn restore_textures(&mut self, saved: SavedTextures) {
        for (unit, targets) in saved.0.into_iter().enumerate() {
            for (target, (mut texture, parameters)) in targets.into_iter().enumerate() {
                let is_named = || {
                    self.named_texture(texture.name)
                        .is_some_and(|it| Arc::ptr_eq(&it, &texture))
                };
                if texture.name == 0 || is_named() {
                    self.set_parameters(&texture, parameters);
                } else {
                    texture = Arc::clone(&self.state.textures.defaults[target]);
                }
                self.state.textures.bindings[unit][target] = texture;
            }
        }
    }
}
