//! Specifying texture images and parts of them (3.8.1, 3.8.2).

use std::sync::Arc;

use rigl_hal::{Aspect, Gpu};
use rigl_shader::TextureTarget;

use super::{
    Contents, ImageName, LevelShape,
    es_formats::{EsFormat, WHOLE_IMAGES_ONLY},
    format::{Base, InternalFormat},
    levels::{Level, NO_IMAGE},
    palette::index_layout,
    target::dimensions,
};
use crate::{
    Api, Context, Input,
    decode::{GlEnum, decode},
    error::{GlError, GlResult, require},
    gl,
    limits::MAX_IMAGE_BYTES,
    pixel::{Extent, Layout, PixelFormat, PixelType, Pixels, Transfer, pixel_count},
};

/// ES converts nothing: an image is kept in the format that it comes in (ES 2.0, 3.7.1).
fn es_internal_format(name: u32, border: i32, [format, element]: [u32; 2]) -> GlResult<u32> {
    // Encoding is a conversion in any case, so S3TC takes what it takes in desktop GL.
    if InternalFormat::from_gl(name).is_some_and(|format| format.compression.is_some()) {
        return Ok(name);
    }
    let types = [
        gl::UNSIGNED_BYTE,
        gl::UNSIGNED_SHORT_5_6_5,
        gl::UNSIGNED_SHORT_4_4_4_4,
        gl::UNSIGNED_SHORT_5_5_5_1,
    ];
    let formats = [
        gl::ALPHA,
        gl::LUMINANCE,
        gl::LUMINANCE_ALPHA,
        gl::RGB,
        gl::RGBA,
        gl::BGRA,
    ];
    require(
        formats.contains(&name),
        GlError::value("ES has no such internal format"),
    )?;
    require(types.contains(&element), PixelType::UNKNOWN)?;
    require(border == 0, GlError::value("ES has no borders"))?;
    require(
        name == format,
        GlError::operation("in ES the two formats must be equal"),
    )?;
    Ok(if name == gl::BGRA { gl::RGBA } else { name })
}

/// The arguments of a command that defines an image.
#[derive(Clone, Debug)]
pub(crate) struct TexImage {
    pub name: ImageName,
    /// `None` for a proxy that is too large.
    pub(super) shape: Option<LevelShape>,
    pub(super) data: Data,
}

#[derive(Clone, Debug)]
pub(super) enum Data {
    None,
    /// With the border.
    Pixels(Pixels),
    Blocks(Vec<u8>),
}

/// The arguments of `glTexSubImage`.
#[derive(Debug)]
pub(crate) struct SubImage {
    pub(super) name: ImageName,
    pub(super) offset: [i32; 3],
    pub(super) pixels: Pixels,
}

/// The part of a program's box that lies within an image's border.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interior {
    /// Where it starts in the box.
    pub skip: [u32; 3],
    /// Where it starts in the image.
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

pub(super) fn decode_size(size: [i32; 3]) -> GlResult<[u32; 3]> {
    Ok([decode(size[0])?, decode(size[1])?, decode(size[2])?])
}

pub(super) fn extent(name: ImageName, size: [u32; 3]) -> Extent {
    Extent {
        size,
        is_volume: name.target.texture == TextureTarget::D3,
    }
}

impl LevelShape {
    /// Checks a box that a command would replace. It may have no interior.
    pub(super) fn interior(&self, offset: [i32; 3], size: [u32; 3]) -> GlResult<Option<Interior>> {
        require(
            EsFormat::from_gl(self.format.name).is_none(),
            WHOLE_IMAGES_ONLY,
        )?;
        let mut interior = Interior {
            skip: [0; 3],
            offset: [0; 3],
            size,
        };
        let mut is_in_blocks = true;
        for axis in 0..3 {
            let [side, border] = [self.size[axis], self.border[axis]].map(i64::from);
            let start = i64::from(offset[axis]);
            let end = start + i64::from(size[axis]);
            let fits = start >= -border && end <= side + border;
            require(fits, GlError::value("the region reaches outside the image"))?;
            is_in_blocks &= start % 4 == 0 && (end % 4 == 0 || end == side);
            interior.skip[axis] = (start.max(0) - start) as u32;
            interior.offset[axis] = start.max(0) as u32;
            interior.size[axis] = (end.min(side) - start.max(0)).max(0) as u32;
        }
        let splits_blocks = self.format.compression.is_some() && !is_in_blocks;
        require(
            !splits_blocks,
            GlError::operation("the region splits compressed blocks"),
        )?;
        Ok(Some(interior).filter(|interior| !interior.size.contains(&0)))
    }
}

