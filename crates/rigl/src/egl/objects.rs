//! What a guest has made with EGL, and what its threads have current.

use std::collections::BTreeMap;

use khronos_egl::{self as egl, Enum, Error, Int};
use rigl_egl::{Config, ContextAttributes, SurfaceAttributes, gpu_error, require};
use rigl_front::{Address, BoundDrawable};
use serde::{Deserialize, Serialize};

use super::{Host, call::Outcome};
use crate::{Context, ContextOptions, ShareGroup, Surface};

/// Of contexts and surfaces together.
pub(super) const MAX_OBJECTS: usize = 256;

/// The display's and the configs' handles are below it.
pub(super) const FIRST_HANDLE: u64 = 0x1000;

#[derive(Default)]
pub(super) struct Objects {
    pub is_initialized: bool,
    /// No handle is used twice.
    pub handles_used: u32,
    pub contexts: BTreeMap<u64, GuestContext>,
    pub surfaces: BTreeMap<u64, GuestSurface>,
    /// Those that are not in their initial state.
    pub threads: BTreeMap<u64, Thread>,
    /// Where each string lies that the guest has been given, by its name.
    pub strings: BTreeMap<Int, Address>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Thread {
    pub error: Int,
    pub api: Enum,
    pub binding: Option<Binding>,
}

impl Default for Thread {
    fn default() -> Self {
        Self {
            error: egl::SUCCESS,
            api: egl::OPENGL_ES_API,
            binding: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Binding {
    pub context: u64,
    /// For drawing, then for reading.
    pub surfaces: Option<[u64; 2]>,
}

impl Binding {
    pub fn has(self, handle: u64) -> bool {
        self.context == handle || self.surfaces.is_some_and(|it| it.contains(&handle))
    }
}

/// The arguments that made a context. A save state makes it again from them.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct ContextRequest {
    pub config: u64,
    pub api: Enum,
    pub attributes: Vec<(Int, Int)>,
}

pub(super) struct GuestContext {
    pub request: ContextRequest,
    pub config: Config,
    pub context: Context,
    /// It has lost its handle, and lives on while it is current.
    pub is_destroyed: bool,
}

/// As [`ContextRequest`].
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SurfaceRequest {
    pub config: u64,
    /// `None` for a pbuffer.
    pub window: Option<u64>,
    pub attributes: Vec<(Int, Int)>,
}

pub(super) struct GuestSurface {
    pub request: SurfaceRequest,
    pub attributes: SurfaceAttributes,
    pub surface: Surface,
    pub texture: Option<BoundTexture>,
    pub is_destroyed: bool,
}

/// The texture of `eglBindTexImage`.
pub(super) struct BoundTexture {
    /// The context that bound it, and its name there.
    pub name: (u64, u32),
    /// `None` if a save state could not find the texture again.
    pub image: Option<BoundDrawable>,
}

impl Host {
    /// With no group it shares nothing.
    pub fn new_context(
        &self,
        request: ContextRequest,
        group: Option<&ShareGroup>,
    ) -> Outcome<GuestContext> {
        let config = self.configs.find(request.config)?;
        let ContextAttributes { api, debug } =
            ContextAttributes::new(request.api, request.attributes.iter().copied())?;
        let mut options = ContextOptions::default()
            .api(api)
            .persona(self.persona.clone());
        (options.architecture, options.debug) = (Some(self.architecture), debug);
        options.share_group = group.cloned();
        let context = Context::new(&self.device, options).map_err(|_| Error::BadAlloc)?;
        Ok(GuestContext {
            request,
            config,
            context,
            is_destroyed: false,
        })
    }

    pub fn new_surface(&self, request: SurfaceRequest) -> Outcome<GuestSurface> {
        let (config, pairs) = (
            self.configs.find(request.config)?,
            request.attributes.iter().copied(),
        );
        let (attributes, inner) = match request.window {
            Some(native) => {
                let attributes = SurfaceAttributes::of_window(config, pairs)?;
                let window = self.windows.get(&native).ok_or(Error::BadNativeWindow)?;
                (
                    attributes,
                    window
                        .inner
                        .with_buffers(&self.device.system, attributes.buffers),
                )
            }
            None => {
                let (attributes, pbuffer) = SurfaceAttributes::of_pbuffer(config, pairs)?;
                let size = pbuffer
                    .size
                    .map(|side| side.min(super::MAX_PBUFFER_SIZE as u32));
                require(pbuffer.largest || size == pbuffer.size, Error::BadAlloc)?;
                (
                    attributes,
                    rigl_platform::Surface::pbuffer(
                        &self.device.system,
                        attributes.buffers,
                        size,
                        pbuffer.largest,
                    ),
                )
            }
        };
        let surface = Surface {
            device: self.device.clone(),
            inner: inner.map_err(gpu_error)?,
        };
        Ok(GuestSurface {
            request,
            attributes,
            surface,
            texture: None,
            is_destroyed: false,
        })
    }
}

impl Objects {
    pub fn thread(&mut self, thread: u64) -> &mut Thread {
        self.threads.entry(thread).or_default()
    }

    pub fn binding(&self, thread: u64) -> Option<Binding> {
        self.threads.get(&thread)?.binding
    }

    /// The thread on which a context or a surface is current, and what else is current there.
    pub fn user_of(&self, handle: u64) -> Option<(u64, Binding)> {
        let mut bindings = self
            .threads
            .iter()
            .filter_map(|(&id, it)| Some((id, it.binding?)));
        bindings.find(|it| it.1.has(handle))
    }

    pub fn context(&mut self, handle: u64) -> Outcome<&mut GuestContext> {
        self.contexts
            .get_mut(&handle)
            .filter(|it| !it.is_destroyed)
            .ok_or(Error::BadContext)
    }

    pub fn surface(&mut self, handle: u64) -> Outcome<&mut GuestSurface> {
        self.surfaces
            .get_mut(&handle)
            .filter(|it| !it.is_destroyed)
            .ok_or(Error::BadSurface)
    }

    pub fn current_context(&mut self, thread: u64) -> Option<&mut Context> {
        let binding = self.binding(thread)?;
        Some(&mut self.contexts.get_mut(&binding.context)?.context)
    }

    /// A handle fits 32 bits.
    pub fn new_handle(&mut self) -> Outcome {
        let handle = FIRST_HANDLE + u64::from(self.handles_used);
        let has_room = self.contexts.len() + self.surfaces.len() < MAX_OBJECTS;
        require(has_room && handle < u32::MAX.into(), Error::BadAlloc)?;
        self.handles_used += 1;
        Ok(handle)
    }

    /// Gives a binding's context its surfaces. All of the binding exists.
    pub fn attach(&mut self, Binding { context, surfaces }: Binding) {
        let surfaces = surfaces.map(|pair| pair.map(|handle| &self.surfaces[&handle].surface));
        if let Some(it) = self.contexts.get_mut(&context) {
            it.context.set_surfaces(surfaces);
        }
    }

    /// Sets the thread's error, and frees what is destroyed and current nowhere.
    pub fn end_call(&mut self, thread: u64, error: Option<Error>) {
        self.thread(thread).error = error.map_or(egl::SUCCESS, |it| it.native());
        self.threads.retain(|_, it| *it != Thread::default());
        let is_current = |handle| {
            self.threads
                .values()
                .filter_map(|it| it.binding)
                .any(|it| it.has(handle))
        };
        self.contexts
            .retain(|&handle, it| !it.is_destroyed || is_current(handle));
        self.surfaces
            .retain(|&handle, it| !it.is_destroyed || is_current(handle));
    }
}
