//! Where a texture's images live.
//!
//! An image waits on the CPU until the texture is first used (but see `backlog.rs`). Then all images
//! that form a mipmap chain with the base level move into one image on the device. One that does not
//! fit gets an image of its own if it is ever needed, and moves in when it does fit.
//!
//! A texture that has only ever been sampled has a compact format if it can (see `packing.rs`).

mod scale;

use std::collections::BTreeMap;

use rigl_hal::{Capabilities, ImageDescription, Shape};
use rigl_state::{
    error::GlResult,
    pixel::{Layout, Pixels, RGBA},
    scale::Scale,
    texture::{Definition, LevelShape, LevelTexels, NO_IMAGE, chain_length, halved},
};

use super::{Location, StoredLevel};
use crate::{
    device::Encoder,
    image::{Image, LevelImage, scaled_size},
    packing::Packing,
};

/// The shape and the storage format of a device image, and the GL level that is its level 0.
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

    /// The size on the device of a level that it holds.
    fn texels(&self, level: u32, scale: Scale) -> [u32; 3] {
        halved(
            scaled_size(self.description.size, scale),
            level - self.first,
        )
    }
}

#[derive(Clone, Debug)]
struct Chain {
    plan: Plan,
    image: Image,
    /// That of the plan's format, or a compact one.
    packing: Packing,
    scale: Scale,
}

impl Chain {
    fn new(encoder: Encoder<'_>, plan: Plan, packing: Packing, scale: Scale) -> GlResult<Self> {
        let image = encoder.device.create_image(&ImageDescription {
            format: packing.format,
            size: plan.texels(plan.first, scale),
            ..plan.description
        })?;
        Ok(Self {
            plan,
            image,
            packing,
            scale,
        })
    }

    fn location(&self, level: u32, face: u32, shape: LevelShape) -> Location {
        let level = LevelImage {
            image: self.image.clone(),
            level: level - self.plan.first,
            layer: face,
            shape,
            scale: self.scale,
            texels: self.plan.texels(level, self.scale),
        };
        Location {
            level,
            packing: self.packing,
        }
    }
}

