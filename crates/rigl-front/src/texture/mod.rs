//! Texturing (3.8).

mod bound_drawable;
mod compressed;
mod copy;
mod draw_texture;
mod es_formats;
pub(crate) mod format;
mod levels;
mod mipmap;
mod objects;
mod palette;
mod parameters;
mod query;
mod sample;
mod shared_image;
mod snapshot;
mod specify;
mod target;

use std::sync::Arc;

pub use bound_drawable::BoundDrawable;
pub(crate) use compressed::CompressedSubImage;
pub(crate) use levels::LevelShape;
pub(crate) use objects::SavedTextures;
pub(crate) use palette::{PaletteTarget, PaletteUpdate};
use parking_lot::{Mutex, MutexGuard};
use rigl_hal::Gpu;
use rigl_shader::TextureTarget;
pub(crate) use sample::SampledTexture;
pub(crate) use shared_image::SharedImageTable;
pub use shared_image::{ShareError, SharedImage};
pub(crate) use specify::{SubImage, TexImage};
pub(crate) use target::{ImageName, ImageTarget};

use crate::{
    Context, debug::Label, error::GlResult, framebuffer::Surface, limits::MAX_TEXTURE_IMAGE_UNITS,
    tracked::Tracked,
};

#[derive(Debug)]
pub(crate) struct Texture {
    pub name: u32,
    pub target: TextureTarget,
    pub label: Label,
    contents: Mutex<Contents>,
}

#[derive(Debug)]
struct Contents {
    parameters: parameters::Parameters,
    levels: levels::Levels,
    palette: Arc<palette::Palette>,
    /// The palette through which the device's copy of an indexed texture was made.
    expanded_with: Option<Arc<palette::Palette>>,
    /// What a draw got last, or `None` if something has changed since.
    sampled: Option<Option<SampledTexture>>,
}

impl Texture {
    fn new(name: u32, target: TextureTarget) -> Arc<Self> {
        Arc::new(Self::unshared(name, target))
    }

    fn unshared(name: u32, target: TextureTarget) -> Self {
        let contents = Mutex::new(Contents {
            parameters: parameters::Parameters::new(target),
            levels: levels::Levels::new(target),
            palette: Arc::default(),
            expanded_with: None,
            sampled: None,
        });
        Self {
            name,
            target,
            label: Label::default(),
            contents,
        }
    }

    pub fn shape(&self, level: u32, face: u32) -> Option<LevelShape> {
        self.contents.lock().levels.shape(level, face)
    }

    /// A face of a level, or a slice of it, on the device. The level is not empty.
    pub fn surface(
        &self,
        gpu: &Arc<dyn Gpu>,
        level: u32,
        face: u32,
        slice: u32,
    ) -> GlResult<Surface> {
        let mut contents = self.contents.lock();
        let base = contents.parameters.base_level;
        Ok(contents.levels.place(gpu, base, level, face)?.slice(slice))
    }
}

const TARGETS: usize = TextureTarget::ALL.len();

/// The texture of each target of each unit.
type Bindings = [[Arc<Texture>; TARGETS]; MAX_TEXTURE_IMAGE_UNITS];

/// The part of texturing that belongs to a context.
#[derive(Debug)]
pub(crate) struct TextureState {
    pub bindings: Tracked<Bindings>,
    /// The textures with the name 0.
    defaults: [Arc<Texture>; TARGETS],
    proxies: [Arc<Texture>; TARGETS],
    shared_palette: Tracked<Arc<palette::Palette>>,
    /// What [`Context::take_textures_changed`] saw last.
    seen: (u32, bool),
}

impl Default for TextureState {
    fn default() -> Self {
        let unnamed = || TextureTarget::ALL.map(|target| Texture::new(0, target));
        let defaults = unnamed();
        Self {
            bindings: Tracked::new(std::array::from_fn(|_| defaults.clone())),
            defaults,
            proxies: unnamed(),
            shared_palette: Tracked::default(),
            seen: Default::default(),
        }
    }
}

impl Context {
    fn bound_texture(&self, target: TextureTarget) -> &Arc<Texture> {
        self.unit_texture(self.state.active_texture, target)
    }

    fn unit_texture(&self, unit: usize, target: TextureTarget) -> &Arc<Texture> {
        &self.state.textures.bindings[unit][target as usize]
    }

    fn texture_of(&self, target: ImageTarget) -> &Arc<Texture> {
        match target.is_proxy {
            true => &self.state.textures.proxies[target.texture as usize],
            false => self.bound_texture(target.texture),
        }
    }

    /// Locks a texture for a change of more than its texels, which every context then notices.
    fn edit_texture<'a>(&self, texture: &'a Texture) -> MutexGuard<'a, Contents> {
        let mut contents = texture.contents.lock();
        contents.sampled = None;
        self.shared.images.note_change();
        contents
    }
}
