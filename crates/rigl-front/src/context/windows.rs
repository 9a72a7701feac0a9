//! What a window system asks of a context.

use std::sync::Arc;

use rigl_hal::GpuResult;
use rigl_render::Drawable;
use rigl_shader::TextureTarget;
use rigl_state::{
    error::GlResult,
    gl,
    pixel::InternalFormat,
    rectangle::Rectangle,
    texture::{LevelShape, NewImage, Texture},
};

use super::{Context, ShareGroup};

impl Context {
    /// Gives the context its default framebuffer, or takes it away. What it has drawn is flushed.
    /// The first drawable sets the viewport, the scissor box and the selected buffers.
    pub fn set_drawables(&mut self, draw: Option<Arc<Drawable>>, read: Option<Arc<Drawable>>) {
        self.draw_ended_primitives();
        let drawables = [draw, read];
        let result = self.renderer.leave_drawables(&drawables);
        self.raise_failure("MakeCurrent", result);
        self.use_drawables(drawables);
    }

    pub(super) fn use_drawables(&mut self, drawables: [Option<Arc<Drawable>>; 2]) {
        let configs = drawables
            .each_ref()
            .map(|drawable| drawable.as_ref().map(|it| it.config()));
        let is_first = self.state.framebuffers.set_drawables(configs);
        if let Some(first) = drawables[0].as_ref().filter(|_| is_first) {
            let whole = Rectangle::of_size(first.size());
            self.state.viewport.rectangle = whole;
            *self.state.scissor = whole;
        }
        self.renderer.set_drawables(drawables);
    }

    /// Flushes what the context has drawn, then swaps a drawable, which need not be its own.
    pub fn swap_buffers(&mut self, drawable: &Drawable) -> GpuResult {
        self.submit_draws("SwapBuffers");
        self.end_frame();
        drawable.swap_buffers()
    }

    /// Gives the device all that has been drawn. A failure is a GL error of the named call.
    pub fn submit_draws(&mut self, call: &'static str) {
        self.draw_ended_primitives();
        let result = self.renderer.send_draws();
        self.raise_failure(call, result);
    }

    /// Waits for all that has been drawn, and shows none of it: the window system may be gone.
    pub fn finish_unseen(&mut self) {
        self.draw_ended_primitives();
        let result = self.renderer.finish_unseen();
        self.raise_failure("exit", result);
    }

    /// Stretches a colour renderbuffer over the drawable's back buffer, as iOS presents one.
    pub fn copy_renderbuffer_to_drawable(&mut self, name: u32) {
        self.draw_ended_primitives();
        let result = self.outside_begin_end().and_then(|()| {
            self.renderer
                .copy_renderbuffer_to_drawable(&self.state, name)
        });
        self.raise_failure("presentRenderbuffer", result);
    }

    /// Gives the bound 2D texture the drawable's picture. `None` comes with a GL error.
    pub fn bind_drawable(
        &mut self,
        drawable: &Arc<Drawable>,
        alpha: bool,
    ) -> Option<BoundDrawable> {
        let bound = self.try_bind_drawable(drawable, alpha && drawable.config().alpha);
        self.raise_failure("BindTexImage", bound)
    }

    /// What [`Self::bind_drawable`] gave for the texture of this name, which has been restored.
    pub fn bound_drawable(&self, drawable: &Arc<Drawable>, name: u32) -> Option<BoundDrawable> {
        Some(BoundDrawable {
            drawable: Arc::clone(drawable),
            texture: self.shared.objects().images.texture(name)?,
        })
    }

    fn try_bind_drawable(
        &mut self,
        drawable: &Arc<Drawable>,
        alpha: bool,
    ) -> GlResult<BoundDrawable> {
        self.draw_ended_primitives();
        self.renderer.send_draws()?;
        let name = self.image(2, gl::TEXTURE_2D, 0)?;
        let [width, height] = drawable.stored_size();
        let format = if alpha {
            InternalFormat::RGBA8
        } else {
            InternalFormat::RGB8
        };
        let shape = LevelShape::new(
            self.state.limits(),
            name,
            format,
            [width as i32, height as i32, 1],
            0,
        )?;
        let texture = self.state.bound_textures().get(TextureTarget::D2);
        texture.check_mutable()?;
        texture.define(0, 0, shape.map(NewImage::zeroed));
        let bound = BoundDrawable {
            drawable: Arc::clone(drawable),
            texture: Arc::clone(texture),
        };
        drawable.copy_to_texture(texture)?;
        self.renderer.follow_base_level(texture, name)?;
        Ok(bound)
    }
}

/// A drawable's colour buffer as the image of a texture (EGL 1.4, 3.6). The texture holds a copy of
/// the buffer, and loses its image when this is dropped.
pub struct BoundDrawable {
    drawable: Arc<Drawable>,
    texture: Arc<Texture>,
}

impl BoundDrawable {
    /// Takes over what has been drawn since. Programs expect that, though EGL leaves it undefined.
    pub fn refresh(&self) {
        if self.is_in_place()
            && let Err(error) = self.drawable.copy_to_texture(&self.texture)
        {
            log::warn!("a texture cannot follow its drawable: {error}");
        }
    }

    /// Whether this is the image of the texture with that name.
    pub fn is_image_of(&self, share_group: &ShareGroup, name: u32) -> bool {
        let named = share_group.objects().images.texture(name);
        named.is_some_and(|it| Arc::ptr_eq(&it, &self.texture)) && self.is_in_place()
    }

    /// False once the program has given the texture another image.
    fn is_in_place(&self) -> bool {
        let [width, height] = self.drawable.stored_size();
        self.texture
            .shape(0, 0)
            .is_some_and(|shape| shape.size == [width, height, 1])
    }
}

impl Drop for BoundDrawable {
    fn drop(&mut self) {
        if self.is_in_place() {
            self.texture.define(0, 0, None);
        }
    }
}