#[derive(Debug)]
pub struct Storage {
    pub shape: Shape,
    /// By level and face.
    pub images: BTreeMap<(u32, u32), StoredLevel>,
    chain: Option<Chain>,
    /// The texture has been used in a way that no compact format allows.
    needs_storage_format: bool,
    /// The base level for which the chain holds all that it should.
    chained_for: Option<u32>,
    /// That which the chain has, or is about to get.
    scale: Scale,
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
                .take_if(|chain| chain.plan.holds(level, &new.shape));
        }
        if let Some(saved) = image.as_ref().and_then(|it| it.scaled.as_ref()) {
            self.scale = saved.scale;
        }
        match image {
            Some(image) => self.images.insert((level, face), image),
            None => self.images.remove(&(level, face)),
        };
        // Programs free a texture's memory by making its images empty.
        if self
            .chain
            .as_ref()
            .is_some_and(|chain| self.held_by(&chain.plan).next().is_none())
        {
            self.chain = None;
        }
        if self.scale != Scale::ONE && !self.images.values().any(StoredLevel::is_scaled) {
            (self.scale, self.chain) = (Scale::ONE, None);
        }
        self.needs_storage_format &= self.chain.is_some();
        self.needs_storage_format |= self.scale != Scale::ONE;
    }

    pub fn is_shared(&self) -> bool {
        self.images.values().any(|image| image.is_shared)
    }

    /// Places an image, which then stays where it is until any image is defined.
    pub fn share(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
        level: u32,
        face: u32,
    ) -> GlResult<LevelImage> {
        // Its siblings could not follow it to another scale.
        self.set_scale(Scale::ONE);
        let location = self.place(encoder, definition, level, face)?;
        self.get_mut(level, face)?.is_shared = true;
        Ok(location)
    }

    /// Replaces all images with a shared one.
    pub fn adopt(&mut self, location: LevelImage) {
        let mut level = StoredLevel::new(location.shape, LevelTexels::default());
        level.is_shared = true;
        level.location = Some(Location {
            packing: Packing::storage(location.shape.format.storage),
            level: location,
        });
        self.images = BTreeMap::from([((0, 0), level)]);
        self.chain = None;
        self.needs_storage_format = true;
        self.chained_for = None;
        self.scale = Scale::ONE;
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
                image.pending = vec![colors(indices)?];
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

    /// Comes before pixels are written to an image, so that it can take their layout or leave one
    /// that cannot hold them. `layout` is `None` if they are changed on their way. Returns whether
    /// the texture may move.
    pub fn expect_pixels(
        &mut self,
        (level, face): (u32, u32),
        size: [u32; 3],
        layout: Option<Layout>,
        limits: &Capabilities,
    ) -> GlResult<bool> {
        if self.needs_storage_format {
            return Ok(false);
        }
        let image = self.get_mut(level, face)?;
        let (format, is_whole) = (image.shape.format, size == image.shape.size);
        let offered = layout.map(Layout::canonical).filter(|&layout| {
            // The rest of a blank image has to keep its alpha of 0.
            let fills_alpha =
                is_whole || layout.format.components() == 4 || format.channels() != RGBA;
            format.can_keep(layout) && fills_alpha && Packing::as_given(layout, limits).is_some()
        });
        if layout.is_some() && image.given_as == layout || image.given_as == offered {
            return Ok(false);
        }
        if is_whole {
            image.location = None;
            image.pending.clear();
        }
        if image.is_blank() {
            // The other levels and faces are likely to come in the same way.
            let others = self.images.values_mut();
            for blank in others.filter(|it| it.is_blank() && it.shape.format == format) {
                blank.given_as = offered;
            }
        } else if image.given_as.take_if(|it| it.is_packed_short()).is_none() {
            // Any order of bytes holds all that the storage format does.
            return Ok(false);
        }
        self.chained_for = None;
        Ok(true)
    }

    /// The one compact packing of all images that a plan holds, or else their storage format.
    fn packing_for(&self, plan: &Plan, limits: &Capabilities) -> Packing {
        let held = (self.images.iter()).filter(|(place, it)| plan.holds(place.0, &it.shape));
        let mut packings = held.map(|(_, image)| image.compact_packing(limits));
        let first = packings.next().flatten();
        first
            .filter(|_| !self.needs_storage_format && packings.all(|it| it == first))
            .unwrap_or(Packing::storage(plan.description.format))
    }

    /// Moves the base level, and all images that agree with it, into one image on the device.
    pub fn build_chain(&mut self, encoder: Encoder<'_>, definition: &Definition) -> GlResult {
        let base = definition.base_level();
        if self.chained_for == Some(base) || self.is_shared() {
            return Ok(());
        }
        if let Some(wanted) = self.plan(base) {
            let limits = encoder.device.limits();
            if self.scale != Scale::ONE {
                self.scale = self.scale.min(self.largest_scale(encoder.device, &wanted));
            }
            let serves = |chain: &Chain| {
                (self.held_by(&wanted)).all(|(level, shape)| chain.plan.holds(level, shape))
                    && chain.packing == self.packing_for(&chain.plan, limits)
                    && chain.scale == self.scale
            };
            let chain = match self.chain.clone().filter(serves) {
                Some(chain) => chain,
                None => Chain::new(
                    encoder,
                    wanted,
                    self.packing_for(&wanted, limits),
                    self.scale,
                )?,
            };
            self.chain = Some(chain.clone());
            for (&(level, face), image) in &mut self.images {
                if chain.plan.holds(level, &image.shape) {
                    image.move_to(encoder, chain.location(level, face, image.shape))?;
                }
            }
        }
        self.chained_for = Some(base);
        Ok(())
    }

    /// Brings an image that is not empty onto the device, in whichever format suits it. It stays
    /// there until the texture's images or its base level change.
    pub fn place_compactly(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
        level: u32,
        face: u32,
    ) -> GlResult<Location> {
        self.build_chain(encoder, definition)?;
        let alone = if self.shape == Shape::Cube {
            Shape::Flat
        } else {
            self.shape
        };
        let may_be_compact = !self.needs_storage_format;
        let chain = self.chain_image();
        let image = self.get_mut(level, face)?;
        let shape = image.shape;
        let compact = image
            .compact_packing(encoder.device.limits())
            .filter(|_| may_be_compact);
        // Only the chain has a scale.
        let may_stay =
            |it: &Location| it.level.scale == Scale::ONE || Some(it.level.image.id()) == chain;
        let location = match image.location.clone().filter(may_stay) {
            Some(location) if !location.is_compact() || Some(location.packing) == compact => {
                location
            }
            _ => {
                let packing = compact.unwrap_or(Packing::storage(shape.format.storage));
                Chain::new(
                    encoder,
                    Plan::new(alone, level, &shape, 1),
                    packing,
                    Scale::ONE,
                )?
                .location(level, 0, shape)
            }
        };
        image.move_to(encoder, location.clone())?;
        Ok(location)
    }

    /// As [`Self::place_compactly`], but in the storage format, which the texture then keeps.
    pub fn place(
        &mut self,
        encoder: Encoder<'_>,
        definition: &Definition,
        level: u32,
        face: u32,
    ) -> GlResult<LevelImage> {
        if !std::mem::replace(&mut self.needs_storage_format, true) {
            self.chained_for = None;
        }
        Ok(self
            .place_compactly(encoder, definition, level, face)?
            .level)
    }

    pub fn has_compact_chain(&self) -> bool {
        (self.chain.as_ref())
            .is_some_and(|chain| chain.packing.format != chain.plan.description.format)
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self {
            shape: Shape::Flat,
            images: BTreeMap::new(),
            chain: None,
            needs_storage_format: false,
            chained_for: None,
            scale: Scale::ONE,
        }
    }
}
