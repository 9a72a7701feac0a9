//! Windows (3.3.4), pixmaps (3.3.5), pbuffers (3.3.6), their events (3.3.8) and swaps (3.3.10).

use std::{
    collections::{BTreeMap, btree_map::Entry},
    ffi::{c_int, c_uint, c_ulong},
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
};

use rigl_glx::PbufferRequest;
use rigl_platform::{MAX_SWAP_INTERVAL, Surface};
use x11_dl::{
    glx::{ext::*, *},
    xlib::XVisualInfo,
};
use x11rb::connection::Connection;

use super::{Attributes, Client, Config, Error, Request, Xid, call, config, require, system};
use crate::{
    ffi::Out,
    x11::{Display, Kind, Target},
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// An X window that the program uses as it is, in the manner of GLX 1.2.
    PlainWindow,
    Window,
    Pixmap,
    Pbuffer {
        largest: bool,
    },
}

pub struct Drawable {
    pub surface: Arc<Surface>,
    config: &'static Config,
    origin: Origin,
    event_mask: AtomicU32,
}

impl Drawable {
    pub fn is_window(&self) -> bool {
        matches!(self.origin, Origin::PlainWindow | Origin::Window)
    }

    fn draws_to_window(&self, window: Xid) -> bool {
        self.is_window()
            && self
                .surface
                .shown_in::<Target>()
                .is_some_and(|it| Xid::from(it.id) == window)
    }
}

pub type Drawables = BTreeMap<Xid, Arc<Drawable>>;

impl Client {
    /// A GLX drawable, or an X window that has been used as one.
    fn known_drawable(&self, id: Xid) -> Option<Arc<Drawable>> {
        let drawables = self.drawables.lock();
        drawables
            .get(&id)
            .or_else(|| drawables.values().find(|it| it.draws_to_window(id)))
            .cloned()
    }

    /// A GLX drawable or an X window. A window that is new to GLX has its visual's config.
    pub fn drawable(&self, id: Xid) -> Option<Arc<Drawable>> {
        self.known_drawable(id).or_else(|| {
            let config = self.config_of_visual_id(self.server.window_visual(id as u32)?)?;
            self.adopt_window(id, config).ok()
        })
    }

    /// Several configs may share a visual, so a window that is new to GLX takes the context's.
    pub fn surface_for(&self, id: Xid, config: &'static Config) -> Result<Arc<Surface>, Error> {
        let drawable = self
            .known_drawable(id)
            .map_or_else(|| self.adopt_window(id, config), Ok)?;
        require(drawable.config.screen == config.screen, Error::Match)?;
        Ok(Arc::clone(&drawable.surface))
    }

    fn adopt_window(&self, window: Xid, config: &'static Config) -> Result<Arc<Drawable>, Error> {
        let target = self
            .target(window, Kind::Window)
            .ok_or(Error::GlxDrawable(window))?;
        self.forget_dead_windows();
        let surface = Surface::native(system()?, config.format.drawable_config(), target);
        Ok(self.insert(
            window,
            surface.map_err(|_| Error::Alloc)?,
            config,
            Origin::PlainWindow,
        ))
    }

    /// Nothing tells GLX when a plain window is destroyed. Asking costs a round trip for each,
    /// so it waits until their number has grown by a quarter.
    fn forget_dead_windows(&self) {
        let mut drawables = self.drawables.lock();
        if drawables.len() < self.next_sweep.load(Ordering::Relaxed) {
            return;
        }
        drawables.retain(|&id, drawable| {
            drawable.origin != Origin::PlainWindow || self.server.window_visual(id as u32).is_some()
        });
        self.next_sweep
            .store(drawables.len() * 5 / 4, Ordering::Relaxed);
    }

    fn target(&self, id: Xid, kind: Kind) -> Option<Arc<Target>> {
        Target::new(&self.server, &system().ok()?.vulkan, id as u32, kind)
    }

    fn insert(
        &self,
        id: Xid,
        surface: Arc<Surface>,
        config: &'static Config,
        origin: Origin,
    ) -> Arc<Drawable> {
        let drawable = Arc::new(Drawable {
            surface,
            config,
            origin,
            event_mask: AtomicU32::new(0),
        });
        Arc::clone(self.drawables.lock().entry(id).or_insert(drawable))
    }

    /// The server never hears of the drawable, but no X resource gets the same number.
    fn register(
        &self,
        surface: rigl_hal::GpuResult<Arc<Surface>>,
        config: &'static Config,
        origin: Origin,
    ) -> Result<Xid, Error> {
        let surface = surface.map_err(|_| Error::Alloc)?;
        let id = self
            .server
            .request(|x| x.generate_id())
            .ok_or(Error::Alloc)?
            .into();
        self.insert(id, surface, config, origin);
        Ok(id)
    }

    fn create_pixmap(&self, config: &'static Config, pixmap: Xid) -> Result<Xid, Error> {
        let target = self
            .target(pixmap, Kind::Pixmap)
            .ok_or(Error::Pixmap(pixmap))?;
        require(target.holds_colors(), Error::Match)?;
        self.register(
            Surface::native(system()?, config.format.drawable_config(), target),
            config,
            Origin::Pixmap,
        )
    }

    fn destroy(
        &self,
        id: Xid,
        is_right_kind: fn(Origin) -> bool,
        error: Error,
    ) -> Result<Arc<Drawable>, Error> {
        match self.drawables.lock().entry(id) {
            Entry::Occupied(entry) if is_right_kind(entry.get().origin) => Ok(entry.remove()),
            _ => Err(error),
        }
    }
}

