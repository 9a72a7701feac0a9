//! Where a texture's images live.
//!
//! An image waits on the CPU until the texture is first used. Then all images that form a mipmap
//! chain with the base level move into one image on the device. One that does not fit gets an
//! image of its own if it is ever needed, and moves in when it does fit.
//!
//! A texture that has only ever been sampled may have a compact copy instead (see `compact.rs`).

use std::{collections::BTreeMap, sync::Arc};

use rigl_hal::{ImageDescription, Shape};
use rigl_state::{
    error::GlResult,
    pixel::Pixels,
    texture::{Definition, LevelShape, NO_IMAGE, chain_length, halved},
};

use super::{Pending, StoredLevel, compact_format};
use crate::{
    device::Encoder,
    image::{Image, LevelImage},
};

/// The shape of a device image, and the GL level that is its level 0.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Plan {
    first: u32,
    description: ImageDescription,
}

impl Plan {
    fn new(shape: Shape, first: u32, level: &LevelShape, levels: u32) -> Self {
        let format = level.format.storage;
        let size = level.size;
        Self {
            first,
            description: ImageDescription {
                shape,
                format,
                size,
                levels,
                samples: 1,
            },
        }
    }

    fn has_size(&self, level: u32, size: [u32; 3]) -> bool {
        let step = level.wrapping_sub(self.first);
        step < self.description.levels && size == halved(self.description.size, step)
    }

    fn holds(&self, level: u32, shape: &LevelShape) -> bool {
        shape.format.storage == self.description.format && self.has_size(level, shape.size)
    }
}

#[derive(Debug)]
pub struct Storage {
    pub shape: Shape,
    /// By level and face.
    pub images: BTreeMap<(u32, u32), StoredLevel>,
    chain: Option<(Plan, Image)>,
    compact_chain: Option<(Plan, Image)>,
    /// The base level for which the chain holds all that it should.
    chained_for: Option<u32>,
}

impl Storage {
    pub fn get_mut(&mut self, level: u32, face: u32) -> GlResult<&mut StoredLevel> {
        self.images.get_mut(&(level, face)).ok_or(NO_IMAGE)
    }

    pub fn define(&mut self, level: u32, face: u32, image: Option<StoredLevel>) {
        self.chained_for = None;
        // A new image orphans the texture's siblings: it moves to a chain of its own.
        if self.is_shared() {
            self.images
                .values_mut()
                .for_each(|image| image.is_shared = false);
            self.chain = None;
        }
        // An image without data is zeros, whatever it replaces, or a restored context would differ.
        if let Some(new) = image.as_ref().filter(|it| it.lacks_data()) {
            self.chain
                .take_if(|(plan, _)| plan.holds(level, &new.shape));
        }
        match image {
            Some(image) => self.images.insert((level, face), image),
            None => self.images.remove(&(level, face)),
        };
        // Programs free a texture's memory by making its images empty.
        if self
            .chain
            .as_ref()
            .is_some_and(|(plan, _)| self.held_by(plan).next().is_none())
        {
            self.chain = None;
        }
        if self.images.values().all(|image| image.shape.is_empty()) {
            self.compact_chain = None;
        }
    }

    fn is_shared(&self) -> bool {
        self.images.values().any(|image| image.is_shared)
    }

    /// Places an image, which then stays where it is until any image is defined.
    pub fn share(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
        level: u32,
    ) -> GlResult<LevelImage> {
        let location = self.place(encoder, definition, level, 0)?;
        self.get_mut(level, 0)?.is_shared = true;
        Ok(location)
    }

    /// Replaces all images with a shared one.
    pub fn adopt(&mut self, location: LevelImage) {
        let level = StoredLevel {
            is_shared: true,
            location: Some(location.clone()),
            ..StoredLevel::new(location.shape, Pending::Planes(Vec::new()))
        };
        self.images = BTreeMap::from([((0, 0), level)]);
        self.chain = None;
        self.compact_chain = None;
        self.chained_for = None;
    }

    /// Gives each indexed image new colours.
    pub fn expand(
        &mut self,
        definition: &Definition,
        colors: impl Fn(&Pixels) -> GlResult<Pixels>,
    ) -> GlResult {
        self.chained_for = None;
        for (place, image) in &mut self.images {
            if let Some(indices) = definition
                .levels
                .get(place)
                .and_then(|level| level.indices.as_ref())
            {
                image.pending = Pending::Planes(vec![colors(indices)?]);
            }
        }
        Ok(())
    }

    /// The smallest device image that holds the base level and all levels that agree with it.
    fn plan(&self, base: u32) -> Option<Plan> {
        let (_, anchor) = self
            .images
            .range((base, 0)..(base, 6))
            .find(|(_, it)| !it.shape.is_empty())?;
        let whole_chain = |(&(first, _), image): (_, &StoredLevel)| {
            Plan::new(
                self.shape,
                first,
                &image.shape,
                chain_length(image.shape.size),
            )
        };
        let candidates = self
            .images
            .iter()
            .filter(|(_, image)| !image.shape.is_empty());
        let mut plan = candidates
            .map(whole_chain)
            .find(|plan| plan.holds(base, &anchor.shape))?;
        if self.held_by(&plan).all(|(level, _)| level == plan.first) {
            plan.description.levels = 1;
        }
        Some(plan)
    }

