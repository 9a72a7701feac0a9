//! Surfaces (3.5) and posting them (3.9).

use std::sync::{
    Arc, Weak,
    atomic::{AtomicI32, Ordering},
};

use khronos_egl::{self as egl, Boolean, Enum, Error, Int};
use parking_lot::Mutex;
use rigl_front::{BoundDrawable, DrawableConfig, SrgbUse, entry};
use rigl_platform::{Claim, NativeDrawable, Surface};

use super::{Attributes, Display, Handle, call, config::Config, create, gpu_error, require};
use crate::{
    context::{binding, this_thread, with_current},
    ffi::Out,
    x11::Kind,
};

const BUFFER_AGE: Int = 0x313D;

pub struct EglSurface {
    pub surface: Arc<Surface>,
    pub config: Config,
    pub pbuffer: Option<Pbuffer>,
    pub texture: Mutex<Option<BoundDrawable>>,
    mipmap_level: AtomicI32,
    /// A swap keeps the back buffer whichever this says.
    swap_behavior: AtomicI32,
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

/// The attributes that only a pbuffer has.
#[derive(Clone, Copy)]
pub struct Pbuffer {
    largest: bool,
    pub texture_format: Int,
    texture_target: Int,
    mipmap_texture: bool,
}

impl EglSurface {
    pub fn render_buffer(&self) -> Int {
        match self.surface.drawable.config().double_buffered {
            true => egl::BACK_BUFFER,
            false => egl::SINGLE_BUFFER,
        }
    }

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
        if self.pbuffer.is_some() {
            return Ok(0);
        }
        // The age holds until the next swap, so a resize has to come before the answer.
        with_current(|cx| cx.submit_draws("eglQuerySurface"));
        self.surface.drawable.update_size().map_err(gpu_error)?;
        Ok(self.surface.drawable.buffer_age() as Int)
    }

    /// `Ok(None)` leaves the program's variable as it is, as a pbuffer's attribute does for
    /// other surfaces.
    fn attribute(&self, name: Int) -> Result<Option<Int>, Error> {
        let size = || {
            self.surface
                .size()
                .unwrap_or_else(|_| self.surface.drawable.size())
        };
        Ok(match name {
            egl::WIDTH => Some(size()[0] as Int),
            egl::HEIGHT => Some(size()[1] as Int),
            egl::CONFIG_ID => Some(self.config.id),
            egl::RENDER_BUFFER => Some(self.render_buffer()),
            egl::SWAP_BEHAVIOR => Some(self.swap_behavior.load(Ordering::Relaxed)),
            BUFFER_AGE => Some(self.buffer_age()?),
            egl::GL_COLORSPACE => Some(match self.surface.drawable.config().srgb {
                SrgbUse::All => egl::GL_COLORSPACE_SRGB,
                _ => egl::GL_COLORSPACE_LINEAR,
            }),
            egl::MULTISAMPLE_RESOLVE => Some(egl::MULTISAMPLE_RESOLVE_DEFAULT),
            egl::VG_ALPHA_FORMAT => Some(egl::VG_ALPHA_FORMAT_NONPRE),
            egl::VG_COLORSPACE => Some(egl::VG_COLORSPACE_sRGB),
            egl::HORIZONTAL_RESOLUTION | egl::VERTICAL_RESOLUTION | egl::PIXEL_ASPECT_RATIO => {
                Some(egl::UNKNOWN)
            }
            egl::LARGEST_PBUFFER => self.pbuffer.map(|it| it.largest.into()),
            egl::TEXTURE_FORMAT => self.pbuffer.map(|it| it.texture_format),
            egl::TEXTURE_TARGET => self.pbuffer.map(|it| it.texture_target),
            egl::MIPMAP_TEXTURE => self.pbuffer.map(|it| it.mipmap_texture.into()),
            egl::MIPMAP_LEVEL => self
                .pbuffer
                .map(|_| self.mipmap_level.load(Ordering::Relaxed)),
            _ => return Err(Error::BadAttribute),
        })
    }
}