impl InternalFormat {
    /// Checks that pixels of this format can go to or come from such an image.
    pub(super) fn check_pixels(self, format: PixelFormat) -> GlResult {
        let agree = format != PixelFormat::Stencil && self.has(format.aspects()[0]);
        require(
            agree,
            GlError::operation("the pixels are of another kind than the image"),
        )
    }

    pub(super) fn check_source(self, format: PixelFormat) -> GlResult {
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

impl Level {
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
        let mut level = Self::new(shape, planes);
        level.indices = indices;
        Ok(level)
    }

    fn from_data(shape: LevelShape, data: Data, transfer: &Transfer<'_>) -> GlResult<Self> {
        match (data, shape.format.base) {
            _ if shape.is_empty() => Ok(Self::new(shape, Vec::new())),
            (Data::Pixels(pixels), _) => Self::from_pixels(shape, pixels, transfer),
            (Data::Blocks(blocks), _) => Self::from_blocks(shape, blocks),
            (Data::None, Base::Index(bits)) => Self::from_pixels(
                shape,
                Pixels::zeroed(index_layout(bits), shape.size)?,
                transfer,
            ),
            (Data::None, _) => Ok(Self::new(shape, Vec::new())),
        }
    }
}

impl Contents {
    /// Replaces a box within an image's border.
    pub(super) fn write(
        &mut self,
        gpu: &Arc<dyn Gpu>,
        name: ImageName,
        offset: [u32; 3],
        pixels: &Pixels,
        transfer: &Transfer<'_>,
    ) -> GlResult {
        let (base, face) = (self.parameters.base_level, name.target.face);
        let format = self.levels.get_mut(name.level, face)?.shape.format;
        for layout in format.planes(pixels.layout.format) {
            let mut plane = pixels.converted(layout, transfer)?;
            if format.has_cutouts() {
                format.cut_out(plane.to_mut());
            }
            match &mut self.levels.get_mut(name.level, face)?.indices {
                Some(indices) => indices.paste(offset, &plane),
                None => self
                    .levels
                    .place(gpu, base, name.level, face)?
                    .write(&**gpu, offset, &plane)?,
            }
        }
        Ok(())
    }
}

impl Context {
    /// Checks the shape of a new image. A proxy that is merely too large has none.
    pub(super) fn level_shape(
        &self,
        ImageName { target, level }: ImageName,
        format: InternalFormat,
        size: [i32; 3],
        border: i32,
    ) -> GlResult<Option<LevelShape>> {
        use TextureTarget::*;
        let (outer, texture) = (decode_size(size)?, target.texture);
        let widest = if texture == Rectangle { 0 } else { 1 };
        require(
            (0..=widest).contains(&border),
            GlError::value("the border cannot be so wide"),
        )?;
        let border = [0, 1, 2].map(|axis| {
            if axis < dimensions(texture) {
                border as u32
            } else {
                0
            }
        });
        let has_room = (0..3).all(|axis| outer[axis] >= 2 * border[axis]);
        require(
            has_room,
            GlError::value("the image is smaller than its border"),
        )?;
        require(
            texture != Cube || outer[0] == outer[1],
            GlError::value("a face is not square"),
        )?;
        let is_deep_volume = texture == D3 && format.has(Aspect::Depth);
        require(
            !is_deep_volume,
            GlError::operation("a volume cannot have depth images"),
        )?;
        if format.compression.is_some() {
            require(
                matches!(texture, D2 | Cube),
                GlError::enumerant("the target has no S3TC"),
            )?;
            require(
                border == [0; 3],
                GlError::operation("a compressed image has no border"),
            )?;
        }

        let size = [0, 1, 2].map(|axis| outer[axis] - 2 * border[axis]);
        let bytes = pixel_count(size).saturating_mul(format.storage.texel_bytes(Aspect::Color));
        let fits = size
            .iter()
            .all(|&side| side <= self.max_texture_size(texture) >> level);
        let supported = require(fits, GlError::value("the image is too large")).and(require(
            bytes <= MAX_IMAGE_BYTES,
            GlError::out_of_memory("an image is at most 1 GiB"),
        ));
        match supported {
            Ok(()) => Ok(Some(LevelShape {
                format,
                size,
                border,
            })),
            Err(_) if target.is_proxy => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn read_tex_image(
        &self,
        name: ImageName,
        internal_format: u32,
        size: [i32; 3],
        border: i32,
        layout: [u32; 2],
        data: Input<'_, u8>,
    ) -> GlResult<Arc<TexImage>> {
        let internal_format = match self.api {
            Api::Gl => internal_format,
            _ => es_internal_format(internal_format, border, layout)?,
        };
        let layout: Layout = decode(layout)?;
        let format = InternalFormat::from_gl(internal_format).filter(|it| it.base != Base::Stencil);
        let format = format.ok_or(GlError::value("no such internal format"))?;
        format.check_source(layout.format)?;
        let shape = self.level_shape(name, format, size, border)?;
        let data = match shape.filter(|_| !name.target.is_proxy && !self.lacks_data(data)) {
            Some(shape) => {
                Data::Pixels(self.unpack(layout, extent(name, shape.size_with_border()), data)?)
            }
            None => Data::None,
        };
        Ok(Arc::new(TexImage { name, shape, data }))
    }

    pub(crate) fn tex_image(&mut self, image: Arc<TexImage>) -> GlResult {
        let TexImage { name, shape, data } = Arc::unwrap_or_clone(image);
        let level = shape.map(|shape| match name.target.is_proxy {
            true => Ok(Level::new(shape, Vec::new())),
            false => Level::from_data(shape, data, &self.transfer()),
        });
        self.define_level(name, level.transpose()?);
        self.follow_base_level(name)
    }

    pub(super) fn define_level(&self, name: ImageName, level: Option<Level>) {
        let mut contents = self.edit_texture(self.texture_of(name.target));
        contents.levels.define(name.level, name.target.face, level);
        contents.expanded_with = None;
    }

    /// The shape of an image that has been specified.
    pub(super) fn existing_shape(&self, name: ImageName) -> GlResult<LevelShape> {
        self.texture_of(name.target)
            .shape(name.level, name.target.face)
            .ok_or(NO_IMAGE)
    }

    fn check_sub_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [u32; 3],
        format: PixelFormat,
    ) -> GlResult<Option<Interior>> {
        let shape = self.existing_shape(name)?;
        shape.format.check_source(format)?;
        shape.interior(offset, size)
    }

    pub(crate) fn read_sub_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<SubImage>> {
        let (name, size) = (name.without_proxies()?, decode_size(size)?);
        // The data of an invalid call may not be there. In a list, nothing can be known yet.
        if !self.lists.is_compiling() {
            self.check_sub_image(name, offset, size, layout.format)?;
        }
        let size = if self.lacks_data(data) { [0; 3] } else { size };
        Ok(Arc::new(SubImage {
            name,
            offset,
            pixels: self.unpack(layout, extent(name, size), data)?,
        }))
    }

    pub(crate) fn tex_sub_image(&mut self, image: Arc<SubImage>) -> GlResult {
        let SubImage {
            name,
            offset,
            ref pixels,
        } = *image;
        let interior = self.check_sub_image(name, offset, pixels.size, pixels.layout.format)?;
        let Some(Interior { skip, offset, size }) = interior else {
            return Ok(());
        };
        let gpu = self.gpu()?;
        let pixels = pixels.cropped(skip, size)?;
        let texture = self.texture_of(name.target);
        texture
            .contents
            .lock()
            .write(&gpu, name, offset, &pixels, &self.transfer())?;
        self.texels_changed(name)
    }

    /// Brings all that depends on an image's texels up to date.
    pub(super) fn texels_changed(&mut self, name: ImageName) -> GlResult {
        let texture = self.texture_of(name.target);
        let is_indexed = {
            let mut contents = texture.contents.lock();
            let level = contents.levels.get_mut(name.level, name.target.face)?;
            level.blocks = None;
            level.indices.is_some()
        };
        if is_indexed {
            self.edit_texture(texture).expanded_with = None;
        }
        self.follow_base_level(name)
    }
}
