//! GLX's own requests (2.1 of the encoding), for one client.

mod configs;
mod contexts;
mod drawables;
mod target;

use std::{collections::HashMap, rc::Rc, sync::Arc};

use rigl_glx::{Config, Error, Request, require};
use rigl_platform::System;
use rigl_wire::{ByteOrder, Decoder, Reader};

use self::{
    contexts::{Bound, Context},
    drawables::Drawable,
};
use crate::core::Server;

/// Of contexts and drawables together.
const MAX_OBJECTS: usize = 1024;

/// A reply's fields after its length, if the request has one.
type Answer = Result<Option<Vec<u8>>, Error>;

/// What exists once the device is open.
struct Device {
    system: System,
    /// By screen.
    configs: Vec<Vec<Config>>,
}

pub struct Glx {
    server: Arc<Server>,
    order: ByteOrder,
    /// By tag. These fields are dropped in their order, so the device goes last.
    bound: HashMap<u32, Bound>,
    last_tag: u32,
    contexts: HashMap<u32, Rc<Context>>,
    drawables: HashMap<u32, Drawable>,
    /// With this many drawables, the next new one has the others checked.
    next_sweep: usize,
    device: Option<Rc<Device>>,
    open: Box<dyn Fn() -> Option<System>>,
}

impl Glx {
    pub fn new(server: &Arc<Server>, open: Box<dyn Fn() -> Option<System>>) -> Self {
        Self {
            server: Arc::clone(server),
            order: server.proxy.order,
            bound: HashMap::new(),
            last_tag: 0,
            contexts: HashMap::new(),
            drawables: HashMap::new(),
            next_sweep: 0,
            device: None,
            open,
        }
    }

    fn device(&mut self) -> Result<Rc<Device>, Error> {
        if self.device.is_none() {
            let system = (self.open)().ok_or(Error::Alloc)?;
            let screens = self.server.setup.roots.iter().enumerate();
            let configs = screens.map(|(index, it)| Config::of_screen(&system.formats, index, it));
            let configs = configs.collect();
            self.device = Some(Rc::new(Device { system, configs }));
        }
        self.device.clone().ok_or(Error::Alloc)
    }

    /// An ID for a new object has to be the client's, and unused.
    fn check_new_id(&self, id: u32) -> Result<(), Error> {
        let setup = &self.server.setup;
        let is_used = self.contexts.contains_key(&id) || self.drawables.contains_key(&id);
        let is_clients = id & !setup.resource_id_mask == setup.resource_id_base;
        require(is_clients && !is_used, Error::IdChoice(id.into()))?;
        self.check_room()
    }

    fn check_room(&self) -> Result<(), Error> {
        let count = self.contexts.len() + self.drawables.len() + self.bound.len();
        require(count < MAX_OBJECTS, Error::Alloc)
    }

    /// A reply with these numbers in its head, and these after it.
    fn reply(&self, head: &[u32], data: impl IntoIterator<Item = u32>) -> Answer {
        let mut fields = self.order.writer();
        Ok(Some(
            fields
                .u32s(head.iter().copied())
                .fill_to(24)
                .u32s(data)
                .take(),
        ))
    }

    fn reply_with_pairs(&self, pairs: &[(i32, u32)]) -> Answer {
        let numbers = pairs.iter().flat_map(|&(name, value)| [name as u32, value]);
        self.reply(&[pairs.len() as u32], numbers)
    }

    pub fn handle(&mut self, minor: u8, body: &[u8]) -> Answer {
        if let Some(tag) = Decoder::tag_of(self.order, minor, body) {
            return self.run_commands(tag?, minor, body);
        }
        let mut reader = self.order.reader(body);
        let request = Request::from_minor(minor).ok_or(Error::Request)?;
        self.answer(request, &mut reader)
    }

    fn answer(&mut self, request: Request, body: &mut Reader<'_>) -> Answer {
        use Request::*;
        match request {
            QueryVersion => return self.reply(&[1, body.u32s::<2>()?[1].min(4)], []),
            QueryExtensionsString | QueryServerString => return self.string(request, body),
            GetVisualConfigs => return self.visual_configs(body.u32()?),
            GetFbConfigs => return self.fb_configs(body.u32()?),
            IsDirect => return self.is_direct(body.u32()?),
            QueryContext => return self.query_context(body.u32()?),
            GetDrawableAttributes => return self.drawable_attributes(body.u32()?),
            MakeCurrent => {
                let [drawable, context, old_tag] = body.u32s()?;
                return self.make_current([old_tag, drawable, drawable, context]);
            }
            MakeContextCurrent => return self.make_current(body.u32s()?),

            // Every command here has one encoding, whatever the client supports.
            ClientInfo | SetClientInfo | SetClientInfo2 => Ok(()),
            CreateContext | CreateNewContext | CreateContextAttribs => {
                self.create_context(request, body)
            }
            DestroyContext => self.destroy_context(body.u32()?),
            CopyContext => self.copy_context(body.u32s()?),
            WaitGl => self.bound(body.u32()?).map(|it| it.current().wait_for_gl()),
            WaitX => self
                .bound(body.u32()?)
                .map(|it| it.current().wait_for_native()),
            UseXFont => self.use_font(body.u32s()?),
            SwapBuffers => self.swap_buffers(body.u32s()?),
            CreateWindow | CreatePixmap | CreateGlxPixmap => {
                self.create_drawable(request, body.u32s()?)
            }
            CreatePbuffer => self.create_pbuffer(body),
            DestroyWindow | DestroyPixmap | DestroyGlxPixmap | DestroyPbuffer => {
                self.destroy_drawable(request, body.u32()?)
            }
            ChangeDrawableAttributes => self.change_drawable_attributes(body),
            VendorPrivate => Err(Error::Request),
        }
        .map(|()| None)
    }
}

/// A count, and then that many pairs of a name and a value.
fn read_pairs(reader: &mut Reader<'_>) -> Result<Vec<(i32, i32)>, Error> {
    let count = reader.u32()?;
    let pair = |_| Ok(reader.u32s::<2>()?.map(u32::cast_signed).into());
    (0..count).map(pair).collect()
}
