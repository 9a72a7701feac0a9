//! Rendering contexts (3.7), synchronisation (3.8) and threads (3.11).

use khronos_egl::{self as egl, Enum, Error, Int};
use rigl_egl::{context_attribute, require};

use super::{
    call::{Call, Outcome, TRUE},
    display::DISPLAY,
    objects::{Binding, ContextRequest, Thread},
};

pub(super) fn is_api(api: Enum) -> bool {
    matches!(api, egl::OPENGL_API | egl::OPENGL_ES_API)
}

impl Call<'_> {
    pub fn bind_api(&mut self, [api]: [u64; 1]) -> Outcome {
        require(is_api(api as Enum), Error::BadParameter)?;
        self.objects.thread(self.thread).api = api as Enum;
        Ok(TRUE)
    }

    pub fn query_api(&mut self, []: [u64; 0]) -> Outcome {
        Ok(self.objects.thread(self.thread).api.into())
    }

    pub fn create_context(&mut self, [display, config, share, attributes]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        let api = self.objects.thread(self.thread).api;
        let request = ContextRequest {
            config,
            api,
            attributes: self.read_attributes(attributes)?,
        };
        let share = (share != 0)
            .then(|| self.objects.context(share))
            .transpose()?;
        require(
            share.as_ref().is_none_or(|it| it.request.api == api),
            Error::BadContext,
        )?;
        let context = self
            .host
            .new_context(request, share.map(|it| it.context.share_group()))?;
        let handle = self.objects.new_handle()?;
        self.objects.contexts.insert(handle, context);
        Ok(handle)
    }

    pub fn destroy_context(&mut self, [display, context]: [u64; 2]) -> Outcome {
        self.check_display(display)?;
        self.objects.context(context)?.is_destroyed = true;
        Ok(TRUE)
    }

    pub fn make_current(&mut self, [display, draw, read, context]: [u64; 4]) -> Outcome {
        // A context can be released even after its display has been terminated.
        if [draw, read, context] == [0; 3] {
            require(display == DISPLAY, Error::BadDisplay)?;
            self.bind(None);
            return Ok(TRUE);
        }
        self.check_display(display)?;
        require(context != 0 && (draw == 0) == (read == 0), Error::BadMatch)?;
        let format = self.objects.context(context)?.config.format;
        let surfaces = (draw != 0).then_some([draw, read]);
        for surface in surfaces.into_iter().flatten() {
            require(
                self.objects.surface(surface)?.attributes.config.format == format,
                Error::BadMatch,
            )?;
        }
        let is_free = |&handle: &u64| {
            self.objects
                .user_of(handle)
                .is_none_or(|it| it.0 == self.thread)
        };
        require([draw, read, context].iter().all(is_free), Error::BadAccess)?;
        self.bind(Some(Binding { context, surfaces }));
        Ok(TRUE)
    }

    fn bind(&mut self, new: Option<Binding>) {
        let old = std::mem::replace(&mut self.objects.thread(self.thread).binding, new);
        if let Some(old) = old.filter(|old| new.is_none_or(|new| new.context != old.context)) {
            self.objects.attach(Binding {
                surfaces: None,
                ..old
            });
        }
        new.inspect(|&new| self.objects.attach(new));
        let drawn = old.and_then(|it| self.objects.surfaces.get(&it.surfaces?[0]));
        if let Some(image) = drawn.and_then(|it| it.texture.as_ref()?.image.as_ref()) {
            image.refresh();
        }
    }

    pub fn release_thread(&mut self, []: [u64; 0]) -> Outcome {
        self.bind(None);
        *self.objects.thread(self.thread) = Thread::default();
        Ok(TRUE)
    }

    pub fn get_current_context(&mut self, []: [u64; 0]) -> Outcome {
        Ok(self.objects.binding(self.thread).map_or(0, |it| it.context))
    }

    pub fn get_current_display(&mut self, []: [u64; 0]) -> Outcome {
        Ok(self.objects.binding(self.thread).map_or(0, |_| DISPLAY))
    }

    pub fn get_current_surface(&mut self, [role]: [u64; 1]) -> Outcome {
        let role = [egl::DRAW, egl::READ]
            .iter()
            .position(|&it| it == role as Int);
        let role = role.ok_or(Error::BadParameter)?;
        let surfaces = self.objects.binding(self.thread).and_then(|it| it.surfaces);
        Ok(surfaces.map_or(0, |pair| pair[role]))
    }

    pub fn query_context(&mut self, [display, context, name, value]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        let drawn = self.objects.user_of(context).and_then(|it| it.1.surfaces);
        let render_buffer =
            drawn.map(|[draw, _]| self.objects.surfaces[&draw].attributes.render_buffer());
        let it = self.objects.context(context)?;
        let found = context_attribute(
            it.context.front.api(),
            Some(it.config),
            render_buffer,
            name as Int,
        )?;
        self.write_int(value, found)
    }

    pub fn wait_client(&mut self, []: [u64; 0]) -> Outcome {
        if let Some(context) = self.objects.current_context(self.thread) {
            context.finish();
        }
        Ok(TRUE)
    }

    /// Nothing but GL draws to the guest's surfaces.
    pub fn wait_native(&mut self, [engine]: [u64; 1]) -> Outcome {
        require(
            engine as Int == egl::CORE_NATIVE_ENGINE,
            Error::BadParameter,
        )?;
        Ok(TRUE)
    }
}
