//! Where the texels of one of a texture's images are.

use std::{borrow::Cow, sync::Arc};

use rigl_hal::Aspect;
use rigl_state::{
    error::GlResult,
    pixel::Pixels,
    texture::{Level, LevelShape},
};

use super::NarrowTexels;
use crate::{device::Encoder, image::LevelImage};

/// Texels that no image of the storage format has yet.
#[derive(Debug)]
pub enum Pending {
    /// Whole aspects. The others are where they were, or zeros.
    Planes(Vec<Pixels>),
    /// Those of the level's definition.
    Blocks,
    Narrow(NarrowTexels),
}

#[derive(Debug)]
pub struct StoredLevel {
    pub shape: LevelShape,
    /// In an image of the storage format.
    pub location: Option<LevelImage>,
    pub pending: Pending,
    /// In a compact image, which is up to date.
    pub compact_copy: Option<LevelImage>,
    /// Other textures or renderbuffers may have the same location.
    pub is_shared: bool,
}

impl StoredLevel {
    pub fn new(shape: LevelShape, pending: Pending) -> Self {
        Self {
            shape,
            location: None,
            pending,
            compact_copy: None,
            is_shared: false,
        }
    }

    /// Whether some aspect has been given no data.
    pub fn lacks_data(&self) -> bool {
        matches!(&self.pending, Pending::Planes(planes) if planes.len() < self.shape.format.aspects().len())
    }

    /// What is pending, in the layout of the storage format. Blocks need the level's definition.
    pub fn pending_planes(&self, level: Option<&Level>) -> GlResult<Cow<'_, [Pixels]>> {
        let plane = match (&self.pending, level.and_then(Level::given_blocks)) {
            (Pending::Planes(planes), _) => return Ok(planes.into()),
            (Pending::Narrow(texels), _) => Some(texels.to_rgba()?),
            (Pending::Blocks, Some((compression, blocks))) => {
                Some(compression.decode(blocks, self.shape.size)?)
            }
            // A generated mipmap is about to replace them.
            (Pending::Blocks, None) => None,
        };
        Ok(Vec::from_iter(plane).into())
    }

    pub fn move_to(
        &mut self,
        encoder: Encoder<'_>,
        level: Option<&Level>,
        location: LevelImage,
    ) -> GlResult {
        let elsewhere = |old: &&LevelImage| !Arc::ptr_eq(&old.image, &location.image);
        if let Some(old) = self.location.as_ref().filter(elsewhere) {
            let aspects = self.shape.format.storage.aspects();
            encoder.copy_image(&old.whole(), &location.whole(), aspects)?;
        }
        for plane in self.pending_planes(level)?.iter() {
            encoder.write_level(&location, [0; 3], plane)?;
        }
        self.location = Some(location);
        self.pending = Pending::Planes(Vec::new());
        Ok(())
    }

    /// The texels in one or two bytes each, if the format allows that. The level has no location.
    pub fn narrowed(&mut self) -> GlResult<Option<&mut NarrowTexels>> {
        if let Pending::Planes(planes) = &self.pending
            && let Some(texels) =
                NarrowTexels::new(self.shape.format, self.shape.size, planes.first())?
        {
            self.pending = Pending::Narrow(texels);
        }
        Ok(match &mut self.pending {
            Pending::Narrow(texels) => Some(texels),
            _ => None,
        })
    }

    /// Fills a level of a compact image.
    pub fn copy_compactly(
        &mut self,
        encoder: Encoder<'_>,
        level: &Level,
        copy: LevelImage,
    ) -> GlResult {
        let bytes = match level.given_blocks() {
            Some((_, blocks)) => blocks,
            None => self.narrowed()?.map_or(&[][..], |texels| &texels.bytes),
        };
        encoder.write_image(&copy.whole(), Aspect::Color, bytes)?;
        self.compact_copy = Some(copy);
        Ok(())
    }

    /// Brings a box of the compact copy up to date, if there is one.
    pub fn update_compact_copy(
        &self,
        encoder: Encoder<'_>,
        offset: [u32; 3],
        size: [u32; 3],
        bytes: &[u8],
    ) -> GlResult {
        let region = self
            .compact_copy
            .as_ref()
            .map(|copy| copy.region(offset, size));
        Ok(region.map_or(Ok(()), |region| {
            encoder.write_image(&region, Aspect::Color, bytes)
        })?)
    }
}
