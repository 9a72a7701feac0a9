//! A GL context, and the objects that contexts share.

mod aliasing;
mod arrays;
mod begin_end;
mod bound_images;
mod effects;
mod evaluators;
mod fences;
mod general_draws;
mod host_arrays;
mod images;
mod imaging;
mod labels;
mod lists;
mod programs;
mod queries;
mod query_objects;
mod remote;
mod sharing;
mod shortcuts;
mod snapshot;
mod uniforms;
mod windows;

use std::sync::Arc;

use rigl_render::{Device, Renderer};
use rigl_shader::Attributes;
use rigl_state::{
    api::Api,
    error::{GlError, GlResult, require},
    implementation::Implementation,
    memory::{AddressSpace, Memory},
    settings::Settings,
    shared::SharedObjects,
    state::State,
};

use self::shortcuts::Shortcuts;
pub(crate) use self::{arrays::check_element_range, effects::*, general_draws::Extras};
pub use self::{
    bound_images::{BoundImages, TextureShape},
    host_arrays::{VertexInput, VertexSlice},
    snapshot::{checkpoint, restore_state, rewind, save_state},
    windows::BoundDrawable,
};
use crate::{
    immediate::Immediate,
    list::{Lists, SharedLists},
};

/// The objects of contexts that share them.
#[derive(Default)]
pub struct ShareGroup {
    objects: Arc<SharedObjects>,
    pub(crate) lists: SharedLists,
}

impl ShareGroup {
    /// An empty group that [`save_state`] can save. Its lists take more memory.
    pub fn saveable() -> Self {
        Self {
            objects: Arc::default(),
            lists: SharedLists {
                is_saveable: true,
                ..SharedLists::default()
            },
        }
    }

    pub fn objects(&self) -> &SharedObjects {
        &self.objects
    }
}

pub struct ContextOptions {
    pub api: Api,
    /// Used with one device only.
    pub share_group: Arc<ShareGroup>,
    pub memory: Box<dyn Memory>,
    /// A debug context starts with `DEBUG_OUTPUT` on.
    pub debug: bool,
}

/// One GL context. Its commands are the functions of [`entry`](crate::entry).
pub struct Context {
    pub(crate) state: State,
    pub(crate) renderer: Renderer,
    pub(crate) memory: AddressSpace,
    pub(crate) shared: Arc<ShareGroup>,
    pub(crate) lists: Lists,
    immediate: Immediate,
    /// The generic attributes that have been given a current value.
    set_generics: Attributes,
    pub(crate) shortcuts: Shortcuts,
    /// A draw's indices as 32-bit numbers. It is kept so that a steady frame allocates nothing.
    indices: Vec<u32>,
}

impl Context {
    pub fn new(device: &Arc<Device>, options: ContextOptions) -> Self {
        Self::with_implementation(device, Arc::clone(&device.implementation), options)
    }

    /// A context whose program is told other things than the device's settings say, or is held to
    /// other rules.
    pub fn with_settings(
        device: &Arc<Device>,
        settings: Settings,
        options: ContextOptions,
    ) -> Self {
        let own = Implementation::new(device.implementation.limits.clone(), settings);
        Self::with_implementation(device, Arc::new(own), options)
    }

    fn with_implementation(
        device: &Arc<Device>,
        implementation: Arc<Implementation>,
        options: ContextOptions,
    ) -> Self {
        let ContextOptions {
            api,
            share_group,
            memory,
            debug,
        } = options;
        let state = State::new(api, implementation, Arc::clone(&share_group.objects), debug);
        Self::with_state(device, state, share_group, memory)
    }

    fn with_state(
        device: &Arc<Device>,
        state: State,
        shared: Arc<ShareGroup>,
        memory: Box<dyn Memory>,
    ) -> Self {
        let mut context = Self {
            shortcuts: Shortcuts::default(),
            state,
            renderer: Renderer::new(device),
            memory: AddressSpace::new(memory),
            shared,
            lists: Lists::default(),
            immediate: Immediate::default(),
            set_generics: Attributes::default(),
            indices: Vec::new(),
        };
        context.review_shortcuts();
        context
    }

    pub fn api(&self) -> Api {
        self.state.api
    }

    /// The new memory has the old one's pointer size and byte order.
    pub fn exchange_memory(&mut self, memory: Box<dyn Memory>) -> Box<dyn Memory> {
        self.memory.exchange(memory)
    }

    pub fn share_group(&self) -> &Arc<ShareGroup> {
        &self.shared
    }

    #[inline]
    pub fn outside_begin_end(&self) -> GlResult {
        require(
            self.immediate.mode.is_none(),
            GlError::operation("not allowed between Begin and End"),
        )
    }

    /// Sets the error flag, unless an earlier error holds it, and tells whoever listens.
    #[cold]
    #[inline(never)]
    pub(crate) fn raise(&mut self, call: &'static str, error: GlError) {
        self.renderer.report_error(call, error);
        self.state.raise(call, error);
    }

    /// For a call of the window system's or the host's, whose failure is a GL error.
    fn raise_failure<T>(&mut self, call: &'static str, result: GlResult<T>) -> Option<T> {
        result.map_err(|error| self.raise(call, error)).ok()
    }

    /// `glGetError`.
    pub fn take_error(&mut self) -> u32 {
        self.state.take_error()
    }

    /// Takes the groups that `mask` names from another context, for `glXCopyContext`.
    pub fn copy_attributes(&mut self, source: &mut Self, mask: u32) {
        self.draw_ended_primitives();
        self.state.copy_attributes(&mut source.state, mask);
    }

    /// A swap ends a frame. A host that takes its frames in another way says so with this.
    pub fn end_frame(&mut self) {
        self.draw_ended_primitives();
        self.renderer.end_frame();
    }

    /// Lets the tools write what they have left, for a context that will not be dropped.
    pub fn finish_tools(&mut self) {
        self.renderer.finish_listeners();
    }
}
