//! Specifying texture images and parts of them (3.8.1, 3.8.2).

use std::borrow::Cow;

use arrayvec::ArrayVec;

use super::{BoundTextures, ImageName, Interior, LevelShape, NewImage, Texture, index_layout};
use crate::{
    error::{GlError, GlResult, require},
    pixel::{Base, InternalFormat, Layout, PixelFormat, Pixels, Transfer},
};

/// The arguments of a command that defines an image.
#[derive(Clone, Debug)]
pub struct TexImage {
    pub name: ImageName,
    /// `None` for a proxy that is too large.
    pub shape: Option<LevelShape>,
    pub data: ImageData,
}

#[derive(Clone, Debug)]
pub enum ImageData {
    None,
    /// With the border.
    Pixels(Pixels),
    Blocks(Vec<u8>),
}

/// The arguments of `glTexSubImage`.
#[derive(Debug)]
pub struct SubImage {
    pub name: ImageName,
    pub offset: [i32; 3],
    pub pixels: Pixels,
}

impl InternalFormat {
    /// Checks that pixels of this format can go to or come from such an image.
    pub fn check_pixels(self, format: PixelFormat) -> GlResult {
        let agree = format != PixelFormat::Stencil && self.has(format.aspects()[0]);
        require(
            agree,
            GlError::operation("the pixels are of another kind than the image"),
        )
    }

    pub fn check_source(self, format: PixelFormat) -> GlResult {
        self.check_pixels(format)?;
        let lacks_indices =
            matches!(self.base, Base::Index(_)) && format != PixelFormat::ColorIndex;
        require(
            !lacks_indices,
            GlError::operation("a paletted texture takes colour indices"),
        )
    }

    /// How the image keeps each aspect that pixels of this format supply.
    fn planes(self, format: PixelFormat) -> impl Iterator<Item = Layout> {
        let aspects = format
            .aspects()
            .iter()
            .filter(move |&&aspect| self.has(aspect));
        aspects.map(move |&aspect| match self.base {
            Base::Index(bits) => index_layout(bits),
            _ => Layout::of(self.storage, aspect),
        })
    }
}

impl NewImage {
    fn from_pixels(
        shape: LevelShape,
        mut pixels: Pixels,
        transfer: &Transfer<'_>,
    ) -> GlResult<Self> {
        if pixels.size != shape.size {
            pixels = pixels.cropped(shape.border, shape.size)?.into_owned();
        }
        let layouts: Vec<Layout> = shape.format.planes(pixels.layout.format).collect();
        let mut planes = match layouts[..] {
            [only] => vec![pixels.into_layout(only, transfer)?],
            _ => (layouts
                .iter()
                .map(|&layout| Ok(pixels.converted(layout, transfer)?.into_owned())))
            .collect::<GlResult<_>>()?,
        };
        planes
            .iter_mut()
            .for_each(|plane| shape.format.cut_out(plane));
        let indices = planes.pop_if(|plane| plane.layout.format == PixelFormat::ColorIndex);
        let mut image = Self::new(shape, planes);
        image.level.indices = indices;
        Ok(image)
    }

    fn from_data(shape: LevelShape, data: ImageData, transfer: &Transfer<'_>) -> GlResult<Self> {
        match (data, shape.format.base) {
            _ if shape.is_empty() => Ok(Self::zeroed(shape)),
            (ImageData::Pixels(pixels), _) => Self::from_pixels(shape, pixels, transfer),
            (ImageData::Blocks(blocks), _) => Ok(Self::from_blocks(shape, blocks)),
            (ImageData::None, Base::Index(bits)) => Self::from_pixels(
                shape,
                Pixels::zeroed(index_layout(bits), shape.size)?,
                transfer,
            ),
            (ImageData::None, _) => Ok(Self::zeroed(shape)),
        }
    }
}

impl Texture {
    /// `glTexImage` and `glCompressedTexImage`.
    pub fn specify(&self, image: TexImage, transfer: &Transfer<'_>) -> GlResult {
        let TexImage { name, shape, data } = image;
        let image = match shape {
            Some(shape) if name.target.is_proxy => Some(NewImage::zeroed(shape)),
            Some(shape) => Some(NewImage::from_data(shape, data, transfer)?),
            None => None,
        };
        self.define(name.level, name.target.face, image);
        Ok(())
    }

    /// Begins to replace a box within an image's border. Colour indices are stored at once. Other
    /// pixels are converted to the image's planes, which the caller has the renderer upload.
    pub fn convert_part<'a>(
        &self,
        name: ImageName,
        offset: [u32; 3],
        pixels: &'a Pixels,
        transfer: &Transfer<'_>,
    ) -> GlResult<ArrayVec<Cow<'a, Pixels>, 2>> {
        let mut contents = self.contents.lock();
        let level = contents
            .definition
            .level_mut(name.level, name.target.face)?;
        let format = level.shape.format;
        let mut planes = ArrayVec::new();
        for layout in format.planes(pixels.layout.format) {
            let mut plane = pixels.converted(layout, transfer)?;
            if format.has_cutouts() {
                format.cut_out(plane.to_mut());
            }
            match &mut level.indices {
                Some(indices) => indices.paste(offset, &plane),
                None => planes.push(plane),
            }
        }
        Ok(planes)
    }

    /// Drops what was derived from an image's texels, after they have changed.
    pub fn texels_changed(&self, name: ImageName) -> GlResult {
        let is_indexed = {
            let mut contents = self.contents.lock();
            let level = contents
                .definition
                .level_mut(name.level, name.target.face)?;
            level.blocks = None;
            level.is_from_blocks = false;
            level.indices.is_some()
        };
        if is_indexed {
            self.edit().changes.has_new_indices = true;
        }
        Ok(())
    }
}

impl BoundTextures<'_> {
    /// Checks a box that `glTexSubImage` would replace. It may have no interior.
    pub fn check_sub_image(
        self,
        name: ImageName,
        offset: [i32; 3],
        size: [u32; 3],
        format: PixelFormat,
    ) -> GlResult<Option<Interior>> {
        let shape = self.existing_shape(name)?;
        shape.format.check_source(format)?;
        shape.interior(offset, size)
    }
}

/// Checks the internal format of `glCopyTexImage`.
pub fn copied_format(name: u32) -> GlResult<InternalFormat> {
    // The numbers of components, 1 to 4, are allowed in `glTexImage` only.
    let format =
        InternalFormat::from_gl(name).filter(|format| format.base != Base::Stencil && name > 4);
    format.ok_or(GlError::enumerant("no such internal format"))
}
