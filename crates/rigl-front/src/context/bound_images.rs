//! Textures whose images a window system supplies, with all their faces and levels.

use std::sync::{Arc, Weak};

use rigl_render::{Device, Drawable, DrawableBuffer, SavedArea};
use rigl_shader::TextureTarget;
use rigl_state::{
    error::GlResult,
    gl,
    pixel::InternalFormat,
    texture::{ImageName, LevelShape, NewImage, Texture},
};

use super::Context;

#[derive(Clone, Copy, Debug)]
pub struct TextureShape {
    /// `TEXTURE_1D`, `TEXTURE_2D` or `TEXTURE_CUBE_MAP`.
    pub target: u32,
    pub size: [u32; 2],
    pub levels: u32,
    pub alpha: bool,
}

impl TextureShape {
    pub fn faces(self) -> u32 {
        if self.target == gl::TEXTURE_CUBE_MAP {
            6
        } else {
            1
        }
    }

    pub fn size_of(self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// Each level and face.
    fn images(self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.levels).flat_map(move |level| (0..self.faces()).map(move |face| (level, face)))
    }
}

/// The texture loses its images when this is dropped.
pub struct BoundImages {
    device: Arc<Device>,
    texture: Weak<Texture>,
    shape: TextureShape,
}

impl Context {
    /// Replaces the images of the texture that is bound to the shape's target, and has `fill` copy
    /// their texels in. `None` comes with a GL error.
    pub fn bind_images(
        &mut self,
        device: &Arc<Device>,
        shape: TextureShape,
        fill: impl FnOnce(&BoundImages) -> GlResult,
    ) -> Option<BoundImages> {
        let bound = self.try_bind_images(device, shape, fill);
        self.raise_failure("BindTexImage", bound)
    }

    fn image_of(&self, shape: TextureShape, level: u32, face: u32) -> GlResult<ImageName> {
        let target = match shape.target {
            gl::TEXTURE_CUBE_MAP => gl::TEXTURE_CUBE_MAP_POSITIVE_X + face,
            flat => flat,
        };
        ImageName::decode_any(self.state.limits(), target, level as i32)
    }

    fn try_bind_images(
        &mut self,
        device: &Arc<Device>,
        shape: TextureShape,
        fill: impl FnOnce(&BoundImages) -> GlResult,
    ) -> GlResult<BoundImages> {
        self.draw_ended_primitives();
        self.outside_begin_end()?;
        self.renderer.send_draws()?;
        let format = match shape.alpha {
            true => InternalFormat::RGBA8,
            false => InternalFormat::RGB8,
        };
        let describe = |(level, face)| {
            let name = self.image_of(shape, level, face)?;
            let [width, height] = shape.size_of(level).map(u32::cast_signed);
            let image = LevelShape::new(self.state.limits(), name, format, [width, height, 1], 0)?;
            Ok((name, image))
        };
        let images = shape.images().map(describe).collect::<GlResult<Vec<_>>>()?;
        let texture = self.state.bound_textures().get(match shape.target {
            gl::TEXTURE_1D => TextureTarget::D1,
            gl::TEXTURE_2D => TextureTarget::D2,
            _ => TextureTarget::Cube,
        });
        if let Some(&(_, Some(first))) = images.first() {
            texture.replace_all_images(first);
        }
        for &(name, image) in &images {
            let (level, face) = name.place();
            texture.define(level, face, image.map(NewImage::zeroed));
        }
        let bound = BoundImages {
            device: Arc::clone(device),
            texture: Arc::downgrade(texture),
            shape,
        };
        fill(&bound)?;
        for &(name, _) in &images {
            self.renderer.follow_base_level(texture, name)?;
        }
        Ok(bound)
    }
}

impl BoundImages {
    fn texture(&self) -> Option<Arc<Texture>> {
        let texture = self.texture.upgrade()?;
        let is_kept = |(level, face)| {
            let [width, height] = self.shape.size_of(level);
            let image = texture.shape(level, face);
            image.is_some_and(|image| image.size == [width, height, 1])
        };
        self.shape.images().all(is_kept).then_some(texture)
    }

    /// False once the program has deleted the texture, or has given it other images.
    pub fn is_in_place(&self) -> bool {
        self.texture().is_some()
    }

    pub fn copy_buffer(
        &self,
        drawable: &Drawable,
        buffer: DrawableBuffer,
        level: u32,
        face: u32,
    ) -> GlResult {
        let copy = |it: Arc<Texture>| drawable.copy_to_image(buffer, &it, level, face);
        self.texture().map_or(Ok(()), copy)
    }

    pub fn copy_saved(&self, area: &SavedArea, level: u32, face: u32) -> GlResult {
        let copy = |it: Arc<Texture>| area.copy_to_image(&self.device, &it, level, face);
        self.texture().map_or(Ok(()), copy)
    }
}

impl Drop for BoundImages {
    fn drop(&mut self) {
        if let Some(texture) = self.texture() {
            (self.shape.images()).for_each(|(level, face)| texture.define(level, face, None));
        }
    }
}
