//! Contexts, and the tags by which a client names those that are current.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
    sync::Arc,
};

use rigl_front::{Api, entry, gl};
use rigl_glx::{Config, ContextRequest, Error, Request, font, require};
use rigl_platform::{Binding, Current, GlContext, glyph};
use rigl_wire::{Decoder, Reader};
use x11_dl::glx::{GLX_FBCONFIG_ID, GLX_RENDER_TYPE, GLX_RGBA_TYPE, GLX_SCREEN};

use super::{Answer, Glx, read_pairs};

/// Later versions have commands with no protocol.
const LAST_VERSION: (i32, i32) = (1, 5);
/// A font has no more characters.
const MAX_GLYPHS: u32 = 1 << 16;

pub struct Context {
    config: Config,
    /// `None` for a direct context, which only has its name here.
    indirect: Option<Indirect>,
}

struct Indirect {
    gl: Arc<rigl_platform::Context>,
    decoder: RefCell<Decoder>,
}

impl Context {
    fn indirect(&self) -> Result<&Indirect, Error> {
        self.indirect.as_ref().ok_or(Error::Match)
    }
}

/// What one of the client's threads has current.
#[derive(Default)]
pub struct Bound {
    gl: Cell<Option<GlContext>>,
    binding: Cell<Option<Binding>>,
    context: Option<Rc<Context>>,
}

impl Bound {
    pub fn current(&self) -> Current<'_> {
        Current {
            gl: &self.gl,
            binding: &self.binding,
        }
    }

    fn is_rendering(&self) -> bool {
        let mut mode = gl::RENDER as i32;
        self.current()
            .run(|cx| entry::get_integerv(cx, gl::RENDER_MODE, (&mut mode).into()));
        mode == gl::RENDER as i32
    }
}

impl Glx {
    pub(super) fn bound(&self, tag: u32) -> Result<&Bound, Error> {
        self.bound.get(&tag).ok_or(Error::GlxContextTag(tag.into()))
    }

    fn context(&self, id: u32) -> Result<Rc<Context>, Error> {
        self.contexts
            .get(&id)
            .cloned()
            .ok_or(Error::GlxContext(id.into()))
    }

    pub(super) fn run_commands(&self, tag: u32, minor: u8, body: &[u8]) -> Answer {
        let bound = self.bound(tag)?;
        let decoder = &bound
            .context
            .as_deref()
            .ok_or(Error::Match)?
            .indirect()?
            .decoder;
        let outcome = bound
            .current()
            .run(|cx| decoder.borrow_mut().run(cx, minor, body));
        Ok(outcome.ok_or(Error::Implementation)??)
    }

    pub(super) fn create_context(
        &mut self,
        request: Request,
        body: &mut Reader<'_>,
    ) -> Result<(), Error> {
        let [id, config, screen] = body.u32s()?;
        let render_type = match request {
            Request::CreateNewContext => body.u32()? as i32,
            _ => GLX_RGBA_TYPE,
        };
        let (share, is_direct) = (body.u32()?, body.bytes(4)?[0] != 0);
        let attributes = match request {
            Request::CreateContextAttribs => read_pairs(body)?,
            _ => vec![(GLX_RENDER_TYPE, render_type)],
        };
        self.check_new_id(id)?;
        let config = match request {
            Request::CreateContext => self.config_of_visual(screen, config)?,
            _ => self.config_with_id(screen, config)?,
        };
        let share = (share != 0).then(|| self.context(share)).transpose()?;
        let is_alike = |it: &Rc<Context>| {
            it.config.screen == config.screen && it.indirect.is_none() == is_direct
        };
        require(share.as_ref().is_none_or(is_alike), Error::Match)?;
        let indirect = (!is_direct).then(|| self.new_indirect(attributes, share.as_deref()));
        let indirect = indirect.transpose()?;
        self.contexts
            .insert(id, Rc::new(Context { config, indirect }));
        Ok(())
    }

    fn new_indirect(
        &mut self,
        attributes: Vec<(i32, i32)>,
        share: Option<&Context>,
    ) -> Result<Indirect, Error> {
        /// `GLX_CONTEXT_ALLOW_BUFFER_BYTE_ORDER_MISMATCH_ARB`. Buffers are always in the client's order.
        const ANY_BYTE_ORDER: i32 = 0x2095;
        let wanted =
            ContextRequest::new(attributes.into_iter().filter(|it| it.0 != ANY_BYTE_ORDER))?;
        require(wanted.api == Api::Gl, Error::GlxProfile)?;
        require(wanted.version <= LAST_VERSION, Error::GlxFbConfig(0))?;
        let share = share.map(Context::indirect).transpose()?.map(|it| &*it.gl);
        let (decoder, device) = (Decoder::new(self.order), self.device()?);
        Ok(Indirect {
            gl: rigl_platform::Context::new(
                &device.system,
                Api::Gl,
                share,
                decoder.memory(),
                false,
            ),
            decoder: RefCell::new(decoder),
        })
    }

