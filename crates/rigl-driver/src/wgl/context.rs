//! Contexts, with `WGL_ARB_create_context` and `WGL_ARB_make_current_read`.

use std::{ffi::c_int, sync::Arc};

use rigl_front::Api;
use rigl_platform::{Binding, Context, version};
use windows_sys::core::BOOL;

use super::{
    Attributes, Dc, Error, Handle, Handles, call,
    drawable::{self, Drawable},
    format::Format,
    require, status, system,
};
use crate::{
    context::{self, this_thread},
    os::thread,
};

const MAJOR_VERSION: c_int = 0x2091;
const MINOR_VERSION: c_int = 0x2092;
const LAYER_PLANE: c_int = 0x2093;
const FLAGS: c_int = 0x2094;
const PROFILE_MASK: c_int = 0x9126;
const DEBUG_BIT: c_int = 1;
const FORWARD_COMPATIBLE_BIT: c_int = 2;
const CORE_PROFILE_BIT: c_int = 1;
const COMPATIBILITY_PROFILE_BIT: c_int = 2;

struct WglContext {
    context: Arc<Context>,
    format: Format,
}

static CONTEXTS: Handles<WglContext> = Handles::new();

/// What a thread has made current, in the program's terms.
#[derive(Clone)]
pub struct Current {
    handle: Handle,
    draw: Dc,
    read: Dc,
    drawable: Arc<Drawable>,
}

fn create(format: Format, share: Option<&Context>, debug: bool) -> Result<Handle, Error> {
    let context = context::new_context(system()?, Api::Gl, share, debug);
    Ok(CONTEXTS.insert(Arc::new(WglContext { context, format })))
}

pub fn create_for_layer(dc: Dc, layer: c_int) -> Handle {
    call(|| {
        let format = dc.drawable()?.format;
        require(layer == 0, Error::InvalidParameter)?;
        create(format, None, false)
    })
}

pub extern "system" fn create_with_attributes(
    dc: Dc,
    share: Handle,
    attributes: Attributes,
) -> Handle {
    call(|| {
        let format = dc.drawable_for_extension()?.format;
        let share = (!share.is_null()).then(|| CONTEXTS.get(share)).transpose();
        let share = share.map_err(|_| Error::InvalidOperation)?;
        let (mut wanted, mut flags, mut profile) = ((1, 0), 0, CORE_PROFILE_BIT);
        for (name, value) in attributes.pairs() {
            match name {
                MAJOR_VERSION => wanted.0 = value,
                MINOR_VERSION => wanted.1 = value,
                LAYER_PLANE if value == 0 => {}
                FLAGS if value & !(DEBUG_BIT | FORWARD_COMPATIBLE_BIT) == 0 => flags = value,
                PROFILE_MASK => profile = value,
                _ => return Err(Error::InvalidParameter),
            }
        }
        let is_defined = wanted.0 >= 3 || flags & FORWARD_COMPATIBLE_BIT == 0;
        require(
            version::is_gl_version(wanted) && is_defined,
            Error::InvalidVersion,
        )?;
        require(
            [CORE_PROFILE_BIT, COMPATIBILITY_PROFILE_BIT].contains(&profile),
            Error::InvalidProfile,
        )?;
        require(version::offers(Api::Gl, wanted), Error::InvalidPixelFormat)?;
        let share = share.as_ref().map(|it| &*it.context);
        create(format, share, flags & DEBUG_BIT != 0)
    })
}

pub fn delete(handle: Handle) -> BOOL {
    status(|| {
        let context = CONTEXTS.get(handle)?;
        if thread::current().is_some_and(|it| it.handle == handle) {
            release()?;
        }
        require(!context.context.is_current(), Error::Busy)?;
        CONTEXTS.remove(handle)?;
        drawable::forget_the_destroyed();
        Ok(())
    })
}

/// Windows wants the second context to have no objects yet. Drivers also took the reverse.
pub fn share_lists(first: Handle, second: Handle) -> BOOL {
    status(|| {
        let (first, second) = (CONTEXTS.get(first)?, CONTEXTS.get(second)?);
        let (first, second) = (&first.context, &second.context);
        let shares = this_thread().share_objects(second, first)?
            || this_thread().share_objects(first, second)?;
        require(shares, Error::InvalidOperation)
    })
}

pub fn copy(source: Handle, target: Handle, mask: u32) -> BOOL {
    status(|| {
        let (source, target) = (CONTEXTS.get(source)?, CONTEXTS.get(target)?);
        Ok(this_thread().copy_context(&source.context, &target.context, mask)?)
    })
}

fn switch_to(binding: Option<Binding>, current: Option<Current>) -> Result<(), Error> {
    context::make_current(binding)?;
    let left = thread::replace_current(current).map(|it| it.drawable);
    if let Some(texture) = left.as_ref().and_then(|it| it.texture.as_ref()) {
        texture.lock().refresh();
    }
    Ok(())
}

fn release() -> Result<(), Error> {
    switch_to(None, None)
}

fn bind(
    handle: Handle,
    [draw, read]: [Dc; 2],
    find: fn(Dc) -> Result<Arc<Drawable>, Error>,
) -> Result<(), Error> {
    let (context, drawable) = (CONTEXTS.get(handle)?, find(draw)?);
    // Drivers let a window's context draw to a pbuffer of any format.
    let suits = drawable.format == context.format || drawable.is_pbuffer;
    require(suits, Error::InvalidPixelFormat)?;
    let surface = drawable.surface()?;
    surface.drawable.update_size()?;
    let binding = Binding {
        context: Arc::clone(&context.context),
        surfaces: Some([surface, find(read)?.surface()?]),
        claims: Vec::new(),
    };
    let is_bitmap = !drawable.is_pbuffer && !draw.is_of_window();
    let current = Current {
        handle,
        draw,
        read,
        drawable,
    };
    switch_to(Some(binding), Some(current))?;
    if is_bitmap {
        this_thread().wait_for_native();
    }
    Ok(())
}

/// Unlike in GLX and EGL, no context is current after a failure.
fn make_current(
    handle: Handle,
    dcs: [Dc; 2],
    find: fn(Dc) -> Result<Arc<Drawable>, Error>,
) -> BOOL {
    status(|| match handle.is_null() {
        true => release(),
        false => bind(handle, dcs, find).inspect_err(|_| _ = release()),
    })
}

pub fn make_current_on(dc: Dc, handle: Handle) -> BOOL {
    make_current(handle, [dc; 2], Dc::drawable)
}

pub extern "system" fn make_current_with_read(draw: Dc, read: Dc, handle: Handle) -> BOOL {
    make_current(handle, [draw, read], Dc::drawable_for_extension)
}

pub fn current_context() -> Handle {
    thread::current().map(|it| it.handle).unwrap_or_default()
}

pub fn current_dc() -> Dc {
    thread::current().map(|it| it.draw).unwrap_or_default()
}

pub extern "system" fn current_read_dc() -> Dc {
    thread::current().map(|it| it.read).unwrap_or_default()
}
