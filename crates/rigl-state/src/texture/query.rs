//! Queries of textures and of their images (6.1.3, 6.1.4).

use std::sync::Arc;

use rigl_hal::Capabilities;
use rigl_shader::TextureTarget;

use super::{
    BoundTextures, ColorTable, ImageName, LevelShape, NOT_COMPRESSED, Texture, compressed_formats,
    max_texture_size,
};
use crate::{
    api::Api,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    pixel::{Base, Component, Layout, PixelFormat, Pixels, Transfer},
    value::Value,
};

impl BoundTextures<'_> {
    pub fn query(self, api: Api, limits: &Capabilities, pname: u32) -> Option<Value> {
        use TextureTarget::*;
        let bound = |target| self.get(target).name.into();
        Some(match pname {
            gl::TEXTURE_BINDING_1D => bound(D1),
            gl::TEXTURE_BINDING_2D => bound(D2),
            gl::TEXTURE_BINDING_3D => bound(D3),
            gl::TEXTURE_BINDING_RECTANGLE_ARB => bound(Rectangle),
            gl::TEXTURE_BINDING_CUBE_MAP => bound(Cube),
            gl::SAMPLER_BINDING => self.sampler().map_or(0, |it| it.name).into(),
            gl::MAX_TEXTURE_SIZE => max_texture_size(limits, D2).into(),
            gl::MAX_3D_TEXTURE_SIZE => max_texture_size(limits, D3).into(),
            gl::MAX_RECTANGLE_TEXTURE_SIZE_ARB => max_texture_size(limits, Rectangle).into(),
            gl::MAX_CUBE_MAP_TEXTURE_SIZE => max_texture_size(limits, Cube).into(),
            gl::MAX_TEXTURE_LOD_BIAS => limits.max_lod_bias.into(),
            gl::MAX_TEXTURE_MAX_ANISOTROPY_EXT => limits.max_anisotropy.max(2.0).into(),
            gl::NUM_COMPRESSED_TEXTURE_FORMATS => compressed_formats(api).len().into(),
            gl::COMPRESSED_TEXTURE_FORMATS => Value::bits(compressed_formats(api)),
            _ => return None,
        })
    }

    pub fn get_tex_level_parameter(self, name: ImageName, pname: u32) -> GlResult<Value> {
        let shape = self.existing_shape(name).ok();
        let number = |of: &dyn Fn(LevelShape) -> u32| shape.map_or(0, of).into();
        let bits = |component| number(&|shape| shape.format.bits(component));
        let kind = |component| {
            Value::bits([shape.map_or(gl::NONE, |it| it.format.component_type(component))])
        };
        let color = |red: u32| Component::COLORS[(pname - red) as usize];
        let compression = shape.and_then(|shape| shape.format.compression);
        Ok(match pname {
            gl::TEXTURE_WIDTH => number(&|shape| shape.size_with_border()[0]),
            gl::TEXTURE_HEIGHT => number(&|shape| shape.size_with_border()[1]),
            gl::TEXTURE_DEPTH => number(&|shape| shape.size_with_border()[2]),
            gl::TEXTURE_BORDER => number(&|shape| shape.border[0]),
            gl::TEXTURE_INTERNAL_FORMAT => Value::bits([shape.map_or(1, |it| it.format.name)]),
            gl::TEXTURE_RED_SIZE..=gl::TEXTURE_INTENSITY_SIZE => bits(color(gl::TEXTURE_RED_SIZE)),
            gl::TEXTURE_RED_TYPE_ARB..=gl::TEXTURE_INTENSITY_TYPE_ARB => {
                kind(color(gl::TEXTURE_RED_TYPE_ARB))
            }
            gl::TEXTURE_DEPTH_TYPE_ARB => kind(Component::Depth),
            gl::TEXTURE_HI_SIZE_NV..=gl::TEXTURE_MAG_SIZE_NV => {
                number(&|shape| shape.format.vector_bits(pname))
            }
            gl::TEXTURE_DEPTH_SIZE => bits(Component::Depth),
            gl::TEXTURE_STENCIL_SIZE => bits(Component::Stencil),
            gl::TEXTURE_INDEX_SIZE_EXT => bits(Component::Index),
            gl::TEXTURE_COMPRESSED => compression.is_some().into(),
            gl::TEXTURE_COMPRESSED_IMAGE_SIZE => {
                let image = compression.zip(shape).filter(|_| !name.target.is_proxy);
                image
                    .map(|(it, shape)| it.bytes(shape.size))
                    .ok_or(NOT_COMPRESSED)?
                    .into()
            }
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}

impl LevelShape {
    /// Checks that `glGetTexImage` can return the image as pixels of this format.
    pub fn check_readable_as(&self, format: PixelFormat) -> GlResult {
        self.format.check_pixels(format)?;
        let has_all = format
            .aspects()
            .iter()
            .all(|&aspect| self.format.has(aspect));
        require(has_all, GlError::operation("the texture has no stencil"))?;
        let has_indices = matches!(self.format.base, Base::Index(_));
        let lacks_indices = format == PixelFormat::ColorIndex && !has_indices;
        require(
            !lacks_indices,
            GlError::operation("the texture holds no colour indices"),
        )
    }

    /// The border is not stored, so it is made from the image's edges.
    pub fn add_border(&self, interior: Pixels) -> GlResult<Pixels> {
        if self.border == [0; 3] {
            return Ok(interior);
        }
        let nearest = |at: u32, axis: usize| {
            at.saturating_sub(self.border[axis])
                .min(self.size[axis] - 1)
        };
        interior.gather(self.size_with_border(), |at| {
            [0, 1, 2].map(|axis| nearest(at[axis], axis))
        })
    }
}

impl Texture {
    /// An indexed image as indices or as colours, or `None` if the image is not indexed.
    /// `shared_table` stands in for the texture's own.
    pub fn read_indexed(
        &self,
        name: ImageName,
        layout: Layout,
        shared_table: Option<&Arc<ColorTable>>,
    ) -> GlResult<Option<Pixels>> {
        let definition = self.definition();
        let Some(indices) = &definition.level(name)?.indices else {
            return Ok(None);
        };
        let pixels = match layout.format {
            PixelFormat::ColorIndex => indices.clone(),
            _ => shared_table
                .unwrap_or(&definition.color_table)
                .expand(indices)?,
        };
        pixels.into_layout(layout, &Transfer::NONE).map(Some)
    }
}
