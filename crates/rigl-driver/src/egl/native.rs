//! Surfaces for the window system's windows (3.5.1) and pixmaps (3.5.4).

use std::{
    ffi::{c_ulong, c_void},
    ptr::{self, NonNull},
    sync::Arc,
};

use khronos_egl::{self as egl, Error, Int};
use rigl_egl::SurfaceAttributes;
use rigl_platform::{NativeDrawable, Surface};

use super::{Display, Handle, create, display::Platform, gpu_error, require, surface::EglSurface};
use crate::{
    wayland::{self, WindowError},
    x11::{Kind, Target},
};

/// EGL 1.5's functions take lists of `EGLAttrib`, and all others lists of `EGLint`.
type Attributes<T> = crate::ffi::Attributes<T, { egl::NONE }>;

impl Display {
    pub fn target(&self, id: usize, kind: Kind) -> Result<Arc<Target>, Error> {
        let target = match (&self.platform, u32::try_from(id)) {
            (Platform::X11 { server, .. }, Ok(id)) => {
                Target::new(server, &self.system.vulkan, id, kind)
            }
            _ => None,
        };
        target.ok_or(match kind {
            Kind::Window => Error::BadNativeWindow,
            Kind::Pixmap => Error::BadNativePixmap,
        })
    }

    fn x11_drawable(&self, id: usize, kind: Kind) -> Result<Arc<dyn NativeDrawable>, Error> {
        let target = self.target(id, kind)?;
        require(target.holds_colors(), Error::BadMatch)?;
        let has_it = |other: &Arc<EglSurface>| {
            other
                .surface
                .shown_in::<Target>()
                .is_some_and(|it| it.id == target.id)
        };
        require(!self.surfaces.all().iter().any(has_it), Error::BadAlloc)?;
        Ok(target)
    }

    fn wayland_window(
        &self,
        display: usize,
        window: usize,
    ) -> Result<Arc<dyn NativeDrawable>, Error> {
        // The default display is a connection that none of the program's windows is of.
        let display = NonNull::<c_void>::new(ptr::with_exposed_provenance_mut(display));
        let display = display.ok_or(Error::BadNativeWindow)?;
        let window = ptr::with_exposed_provenance_mut(window);
        // SAFETY: EGL_KHR_platform_wayland makes the program vouch for both pointers, until it
        // destroys the EGL surface, which closes the window.
        match unsafe { wayland::Window::new(&self.system.vulkan, display, window) } {
            Ok(window) => Ok(window),
            Err(WindowError::Invalid) => Err(Error::BadNativeWindow),
            Err(WindowError::Taken) => Err(Error::BadAlloc),
            Err(WindowError::Gpu(error)) => {
                log::error!("a Wayland window cannot be used: {error}");
                Err(gpu_error(error))
            }
        }
    }

    /// `native` is an X resource's number or the address of a `wl_egl_window`.
    fn create_native(
        &self,
        config: Handle,
        kind: Kind,
        native: usize,
        attributes: impl Iterator<Item = (Int, Int)>,
    ) -> Result<Handle, Error> {
        // These fail whatever the config, since a program may have found none that suits.
        match (&self.platform, kind) {
            (Platform::Surfaceless, Kind::Window) => return Err(Error::BadNativeWindow),
            (Platform::Surfaceless, Kind::Pixmap) => return Err(Error::BadNativePixmap),
            (Platform::Wayland { .. }, Kind::Pixmap) => return Err(Error::BadParameter),
            _ => {}
        }
        let config = self.config(config)?;
        let attributes = match kind {
            Kind::Window => SurfaceAttributes::of_window(config, attributes)?,
            Kind::Pixmap => SurfaceAttributes::of_pixmap(config, attributes)?,
        };
        let native = match self.platform {
            Platform::Wayland { display } => self.wayland_window(display, native)?,
            _ => self.x11_drawable(native, kind)?,
        };

        let surface =
            Surface::native(self.system, attributes.buffers, native).map_err(gpu_error)?;
        Ok(self.add_surface(surface, attributes))
    }
}

/// What `EGL_EXT_platform_base` passes for a window or a pixmap. Only C makes one.
#[repr(transparent)]
pub struct PlatformPointer(*const c_ulong);

impl PlatformPointer {
    /// What the older functions take. On X11 this points to that.
    fn native(self, platform: &Platform) -> usize {
        match platform {
            // SAFETY: EGL_KHR_platform_x11 makes the program pass a `Window *` or a `Pixmap *`.
            Platform::X11 { .. } => unsafe { self.0.as_ref() }.map_or(0, |&id| id as usize),
            _ => self.0.expose_provenance(),
        }
    }
}

pub extern "C" fn create_window_surface(
    display: Handle,
    config: Handle,
    window: usize,
    attributes: Attributes<Int>,
) -> Handle {
    create(display, |it| {
        it.create_native(config, Kind::Window, window, attributes.pairs())
    })
}

pub extern "C" fn create_pixmap_surface(
    display: Handle,
    config: Handle,
    pixmap: usize,
    attributes: Attributes<Int>,
) -> Handle {
    create(display, |it| {
        it.create_native(config, Kind::Pixmap, pixmap, attributes.pairs())
    })
}

pub extern "C" fn create_platform_window_surface<T: Copy + TryInto<Int>>(
    display: Handle,
    config: Handle,
    window: PlatformPointer,
    attributes: Attributes<T>,
) -> Handle {
    create(display, |it| {
        it.create_native(
            config,
            Kind::Window,
            window.native(&it.platform),
            attributes.pairs(),
        )
    })
}

pub extern "C" fn create_platform_pixmap_surface<T: Copy + TryInto<Int>>(
    display: Handle,
    config: Handle,
    pixmap: PlatformPointer,
    attributes: Attributes<T>,
) -> Handle {
    create(display, |it| {
        it.create_native(
            config,
            Kind::Pixmap,
            pixmap.native(&it.platform),
            attributes.pairs(),
        )
    })
}