pub extern "C" fn create_window(
    display: Display,
    config: config::Handle,
    window: Xid,
    _: Attributes,
) -> Xid {
    call(display, Request::CreateWindow, |client| {
        let config = config::known(config)?;
        let target = client
            .target(window, Kind::Window)
            .ok_or(Error::Window(window))?;
        require(target.holds_colors(), Error::Match)?;
        if let Some(earlier) = client.known_drawable(window) {
            require(earlier.origin == Origin::PlainWindow, Error::Alloc)?;
            client.drawables.lock().remove(&window);
        }
        client.register(
            Surface::native(system()?, config.format.drawable_config(), target),
            config,
            Origin::Window,
        )
    })
}

pub extern "C" fn destroy_window(display: Display, id: Xid) {
    call(display, Request::DestroyWindow, |client| {
        let window = client.destroy(id, |origin| origin == Origin::Window, Error::GlxWindow(id))?;
        // An X server destroys a GLX window along with its X window.
        window
            .surface
            .size()
            .map(drop)
            .map_err(|_| Error::GlxWindow(id))
    })
}

pub extern "C" fn create_pixmap(
    display: Display,
    config: config::Handle,
    pixmap: Xid,
    _: Attributes,
) -> Xid {
    call(display, Request::CreatePixmap, |client| {
        client.create_pixmap(config::known(config)?, pixmap)
    })
}

pub extern "C" fn create_glx_pixmap(
    display: Display,
    visual: Option<&XVisualInfo>,
    pixmap: Xid,
) -> Xid {
    call(display, Request::CreateGlxPixmap, |client| {
        client.create_pixmap(client.config_of_visual(visual).ok_or(Error::Value)?, pixmap)
    })
}

fn destroy_any_pixmap(display: Display, request: Request, id: Xid) {
    call(display, request, |client| {
        client
            .destroy(id, |it| it == Origin::Pixmap, Error::GlxPixmap(id))
            .map(drop)
    })
}

pub extern "C" fn destroy_pixmap(display: Display, id: Xid) {
    destroy_any_pixmap(display, Request::DestroyPixmap, id)
}

pub extern "C" fn destroy_glx_pixmap(display: Display, id: Xid) {
    destroy_any_pixmap(display, Request::DestroyGlxPixmap, id)
}

pub extern "C" fn create_pbuffer(
    display: Display,
    config: config::Handle,
    attributes: Attributes,
) -> Xid {
    call(display, Request::CreatePbuffer, |client| {
        let config = config::known(config)?;
        let PbufferRequest { size, largest } = PbufferRequest::new(attributes.pairs())?;
        let surface = Surface::pbuffer(system()?, config.format.drawable_config(), size, largest);
        client.register(surface, config, Origin::Pbuffer { largest })
    })
}

pub extern "C" fn destroy_pbuffer(display: Display, id: Xid) {
    call(display, Request::DestroyPbuffer, |client| {
        client
            .destroy(
                id,
                |origin| matches!(origin, Origin::Pbuffer { .. }),
                Error::GlxPbuffer(id),
            )
            .map(drop)
    })
}

pub extern "C" fn query_drawable(display: Display, id: Xid, name: c_int, value: Out<'_, c_uint>) {
    call(display, Request::GetDrawableAttributes, |client| {
        let drawable = client.drawable(id).ok_or(Error::GlxDrawable(id))?;
        let size = || drawable.surface.size().map_err(|_| Error::GlxDrawable(id));
        value.set(match name {
            GLX_WIDTH => size()?[0],
            GLX_HEIGHT => size()?[1],
            GLX_FBCONFIG_ID => drawable.config.id as c_uint,
            GLX_SCREEN => drawable.config.screen as c_uint,
            GLX_PRESERVED_CONTENTS => 1,
            GLX_LARGEST_PBUFFER => (drawable.origin == Origin::Pbuffer { largest: true }).into(),
            GLX_EVENT_MASK => drawable.event_mask.load(Ordering::Relaxed),
            GLX_SWAP_INTERVAL_EXT => drawable.surface.swap_interval() as c_uint,
            GLX_MAX_SWAP_INTERVAL_EXT => MAX_SWAP_INTERVAL as c_uint,
            _ => return Ok(()),
        });
        Ok(())
    })
}

/// The only event is that of a damaged pbuffer, and rigl's are always preserved.
pub extern "C" fn select_event(display: Display, id: Xid, mask: c_ulong) {
    call(display, Request::ChangeDrawableAttributes, |client| {
        let drawable = client.drawable(id).ok_or(Error::GlxDrawable(id))?;
        drawable.event_mask.store(mask as u32, Ordering::Relaxed);
        Ok(())
    })
}

pub extern "C" fn get_selected_event(display: Display, id: Xid, mask: Out<'_, c_ulong>) {
    call(display, Request::GetDrawableAttributes, |client| {
        let drawable = client.drawable(id).ok_or(Error::GlxDrawable(id))?;
        mask.set(drawable.event_mask.load(Ordering::Relaxed).into());
        Ok(())
    })
}

pub extern "C" fn swap_buffers(display: Display, id: Xid) {
    call(display, Request::SwapBuffers, |client| {
        let drawable = client.drawable(id).ok_or(Error::GlxDrawable(id))?;
        // A window can vanish in mid-frame, and Xlib's default answer to an error is to exit.
        // Other failures are in the log.
        if drawable.origin != Origin::Pixmap {
            _ = crate::context::swap(&drawable.surface);
        }
        Ok(())
    })
}
