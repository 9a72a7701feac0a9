//! Where the texels of one of a texture's images are.

use std::sync::Arc;

use rigl_hal::{Aspect, Blit, Capabilities, Filter, Rect};
use rigl_state::{
    error::{GlResult, try_zeroed},
    pixel::{Layout, PixelView, Pixels, Texels, Transfer},
    scale::Scale,
    texture::{Interior, LevelShape, LevelTexels, NO_IMAGE},
};

use crate::{device::Encoder, image::LevelImage, packing::Packing};

/// A level's place on the device.
#[derive(Clone, Debug)]
pub struct Location {
    pub level: LevelImage,
    /// That of the storage format, or a compact one.
    pub packing: Packing,
}

impl Location {
    pub fn is_compact(&self) -> bool {
        self.packing.format != self.level.shape.format.storage
    }

    fn has_blocks(&self) -> bool {
        self.packing.format.block_bytes().is_some()
    }

    /// How the texels cross the interface to the device, unless they are blocks.
    fn layout(&self, aspect: Aspect) -> Layout {
        match aspect {
            Aspect::Color => self.packing.layout,
            _ => Layout::of(self.packing.format, aspect),
        }
    }

    /// The offset and the pixels are the program's, whatever the scale.
    pub fn write(
        &self,
        encoder: Encoder<'_>,
        offset: [u32; 3],
        aspect: Aspect,
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let (level, layout) = (&self.level, self.layout(aspect));
        if level.scale == Scale::ONE {
            let region = level.region(offset, pixels.size);
            return encoder.write_pixels(&region, layout, pixels, transfer);
        }
        let pixels = pixels.to_layout(layout, transfer)?;
        let (region, texels) = if level.has_its_scale() {
            let rect = flat(offset, pixels.size);
            let texels = pixels.rescaled(rect, Scale::ONE, level.scale)?;
            (level.slice(0).region(rect), texels)
        } else {
            let mut whole = self.read(encoder, aspect)?;
            whole.paste(offset, &pixels);
            (
                level.whole(),
                whole.resized([level.texels[0], level.texels[1]])?,
            )
        };
        encoder.write_pixels(&region, layout, texels.view(), &Transfer::NONE)
    }

    fn write_blocks(
        &self,
        encoder: Encoder<'_>,
        offset: [u32; 3],
        size: [u32; 3],
        blocks: &[u8],
    ) -> GlResult {
        if self.has_blocks() {
            let region = self.level.region(offset, size);
            return Ok(encoder.write_image(&region, Aspect::Color, blocks)?);
        }
        let pixels = self.level.shape.format.decode(blocks, size)?;
        self.write(
            encoder,
            offset,
            Aspect::Color,
            pixels.view(),
            &Transfer::NONE,
        )
    }

    fn read_bytes(&self, encoder: Encoder<'_>, aspect: Aspect) -> GlResult<Vec<u8>> {
        let region = self.level.whole();
        let mut bytes = try_zeroed(self.packing.format.region_bytes(region.size, aspect))?;
        encoder.read_image(&region, aspect, &mut bytes)?;
        Ok(bytes)
    }

    fn read_texels(&self, encoder: Encoder<'_>, aspect: Aspect) -> GlResult<Pixels> {
        Ok(Pixels {
            layout: self.layout(aspect),
            size: self.level.texels,
            bytes: self.read_bytes(encoder, aspect)?,
        })
    }

    /// At the program's size.
    fn read(&self, encoder: Encoder<'_>, aspect: Aspect) -> GlResult<Pixels> {
        let (level, texels) = (&self.level, self.read_texels(encoder, aspect)?);
        let whole = flat([0; 3], level.shape.size);
        match level.scale {
            Scale::ONE => Ok(texels),
            scale if level.has_its_scale() => texels.rescaled(whole, scale, Scale::ONE),
            _ => texels.resized(whole.size),
        }
    }

