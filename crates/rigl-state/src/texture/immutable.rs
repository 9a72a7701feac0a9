//! Textures whose images are all defined at once, and for good (ARB_texture_storage).

use rigl_hal::Aspect;
use rigl_shader::TextureTarget;

use super::{
    Definition, EsFormat, ImageDecoder, ImageName, ImageTarget, LevelShape, NewImage, Texture,
    chain_length, check_es_target, dimensions, faces,
};
use crate::{
    api::Api,
    decode::{GlEnum, decode},
    error::{GlError, GlResult, require},
    gl,
    pixel::{Base, InternalFormat},
};

const IMMUTABLE: GlError = GlError::operation("the texture is immutable");

fn has_size(format: &InternalFormat) -> bool {
    use gl::*;
    let lacks_size = matches!(
        format.name,
        1..=4 | DEPTH_COMPONENT | RED | ALPHA..=LUMINANCE_ALPHA | INTENSITY | RG | DEPTH_STENCIL | SRGB | SRGB_ALPHA | SLUMINANCE | SLUMINANCE_ALPHA
    );
    !lacks_size && (matches!(format.base, Base::Color(_)) || format.has(Aspect::Depth))
}

impl ImageDecoder<'_> {
    fn sized_format(&self, name: u32) -> Option<InternalFormat> {
        match self.es_format(name) {
            Some(EsFormat::Paletted { .. }) => None,
            Some(format) => Some(format.internal_format(name)),
            None if name == gl::BGRA8_EXT && self.api != Api::Gl => Some(InternalFormat::RGBA8),
            None => InternalFormat::from_gl(name).filter(has_size),
        }
    }

    /// Checks the arguments of `glTexStorage`, and gives the shape of level 0. A proxy that is too
    /// large has none.
    pub fn storage_shape(
        &self,
        sides: usize,
        target: u32,
        levels: i32,
        format: u32,
        size: [i32; 3],
    ) -> GlResult<(ImageTarget, Option<LevelShape>)> {
        let target = match TextureTarget::from_gl(target) {
            Some(texture) => ImageTarget {
                texture,
                face: 0,
                is_proxy: false,
            },
            None => Some(decode(target)?)
                .filter(|it: &ImageTarget| it.is_proxy)
                .ok_or(TextureTarget::UNKNOWN)?,
        };
        require(dimensions(target.texture) == sides, TextureTarget::UNKNOWN)?;
        let format = self
            .sized_format(format)
            .ok_or(GlError::enumerant("no such internal format with a size"))?;
        require(
            size.into_iter().chain([levels]).all(|it| it >= 1),
            GlError::value("the texture would be empty"),
        )?;
        let most = match target.texture {
            TextureTarget::Rectangle => 1,
            _ => chain_length(size.map(|side| side as u32)),
        };
        require(
            levels as u32 <= most,
            GlError::operation("there cannot be so many levels"),
        )?;
        if self.api != Api::Gl {
            check_es_target(target.texture, format)?;
        }
        let name = ImageName { target, level: 0 };
        Ok((target, LevelShape::new(self.limits, name, format, size, 0)?))
    }
}

impl Texture {
    /// `glTexStorage`, whose arguments have been checked.
    pub fn define_storage(
        &self,
        is_proxy: bool,
        shape: Option<LevelShape>,
        levels: u32,
    ) -> GlResult {
        require(
            is_proxy || self.name != 0,
            GlError::operation("a default texture cannot be immutable"),
        )?;
        require(!self.is_immutable(), IMMUTABLE)?;
        let mut images = Vec::new();
        for (level, shape) in shape.into_iter().flat_map(|it| it.mipmaps(0, levels - 1)) {
            if is_proxy {
                images.push((level, 0, NewImage::zeroed(shape)));
            } else {
                for face in 0..faces(self.target) {
                    images.push((level, face, NewImage::without_data(shape)?));
                }
            }
        }
        let mut contents = self.edit();
        contents.remove_images();
        for (level, face, image) in images {
            contents.define(level, face, Some(image));
        }
        contents.definition.immutable_levels = (!is_proxy).then_some(levels);
        Ok(())
    }

    pub fn is_immutable(&self) -> bool {
        self.definition().immutable_levels.is_some()
    }

    pub fn check_mutable(&self) -> GlResult {
        require(!self.is_immutable(), IMMUTABLE)
    }
}

impl Definition {
    /// `TEXTURE_BASE_LEVEL`, within the levels that an immutable texture has.
    pub fn base_level(&self) -> u32 {
        let base = self.parameters.base_level;
        self.immutable_levels
            .map_or(base, |levels| base.min(levels - 1))
    }

    /// The same for `TEXTURE_MAX_LEVEL`.
    pub fn max_level(&self) -> u32 {
        let last = self.parameters.max_level;
        self.immutable_levels
            .map_or(last, |levels| last.clamp(self.base_level(), levels - 1))
    }
}
