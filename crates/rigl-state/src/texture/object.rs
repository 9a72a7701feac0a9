//! Texture objects (3.8.12), and their completeness (3.8.10).

use std::{any::Any, collections::BTreeMap, ops::Deref, sync::Arc};

use parking_lot::{Mutex, MutexGuard};
use rigl_shader::TextureTarget;

use super::{
    ColorTable, EncodedImage, ImageName, Level, LevelShape, LevelTexels, NO_IMAGE, NewImage,
    Parameters, faces,
};
use crate::{error::GlResult, names::Label, opaque::Opaque, tracked::Generation};

#[derive(Debug)]
pub struct Texture {
    pub name: u32,
    pub target: TextureTarget,
    pub label: Label,
    generation: Generation,
    pub(super) contents: Mutex<Contents>,
}

#[derive(Debug)]
pub(super) struct Contents {
    pub definition: Definition,
    pub changes: TextureChanges,
    /// The renderer's images on the device.
    pub storage: Opaque,
    /// Counts the changes of any kind.
    pub revision: u64,
}

/// All that GL knows of a texture without the device.
#[derive(Debug)]
pub struct Definition {
    pub parameters: Parameters,
    /// By level and face.
    pub levels: BTreeMap<(u32, u32), Level>,
    pub color_table: Arc<ColorTable>,
    /// How many levels `glTexStorage` has defined, if it has. It is not 0.
    pub immutable_levels: Option<u32>,
}

/// What has happened to a texture since the renderer last visited it.
#[derive(Debug, Default)]
pub struct TextureChanges {
    /// Something other than texels has changed. If this is false, nothing else here is set.
    pub is_edited: bool,
    /// The colours of indexed images have to be looked up again.
    pub has_new_indices: bool,
    /// The images that have been defined or removed, by level and face, each with its texels.
    pub redefined: BTreeMap<(u32, u32), LevelTexels>,
}

impl Contents {
    pub fn remove_images(&mut self) {
        for (level, face) in Vec::from_iter(self.definition.levels.keys().copied()) {
            self.define(level, face, None);
        }
    }

    pub fn define(&mut self, level: u32, face: u32, image: Option<NewImage>) {
        let texels = match image {
            Some(image) => {
                self.definition.levels.insert((level, face), image.level);
                image.texels
            }
            None => {
                self.definition.levels.remove(&(level, face));
                LevelTexels::default()
            }
        };
        self.changes.redefined.insert((level, face), texels);
        self.changes.has_new_indices = true;
    }
}

impl Texture {
    pub fn new(name: u32, target: TextureTarget, generation: &Generation) -> Self {
        let definition = Definition {
            parameters: Parameters::new(target),
            levels: BTreeMap::new(),
            color_table: Arc::default(),
            immutable_levels: None,
        };
        let contents = Contents {
            definition,
            changes: TextureChanges::default(),
            storage: Opaque::default(),
            revision: 0,
        };
        Self {
            name,
            target,
            label: Label::default(),
            generation: generation.clone(),
            contents: Mutex::new(contents),
        }
    }

    /// Locks the texture for reading.
    pub fn definition(&self) -> impl Deref<Target = Definition> {
        MutexGuard::map(self.contents.lock(), |contents| &mut contents.definition)
    }

    pub fn shape(&self, level: u32, face: u32) -> Option<LevelShape> {
        self.definition().shape(level, face)
    }