    /// Whether the device can convert the texels for another place, and keep each pixel's value.
    fn can_blit_to(&self, new: &Self) -> bool {
        self.level.shape.format.has(Aspect::Color)
            && !self.packing.is_swizzled()
            && !new.is_compact()
            && (self.level.scale != Scale::ONE || new.level.scale.is_whole())
    }
}

fn flat([x, y, _]: [u32; 3], [width, height, _]: [u32; 3]) -> Rect {
    Rect {
        offset: [x, y],
        size: [width, height],
    }
}

#[derive(Debug)]
pub struct StoredLevel {
    pub shape: LevelShape,
    pub location: Option<Location>,
    /// Whole aspects that the device has yet to get. The others are where they were, or zeros.
    pub pending: Vec<Pixels>,
    /// The same from a save state, for a location that turns out to have their size.
    pub scaled: Option<Texels>,
    /// Those of a compressed image, unless its location holds them as they are.
    blocks: Option<Vec<u8>>,
    /// Blocks are all that there is to the texels. If not, any blocks were encoded from those.
    pub is_from_blocks: bool,
    /// A layout of the program's that holds all texels, in which the device may keep them.
    pub given_as: Option<Layout>,
    /// Other textures or renderbuffers may have the same location.
    pub is_shared: bool,
}

impl StoredLevel {
    pub fn new(
        shape: LevelShape,
        LevelTexels {
            planes,
            blocks,
            scaled,
        }: LevelTexels,
    ) -> Self {
        let given_as = planes.first().map(|plane| plane.layout);
        Self {
            shape,
            location: None,
            given_as: given_as.filter(|&it| shape.format.can_keep(it)),
            is_from_blocks: blocks.is_some() && planes.is_empty(),
            pending: planes,
            scaled,
            blocks,
            is_shared: false,
        }
    }

    pub fn is_scaled(&self) -> bool {
        let is_scaled = |it: &Location| it.level.scale != Scale::ONE;
        self.scaled.is_some() || self.location.as_ref().is_some_and(is_scaled)
    }

    /// Whether some aspect of a new level has been given no data.
    pub fn lacks_data(&self) -> bool {
        !self.is_from_blocks && self.pending.len() < self.shape.format.aspects().len()
    }

    /// The memory of the texels that wait for the device.
    pub fn pending_bytes(&self) -> usize {
        let blocks = self.blocks.iter().filter(|_| self.location.is_none());
        let planes = self.pending.iter().map(|plane| &plane.bytes);
        planes.chain(blocks).map(Vec::len).sum()
    }

    /// Whether nothing has been stored in the level, nor room made for it.
    pub fn is_blank(&self) -> bool {
        self.location.is_none() && self.pending.is_empty() && !self.is_from_blocks
    }

    /// One that costs less than the storage format, and can hold the texels.
    pub fn compact_packing(&self, limits: &Capabilities) -> Option<Packing> {
        match self.given_as {
            Some(layout) => Packing::as_given(layout, limits),
            None if self.is_from_blocks => Packing::blocks(self.shape.format, limits),
            None => Packing::narrow(self.shape.format, limits),
        }
    }

