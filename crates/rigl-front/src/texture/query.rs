//! Queries of textures and of their images (6.1.3, 6.1.4).

use rigl_hal::Aspect;
use rigl_shader::TextureTarget;

use super::{
    ImageName, LevelShape,
    compressed::NOT_COMPRESSED,
    format::{Base, Component},
    specify::extent,
};
use crate::{
    Context, Output,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    pixel::{Layout, PixelFormat, Pixels, Transfer},
    value::Value,
};

impl Context {
    pub(crate) fn texture_query(&self, pname: u32) -> Option<Value> {
        use TextureTarget::*;
        let bound = |target| self.bound_texture(target).name.into();
        Some(match pname {
            gl::TEXTURE_BINDING_1D => bound(D1),
            gl::TEXTURE_BINDING_2D => bound(D2),
            gl::TEXTURE_BINDING_3D => bound(D3),
            gl::TEXTURE_BINDING_RECTANGLE_ARB => bound(Rectangle),
            gl::TEXTURE_BINDING_CUBE_MAP => bound(Cube),
            gl::MAX_TEXTURE_SIZE => self.max_texture_size(D2).into(),
            gl::MAX_3D_TEXTURE_SIZE => self.max_texture_size(D3).into(),
            gl::MAX_RECTANGLE_TEXTURE_SIZE_ARB => self.max_texture_size(Rectangle).into(),
            gl::MAX_CUBE_MAP_TEXTURE_SIZE => self.max_texture_size(Cube).into(),
            gl::MAX_TEXTURE_LOD_BIAS => self.capabilities().max_lod_bias.into(),
            gl::MAX_TEXTURE_MAX_ANISOTROPY_EXT => {
                self.capabilities().max_anisotropy.max(2.0).into()
            }
            gl::NUM_COMPRESSED_TEXTURE_FORMATS => self.compressed_formats().len().into(),
            gl::COMPRESSED_TEXTURE_FORMATS => Value::bits(self.compressed_formats()),
            _ => return None,
        })
    }

    pub(crate) fn get_tex_level_parameter(&self, name: ImageName, pname: u32) -> GlResult<Value> {
        let shape = self.existing_shape(name).ok();
        let number = |of: &dyn Fn(LevelShape) -> u32| shape.map_or(0, of).into();
        let bits = |component| number(&|shape| shape.format.bits(component));
        let compression = shape.and_then(|shape| shape.format.compression);
        Ok(match pname {
            gl::TEXTURE_WIDTH => number(&|shape| shape.size_with_border()[0]),
            gl::TEXTURE_HEIGHT => number(&|shape| shape.size_with_border()[1]),
            gl::TEXTURE_DEPTH => number(&|shape| shape.size_with_border()[2]),
            gl::TEXTURE_BORDER => number(&|shape| shape.border[0]),
            gl::TEXTURE_INTERNAL_FORMAT => Value::bits([shape.map_or(1, |it| it.format.name)]),
            gl::TEXTURE_RED_SIZE | gl::TEXTURE_GREEN_SIZE | gl::TEXTURE_BLUE_SIZE => {
                bits(Component::Rgb)
            }
            gl::TEXTURE_ALPHA_SIZE => bits(Component::Alpha),
            gl::TEXTURE_LUMINANCE_SIZE => bits(Component::Luminance),
            gl::TEXTURE_INTENSITY_SIZE => bits(Component::Intensity),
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

    pub(crate) fn get_tex_image(
        &mut self,
        name: ImageName,
        layout: Layout,
        out: Output<'_, u8>,
    ) -> GlResult {
        let Ok(shape) = self.existing_shape(name.without_proxies()?) else {
            return Ok(());
        };
        shape.format.check_pixels(layout.format)?;
        let has_all = layout
            .format
            .aspects()
            .iter()
            .all(|&aspect| shape.format.has(aspect));
        require(has_all, GlError::operation("the texture has no stencil"))?;
        let has_indices = matches!(shape.format.base, Base::Index(_));
        let lacks_indices = layout.format == PixelFormat::ColorIndex && !has_indices;
        require(
            !lacks_indices,
            GlError::operation("the texture holds no colour indices"),
        )?;
        let extent = extent(name, shape.size_with_border());
        self.check_pack(layout, extent, &out)?;
        if shape.is_empty() {
            return Ok(());
        }

        let mut pixels = self.read_level(name, layout)?;
        if shape.border != [0; 3] {
            let nearest = |at: u32, axis: usize| {
                at.saturating_sub(shape.border[axis])
                    .min(shape.size[axis] - 1)
            };
            pixels = pixels.gather(extent.size, |at| {
                [0, 1, 2].map(|axis| nearest(at[axis], axis))
            })?;
        }
        self.pack(pixels, extent, [0; 2], out)
    }

    fn read_level(&mut self, name: ImageName, layout: Layout) -> GlResult<Pixels> {
        let (gpu, level, face) = (self.gpu()?, name.level, name.target.face);
        let mut contents = self.texture_of(name.target).contents.lock();
        if let Some(mut pixels) = contents.levels.get_mut(level, face)?.indices.clone() {
            if layout.format != PixelFormat::ColorIndex {
                pixels = self.palette_in_effect(&contents).expand(&pixels)?;
            }
            return pixels.into_layout(layout, &Transfer::NONE);
        }
        let base = contents.parameters.base_level;
        let home = contents.levels.place(&gpu, base, level, face)?;
        Pixels::from_planes(layout, &Transfer::NONE, |aspect: Aspect| {
            home.read(&*gpu, aspect)
        })
    }
}
