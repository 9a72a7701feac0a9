//! Surfaces (3.5) and posting them (3.9).

use std::sync::{Arc, Weak};

use khronos_egl::{Boolean, Enum, Error, Int};
use parking_lot::Mutex;
use rigl_egl::SurfaceAttributes;
use rigl_front::{BoundDrawable, entry};
use rigl_platform::{Claim, NativeDrawable, Surface};

use super::{Attributes, Display, Handle, call, create, gpu_error, require};
use crate::{
    context::{binding, this_thread, with_current},
    ffi::Out,
    x11::Kind,
};

const BUFFER_AGE: Int = 0x313D;

pub struct EglSurface {
    pub surface: Arc<Surface>,
    pub attributes: Mutex<SurfaceAttributes>,
    pub texture: Mutex<Option<BoundDrawable>>,
    /// Alive for as long as the surface is current.
    claim: Mutex<Weak<Claim>>,
}

/// The program may go on to destroy its Wayland objects, even if the surface is still current.
impl Drop for EglSurface {
    fn drop(&mut self) {
        if let Some(window) = self.surface.shown_in::<crate::wayland::Window>() {
            window.close();
        }
    }
}

impl EglSurface {
    /// A surface is current on one thread at a time (3.7.3).
    pub fn claim(&self) -> Result<Arc<Claim>, Error> {
        let mut known = self.claim.lock();
        let claim = known
            .upgrade()
            .unwrap_or_else(|| Arc::new(this_thread().claim()));
        require(this_thread().has_made(&claim), Error::BadAccess)?;
        *known = Arc::downgrade(&claim);
        Ok(claim)
    }

    fn require_current(&self) -> Result<(), Error> {
        let is_current = binding().is_some_and(|binding| {
            binding
                .draw_surface()
                .is_some_and(|draw| Arc::ptr_eq(draw, &self.surface))
        });
        require(is_current, Error::BadSurface)
    }

    fn buffer_age(&self) -> Result<Int, Error> {
        self.require_current()?;
        if self.attributes.lock().pbuffer.is_some() {
            return Ok(0);
        }
        // The age holds until the next swap, so a resize has to come before the answer.
        with_current(|cx| cx.submit_draws("eglQuerySurface"));
        self.surface.drawable.update_size().map_err(gpu_error)?;
        Ok(self.surface.drawable.buffer_age() as Int)
    }

    fn attribute(&self, name: Int) -> Result<Option<Int>, Error> {
        let size = || {
            self.surface
                .size()
                .unwrap_or_else(|_| self.surface.drawable.size())
        };
        match name {
            BUFFER_AGE => self.buffer_age().map(Some),
            _ => self.attributes.lock().get(name, size),
        }
    }
}

impl Display {
    pub fn surface(&self, handle: Handle) -> Result<Arc<EglSurface>, Error> {
        self.surfaces.get(handle).ok_or(Error::BadSurface)
    }

    pub fn owner_of(&self, surface: &Arc<Surface>) -> Option<Arc<EglSurface>> {
        self.surfaces
            .all()
            .into_iter()
            .find(|it| Arc::ptr_eq(&it.surface, surface))
    }

    pub fn add_surface(&self, surface: Arc<Surface>, attributes: SurfaceAttributes) -> Handle {
        self.surfaces.insert(EglSurface {
            surface,
            attributes: Mutex::new(attributes),
            texture: Mutex::default(),
            claim: Mutex::default(),
        })
    }
}

pub extern "C" fn create_pbuffer_surface(
    display: Handle,
    config: Handle,
    attributes: Attributes,
) -> Handle {
    create(display, |display| {
        let config = display.config(config)?;
        let (attributes, pbuffer) = SurfaceAttributes::of_pbuffer(config, attributes.pairs())?;
        let surface = Surface::pbuffer(
            display.system,
            attributes.buffers,
            pbuffer.size,
            pbuffer.largest,
        );
        Ok(display.add_surface(surface.map_err(gpu_error)?, attributes))
    })
}

/// The only kind of client buffer is an image of OpenVG, which rigl does not have.
pub extern "C" fn create_pbuffer_from_client_buffer(
    display: Handle,
    _: Enum,
    _: Handle,
    _: Handle,
    _: Attributes,
) -> Handle {
    create(display, |_| Err(Error::BadParameter))
}

pub extern "C" fn destroy_surface(display: Handle, surface: Handle) -> Boolean {
    call(display, |display| {
        display
            .surfaces
            .remove(surface)
            .map(drop)
            .ok_or(Error::BadSurface)
    })
}

pub extern "C" fn query_surface(
    display: Handle,
    surface: Handle,
    name: Int,
    value: Out<'_, Int>,
) -> Boolean {
    call(display, |display| {
        if let Some(found) = display.surface(surface)?.attribute(name)? {
            value.set(found);
        }
        Ok(())
    })
}

pub extern "C" fn surface_attrib(
    display: Handle,
    surface: Handle,
    name: Int,
    value: Int,
) -> Boolean {
    call(display, |display| {
        display.surface(surface)?.attributes.lock().set(name, value)
    })
}

pub extern "C" fn swap_buffers(display: Handle, surface: Handle) -> Boolean {
    call(display, |display| {
        let surface = display.surface(surface)?;
        surface.require_current()?;
        crate::context::swap(&surface.surface).map_err(gpu_error)
    })
}

pub extern "C" fn copy_buffers(display: Handle, surface: Handle, pixmap: usize) -> Boolean {
    call(display, |display| {
        let (surface, pixmap) = (
            display.surface(surface)?,
            display.target(pixmap, Kind::Pixmap)?,
        );
        surface.require_current()?;
        with_current(entry::flush);
        let (texels, size) = surface.surface.drawable.read_color().map_err(gpu_error)?;
        require(
            pixmap.size() == Ok(size) && pixmap.holds_colors(),
            Error::BadMatch,
        )?;
        pixmap
            .painter()
            .and_then(|mut it| it.put(size, &texels))
            .map_err(|_| Error::BadNativePixmap)
    })
}

pub extern "C" fn swap_interval(display: Handle, interval: Int) -> Boolean {
    call(display, |_| {
        let binding = binding().ok_or(Error::BadContext)?;
        binding
            .draw_surface()
            .ok_or(Error::BadSurface)?
            .set_swap_interval(interval);
        Ok(())
    })
}
