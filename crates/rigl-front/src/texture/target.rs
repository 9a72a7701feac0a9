//! The targets that name a texture's images, and the limits of their sizes (3.8.1).

use rigl_shader::TextureTarget;

use crate::{
    Context,
    decode::{Decode, GlEnum, numbered},
    error::{GlError, GlResult, require},
    gl,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageTarget {
    pub texture: TextureTarget,
    /// 0 unless the texture is a cube.
    pub face: u32,
    pub is_proxy: bool,
}

impl Decode<u32> for ImageTarget {
    fn decode(raw: u32) -> GlResult<Self> {
        if let Some(face) = numbered(raw, gl::TEXTURE_CUBE_MAP_POSITIVE_X, 6) {
            return Ok(Self {
                texture: TextureTarget::Cube,
                face: face as u32,
                is_proxy: false,
            });
        }
        let (texture, is_proxy) = match raw {
            gl::PROXY_TEXTURE_1D => (TextureTarget::D1, true),
            gl::PROXY_TEXTURE_2D => (TextureTarget::D2, true),
            gl::PROXY_TEXTURE_3D => (TextureTarget::D3, true),
            gl::PROXY_TEXTURE_RECTANGLE_ARB => (TextureTarget::Rectangle, true),
            gl::PROXY_TEXTURE_CUBE_MAP => (TextureTarget::Cube, true),
            gl::TEXTURE_CUBE_MAP => return Err(TextureTarget::UNKNOWN),
            _ => (TextureTarget::decode(raw)?, false),
        };
        Ok(Self {
            texture,
            face: 0,
            is_proxy,
        })
    }
}

/// How many of an image's sides the program chooses.
pub(super) fn dimensions(target: TextureTarget) -> usize {
    match target {
        TextureTarget::D1 => 1,
        TextureTarget::D2 | TextureTarget::Rectangle | TextureTarget::Cube => 2,
        TextureTarget::D3 => 3,
    }
}

pub(super) fn faces(target: TextureTarget) -> u32 {
    if target == TextureTarget::Cube { 6 } else { 1 }
}

/// One image of the texture that is bound when a command runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ImageName {
    pub target: ImageTarget,
    pub level: u32,
}

impl ImageName {
    pub(super) fn without_proxies(self) -> GlResult<Self> {
        require(!self.target.is_proxy, TextureTarget::UNKNOWN).map(|()| self)
    }
}

impl Context {
    pub(crate) fn max_texture_size(&self, target: TextureTarget) -> u32 {
        let capabilities = self.capabilities();
        match target {
            TextureTarget::D3 => capabilities.max_image_size_3d,
            TextureTarget::Cube => capabilities.max_image_size_cube,
            _ => capabilities.max_image_size,
        }
    }

    pub(crate) fn texture_level(&self, target: TextureTarget, level: i32) -> GlResult<u32> {
        let last = match target {
            TextureTarget::Rectangle => 0,
            _ => self.max_texture_size(target).ilog2(),
        };
        let level = u32::try_from(level).ok().filter(|&level| level <= last);
        level.ok_or(GlError::value("the target has no such level"))
    }

    /// Decodes the target and level of a command that serves images with any number of sides.
    pub(crate) fn any_image(&self, target: u32, level: i32) -> GlResult<ImageName> {
        let target = ImageTarget::decode(target)?;
        Ok(ImageName {
            target,
            level: self.texture_level(target.texture, level)?,
        })
    }

    /// Decodes the target and level of a command whose name ends in 1D, 2D or 3D.
    pub(crate) fn image(&self, sides: usize, target: u32, level: i32) -> GlResult<ImageName> {
        require(
            dimensions(ImageTarget::decode(target)?.texture) == sides,
            TextureTarget::UNKNOWN,
        )?;
        self.any_image(target, level)
    }
}