    fn held_by<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (u32, &'a LevelShape)> {
        let all = self
            .images
            .iter()
            .map(|(&(level, _), image)| (level, &image.shape));
        all.filter(|(level, shape)| plan.holds(*level, shape))
    }

    fn build_chain(&mut self, encoder: Encoder<'_>, definition: &Definition) -> GlResult {
        let base = definition.parameters.base_level;
        if self.chained_for == Some(base) || self.is_shared() {
            return Ok(());
        }
        if let Some(wanted) = self.plan(base) {
            let serves = |plan: &Plan| self.held_by(&wanted).all(|(l, shape)| plan.holds(l, shape));
            let (plan, image) = match self.chain.clone().filter(|(plan, _)| serves(plan)) {
                Some(chain) => chain,
                None => (wanted, encoder.device.create_image(&wanted.description)?),
            };
            self.chain = Some((plan, image.clone()));
            for (&(level, layer), it) in &mut self.images {
                if plan.holds(level, &it.shape) {
                    let image = image.clone();
                    let defined = definition.levels.get(&(level, layer));
                    let level = level - plan.first;
                    it.move_to(
                        encoder,
                        defined,
                        LevelImage {
                            image,
                            level,
                            layer,
                            shape: it.shape,
                        },
                    )?;
                }
            }
        }
        self.chained_for = Some(base);
        Ok(())
    }

    /// Brings an image that is not empty onto the device. It stays there until the texture's
    /// images or its base level change.
    pub fn place(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
        level: u32,
        face: u32,
    ) -> GlResult<LevelImage> {
        if self.compact_chain.take().is_some() {
            self.images
                .values_mut()
                .for_each(|image| image.compact_copy = None);
        }
        self.build_chain(encoder, definition)?;
        let alone = if self.shape == Shape::Cube {
            Shape::Flat
        } else {
            self.shape
        };
        let it = self.get_mut(level, face)?;
        let location = match it.location.clone() {
            Some(location) => location,
            None => {
                let image = encoder
                    .device
                    .create_image(&Plan::new(alone, level, &it.shape, 1).description)?;
                LevelImage {
                    image,
                    level: 0,
                    layer: 0,
                    shape: it.shape,
                }
            }
        };
        it.move_to(
            encoder,
            definition.levels.get(&(level, face)),
            location.clone(),
        )?;
        Ok(location)
    }

    /// The image with the whole chain, and the base level's place in it.
    pub fn chain(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
    ) -> GlResult<(Image, u32)> {
        let location = self.place(encoder, definition, definition.parameters.base_level, 0)?;
        Ok((location.image, location.level))
    }

    pub fn has_compact_chain(&self) -> bool {
        self.compact_chain.is_some()
    }

    /// Whether no image has had to be in its storage format so far.
    pub fn may_be_compact(&self) -> bool {
        self.chain.is_none() && self.images.values().all(|image| image.location.is_none())
    }

    /// The plan for the base level's chain, if all of it has one compact format.
    fn compact_plan(&self, encoder: Encoder<'_>, definition: &Definition) -> Option<Plan> {
        let plan = self
            .plan(definition.parameters.base_level)
            .filter(|_| self.may_be_compact())?;
        let held = definition
            .levels
            .iter()
            .filter(|(place, it)| plan.holds(place.0, &it.shape));
        let mut formats = held.map(|(_, level)| compact_format(level, encoder.device.limits()));
        let format = formats
            .next()?
            .filter(|&first| formats.all(|it| it == Some(first)))?;
        Some(Plan {
            description: ImageDescription {
                format,
                ..plan.description
            },
            ..plan
        })
    }

    /// As [`Self::chain`], if the texture can have a compact one.
    pub fn compact_chain(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
    ) -> GlResult<Option<(Image, u32)>> {
        let Some(plan) = self.compact_plan(encoder, definition) else {
            return Ok(None);
        };
        let image = match &self.compact_chain {
            Some((known, image)) if *known == plan => Arc::clone(image),
            _ => {
                let image = encoder.device.create_image(&plan.description)?;
                self.images
                    .values_mut()
                    .for_each(|image| image.compact_copy = None);
                self.compact_chain = Some((plan, Arc::clone(&image)));
                image
            }
        };
        for (&(level, layer), stored) in &mut self.images {
            let Some(defined) = definition.levels.get(&(level, layer)) else {
                continue;
            };
            let belongs = plan.has_size(level, stored.shape.size)
                && compact_format(defined, encoder.device.limits())
                    == Some(plan.description.format);
            if belongs && stored.compact_copy.is_none() {
                let copy = LevelImage {
                    image: Arc::clone(&image),
                    level: level - plan.first,
                    layer,
                    shape: stored.shape,
                };
                stored.copy_compactly(encoder, defined, copy)?;
            }
        }
        Ok(Some((image, definition.parameters.base_level - plan.first)))
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self {
            shape: Shape::Flat,
            images: BTreeMap::new(),
            chain: None,
            compact_chain: None,
            chained_for: None,
        }
    }
}