/// What a surface has until its attributes say otherwise.
pub fn initial_buffers(config: Config) -> DrawableConfig {
    DrawableConfig {
        srgb: SrgbUse::None,
        ..config.format.drawable_config()
    }
}

/// Any surface takes a colour space. It takes OpenVG's attributes too, but no config allows other
/// than their defaults.
pub fn set_common_attribute(
    buffers: &mut DrawableConfig,
    name: Int,
    value: Int,
) -> Result<(), Error> {
    match name {
        egl::GL_COLORSPACE => {
            buffers.srgb = match value {
                egl::GL_COLORSPACE_SRGB => SrgbUse::All,
                egl::GL_COLORSPACE_LINEAR => SrgbUse::None,
                _ => return Err(Error::BadAttribute),
            };
            Ok(())
        }
        egl::VG_ALPHA_FORMAT => require(value == egl::VG_ALPHA_FORMAT_NONPRE, Error::BadMatch),
        egl::VG_COLORSPACE => require(value == egl::VG_COLORSPACE_sRGB, Error::BadMatch),
        _ => Err(Error::BadAttribute),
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

    pub fn add_surface(
        &self,
        surface: Arc<Surface>,
        config: Config,
        pbuffer: Option<Pbuffer>,
    ) -> Handle {
        self.surfaces.insert(EglSurface {
            surface,
            config,
            pbuffer,
            texture: Mutex::default(),
            mipmap_level: AtomicI32::new(0),
            swap_behavior: AtomicI32::new(egl::BUFFER_DESTROYED),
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
        let mut size = [0; 2];
        let mut buffers = initial_buffers(config);
        let mut pbuffer = Pbuffer {
            largest: false,
            texture_format: egl::NO_TEXTURE,
            texture_target: egl::NO_TEXTURE,
            mipmap_texture: false,
        };
        for (name, value) in attributes.pairs() {
            let side = || u32::try_from(value).map_err(|_| Error::BadParameter);
            match (name, value) {
                (egl::WIDTH, _) => size[0] = side()?,
                (egl::HEIGHT, _) => size[1] = side()?,
                (egl::LARGEST_PBUFFER, _) => pbuffer.largest = value != 0,
                (egl::MIPMAP_TEXTURE, _) => pbuffer.mipmap_texture = value != 0,
                (egl::TEXTURE_TARGET, egl::NO_TEXTURE | egl::TEXTURE_2D) => {
                    pbuffer.texture_target = value
                }
                (egl::TEXTURE_FORMAT, egl::NO_TEXTURE | egl::TEXTURE_RGB | egl::TEXTURE_RGBA) => {
                    pbuffer.texture_format = value;
                }
                _ => set_common_attribute(&mut buffers, name, value)?,
            }
        }
        let is_texture = pbuffer.texture_format != egl::NO_TEXTURE;
        require(
            is_texture == (pbuffer.texture_target != egl::NO_TEXTURE),
            Error::BadMatch,
        )?;
        let surface = Surface::pbuffer(display.system, buffers, size, pbuffer.largest);
        Ok(display.add_surface(surface.map_err(gpu_error)?, config, Some(pbuffer)))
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
        let surface = display.surface(surface)?;
        match (name, value) {
            (egl::MIPMAP_LEVEL, _) => surface.mipmap_level.store(value, Ordering::Relaxed),
            (egl::SWAP_BEHAVIOR, egl::BUFFER_DESTROYED | egl::BUFFER_PRESERVED) => {
                surface.swap_behavior.store(value, Ordering::Relaxed)
            }
            (egl::MULTISAMPLE_RESOLVE, egl::MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (egl::MULTISAMPLE_RESOLVE, egl::MULTISAMPLE_RESOLVE_BOX) => {
                return Err(Error::BadMatch);
            }
            (egl::MULTISAMPLE_RESOLVE | egl::SWAP_BEHAVIOR, _) => return Err(Error::BadParameter),
            _ => return Err(Error::BadAttribute),
        }
        Ok(())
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
