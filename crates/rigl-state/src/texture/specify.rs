//! Specifying texture images and parts of them (3.8.1, 3.8.2).

use rigl_hal::Aspect;

use super::{
    BoundTextures, EncodedImage, ImageName, Interior, LevelShape, NewImage, Texture, index_layout,
};
use crate::{
    error::{GlError, GlResult, require, try_zeroed},
    pixel::{Base, InternalFormat, PixelFormat, PixelView, Pixels, Transfer},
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
    Encoded(EncodedImage),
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
        let agree = format != PixelFormat::Stencil
            && self.has(format.aspects()[0])
            && self.vector_format() == format.holds_vectors().then_some(format);
        require(
            agree,
            GlError::operation("the pixels are of another kind than the image"),
        )
    }

    pub fn check_copyable(self) -> GlResult {
        require(
            self.vector_format().is_none(),
            GlError::operation("a framebuffer holds no vectors"),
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

    /// The image's aspects that pixels of this format supply.
    pub fn aspects_from(self, format: PixelFormat) -> impl Iterator<Item = Aspect> {
        let aspects = format.aspects().iter().copied();
        aspects.filter(move |&aspect| self.has(aspect))
    }
}

impl NewImage {
    fn from_pixels(
        shape: LevelShape,
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult<Self> {
        let format = shape.format;
        let mut image = Self::zeroed(shape);
        if let Base::Index(bits) = format.base {
            image.level.indices = Some(pixels.to_layout(index_layout(bits), transfer)?);
            return Ok(image);
        }
        for aspect in format.aspects_from(pixels.layout.format) {
            let layout = if format.can_keep(pixels.layout) && transfer.keeps(aspect) {
                pixels.layout.canonical()
            } else {
                format.layout(aspect)
            };
            let mut plane = pixels.to_layout(layout, &transfer.clamped_to(format.range()))?;
            format.cut_out(&mut plane);
            image.texels.planes.push(plane);
        }
        Ok(image)
    }

    pub(super) fn without_data(shape: LevelShape) -> GlResult<Self> {
        let mut image = Self::zeroed(shape);
        if let Base::Index(bits) = shape.format.base {
            image.level.indices = Some(Pixels::zeroed(index_layout(bits), shape.size)?);
        } else if let Some(compression) = shape.format.compression {
            image.texels.blocks = Some(try_zeroed(compression.bytes(shape.size))?);
        }
        Ok(image)
    }
}

impl Texture {
    /// `glCompressedTexImage`, and `glTexImage` with no pixels. The shape is `None` for a proxy
    /// that is too large.
    pub fn specify(
        &self,
        name: ImageName,
        shape: Option<LevelShape>,
        blocks: Option<Vec<u8>>,
    ) -> GlResult {
        let image = shape.map(|shape| match blocks {
            _ if name.target.is_proxy || shape.is_empty() => Ok(NewImage::zeroed(shape)),
            Some(blocks) => Ok(NewImage::from_blocks(shape, blocks)),
            None => NewImage::without_data(shape),
        });
        self.define(name.level, name.target.face, image.transpose()?);
        Ok(())
    }

    /// `glTexImage` with pixels, which include the border.
    pub fn specify_pixels(
        &self,
        name: ImageName,
        shape: LevelShape,
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        if name.target.is_proxy || shape.is_empty() {
            return self.specify(name, Some(shape), None);
        }
        let pixels = pixels.part(shape.border, shape.size);
        // Generating mipmaps would only decode the blocks again.
        let image = if shape.format.compression.is_some() && !self.mipmaps_follow(name.level) {
            NewImage::from_blocks(shape, shape.format.encode(pixels, transfer)?)
        } else {
            NewImage::from_pixels(shape, pixels, transfer)?
        };
        self.define(name.level, name.target.face, Some(image));
        Ok(())
    }

    /// Replaces a box of an indexed image.
    pub fn paste_indices(
        &self,
        name: ImageName,
        offset: [u32; 3],
        pixels: PixelView<'_>,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let mut contents = self.edit();
        let level = contents
            .definition
            .level_mut(name.level, name.target.face)?;
        if let Some(indices) = &mut level.indices {
            indices.paste(offset, &pixels.to_layout(indices.layout, transfer)?);
        }
        contents.changes.has_new_indices = true;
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
    let format = format.ok_or(GlError::enumerant("no such internal format"))?;
    format.check_copyable().map(|()| format)
}
