//! A GL context, and the objects that contexts share.

use std::{cell::Cell, sync::Arc};

use parking_lot::Mutex;
use rigl_hal::Gpu;

use crate::{
    Device, Memory,
    attribute_stack::AttributeStacks,
    buffer::Buffer,
    debug::DebugOutput,
    draw::Renderer,
    error::{GlError, GlResult, require},
    feedback::Feedback,
    framebuffer::{Framebuffers, SharedImages},
    list::{DisplayList, Lists},
    memory::AddressSpace,
    names::Names,
    occlusion::Queries,
    program::{assembly::AssemblyProgram, objects::Objects},
    state::State,
    vertex::{array_objects::ArrayObjects, immediate::Immediate},
};

/// A kind of GL context.
// The discriminants are the bits of the command tables' API sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Api {
    /// Desktop OpenGL.
    #[default]
    Gl = 1,
    /// OpenGL ES 1.1.
    Gles1 = 2,
    /// OpenGL ES 2.0.
    Gles2 = 4,
}

/// The objects of contexts that share them. Each namespace is locked only to look a name up.
#[derive(Default)]
pub struct ShareGroup {
    pub(crate) buffers: Mutex<Names<Arc<Buffer>>>,
    pub(crate) images: SharedImages,
    pub(crate) lists: Mutex<Names<Arc<DisplayList>>>,
    pub(crate) programs: Mutex<Objects>,
    pub(crate) assembly_programs: Mutex<Names<Arc<AssemblyProgram>>>,
    pub(crate) is_saveable: bool,
}

impl ShareGroup {
    /// An empty group that [`save_state`](crate::save_state) can save. Its lists take more memory.
    pub fn saveable() -> Self {
        Self {
            is_saveable: true,
            ..Self::default()
        }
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
    pub(crate) api: Api,
    pub(crate) device: Arc<Device>,
    pub(crate) shared: Arc<ShareGroup>,
    pub(crate) memory: AddressSpace,
    /// The name of the entry point that is running. A thin reference takes one store.
    pub(crate) call: &'static &'static str,
    pub(crate) error: Option<u32>,
    pub(crate) debug: DebugOutput,
    pub(crate) state: State,
    pub(crate) framebuffers: Framebuffers,
    pub(crate) lists: Lists,
    pub(crate) attribute_stacks: AttributeStacks,
    pub(crate) array_objects: ArrayObjects,
    pub(crate) feedback: Feedback,
    pub(crate) queries: Queries,
    pub(crate) immediate: Immediate,
    pub(crate) renderer: Renderer,
    /// Kept for its capacity, so that a guest's steady frame allocates nothing.
    pub(crate) used_elements: Cell<Vec<bool>>,
}

impl Context {
    pub fn new(device: &Arc<Device>, options: ContextOptions) -> Self {
        Self {
            api: options.api,
            device: Arc::clone(device),
            shared: options.share_group,
            memory: AddressSpace::new(options.memory),
            used_elements: Cell::default(),
            call: &"",
            error: None,
            debug: DebugOutput::default(),
            framebuffers: Framebuffers::default(),
            state: State::new(&device.capabilities, options.api, options.debug),
            lists: Lists::default(),
            attribute_stacks: AttributeStacks::default(),
            array_objects: ArrayObjects::default(),
            feedback: Feedback::default(),
            queries: Queries::default(),
            immediate: Immediate::default(),
            renderer: Renderer::default(),
        }
    }

    pub fn api(&self) -> Api {
        self.api
    }

    pub fn share_group(&self) -> &Arc<ShareGroup> {
        &self.shared
    }

    #[inline]
    pub(crate) fn outside_begin_end(&self) -> GlResult {
        require(
            self.immediate.mode.is_none(),
            GlError::operation("not allowed between Begin and End"),
        )
    }

    /// The device, for a command that has to come after all draws so far.
    pub(crate) fn gpu(&mut self) -> GlResult<Arc<dyn Gpu>> {
        self.flush_batch()?;
        Ok(Arc::clone(&self.device.gpu))
    }

    pub(crate) fn capabilities(&self) -> &rigl_hal::Capabilities {
        &self.device.capabilities
    }
}