    /// Locks the texture for a change of more than its texels, which every context then notices.
    pub(super) fn edit(&self) -> MutexGuard<'_, Contents> {
        let mut contents = self.contents.lock();
        contents.changes.is_edited = true;
        contents.revision += 1;
        self.generation.advance();
        contents
    }

    /// Tells every context that the renderer has moved the texels to another image.
    pub fn note_move(&self) {
        drop(self.edit());
    }

    /// Comes whenever the renderer changes an image's texels, or gets ready to draw to them.
    pub fn note_new_texels(&self, place: (u32, u32)) {
        let mut contents = self.contents.lock();
        contents.revision += 1;
        if let Some(level) = contents.definition.levels.get_mut(&place) {
            level.encoded = None;
        }
    }

    /// Keeps the next checkpoint from passing over the texture.
    pub fn note_possible_change(&self) {
        self.contents.lock().revision += 1;
    }

    /// Keeps what an image's present texels have been decoded from.
    pub fn keep_encoded(&self, name: ImageName, encoded: &EncodedImage) {
        let mut contents = self.contents.lock();
        contents.revision += 1;
        if let Some(level) = contents.definition.levels.get_mut(&name.place()) {
            level.encoded = Some(encoded.clone());
        }
    }

    /// Replaces an image, or removes it.
    pub fn define(&self, level: u32, face: u32, image: Option<NewImage>) {
        self.edit().define(level, face, image);
    }

    /// Replaces all images with one at level 0, whose texels the renderer is about to supply.
    pub fn replace_all_images(&self, shape: LevelShape) {
        let mut contents = self.edit();
        contents.remove_images();
        contents.define(0, 0, Some(NewImage::zeroed(shape)));
    }

    /// Gives the renderer the definition, the changes that it has yet to take, and its own storage.
    #[inline]
    pub fn visit_storage<Storage: Any + Send + Sync + Default, T>(
        &self,
        visit: impl FnOnce(&Definition, &mut TextureChanges, &mut Storage) -> T,
    ) -> T {
        let Contents {
            definition,
            changes,
            storage,
            revision: _,
        } = &mut *self.contents.lock();
        visit(definition, changes, storage.get_or_default())
    }
}

impl Definition {
    pub fn shape(&self, level: u32, face: u32) -> Option<LevelShape> {
        self.levels.get(&(level, face)).map(|image| image.shape)
    }

    pub fn level(&self, name: ImageName) -> GlResult<&Level> {
        self.levels
            .get(&(name.level, name.target.face))
            .ok_or(NO_IMAGE)
    }

    pub(super) fn level_mut(&mut self, level: u32, face: u32) -> GlResult<&mut Level> {
        self.levels.get_mut(&(level, face)).ok_or(NO_IMAGE)
    }

    /// The base level's shape, if it has texels and all faces agree on it.
    pub fn base_shape(&self, target: TextureTarget) -> Option<LevelShape> {
        let base = self.base_level();
        let shape = self.shape(base, 0).filter(|shape| !shape.is_empty())?;
        self.has_level(target, base, shape).then_some(shape)
    }

    fn has_level(&self, target: TextureTarget, level: u32, shape: LevelShape) -> bool {
        (0..faces(target)).all(|face| self.shape(level, face) == Some(shape))
    }

    /// The base level's shape and the number of levels that are sampled, if all are there.
    pub fn complete_levels(&self, target: TextureTarget) -> Option<(LevelShape, u32)> {
        self.complete_levels_for(target, &self.parameters)
    }

    /// The same with the parameters that a sampler object gives the texture.
    pub fn complete_levels_for(
        &self,
        target: TextureTarget,
        parameters: &Parameters,
    ) -> Option<(LevelShape, u32)> {
        // A sampler object may wrap r as it likes, since a rectangle has no such coordinate.
        let [s, t, _] = parameters.wrap;
        let in_use = Parameters {
            wrap: [s, t, t],
            ..*parameters
        };
        let shape = self.base_shape(target).filter(|_| in_use.suit(target))?;
        if parameters.min_filter.filters().1.is_none() {
            return Some((shape, 1));
        }
        let mut mipmaps = shape.mipmaps(self.base_level(), self.max_level());
        let count = mipmaps.try_fold(0, |count, (level, shape)| {
            self.has_level(target, level, shape).then_some(count + 1)
        });
        Some((shape, count.filter(|&count| count > 0)?))
    }
}
