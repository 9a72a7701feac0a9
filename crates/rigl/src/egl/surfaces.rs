//! Surfaces (3.5), pbuffers as textures (3.6), and posting (3.9).

use khronos_egl::{Error, Int};
use rigl_egl::{gpu_error, require};
use rigl_front::gl;

use super::{
    call::{Call, Outcome, TRUE},
    objects::{BoundTexture, SurfaceRequest},
};

impl Call<'_> {
    fn create_surface(&mut self, config: u64, window: Option<u64>, attributes: u64) -> Outcome {
        let attributes = self.read_attributes(attributes)?;
        let surface = self.host.new_surface(SurfaceRequest {
            config,
            window,
            attributes,
        })?;
        let mut living = self.objects.surfaces.values().filter(|it| !it.is_destroyed);
        require(
            window.is_none() || living.all(|it| it.request.window != window),
            Error::BadAlloc,
        )?;
        let handle = self.objects.new_handle()?;
        self.objects.surfaces.insert(handle, surface);
        Ok(handle)
    }

    pub fn create_window_surface(
        &mut self,
        [display, config, window, attributes]: [u64; 4],
    ) -> Outcome {
        self.check_display(display)?;
        self.create_surface(config, Some(window), attributes)
    }

    pub fn create_pbuffer_surface(&mut self, [display, config, attributes]: [u64; 3]) -> Outcome {
        self.check_display(display)?;
        self.create_surface(config, None, attributes)
    }

    /// No config has `EGL_PIXMAP_BIT`.
    pub fn create_pixmap_surface(&mut self, [display, config, ..]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        self.host.configs.find(config)?;
        Err(Error::BadMatch)
    }

    /// The only kind of client buffer is an image of OpenVG, which rigl does not have.
    pub fn create_pbuffer_from_client_buffer(&mut self, [display, ..]: [u64; 5]) -> Outcome {
        self.check_display(display)?;
        Err(Error::BadParameter)
    }

    pub fn destroy_surface(&mut self, [display, surface]: [u64; 2]) -> Outcome {
        self.check_display(display)?;
        self.objects.surface(surface)?.is_destroyed = true;
        Ok(TRUE)
    }

    pub fn query_surface(&mut self, [display, surface, name, value]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        let it = self.objects.surface(surface)?;
        let found = it.attributes.get(name as Int, || it.surface.size())?;
        found.map_or(Ok(TRUE), |found| self.write_int(value, found))
    }

    pub fn surface_attrib(&mut self, [display, surface, name, value]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        self.objects
            .surface(surface)?
            .attributes
            .set(name as Int, value as Int)?;
        Ok(TRUE)
    }

    pub fn bind_tex_image(&mut self, [display, surface, buffer]: [u64; 3]) -> Outcome {
        self.check_display(display)?;
        let source = self.objects.surface(surface)?;
        let alpha = source.attributes.texture_has_alpha(buffer as Int)?;
        require(source.texture.is_none(), Error::BadAccess)?;
        let drawable = source.surface.inner.drawable.clone();
        let handle = self.objects.binding(self.thread).map_or(0, |it| it.context);
        // With no current context, the call is ignored.
        let Some(context) = self.objects.current_context(self.thread) else {
            return Ok(TRUE);
        };
        let image = context
            .front
            .bind_drawable(&drawable, alpha)
            .ok_or(Error::BadAlloc)?;
        let mut name = 0;
        context.get_integerv(gl::TEXTURE_BINDING_2D, &mut name);
        self.objects.surface(surface)?.texture = Some(BoundTexture {
            name: (handle, name as u32),
            image: Some(image),
        });
        Ok(TRUE)
    }

    pub fn release_tex_image(&mut self, [display, surface, buffer]: [u64; 3]) -> Outcome {
        self.check_display(display)?;
        self.objects
            .surface(surface)?
            .attributes
            .texture_has_alpha(buffer as Int)?;
        // Draws that are still in the batch need the image.
        if let Some(context) = self.objects.current_context(self.thread) {
            context.front.submit_draws("eglReleaseTexImage");
        }
        self.objects.surface(surface)?.texture = None;
        Ok(TRUE)
    }

    fn drawn_surface(&self) -> Option<u64> {
        Some(self.objects.binding(self.thread)?.surfaces?[0])
    }

    pub fn swap_buffers(&mut self, [display, surface]: [u64; 2]) -> Outcome {
        self.check_display(display)?;
        require(self.drawn_surface() == Some(surface), Error::BadSurface)?;
        let it = self.objects.surface(surface)?;
        let drawable = it.surface.inner.drawable.clone();
        if let Some(native) = it.request.window {
            let window = self
                .host
                .windows
                .get(&native)
                .ok_or(Error::BadNativeWindow)?;
            require(
                window.inner.shows_like(&it.surface.inner),
                Error::BadNativeWindow,
            )?;
            drawable.set_layout(window.inner.drawable.layout());
        }
        let context = self
            .objects
            .current_context(self.thread)
            .ok_or(Error::BadContext)?;
        context.front.swap_buffers(&drawable).map_err(gpu_error)?;
        Ok(TRUE)
    }

    /// The guest has no pixmaps that rigl knows of.
    pub fn copy_buffers(&mut self, [display, surface, _]: [u64; 3]) -> Outcome {
        self.check_display(display)?;
        self.objects.surface(surface)?;
        Err(Error::BadNativePixmap)
    }

    pub fn swap_interval(&mut self, [display, interval]: [u64; 2]) -> Outcome {
        self.check_display(display)?;
        self.objects.binding(self.thread).ok_or(Error::BadContext)?;
        let drawn = self.drawn_surface().ok_or(Error::BadSurface)?;
        self.objects.surfaces[&drawn]
            .surface
            .inner
            .set_swap_interval(interval as Int);
        Ok(TRUE)
    }
}
