//! Windows, pixmaps and pbuffers.

use std::sync::Arc;

use rigl_glx::{Config, Error, PbufferRequest, Request, require};
use rigl_platform::Surface;
use rigl_wire::Reader;
use x11_dl::glx::*;

use super::{Answer, Glx, contexts::Bound, read_pairs, target::Target};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// An X window that the client uses as it is, in the manner of GLX 1.2.
    PlainWindow,
    Window(u32),
    Pixmap,
    Pbuffer {
        largest: bool,
    },
}

pub struct Drawable {
    surface: Arc<Surface>,
    config: Config,
    kind: Kind,
    event_mask: u32,
}

impl Glx {
    fn add_drawable(&mut self, id: u32, surface: Arc<Surface>, config: Config, kind: Kind) {
        let drawable = Drawable {
            surface,
            config,
            kind,
            event_mask: 0,
        };
        self.drawables.insert(id, drawable);
    }

    fn native_surface(
        &mut self,
        id: u32,
        config: Config,
        is_pixmap: bool,
    ) -> Result<Arc<Surface>, Error> {
        let device = self.device()?;
        let target = Target::new(&self.server, &device.system, id, &config, is_pixmap)?;
        let surface = Surface::native(
            &device.system,
            config.format.drawable_config(),
            Arc::new(target),
        );
        surface.map_err(|_| Error::Alloc)
    }

    /// Nothing tells GLX when a window is destroyed, and its drawable goes with it. Asking costs a
    /// round trip for each, so all are asked about only once their number has grown by a quarter, or
    /// there is no room. Until then, only those are whose IDs the client is using again.
    fn forget_dead_windows(&mut self, reused: &[u32]) {
        let is_due = self.drawables.len() >= self.next_sweep || self.check_room().is_err();
        self.drawables.retain(|&id, drawable| {
            let window = match drawable.kind {
                Kind::PlainWindow => id,
                Kind::Window(window) => window,
                _ => return true,
            };
            let is_in_doubt = is_due || reused.contains(&id) || reused.contains(&window);
            !is_in_doubt || self.server.window_visual(window).is_some()
        });
        if is_due {
            self.next_sweep = self.drawables.len() * 5 / 4;
        }
    }

    /// A GLX drawable, or an X window. One that is new to GLX takes `config`, or else its visual's.
    fn drawable(&mut self, id: u32, config: Option<Config>) -> Result<&mut Drawable, Error> {
        let unknown = Error::GlxDrawable(id.into());
        let of_window = || {
            self.drawables
                .iter()
                .find(|it| it.1.kind == Kind::Window(id))
                .map(|it| *it.0)
        };
        let known = Some(id)
            .filter(|id| self.drawables.contains_key(id))
            .or_else(of_window);
        if known.is_none() {
            let visual = self.server.window_visual(id).ok_or(unknown)?;
            let device = self.device()?;
            let of_visual = || {
                device
                    .configs
                    .iter()
                    .flatten()
                    .copied()
                    .find(|it| it.visual == visual)
            };
            let config = config.or_else(of_visual).ok_or(unknown)?;
            self.forget_dead_windows(&[]);
            self.check_room()?;
            let surface = self.native_surface(id, config, false)?;
            self.add_drawable(id, surface, config, Kind::PlainWindow);
        }
        self.drawables.get_mut(&known.unwrap_or(id)).ok_or(unknown)
    }

    pub(super) fn surface_for(&mut self, id: u32, config: Config) -> Result<Arc<Surface>, Error> {
        let drawable = self.drawable(id, Some(config))?;
        require(drawable.config.screen == config.screen, Error::Match)?;
        drawable
            .surface
            .size()
            .map_err(|_| Error::GlxDrawable(id.into()))?;
        Ok(Arc::clone(&drawable.surface))
    }

