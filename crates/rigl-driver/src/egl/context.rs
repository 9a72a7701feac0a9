//! Rendering contexts (3.7), synchronisation (3.8) and `EGL_KHR_create_context`.

use std::sync::Arc;

use khronos_egl::{self as egl, Boolean, Enum, Error, Int};
use rigl_front::Api;
use rigl_platform::{Binding, Context};

use super::{
    Attributes, Display, Handle, call, config::Config, create, report, require, vendor::bound_api,
};
use crate::{
    context::{self, binding},
    ffi::Out,
};

const CONTEXT_FLAGS: Int = 0x30FC;
const DEBUG_BIT: Int = 1;
const FORWARD_COMPATIBLE_BIT: Int = 2;
const ROBUST_ACCESS_BIT: Int = 4;

pub struct Record {
    pub context: Arc<Context>,
    /// `None` suits any surface, by `EGL_MESA_configless_context`.
    config: Option<Config>,
}

/// The API, and whether the context is for debugging.
fn decode_attributes(bound_api: Enum, attributes: Attributes) -> Result<(Api, bool), Error> {
    let is_desktop = bound_api == egl::OPENGL_API;
    let (mut version, mut flags) = ((1, 0), 0);
    for (name, value) in attributes.pairs() {
        match (name, value) {
            (egl::CONTEXT_MAJOR_VERSION, _) => version.0 = value,
            (egl::CONTEXT_MINOR_VERSION, _) => version.1 = value,
            (CONTEXT_FLAGS, _) => flags = value,
            _ if !is_desktop => return Err(Error::BadAttribute),
            // Profiles begin with GL 3.2.
            (egl::CONTEXT_OPENGL_PROFILE_MASK, _) => {}
            (egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::NO_RESET_NOTIFICATION) => {}
            (egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::LOSE_CONTEXT_ON_RESET) => {
                return Err(Error::BadMatch);
            }
            _ => return Err(Error::BadAttribute),
        }
    }
    let desktop_flags = if is_desktop {
        FORWARD_COMPATIBLE_BIT | ROBUST_ACCESS_BIT
    } else {
        0
    };
    require(
        flags & !(DEBUG_BIT | desktop_flags) == 0,
        Error::BadAttribute,
    )?;
    let api = match is_desktop {
        true => rigl_platform::version::is_gl_version(version).then_some(Api::Gl),
        false => rigl_platform::version::es_api(version),
    };
    let api = api
        .filter(|&api| rigl_platform::version::offers(api, version) && flags & desktop_flags == 0);
    Ok((api.ok_or(Error::BadMatch)?, flags & DEBUG_BIT != 0))
}

impl Display {
    fn context_to_share(&self, handle: Handle, api: Api) -> Result<Arc<Record>, Error> {
        let Some(record) = self.contexts.get(handle) else {
            return Err(if Self::is_context_of_any(handle) {
                Error::BadMatch
            } else {
                Error::BadContext
            });
        };
        if (record.context.api == Api::Gl) != (api == Api::Gl) {
            let implementation = &self.system.device.implementation;
            require(!implementation.settings.strict, Error::BadContext)?;
            implementation.note_leniency(
                "sharing-across-apis",
                "EGL shares no objects between GL and ES",
            );
        }
        Ok(record)
    }
}

pub extern "C" fn create_context(
    display: Handle,
    config: Handle,
    share: Handle,
    attributes: Attributes,
) -> Handle {
    create(display, |display| {
        let config = (config != 0).then(|| display.config(config)).transpose()?;
        let (api, debug) = decode_attributes(bound_api(), attributes)?;
        let share = (share != 0)
            .then(|| display.context_to_share(share, api))
            .transpose()?;
        let context = context::new_context(
            display.system,
            api,
            share.as_ref().map(|it| &*it.context),
            debug,
        );
        Ok(display.contexts.insert(Record { context, config }))
    })
}

pub extern "C" fn destroy_context(display: Handle, context: Handle) -> Boolean {
    call(display, |display| {
        display
            .contexts
            .remove(context)
            .map(drop)
            .ok_or(Error::BadContext)
    })
}

fn bind(binding: Option<Binding>) -> Result<(), Error> {
    context::make_current(binding).map_err(|_| Error::BadAccess)
}

pub extern "C" fn make_current(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> Boolean {
    // A context can be released even after its display has been terminated.
    if (draw, read, context) == (0, 0, 0) {
        return release_thread();
    }
    call(display, |display| {
        require(context != 0 && (draw == 0) == (read == 0), Error::BadMatch)?;
        let record = display.contexts.get(context).ok_or(Error::BadContext)?;
        let mut claims = Vec::new();
        let mut surface = |handle| {
            let surface = display.surface(handle)?;
            require(
                record
                    .config
                    .is_none_or(|config| config.format == surface.config.format),
                Error::BadMatch,
            )?;
            claims.push(surface.claim()?);
            Ok(Arc::clone(&surface.surface))
        };
        let surfaces = if draw == 0 {
            None
        } else {
            Some([surface(draw)?, surface(read)?])
        };
        let previous = binding();
        bind(Some(Binding {
            context: Arc::clone(&record.context),
            surfaces,
            claims,
        }))?;
        if let Some(drawn) = previous.as_ref().and_then(Binding::draw_surface) {
            display.refresh_texture(drawn);
        }
        Ok(())
    })
}

pub extern "C" fn release_thread() -> Boolean {
    report(|| bind(None).map(|()| egl::TRUE))
}

fn render_buffer(display: &Display, context: &Arc<Context>) -> Option<Int> {
    let binding = binding().filter(|binding| Arc::ptr_eq(&binding.context, context))?;
    Some(display.owner_of(binding.draw_surface()?)?.render_buffer())
}

pub extern "C" fn query_context(
    display: Handle,
    context: Handle,
    name: Int,
    value: Out<'_, Int>,
) -> Boolean {
    call(display, |display| {
        let Record { context, config } =
            &*display.contexts.get(context).ok_or(Error::BadContext)?;
        value.set(match name {
            egl::CONFIG_ID => config.map_or(0, |config| config.id),
            egl::CONTEXT_CLIENT_TYPE if context.api == Api::Gl => egl::OPENGL_API as Int,
            egl::CONTEXT_CLIENT_TYPE => egl::OPENGL_ES_API as Int,
            egl::CONTEXT_CLIENT_VERSION => context.api.version().map_or(0, |it| it.0 as Int),
            egl::RENDER_BUFFER => render_buffer(display, context).unwrap_or(egl::NONE),
            _ => return Err(Error::BadAttribute),
        });
        Ok(())
    })
}

pub extern "C" fn wait_client() -> Boolean {
    report(|| {
        context::this_thread().wait_for_gl();
        Ok(egl::TRUE)
    })
}

pub extern "C" fn wait_native(engine: Int) -> Boolean {
    report(|| {
        require(engine == egl::CORE_NATIVE_ENGINE, Error::BadParameter)?;
        context::this_thread().wait_for_native();
        Ok(egl::TRUE)
    })
}
