//! The targets that name a texture's images, and the limits of their sizes (3.8.1).

use rigl_hal::Capabilities;
use rigl_shader::TextureTarget;

use crate::{
    decode::{Decode, GlEnum, numbered},
    error::{GlError, GlResult, require},
    gl,
    pixel_store::Extent,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageTarget {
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
pub fn dimensions(target: TextureTarget) -> usize {
    match target {
        TextureTarget::D1 => 1,
        TextureTarget::D2 | TextureTarget::Rectangle | TextureTarget::Cube => 2,
        TextureTarget::D3 => 3,
    }
}

pub fn faces(target: TextureTarget) -> u32 {
    if target == TextureTarget::Cube { 6 } else { 1 }
}

/// One image of the texture that is bound when a command runs.
#[derive(Clone, Copy, Debug)]
pub struct ImageName {
    pub target: ImageTarget,
    pub level: u32,
}

impl ImageName {
    /// The level and the face.
    pub fn place(self) -> (u32, u32) {
        (self.level, self.target.face)
    }

    /// Decodes the target and level of a command that serves images with any number of sides.
    pub fn decode_any(limits: &Capabilities, target: u32, level: i32) -> GlResult<Self> {
        let target = ImageTarget::decode(target)?;
        Ok(Self {
            target,
            level: texture_level(limits, target.texture, level)?,
        })
    }

    /// Decodes the target and level of a command whose name ends in 1D, 2D or 3D.
    pub fn decode(limits: &Capabilities, sides: usize, target: u32, level: i32) -> GlResult<Self> {
        require(
            dimensions(ImageTarget::decode(target)?.texture) == sides,
            TextureTarget::UNKNOWN,
        )?;
        Self::decode_any(limits, target, level)
    }

    pub fn without_proxies(self) -> GlResult<Self> {
        require(!self.target.is_proxy, TextureTarget::UNKNOWN).map(|()| self)
    }

    /// The size of a rectangle or box of this image, as the pixel storage modes see it.
    pub fn extent(self, size: [u32; 3]) -> Extent {
        Extent {
            size,
            is_volume: self.target.texture == TextureTarget::D3,
        }
    }
}

pub fn max_texture_size(limits: &Capabilities, target: TextureTarget) -> u32 {
    match target {
        TextureTarget::D3 => limits.max_image_size_3d,
        TextureTarget::Cube => limits.max_image_size_cube,
        _ => limits.max_image_size,
    }
}

pub fn texture_level(limits: &Capabilities, target: TextureTarget, level: i32) -> GlResult<u32> {
    let last = match target {
        TextureTarget::Rectangle => 0,
        _ => max_texture_size(limits, target).ilog2(),
    };
    let level = u32::try_from(level).ok().filter(|&level| level <= last);
    level.ok_or(GlError::value("the target has no such level"))
}
