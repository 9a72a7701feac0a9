//! Indirect contexts, and which is current on each thread.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    ffi::{c_int, c_ulong},
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use rigl_front::{Memory, ShareGroup, advice};
use rigl_glx::{Config, Error, Request, Xid, require};
use rigl_wire::{ByteOrder, Encoder, Server};
use x11_dl::{
    glx::{arb::*, *},
    xlib::XVisualInfo,
};

use super::Link;
use crate::{
    ffi::{Out, guard},
    gl::HostMemory,
    glx::{Attributes, Bool, Client, call, config, context::config_attribute},
    x11::Display,
};

/// The address of a [`Context`], or 0.
type Handle = usize;

struct Context {
    id: u32,
    link: Link,
    config: &'static Config,
    group: Arc<ShareGroup>,
    creator: Weak<Client>,
    /// `None` while it is current.
    parked: Mutex<Option<Box<Encoder>>>,
}

static CONTEXTS: Mutex<BTreeMap<Handle, Arc<Context>>> = Mutex::new(BTreeMap::new());

struct Current {
    context: Arc<Context>,
    encoder: Box<Encoder>,
}

thread_local! {
    static CURRENT: RefCell<Option<Current>> = const { RefCell::new(None) };
}

/// `None` also if an X error's handler calls GL, or if the thread is ending.
fn with_current<T>(work: impl FnOnce(&mut Option<Current>) -> Option<T>) -> Option<T> {
    guard(|| {
        CURRENT
            .try_with(|it| work(&mut *it.try_borrow_mut().ok()?))
            .ok()?
    })?
}

pub fn with_encoder<T>(work: impl FnOnce(&mut Encoder) -> T) -> Option<T> {
    with_current(|current| Some(work(&mut current.as_mut()?.encoder)))
}

/// Sends the current context's commands, and gives its tag and its server.
fn flush() -> Option<(u32, Arc<Context>)> {
    with_current(|current| {
        let Current { context, encoder } = current.as_mut()?;
        encoder.flush();
        Some((encoder.tag, Arc::clone(context)))
    })
}

/// As [`flush`]. The tag is 0 unless that context is of this client.
pub fn flushed_tag(client: &Arc<Client>) -> u32 {
    let own = flush().filter(|(_, it)| it.creator.as_ptr() == Arc::as_ptr(client));
    own.map_or(0, |(tag, _)| tag)
}

/// The server frees them when the connection ends.
pub fn forget_contexts(client: &Arc<Client>) {
    CONTEXTS
        .lock()
        .retain(|_, it| it.creator.as_ptr() != Arc::as_ptr(client));
}

fn find(handle: Handle) -> Result<Arc<Context>, Error> {
    CONTEXTS
        .lock()
        .get(&handle)
        .cloned()
        .ok_or(Error::GlxContext(0))
}

/// With attributes it takes the request of `GLX_ARB_create_context`.
fn create(
    client: &Arc<Client>,
    config: &'static Config,
    share: Handle,
    render_type: c_int,
    attributes: Option<Attributes>,
) -> Result<Handle, Error> {
    let (remote, share) = (
        client.remote()?,
        (share != 0).then(|| find(share)).transpose()?,
    );
    let id = remote.link.new_id().ok_or(Error::Alloc)?;
    let (start, share_id) = (
        [id, config.id as u32, config.screen as u32],
        share.as_ref().map_or(0, |it| it.id),
    );
    let (request, rest) = match attributes {
        None => (
            Request::CreateNewContext,
            vec![render_type as u32, share_id, 0],
        ),
        Some(list) => {
            if let Some((_, major @ 2..)) = list
                .pairs()
                .find(|it| it.0 == GLX_CONTEXT_MAJOR_VERSION_ARB)
            {
                advice::missing_protocol(&format!("OpenGL {major}"));
                return Err(Error::GlxFbConfig(0));
            }
            (
                Request::CreateContextAttribs,
                [vec![share_id, 0], counted(list)].concat(),
            )
        }
    };
    if remote
        .link
        .check(request, &[&start[..], &rest].concat())
        .is_none()
    {
        return Ok(0);
    }
    let server = Server {
        link: Box::new(remote.link.clone()),
        takes_all_arrays: remote.has("GLX_ARB_vertex_buffer_object"),
    };
    let group = share.map(|it| Arc::clone(&it.group)).unwrap_or_default();
    let encoder = Encoder::new(
        server,
        || Box::new(HostMemory) as Box<dyn Memory>,
        Arc::clone(&group),
    );
    let context = Arc::new(Context {
        id,
        link: remote.link.clone(),
        config,
        group,
        creator: Arc::downgrade(client),
        parked: Mutex::new(Some(Box::new(encoder))),
    });
    let handle = Arc::as_ptr(&context).addr();
    CONTEXTS.lock().insert(handle, context);
    Ok(handle)
}

