//! A drawable's colour buffer as the image of a texture (EGL 1.4, 3.6).

use std::sync::Arc;

use rigl_hal::{Aspects, Filter};
use rigl_shader::TextureTarget;

use super::{Texture, format::InternalFormat, levels::Level};
use crate::{Context, Drawable, ShareGroup, error::GlResult, framebuffer::Surface, gl};

/// The texture holds a copy of the buffer, and loses its image when this is dropped.
pub struct BoundDrawable {
    drawable: Arc<Drawable>,
    texture: Arc<Texture>,
    shared: Arc<ShareGroup>,
}

impl Context {
    /// Gives the bound 2D texture the drawable's picture. `None` comes with a GL error.
    pub fn bind_drawable(
        &mut self,
        drawable: &Arc<Drawable>,
        alpha: bool,
    ) -> Option<BoundDrawable> {
        let bound = self.try_bind_drawable(drawable, alpha && drawable.config().alpha);
        bound
            .map_err(|error| self.raise("BindTexImage", error))
            .ok()
    }

    fn try_bind_drawable(
        &mut self,
        drawable: &Arc<Drawable>,
        alpha: bool,
    ) -> GlResult<BoundDrawable> {
        self.gpu()?;
        let (name, [width, height]) = (
            self.image(2, gl::TEXTURE_2D, 0)?,
            drawable.main_color().size,
        );
        let format = if alpha {
            InternalFormat::RGBA8
        } else {
            InternalFormat::RGB8
        };
        let shape = self.level_shape(name, format, [width as i32, height as i32, 1], 0)?;
        self.define_level(name, shape.map(|shape| Level::new(shape, Vec::new())));
        let bound = BoundDrawable {
            drawable: Arc::clone(drawable),
            texture: Arc::clone(self.bound_texture(TextureTarget::D2)),
            shared: Arc::clone(&self.shared),
        };
        bound.copy()?;
        self.texels_changed(name)?;
        Ok(bound)
    }
}

impl BoundDrawable {
    /// Takes over what has been drawn since. Programs expect that, though EGL leaves it undefined.
    pub fn refresh(&self) {
        if let Err(error) = self.copy() {
            log::warn!("a texture cannot follow its drawable: {error}");
        }
    }

    /// False once the program has given the texture another image.
    fn is_in_place(&self) -> bool {
        let [width, height] = self.drawable.main_color().size;
        self.texture
            .shape(0, 0)
            .is_some_and(|shape| shape.size == [width, height, 1])
    }

    fn copy(&self) -> GlResult {
        if self.is_in_place() {
            let (gpu, from) = (self.drawable.gpu(), self.drawable.main_color());
            let to = self.texture.surface(gpu, 0, 0, 0)?;
            let texels = match from.scale {
                1 => to.clone(),
                scale => Surface::with_scale(gpu, from.format, from.size, 1, scale)?,
            };
            let (source, target) = (from.region(from.whole()), texels.region(from.whole()));
            gpu.copy_image(&source, &target, Aspects::COLOR)?;
            if from.scale > 1 {
                texels.blit_to(&**gpu, &to, Filter::Linear)?;
            }
        }
        Ok(())
    }
}

impl Drop for BoundDrawable {
    fn drop(&mut self) {
        if self.is_in_place() {
            let mut contents = self.texture.contents.lock();
            contents.levels.define(0, 0, None);
            contents.sampled = None;
            self.shared.images.note_change();
        }
    }
}