    pub(super) fn destroy_context(&mut self, id: u32) -> Result<(), Error> {
        self.contexts
            .remove(&id)
            .map(drop)
            .ok_or(Error::GlxContext(id.into()))
    }

    pub(super) fn is_direct(&self, id: u32) -> Answer {
        Ok(Some(vec![self.context(id)?.indirect.is_none().into()]))
    }

    pub(super) fn query_context(&self, id: u32) -> Answer {
        let config = self.context(id)?.config;
        self.reply_with_pairs(&[
            (GLX_FBCONFIG_ID, config.id as u32),
            (GLX_RENDER_TYPE, GLX_RGBA_TYPE as u32),
            (GLX_SCREEN, config.screen as u32),
        ])
    }

    pub(super) fn make_current(&mut self, [old_tag, draw, read, id]: [u32; 4]) -> Answer {
        if old_tag != 0 {
            require(self.bound(old_tag)?.is_rendering(), Error::GlxContextState)?;
        }
        require([draw, read].map(|it| it == 0) == [id == 0; 2], Error::Match)?;
        let context = (id != 0).then(|| self.context(id)).transpose()?;
        let binding = context
            .as_deref()
            .map(|it| self.binding(it, [draw, read]))
            .transpose()?;

        let mut bound = self.bound.remove(&old_tag).unwrap_or_default();
        if bound.current().make_current(binding).is_err() {
            self.bound
                .extend((old_tag != 0).then_some((old_tag, bound)));
            return Err(Error::Access);
        }
        if context.is_none() {
            return self.reply(&[0], []);
        }
        bound.context = context;
        let mut later = (self.last_tag..=u32::MAX).chain(0..);
        let tag = later.find(|tag| *tag != 0 && *tag != old_tag && !self.bound.contains_key(tag));
        self.last_tag = tag.ok_or(Error::Alloc)?;
        self.bound.insert(self.last_tag, bound);
        self.reply(&[self.last_tag], [])
    }

    fn binding(&mut self, context: &Context, [draw, read]: [u32; 2]) -> Result<Binding, Error> {
        Ok(Binding {
            context: Arc::clone(&context.indirect()?.gl),
            surfaces: Some([
                self.surface_for(draw, context.config)?,
                self.surface_for(read, context.config)?,
            ]),
            claims: Vec::new(),
        })
    }

    pub(super) fn copy_context(&self, [source, target, mask, tag]: [u32; 4]) -> Result<(), Error> {
        let (source, target) = (self.context(source)?, self.context(target)?);
        require(source.config.screen == target.config.screen, Error::Match)?;
        if tag != 0 {
            let is_source = self
                .bound(tag)?
                .context
                .iter()
                .any(|it| Rc::ptr_eq(it, &source));
            require(is_source, Error::Match)?;
        }
        // The source may be current to any of the client's threads.
        let has_source = |it: &&Bound| it.context.iter().any(|it| Rc::ptr_eq(it, &source));
        let nothing = Bound::default();
        let current = self
            .bound
            .values()
            .find(has_source)
            .unwrap_or(&nothing)
            .current();
        let copied = current.copy_context(&source.indirect()?.gl, &target.indirect()?.gl, mask);
        copied.map_err(|_| Error::Access)
    }

    pub(super) fn use_font(
        &self,
        [tag, id, first, count, list_base]: [u32; 5],
    ) -> Result<(), Error> {
        let current = self.bound(tag)?.current();
        require(
            current.run(glyph::can_compile) == Some(true),
            Error::GlxContextState,
        )?;
        let info = self.server.query_font(id).ok_or(Error::Font(id.into()))?;
        require(count <= MAX_GLYPHS, Error::Alloc)?;
        for index in 0..count {
            let draw = |code, place| self.server.draw_character(id, code, place);
            let glyph = font::glyph(&info, first.saturating_add(index), draw)?;
            current.run(|cx| glyph::compile(cx, list_base.wrapping_add(index), glyph));
        }
        Ok(())
    }
}