    pub(super) fn create_drawable(
        &mut self,
        request: Request,
        [screen, config, native, id]: [u32; 4],
    ) -> Result<(), Error> {
        self.forget_dead_windows(&[id, native]);
        self.check_new_id(id)?;
        let config = match request {
            Request::CreateGlxPixmap => self.config_of_visual(screen, config)?,
            _ => self.config_with_id(screen, config)?,
        };
        let kind = match (request, self.server.window_visual(native)) {
            (Request::CreateWindow, Some(_)) => Kind::Window(native),
            (Request::CreateWindow, None) => return Err(Error::Window(native.into())),
            (_, None) => Kind::Pixmap,
            _ => return Err(Error::Pixmap(native.into())),
        };
        let has_one = kind != Kind::Pixmap && self.drawables.values().any(|it| it.kind == kind);
        require(!has_one, Error::Alloc)?;
        let surface = self.native_surface(native, config, kind == Kind::Pixmap)?;
        self.drawables
            .retain(|&id, it| id != native || it.kind != Kind::PlainWindow);
        self.add_drawable(id, surface, config, kind);
        Ok(())
    }

    pub(super) fn create_pbuffer(&mut self, body: &mut Reader<'_>) -> Result<(), Error> {
        let [screen, config, id] = body.u32s()?;
        let PbufferRequest { size, largest } = PbufferRequest::new(read_pairs(body)?)?;
        self.check_new_id(id)?;
        let config = self.config_with_id(screen, config)?;
        let surface = Surface::pbuffer(
            &self.device()?.system,
            config.format.drawable_config(),
            size,
            largest,
        );
        self.add_drawable(
            id,
            surface.map_err(|_| Error::Alloc)?,
            config,
            Kind::Pbuffer { largest },
        );
        Ok(())
    }

    pub(super) fn destroy_drawable(&mut self, request: Request, id: u32) -> Result<(), Error> {
        match (request, self.drawables.get(&id).map(|it| it.kind)) {
            (Request::DestroyWindow, Some(Kind::Window(_)))
            | (Request::DestroyPbuffer, Some(Kind::Pbuffer { .. }))
            | (Request::DestroyPixmap | Request::DestroyGlxPixmap, Some(Kind::Pixmap)) => {
                self.drawables.remove(&id);
                Ok(())
            }
            (Request::DestroyWindow, _) => Err(Error::GlxWindow(id.into())),
            (Request::DestroyPbuffer, _) => Err(Error::GlxPbuffer(id.into())),
            _ => Err(Error::GlxPixmap(id.into())),
        }
    }

    pub(super) fn drawable_attributes(&mut self, id: u32) -> Answer {
        let drawable = self.drawable(id, None)?;
        let [width, height] = drawable
            .surface
            .size()
            .map_err(|_| Error::GlxDrawable(id.into()))?;
        let pairs = [
            (GLX_WIDTH, width),
            (GLX_HEIGHT, height),
            (GLX_FBCONFIG_ID, drawable.config.id as u32),
            (GLX_SCREEN, drawable.config.screen as u32),
            (GLX_PRESERVED_CONTENTS, 1),
            (
                GLX_LARGEST_PBUFFER,
                (drawable.kind == Kind::Pbuffer { largest: true }).into(),
            ),
            (GLX_EVENT_MASK, drawable.event_mask),
        ];
        self.reply_with_pairs(&pairs)
    }

    /// The only event is that of a damaged pbuffer, and rigl's are always preserved.
    pub(super) fn change_drawable_attributes(
        &mut self,
        body: &mut Reader<'_>,
    ) -> Result<(), Error> {
        let (id, pairs) = (body.u32()?, read_pairs(body)?);
        let drawable = self.drawable(id, None)?;
        require(pairs.iter().all(|it| it.0 == GLX_EVENT_MASK), Error::Value)?;
        drawable.event_mask = pairs.last().map_or(drawable.event_mask, |it| it.1 as u32);
        Ok(())
    }

    pub(super) fn swap_buffers(&mut self, [tag, id]: [u32; 2]) -> Result<(), Error> {
        let drawable = self.drawable(id, None)?;
        let (surface, is_pixmap) = (Arc::clone(&drawable.surface), drawable.kind == Kind::Pixmap);
        let nothing = Bound::default();
        let bound = if tag == 0 { &nothing } else { self.bound(tag)? };
        // A window can vanish in mid-frame, and Xlib's default answer to an error is to exit.
        if !is_pixmap {
            _ = bound.current().swap(&surface);
        }
        Ok(())
    }
}
