//! Checks the arguments of the commands that take images, and reads their data.
//!
//! This is the half of such a command that runs when it is issued. The result can be executed at
//! once, or kept in a display list.

use std::sync::Arc;

use rigl_hal::Capabilities;

use super::{
    BoundTextures, ColorTable, CompressedSubImage, ImageData, ImageName, LevelShape, PaletteTarget,
    PaletteUpdate, SubImage, TexImage, WHOLE_IMAGES_ONLY, check_colors, check_length,
    compressed_format, decode_size,
};
use crate::{
    api::Api,
    decode::GlEnum,
    error::{GlError, GlResult, require, try_zeroed},
    implementation::Implementation,
    memory::Input,
    pixel::{Base, InternalFormat, Layout, Pixels},
    pixel_store::{Extent, Unpacker},
};

#[derive(Clone, Copy)]
pub struct ImageDecoder<'a> {
    pub api: Api,
    pub limits: &'a Capabilities,
    pub implementation: &'a Implementation,
    pub source: Unpacker<'a>,
    /// Convolution may yet change the size of the pixels.
    pub is_imaging: bool,
    /// `None` while a list is compiled, since other textures may be bound when it runs. Otherwise
    /// a command is checked against them first, as the data of an invalid call may not be there.
    pub bound: Option<BoundTextures<'a>>,
}

impl ImageDecoder<'_> {
    /// The target and the level of a command whose name ends in 1D, 2D or 3D.
    pub fn image(&self, sides: usize, target: u32, level: i32) -> GlResult<ImageName> {
        ImageName::decode(self.limits, sides, target, level)
    }

    /// The shape that `glTexImage` gives an image, and the layout of its pixels.
    pub fn check_tex_image(
        &self,
        name: ImageName,
        internal_format: u32,
        size: [i32; 3],
        border: i32,
        layout: [u32; 2],
    ) -> GlResult<(Option<LevelShape>, Layout)> {
        let internal_format = match self.api {
            Api::Gl => internal_format,
            _ => self.es_internal_format(name.target.texture, internal_format, border, layout)?,
        };
        let layout = Layout::of_texture(layout)?;
        let format = InternalFormat::from_gl(internal_format).filter(|it| it.base != Base::Stencil);
        let format = format.ok_or(GlError::value("no such internal format"))?;
        format.check_source(layout.format)?;
        Ok((
            LevelShape::new(self.limits, name, format, size, border)?,
            layout,
        ))
    }

    /// Whether `glTexImage` reads any pixels.
    pub fn has_pixels(&self, name: ImageName, data: Input<'_, u8>) -> bool {
        !name.target.is_proxy && !self.source.lacks_data(data)
    }

    pub fn tex_image(
        &self,
        name: ImageName,
        internal_format: u32,
        size: [i32; 3],
        border: i32,
        layout: [u32; 2],
        data: Input<'_, u8>,
    ) -> GlResult<Arc<TexImage>> {
        let (shape, layout) = self.check_tex_image(name, internal_format, size, border, layout)?;
        let data = match shape.filter(|_| self.has_pixels(name, data)) {
            Some(shape) => ImageData::Pixels(self.source.unpack(
                layout,
                name.extent(shape.size_with_border()),
                data,
            )?),
            None => ImageData::None,
        };
        Ok(Arc::new(TexImage { name, shape, data }))
    }

    /// The extent of the pixels that `glTexSubImage` reads.
    pub fn check_sub_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Extent> {
        let name = name.without_proxies()?;
        let size = decode_size(size)?;

        if let Some(bound) = self.bound.filter(|_| !self.is_imaging) {
            bound.check_sub_image(name, offset, size, layout.format)?;
            if self.api != Api::Gl {
                self.check_es_source(
                    bound.existing_shape(name)?.format.name,
                    layout.format.to_gl(),
                )?;
            }
        }
        let size = if self.source.lacks_data(data) {
            [0; 3]
        } else {
            size
        };
        Ok(name.extent(size))
    }

    pub fn sub_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<SubImage>> {
        let extent = self.check_sub_image(name, offset, size, layout, data)?;
        Ok(Arc::new(SubImage {
            name,
            offset,
            pixels: self.source.unpack(layout, extent, data)?,
        }))
    }

    pub fn compressed_image(
        &self,
        name: ImageName,
        format: u32,
        size: [i32; 3],
        border: i32,
        length: i32,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<TexImage>> {
        let (format, compression) = compressed_format(format)?;
        let shape = LevelShape::new(self.limits, name, format, size, border)?;
        let data = match shape
            .map(|it| check_length(compression, it.size, length))
            .transpose()?
        {
            Some(_) if name.target.is_proxy => ImageData::None,
            Some(length) if self.source.lacks_data(data) => ImageData::Blocks(try_zeroed(length)?),
            Some(length) => ImageData::Blocks(self.source.unpack_values(data, length)?),
            None => ImageData::None,
        };
        Ok(Arc::new(TexImage { name, shape, data }))
    }

    pub fn compressed_sub_image(
        &self,
        name: ImageName,
        offset: [i32; 3],
        size: [i32; 3],
        format: u32,
        length: i32,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<CompressedSubImage>> {
        require(self.es_format(format).is_none(), WHOLE_IMAGES_ONLY)?;
        let name = name.without_proxies()?;
        let (format, compression) = compressed_format(format)?;
        let size = decode_size(size)?;
        let length = check_length(compression, size, length)?;
        let mut image = CompressedSubImage {
            name,
            offset,
            size,
            format,
            blocks: Vec::new(),
        };
        if let Some(bound) = self.bound {
            bound.check_compressed_sub_image(&image)?;
        }
        image.blocks = self.source.unpack_values(data, length)?;
        Ok(Arc::new(image))
    }

    pub fn color_table(
        &self,
        target: PaletteTarget,
        internal_format: u32,
        width: u32,
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<PaletteUpdate>> {
        check_colors(layout)?;
        let row = |width| match self.source.lacks_data(data) {
            true => Pixels::zeroed(layout, [width, 1, 1]),
            false => self.source.unpack(layout, Extent::flat([width, 1]), data),
        };
        PaletteUpdate::whole(target, internal_format, width, row).map(Arc::new)
    }

    /// `table` is what the target has now.
    pub fn color_sub_table(
        &self,
        target: PaletteTarget,
        table: &ColorTable,
        start: u32,
        count: u32,
        layout: Layout,
        data: Input<'_, u8>,
    ) -> GlResult<Arc<PaletteUpdate>> {
        check_colors(layout)?;
        let target = target.without_proxies()?;
        if self.bound.is_some() {
            table.check_range(start, count)?;
        }
        let colors = self.source.unpack(layout, Extent::flat([count, 1]), data)?;
        Ok(Arc::new(PaletteUpdate {
            target,
            format: None,
            start,
            colors,
        }))
    }
}
