//! Pbuffers as textures (3.6).

use std::sync::Arc;

use khronos_egl::{Boolean, Error, Int};
use rigl_platform::Surface;

use super::{Display, Handle, call, require, surface::EglSurface};
use crate::context::with_current;

impl Display {
    /// The surface, and whether its texture has alpha.
    fn texture_source(
        &self,
        handle: Handle,
        buffer: Int,
    ) -> Result<(Arc<EglSurface>, bool), Error> {
        let surface = self.surface(handle)?;
        let alpha = surface.attributes.lock().texture_has_alpha(buffer)?;
        Ok((surface, alpha))
    }

    /// A context has stopped drawing to `drawn`.
    pub fn refresh_texture(&self, drawn: &Arc<Surface>) {
        if let Some(surface) = self.owner_of(drawn)
            && let Some(texture) = &*surface.texture.lock()
        {
            texture.refresh();
        }
    }
}

pub extern "C" fn bind_tex_image(display: Handle, surface: Handle, buffer: Int) -> Boolean {
    call(display, |display| {
        let (surface, alpha) = display.texture_source(surface, buffer)?;
        let mut texture = surface.texture.lock();
        require(texture.is_none(), Error::BadAccess)?;
        // With no current context, the call is ignored.
        if let Some(bound) = with_current(|cx| cx.bind_drawable(&surface.surface.drawable, alpha)) {
            *texture = Some(bound.ok_or(Error::BadAlloc)?);
        }
        Ok(())
    })
}

pub extern "C" fn release_tex_image(display: Handle, surface: Handle, buffer: Int) -> Boolean {
    call(display, |display| {
        let (surface, _) = display.texture_source(surface, buffer)?;
        // Draws that are still in the batch need the image.
        with_current(rigl_front::entry::flush);
        *surface.texture.lock() = None;
        Ok(())
    })
}