/// A list as requests have it: the number of pairs, and then those.
pub fn counted(attributes: Attributes) -> Vec<u32> {
    let numbers = Vec::from_iter(
        attributes
            .pairs()
            .flat_map(|(name, value)| [name as u32, value as u32]),
    );
    [vec![numbers.len() as u32 / 2], numbers].concat()
}

pub extern "C" fn create_context(
    display: Display,
    visual: Option<&XVisualInfo>,
    share: Handle,
    _direct: Bool,
) -> Handle {
    call(display, Request::CreateContext, |client| {
        let config = client.config_of_visual(visual).ok_or(Error::Value)?;
        create(client, config, share, GLX_RGBA_TYPE, None)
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
        create(client, config::known(config)?, share, render_type, None)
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
        create(
            client,
            config::known(config)?,
            share,
            GLX_RGBA_TYPE,
            Some(attributes),
        )
    })
}

pub extern "C" fn destroy_context(display: Display, handle: Handle) {
    call(display, Request::DestroyContext, |_| {
        let context = CONTEXTS
            .lock()
            .remove(&handle)
            .ok_or(Error::GlxContext(0))?;
        context.link.tell(Request::DestroyContext, &[context.id]);
        Ok(())
    })
}

pub extern "C" fn make_current(display: Display, drawable: Xid, handle: Handle) -> Bool {
    make_context_current(display, drawable, drawable, handle)
}

/// Gives the current context back to those that any thread may take.
fn park(current: &mut Option<Current>) {
    if let Some(Current { context, encoder }) = current.take() {
        *context.parked.lock() = Some(encoder);
    }
}

fn release() {
    if let Some((tag, context)) = flush() {
        context
            .link
            .ask_numbers(Request::MakeContextCurrent, &[tag, 0, 0, 0]);
        with_current(|current| {
            park(current);
            Some(())
        });
    }
}

pub extern "C" fn make_context_current(
    display: Display,
    draw: Xid,
    read: Xid,
    handle: Handle,
) -> Bool {
    if handle == 0 {
        release();
        return 1;
    }
    call(display, Request::MakeContextCurrent, |client| {
        let (context, old_tag) = (find(handle)?, flushed_tag(client));
        let numbers = [old_tag, draw as u32, read as u32, context.id];
        let Some(reply) = context
            .link
            .ask_numbers(Request::MakeContextCurrent, &numbers)
        else {
            return Ok(0);
        };
        if old_tag == 0 {
            release();
        }
        let tag = ByteOrder::NATIVE.reader(&reply).u32()?;
        let is_bound = with_current(|current| {
            park(current);
            let mut encoder = context.parked.lock().take()?;
            encoder.tag = tag;
            *current = Some(Current { context, encoder });
            Some(1)
        });
        is_bound.ok_or(Error::Access)
    })
}

pub extern "C" fn is_direct(_: Display, _: Handle) -> Bool {
    0
}

pub extern "C" fn query_context(
    _: Display,
    handle: Handle,
    name: c_int,
    value: Out<'_, c_int>,
) -> c_int {
    find(handle).map_or(GLX_BAD_CONTEXT, |it| {
        config_attribute(it.config, name, value)
    })
}

pub extern "C" fn copy_context(display: Display, source: Handle, target: Handle, mask: c_ulong) {
    call(display, Request::CopyContext, |_| {
        let (source, target) = (find(source)?, find(target)?);
        require(source.creator.ptr_eq(&target.creator), Error::Match)?;
        let tag = flush()
            .filter(|(_, it)| Arc::ptr_eq(it, &source))
            .map_or(0, |it| it.0);
        source.link.check(
            Request::CopyContext,
            &[source.id, target.id, mask as u32, tag],
        );
        Ok(())
    })
}

/// Sends a request that starts with the current context's tag, and waits for it.
fn with_tag(request: Request, rest: &[u32]) {
    if let Some((tag, context)) = flush() {
        guard(|| context.link.check(request, &[&[tag], rest].concat()));
    }
}

pub extern "C" fn use_x_font(font: Xid, first: c_int, count: c_int, list_base: c_int) {
    with_tag(
        Request::UseXFont,
        &[
            font as u32,
            first as u32,
            count.max(0) as u32,
            list_base as u32,
        ],
    );
}

pub extern "C" fn wait_gl() {
    with_tag(Request::WaitGl, &[]);
}

pub extern "C" fn wait_x() {
    with_tag(Request::WaitX, &[]);
}
