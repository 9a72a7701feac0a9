//! The textures that a context has bound (3.8.12).

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_shader::TextureTarget;

use super::{
    ColorTable, ImageName, ImageTarget, LevelShape, NO_IMAGE, Parameters, SamplerObject, Texture,
};
use crate::{
    error::{GlError, GlResult, require},
    limits::MAX_TEXTURE_IMAGE_UNITS,
    names::Names,
    tracked::{Generation, Tracked},
};

pub const TARGETS: usize = TextureTarget::ALL.len();

/// The named textures of a share group.
pub type TextureNames = Mutex<Names<Arc<Texture>>>;

/// The texture of each target of each unit.
type Bindings = [[Arc<Texture>; TARGETS]; MAX_TEXTURE_IMAGE_UNITS];

/// The sampler object of each unit.
pub(super) type SamplerBindings = [Option<Arc<SamplerObject>>; MAX_TEXTURE_IMAGE_UNITS];

/// The part of texturing that belongs to a context.
#[derive(Debug)]
pub struct TextureState {
    pub bindings: Tracked<Bindings>,
    /// A change counts as one of `bindings`.
    pub(super) samplers: SamplerBindings,
    /// The textures with the name 0.
    pub(super) defaults: [Arc<Texture>; TARGETS],
    pub(super) proxies: [Arc<Texture>; TARGETS],
    pub shared_palette: Tracked<Arc<ColorTable>>,
}

/// What `TEXTURE_BIT` saves of the objects: for each unit and target, the one that is bound.
#[derive(Debug)]
pub struct SavedTextures(pub Vec<[(Arc<Texture>, Parameters); TARGETS]>);

impl TextureState {
    pub fn new(generation: &Generation) -> Self {
        let unnamed =
            || TextureTarget::ALL.map(|target| Arc::new(Texture::new(0, target, generation)));
        let defaults = unnamed();
        Self {
            bindings: Tracked::new(std::array::from_fn(|_| defaults.clone())),
            samplers: [const { None }; _],
            defaults,
            proxies: unnamed(),
            shared_palette: Tracked::default(),
        }
    }

    #[inline]
    pub fn unit(&self, unit: usize) -> BoundTextures<'_> {
        BoundTextures {
            textures: self,
            unit,
        }
    }

    /// `glBindTexture`, which makes the object if the name has none.
    pub fn bind(
        &mut self,
        names: &TextureNames,
        generation: &Generation,
        unit: usize,
        target: TextureTarget,
        name: u32,
    ) -> GlResult {
        let mut names = names.lock();
        let texture = match name {
            0 => &self.defaults[target as usize],
            _ => {
                names.get_or_insert_with(name, || Arc::new(Texture::new(name, target, generation)))
            }
        };
        require(
            texture.target == target,
            GlError::operation("the texture has another target"),
        )?;
        if !Arc::ptr_eq(&self.bindings[unit][target as usize], texture) {
            self.bindings[unit][target as usize] = Arc::clone(texture);
        }
        Ok(())
    }

    pub fn bind_sampler(&mut self, unit: usize, sampler: Option<Arc<SamplerObject>>) {
        let bound = &mut self.samplers[unit];
        if bound.as_ref().map(Arc::as_ptr) != sampler.as_ref().map(Arc::as_ptr) {
            *bound = sampler;
            self.bindings.touch();
        }
    }

    pub fn unbind_sampler(&mut self, deleted: &Arc<SamplerObject>) {
        for bound in &mut self.samplers {
            bound.take_if(|it| Arc::ptr_eq(it, deleted));
        }
        self.bindings.touch();
    }

    /// Binds the default texture wherever a deleted one is bound.
    pub fn unbind(&mut self, deleted: &Arc<Texture>) {
        let target = deleted.target as usize;
        for unit in self.bindings.iter_mut() {
            if Arc::ptr_eq(&unit[target], deleted) {
                unit[target] = Arc::clone(&self.defaults[target]);
            }
        }
    }

    pub fn push_attributes(&self) -> SavedTextures {
        let save = |texture: &Arc<Texture>| (Arc::clone(texture), texture.definition().parameters);
        SavedTextures(
            self.bindings
                .iter()
                .map(|unit| unit.each_ref().map(save))
                .collect(),
        )
    }

    /// In place of a texture that has been deleted since, the default one is bound.
    pub fn pop_attributes(&mut self, names: &TextureNames, saved: SavedTextures) {
        for (unit, targets) in saved.0.into_iter().enumerate() {
            for (target, (mut texture, parameters)) in targets.into_iter().enumerate() {
                let is_named = || {
                    names
                        .lock()
                        .get(texture.name)
                        .is_some_and(|named| Arc::ptr_eq(named, &texture))
                };
                if texture.name == 0 || is_named() {
                    texture.set_parameters(parameters);
                } else {
                    texture = Arc::clone(&self.defaults[target]);
                }
                self.bindings[unit][target] = texture;
            }
        }
    }
}

/// The textures that commands mean while one unit is active.
#[derive(Clone, Copy)]
pub struct BoundTextures<'a> {
    pub(super) textures: &'a TextureState,
    unit: usize,
}

impl<'a> BoundTextures<'a> {
    #[inline]
    pub fn get(self, target: TextureTarget) -> &'a Arc<Texture> {
        &self.textures.bindings[self.unit][target as usize]
    }

    #[inline]
    pub fn sampler(self) -> Option<&'a SamplerObject> {
        self.textures.samplers[self.unit].as_deref()
    }

    /// The bound texture, or the target's proxy.
    pub fn owner_of(self, target: ImageTarget) -> &'a Arc<Texture> {
        if target.is_proxy {
            &self.textures.proxies[target.texture as usize]
        } else {
            self.get(target.texture)
        }
    }

    /// The shape of an image that has been specified.
    pub fn existing_shape(self, name: ImageName) -> GlResult<LevelShape> {
        self.owner_of(name.target)
            .shape(name.level, name.target.face)
            .ok_or(NO_IMAGE)
    }
}
