//! Rendering contexts (3.7), synchronisation (3.8) and `EGL_KHR_create_context`.

use std::sync::Arc;

use khronos_egl::{self as egl, Boolean, Error, Int};
use rigl_egl::{Config, ContextAttributes, context_attribute};
use rigl_front::Api;
use rigl_platform::{Binding, Context};

use super::{Attributes, Display, Handle, call, create, report, require, vendor::bound_api};
use crate::{
    context::{self, binding},
    ffi::Out,
};

pub struct Record {
    pub context: Arc<Context>,
    /// `None` suits any surface, by `EGL_MESA_configless_context`.
    config: Option<Config>,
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
        let ContextAttributes { api, debug } =
            ContextAttributes::new(bound_api(), attributes.pairs())?;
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
                    .is_none_or(|config| config.format == surface.attributes.lock().config.format),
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
    Some(
        display
            .owner_of(binding.draw_surface()?)?
            .attributes
            .lock()
            .render_buffer(),
    )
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
        let render_buffer = render_buffer(display, context);
        value.set(context_attribute(
            context.api,
            *config,
            render_buffer,
            name,
        )?);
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
