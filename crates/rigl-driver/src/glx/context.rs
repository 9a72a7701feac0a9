//! Rendering contexts (3.3.7), synchronisation (3.3.9) and `GLX_ARB_create_context`.

use std::{
    cell::Cell,
    collections::BTreeMap,
    ffi::{c_int, c_ulong},
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use rigl_front::Api;
use rigl_glx::ContextRequest;
use rigl_platform::{Binding, Context};
use x11_dl::{glx::*, xlib::XVisualInfo};

use super::{
    Attributes, Bool, Client, Config, Error, Request, Xid, call, config, query, require, system,
};
use crate::{
    context::{self, binding},
    ffi::{Out, guard},
    x11::Display,
};

/// The address of a [`Context`], or 0.
type Handle = usize;

#[derive(Clone)]
struct Record {
    context: Arc<Context>,
    config: &'static Config,
    creator: Weak<Client>,
}

static CONTEXTS: Mutex<BTreeMap<Handle, Record>> = Mutex::new(BTreeMap::new());

/// What GLX has made current on this thread.
#[derive(Clone, Copy)]
struct Current {
    display: Display,
    handle: Handle,
    config: &'static Config,
}

thread_local! {
    static CURRENT: Cell<Option<Current>> = const { Cell::new(None) };
}

/// `None` also if the program has closed it.
pub fn current_display() -> Option<Display> {
    CURRENT
        .get()
        .map(|current| current.display)
        .filter(|&display| super::is_open(display))
}

/// The current context can be named even once it has been destroyed, until it is released.
fn find(handle: Handle) -> Result<(Arc<Context>, &'static Config), Error> {
    let known = CONTEXTS
        .lock()
        .get(&handle)
        .map(|it| (Arc::clone(&it.context), it.config));
    let current = || {
        Some((
            binding()?.context,
            CURRENT.get().filter(|it| it.handle == handle)?.config,
        ))
    };
    known.or_else(current).ok_or(Error::GlxContext(0))
}

fn create(
    client: &Arc<Client>,
    config: &'static Config,
    share: Handle,
    (api, debug): (Api, bool),
) -> Result<Handle, Error> {
    let share = (share != 0).then(|| find(share)).transpose()?;
    require(
        share
            .as_ref()
            .is_none_or(|(_, other)| other.screen == config.screen),
        Error::Match,
    )?;
    let context = context::new_context(system()?, api, share.as_ref().map(|it| &*it.0), debug);
    let handle = Arc::as_ptr(&context).addr();
    CONTEXTS.lock().insert(
        handle,
        Record {
            context,
            config,
            creator: Arc::downgrade(client),
        },
    );
    Ok(handle)
}

/// Closing a display destroys its contexts.
pub fn destroy_all(display: Display, client: &Arc<Client>) {
    if CURRENT
        .get()
        .is_some_and(|current| current.display.address() == display.address())
    {
        release();
    }
    CONTEXTS
        .lock()
        .retain(|_, record| record.creator.as_ptr() != Arc::as_ptr(client));
}

pub extern "C" fn create_context(
    display: Display,
    visual: Option<&XVisualInfo>,
    share: Handle,
    _direct: Bool,
) -> Handle {
    call(display, Request::CreateContext, |client| {
        create(
            client,
            client.config_of_visual(visual).ok_or(Error::Value)?,
            share,
            (Api::Gl, false),
        )
    })
}

pub extern "C" fn create_new_context(
    display: Display,
    config: config::Handle,
    render_type: c_int,
    share: Handle,
    _direct: Bool,
) -> Handle {
    call(display, Request::CreateNewContext, |client| {
        let config = config::known(config)?;
        ContextRequest::new([(GLX_RENDER_TYPE, render_type)])?;
        create(client, config, share, (Api::Gl, false))
    })
}

pub extern "C" fn create_context_attribs(
    display: Display,
    config: config::Handle,
    share: Handle,
    _direct: Bool,
    attributes: Attributes,
) -> Handle {
    call(display, Request::CreateContextAttribs, |client| {
        let config = config::known(config)?;
        let ContextRequest { api, debug, .. } = ContextRequest::new(attributes.pairs())?;
        create(client, config, share, (api, debug))
    })
}

pub extern "C" fn destroy_context(display: Display, handle: Handle) {
    call(display, Request::DestroyContext, |_| {
        let _outlives_the_lock = find(handle)?;
        CONTEXTS.lock().remove(&handle);
        Ok(())
    })
}

pub extern "C" fn make_current(display: Display, drawable: Xid, handle: Handle) -> Bool {
    bind(display, Request::MakeCurrent, [drawable; 2], handle)
}

pub extern "C" fn make_context_current(
    display: Display,
    draw: Xid,
    read: Xid,
    handle: Handle,
) -> Bool {
    bind(display, Request::MakeContextCurrent, [draw, read], handle)
}

fn release() -> Bool {
    let is_released = matches!(guard(|| context::make_current(None)), Some(Ok(())));
    if is_released {
        CURRENT.set(None);
    }
    is_released.into()
}

fn bind(display: Display, request: Request, [draw, read]: [Xid; 2], handle: Handle) -> Bool {
    if handle == 0 {
        // The display is null if the program has closed it meanwhile.
        return release();
    }
    call(display, request, |client| {
        let (context, config) = find(handle)?;
        // Only GL 3.0 and later can do without drawables.
        require(draw != 0 && read != 0, Error::Match)?;
        let surfaces = Some([
            client.surface_for(draw, config)?,
            client.surface_for(read, config)?,
        ]);
        context::make_current(Some(Binding {
            context,
            surfaces,
            claims: Vec::new(),
        }))
        .map_err(|_| Error::Access)?;
        CURRENT.set(Some(Current {
            display,
            handle,
            config,
        }));
        Ok(1)
    })
}

pub extern "C" fn is_direct(_: Display, _: Handle) -> Bool {
    1
}

pub extern "C" fn query_context(
    display: Display,
    handle: Handle,
    name: c_int,
    value: Out<'_, c_int>,
) -> c_int {
    let Some((_, config)) = query(display, |_| find(handle).ok()) else {
        return GLX_BAD_CONTEXT;
    };
    config_attribute(config, name, value)
}

/// What `glXQueryContext` tells of a context with this config.
pub fn config_attribute(config: &Config, name: c_int, value: Out<'_, c_int>) -> c_int {
    value.set(match name {
        GLX_FBCONFIG_ID => config.id,
        GLX_RENDER_TYPE => GLX_RGBA_TYPE,
        GLX_SCREEN => config.screen as c_int,
        _ => return GLX_BAD_ATTRIBUTE,
    });
    0
}

pub extern "C" fn copy_context(display: Display, source: Handle, target: Handle, mask: c_ulong) {
    call(display, Request::CopyContext, |_| {
        let ((source, from), (target, to)) = (find(source)?, find(target)?);
        require(
            from.screen == to.screen && source.api == target.api,
            Error::Match,
        )?;
        context::this_thread()
            .copy_context(&source, &target, mask as u32)
            .map_err(|_| Error::Access)
    })
}

pub extern "C" fn wait_gl() {
    guard(|| context::this_thread().wait_for_gl());
}

pub extern "C" fn wait_x() {
    guard(|| context::this_thread().wait_for_native());
}