    /// After an error, the texels are still where they were.
    pub fn move_to(&mut self, encoder: Encoder<'_>, new: Location) -> GlResult {
        let write = |plane: &Pixels| {
            new.write(
                encoder,
                [0; 3],
                plane.aspect(),
                plane.view(),
                &Transfer::NONE,
            )
        };
        match &self.location {
            Some(old) if Arc::ptr_eq(&old.level.image, &new.level.image) => {}
            Some(old) if (old.packing, old.level.texels) == (new.packing, new.level.texels) => {
                encoder.copy_image(
                    &old.level.whole(),
                    &new.level.whole(),
                    new.packing.format.aspects(),
                )?
            }
            _ if self.is_from_blocks => {
                if self.blocks.is_none() {
                    self.blocks = self.read_blocks(encoder)?;
                }
                let blocks = self.blocks.as_ref().ok_or(NO_IMAGE)?;
                new.write_blocks(encoder, [0; 3], self.shape.size, blocks)?;
            }
            Some(old) if old.can_blit_to(&new) => encoder.blit_image(&Blit {
                from: old.level.whole(),
                to: new.level.whole(),
                mirror: [false; 2],
                filter: Filter::Nearest,
            })?,
            Some(old) => {
                for &aspect in self.shape.format.aspects() {
                    write(&old.read(encoder, aspect)?)?;
                }
            }
            None => {}
        }
        self.pending.iter().try_for_each(write)?;
        let saved = self.scaled.iter().flat_map(|it| &it.planes);
        for plane in saved.filter(|it| it.size == new.level.texels && !new.is_compact()) {
            encoder.write_image(&new.level.whole(), plane.aspect(), &plane.bytes)?;
        }
        self.pending.clear();
        self.scaled = None;
        self.blocks.take_if(|_| new.has_blocks());
        self.given_as.take_if(|it| *it != new.packing.layout);
        self.location = Some(new);
        Ok(())
    }

    /// Replaces whole blocks.
    pub fn write_blocks(&mut self, encoder: Encoder<'_>, part: Interior, new: &[u8]) -> GlResult {
        if let Some(location) = &self.location {
            location.write_blocks(encoder, part.offset, part.size, new)?;
        }
        if let Some((blocks, compression)) = self.blocks.as_mut().zip(self.shape.format.compression)
        {
            compression.paste(blocks, self.shape.size[0], part, new);
        }
        Ok(())
    }

    /// Comes when the texels have changed in an image of the storage format.
    pub fn forget_blocks(&mut self) {
        self.blocks = None;
        self.is_from_blocks = false;
    }

    /// The blocks, if the level has any.
    pub fn read_blocks(&self, encoder: Encoder<'_>) -> GlResult<Option<Vec<u8>>> {
        match self.location.as_ref().filter(|it| it.has_blocks()) {
            Some(location) => location.read_bytes(encoder, Aspect::Color).map(Some),
            None => Ok(self.blocks.clone()),
        }
    }

    /// One aspect in any layout, or `None` if nothing has been stored in it.
    pub fn read_plane(&self, encoder: Encoder<'_>, aspect: Aspect) -> GlResult<Option<Pixels>> {
        if self.is_from_blocks {
            let decode = |blocks: Vec<u8>| self.shape.format.decode(&blocks, self.shape.size);
            return self.read_blocks(encoder)?.map(decode).transpose();
        }
        match self.pending.iter().find(|plane| plane.aspect() == aspect) {
            Some(plane) => Ok(Some(plane.clone())),
            None => (self.location.as_ref().map(|it| it.read(encoder, aspect))).transpose(),
        }
    }

    /// A copy of all that the level holds.
    pub fn read_texels(&self, encoder: Encoder<'_>) -> GlResult<LevelTexels> {
        let mut planes = Vec::new();
        if !self.is_from_blocks {
            for &aspect in self.shape.format.aspects() {
                planes.extend(self.read_plane(encoder, aspect)?);
            }
        }
        let blocks = self.read_blocks(encoder)?;
        Ok(LevelTexels {
            planes,
            blocks,
            scaled: self.read_scaled(encoder)?,
        })
    }

    fn read_scaled(&self, encoder: Encoder<'_>) -> GlResult<Option<Texels>> {
        let Some(location) = self.location.as_ref().filter(|_| self.is_scaled()) else {
            return Ok(self.scaled.clone());
        };
        let (format, mut planes) = (self.shape.format, Vec::new());
        for &aspect in format.aspects() {
            let plane = location.read_texels(encoder, aspect)?;
            planes.extend(plane.into_saved(format.channels()));
        }
        let scale = location.level.scale;
        Ok(Some(Texels { scale, planes }).filter(|_| self.pending.is_empty()))
    }
}
