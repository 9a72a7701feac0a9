//! Where a texture's images live.
//!
//! An image waits on the CPU until the texture is first used. Then all images that form a mipmap
//! chain with the base level move into one image on the device. One that does not fit gets an
//! image of its own if it is ever needed, and moves in when it does fit.

use std::{collections::BTreeMap, sync::Arc};

use rigl_hal::{Aspect, Gpu, ImageDescription, ImageRegion, Shape};
use rigl_shader::TextureTarget;

use super::format::InternalFormat;
use crate::{
    error::{GlError, GlResult},
    framebuffer::{
        Surface,
        surface::{Image, create_image, read_region},
    },
    pixel::Pixels,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LevelShape {
    pub format: InternalFormat,
    /// Without the border, which is not stored.
    pub size: [u32; 3],
    /// The border's width along each axis.
    pub border: [u32; 3],
}

fn halved(size: [u32; 3], times: u32) -> [u32; 3] {
    size.map(|side| side.unbounded_shr(times).max(1))
}

fn chain_length(size: [u32; 3]) -> u32 {
    size.into_iter().fold(1, u32::max).ilog2() + 1
}

impl LevelShape {
    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    pub fn size_with_border(&self) -> [u32; 3] {
        [0, 1, 2].map(|axis| self.size[axis] + 2 * self.border[axis])
    }

    /// The levels from this one, at `level`, down to one texel or to `max_level`.
    pub(super) fn mipmaps(self, level: u32, max_level: u32) -> impl Iterator<Item = (u32, Self)> {
        let steps = (0..chain_length(self.size)).take_while(move |step| level + step <= max_level);
        steps.map(move |step| {
            (
                level + step,
                Self {
                    size: halved(self.size, step),
                    ..self
                },
            )
        })
    }
}

/// A level's place on the device.
#[derive(Clone, Debug)]
pub(super) struct Home {
    image: Image,
    level: u32,
    layer: u32,
    pub shape: LevelShape,
}

impl Home {
    pub fn region(&self, [x, y, z]: [u32; 3], size: [u32; 3]) -> ImageRegion {
        ImageRegion {
            image: self.image.id(),
            level: self.level,
            offset: [x, y, z + self.layer],
            size,
        }
    }

    pub fn whole(&self) -> ImageRegion {
        self.region([0; 3], self.shape.size)
    }

    pub fn slice(&self, slice: u32) -> Surface {
        let LevelShape {
            format,
            size: [width, height, _],
            ..
        } = self.shape;
        let (image, level, layer) = (self.image.clone(), self.level, self.layer + slice);
        Surface {
            image,
            level,
            layer,
            format,
            size: [width, height],
            samples: 1,
            scale: 1,
        }
    }

    pub fn read(&self, gpu: &dyn Gpu, aspect: Aspect) -> GlResult<Pixels> {
        let format = self.shape.format;
        read_region(
            gpu,
            &self.whole(),
            format.storage,
            aspect,
            format.channels(),
        )
    }

    /// The pixels are one aspect in the layout of the storage.
    pub fn write(&self, gpu: &dyn Gpu, offset: [u32; 3], plane: &Pixels) -> GlResult {
        let aspect = plane.layout.format.aspects()[0];
        Ok(gpu.write_image(&self.region(offset, plane.size), aspect, &plane.bytes)?)
    }
}

#[derive(Debug)]
pub(super) struct Level {
    pub shape: LevelShape,
    pub home: Option<Home>,
    /// Whole aspects that the device has yet to get.
    pub pending: Vec<Pixels>,
    /// A compressed image as the program gave it, while that is still what the level holds.
    pub blocks: Option<Vec<u8>>,
    /// The truth about an indexed image. The device has it only as colours.
    pub indices: Option<Pixels>,
    /// Other textures or renderbuffers may have the same home.
    pub is_shared: bool,
}

impl Level {
    pub fn new(shape: LevelShape, pending: Vec<Pixels>) -> Self {
        Self {
            shape,
            home: None,
            pending,
            blocks: None,
            indices: None,
            is_shared: false,
        }
    }

    fn move_to(&mut self, gpu: &dyn Gpu, home: Home) -> GlResult {
        if let Some(old) = self
            .home
            .as_ref()
            .filter(|old| !Arc::ptr_eq(&old.image, &home.image))
        {
            gpu.copy_image(
                &old.whole(),
                &home.whole(),
                self.shape.format.storage.aspects(),
            )?;
        }
        self.pending
            .iter()
            .try_for_each(|plane| home.write(gpu, [0; 3], plane))?;
        (self.home, self.pending) = (Some(home), Vec::new());
        Ok(())
    }
}

/// The shape of a device image, and the GL level that is its level 0.
#[derive(Clone, Copy, Debug)]
struct Plan {
    first: u32,
    description: ImageDescription,
}

impl Plan {
    fn new(shape: Shape, first: u32, level: &LevelShape, levels: u32) -> Self {
        let (format, size) = (level.format.storage, level.size);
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

    fn holds(&self, level: u32, shape: &LevelShape) -> bool {
        let ImageDescription {
            format,
            size,
            levels,
            ..
        } = self.description;
        let step = level.wrapping_sub(self.first);
        step < levels && shape.format.storage == format && shape.size == halved(size, step)
    }
}

#[derive(Debug)]
pub(super) struct Levels {
    shape: Shape,
    /// By level and face.
    pub images: BTreeMap<(u32, u32), Level>,
    chain: Option<(Plan, Image)>,
    /// The base level for which the chain holds all that it should.
    settled_for: Option<u32>,
}

pub(super) const NO_IMAGE: GlError = GlError::operation("the texture has no image at that level");

impl Levels {
    pub fn new(target: TextureTarget) -> Self {
        let shape = match target {
            TextureTarget::D3 => Shape::Volume,
            TextureTarget::Cube => Shape::Cube,
            _ => Shape::Flat,
        };
        Self {
            shape,
            images: BTreeMap::new(),
            chain: None,
            settled_for: None,
        }
    }

    pub fn shape(&self, level: u32, face: u32) -> Option<LevelShape> {
        self.images.get(&(level, face)).map(|image| image.shape)
    }

    pub fn get_mut(&mut self, level: u32, face: u32) -> GlResult<&mut Level> {
        self.images.get_mut(&(level, face)).ok_or(NO_IMAGE)
    }

    pub fn define(&mut self, level: u32, face: u32, image: Option<Level>) {
        self.settled_for = None;
        // A new image orphans the texture's siblings: it moves to a chain of its own.
        if self.is_shared() {
            self.images
                .values_mut()
                .for_each(|image| image.is_shared = false);
            self.chain = None;
        }
        // An image without data is zeros, whatever it replaces, or a restored context would differ.
        if let Some(new) = image
            .as_ref()
            .filter(|it| it.pending.len() < it.shape.format.aspects().len())
        {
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
    }

    fn is_shared(&self) -> bool {
        self.images.values().any(|image| image.is_shared)
    }

    pub fn has_only_level_0(&self) -> bool {
        self.images.keys().eq([&(0, 0)])
    }

    /// Places an image, which then stays where it is until any image is defined.
    pub fn share(&mut self, gpu: &Arc<dyn Gpu>, base: u32, level: u32) -> GlResult<Home> {
        let home = self.place(gpu, base, level, 0)?;
        self.get_mut(level, 0)?.is_shared = true;
        Ok(home)
    }

    /// Replaces all images with a shared one.
    pub fn adopt(&mut self, home: Home) {
        let level = Level {
            is_shared: true,
            home: Some(home.clone()),
            ..Level::new(home.shape, Vec::new())
        };
        (self.images, self.chain, self.settled_for) =
            (BTreeMap::from([((0, 0), level)]), None, None);
    }

    /// Gives each indexed image new colours.
    pub fn expand(&mut self, colors: impl Fn(&Pixels) -> GlResult<Pixels>) -> GlResult {
        self.settled_for = None;
        for image in self.images.values_mut() {
            if let Some(indices) = &image.indices {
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
        let whole_chain = |(&(first, _), image): (_, &Level)| {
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

    fn settle(&mut self, gpu: &Arc<dyn Gpu>, base: u32) -> GlResult {
        if self.settled_for == Some(base) || self.is_shared() {
            return Ok(());
        }
        if let Some(wanted) = self.plan(base) {
            let serves = |plan: &Plan| self.held_by(&wanted).all(|(l, shape)| plan.holds(l, shape));
            let (plan, image) = match self.chain.clone().filter(|(plan, _)| serves(plan)) {
                Some(chain) => chain,
                None => (wanted, create_image(gpu, &wanted.description)?),
            };
            self.chain = Some((plan, image.clone()));
            for (&(level, layer), it) in &mut self.images {
                if plan.holds(level, &it.shape) {
                    let (image, level) = (image.clone(), level - plan.first);
                    it.move_to(
                        &**gpu,
                        Home {
                            image,
                            level,
                            layer,
                            shape: it.shape,
                        },
                    )?;
                }
            }
        }
        self.settled_for = Some(base);
        Ok(())
    }

    /// Brings an image that is not empty onto the device. It stays there until the texture's
    /// images or its base level change.
    pub fn place(
        &mut self,
        gpu: &Arc<dyn Gpu>,
        base: u32,
        level: u32,
        face: u32,
    ) -> GlResult<Home> {
        self.settle(gpu, base)?;
        let alone = if self.shape == Shape::Cube {
            Shape::Flat
        } else {
            self.shape
        };
        let it = self.get_mut(level, face)?;
        let home = match it.home.clone() {
            Some(home) => home,
            None => {
                let image = create_image(gpu, &Plan::new(alone, level, &it.shape, 1).description)?;
                Home {
                    image,
                    level: 0,
                    layer: 0,
                    shape: it.shape,
                }
            }
        };
        it.move_to(&**gpu, home.clone())?;
        Ok(home)
    }

    /// The image with the whole chain, and the base level's place in it.
    pub fn chain(&mut self, gpu: &Arc<dyn Gpu>, base: u32) -> GlResult<(Image, u32)> {
        self.place(gpu, base, base, 0)
            .map(|home| (home.image, home.level))
    }
}
