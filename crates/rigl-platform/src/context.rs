//! Contexts that are made current, and the rules for that.
//!
//! Making a context current moves its GL state out of the context and into a [`Current`], which
//! only one thread can reach. So a GL call needs no lock, and a context that is current elsewhere
//! is simply one that has no state to give.

use std::{
    cell::Cell,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Once},
};

use parking_lot::Mutex;
use rigl_front::{Api, ContextOptions, Memory, ShareGroup, entry};
use rigl_hal::{GpuError, GpuResult};

use crate::{surface::Surface, system::System};

/// A context's GL state and its renderer.
pub type GlContext = Box<rigl_front::Context>;

pub struct Context {
    /// `None` while the context is current.
    parked: Mutex<Option<GlContext>>,
    share_group: Mutex<Arc<ShareGroup>>,
    pub api: Api,
}

impl Context {
    pub fn new(
        system: &System,
        api: Api,
        share: Option<&Self>,
        memory: Box<dyn Memory>,
        debug: bool,
    ) -> Arc<Self> {
        let share_group = share.map(Self::share_group).unwrap_or_default();
        let options = ContextOptions {
            api,
            share_group: Arc::clone(&share_group),
            memory,
            debug,
        };
        let parked = Mutex::new(Some(Box::new(system.new_context(options))));
        Arc::new(Self {
            parked,
            share_group: Mutex::new(share_group),
            api,
        })
    }

    pub fn share_group(&self) -> Arc<ShareGroup> {
        Arc::clone(&self.share_group.lock())
    }

    /// On any thread.
    pub fn is_current(&self) -> bool {
        self.parked.lock().is_none()
    }
}

/// A context and its surfaces while they are current. It keeps alive what the program has destroyed
/// meanwhile.
#[derive(Clone)]
pub struct Binding {
    pub context: Arc<Context>,
    /// For drawing, then for reading.
    pub surfaces: Option<[Arc<Surface>; 2]>,
    pub claims: Vec<Arc<Claim>>,
}

impl Binding {
    pub fn draw_surface(&self) -> Option<&Arc<Surface>> {
        self.surfaces.as_ref().map(|[draw, _]| draw)
    }
}

/// While it lives, something is current in the [`Current`] that made it. EGL lets only one thread
/// have a surface.
pub struct Claim(usize);

#[derive(Debug, thiserror::Error)]
#[error("the context is in use")]
pub struct Busy;

/// What is current on one thread. The window system keeps the two cells where its entry points can
/// reach them fastest.
#[derive(Clone, Copy)]
pub struct Current<'a> {
    pub gl: &'a Cell<Option<GlContext>>,
    pub binding: &'a Cell<Option<Binding>>,
}

impl Current<'_> {
    /// Runs `command` on the current context. `None` if there is none, or if the command panics.
    #[inline(always)]
    pub fn run<T>(self, command: impl FnOnce(&mut rigl_front::Context) -> T) -> Option<T> {
        Self::run_in(self.gl, command)
    }

    /// As [`Self::run`], for entry points, which have only the one cell at hand.
    #[inline(always)]
    pub fn run_in<T>(
        gl: &Cell<Option<GlContext>>,
        command: impl FnOnce(&mut rigl_front::Context) -> T,
    ) -> Option<T> {
        // The context leaves its cell meanwhile, so a debug callback that calls GL finds none.
        let mut context = gl.take()?;
        let outcome = catch_unwind(AssertUnwindSafe(|| command(&mut context))).ok();
        // The cell is still empty, since `make_current` refuses while the context is out. Saying so
        // spares each GL call the code that would drop its contents.
        std::mem::forget(gl.replace(Some(context)));
        outcome
    }

    pub fn binding(self) -> Option<Binding> {
        let binding = self.binding.take();
        self.binding.set(binding.clone());
        binding
    }

    pub fn claim(self) -> Claim {
        Claim(std::ptr::from_ref(self.binding).addr())
    }

    pub fn has_made(self, claim: &Claim) -> bool {
        claim.0 == self.claim().0
    }

    /// On an error, what was current stays so.
    pub fn make_current(self, new: Option<Binding>) -> Result<(), Busy> {
        let old = self.binding();
        if old.is_some() {
            self.run(|_| ()).ok_or(Busy)?;
        }
        let [old_context, new_context] = [&old, &new].map(|it| it.as_ref().map(|it| &it.context));
        if old_context.map(Arc::as_ptr) != new_context.map(Arc::as_ptr) {
            let claimed = new_context
                .map(|context| context.parked.lock().take().ok_or(Busy))
                .transpose()?;
            self.run(|gl| Surface::attach(None, gl));
            let released = self.gl.replace(claimed);
            if let Some(context) = old_context {
                *context.parked.lock() = released;
            }
        }
        if let Some(Binding { surfaces, .. }) = &new {
            let surfaces = surfaces
                .as_ref()
                .map(|pair| pair.each_ref().map(Arc::as_ref));
            self.run(|gl| Surface::attach(surfaces, gl));
        }
        self.binding.set(new);
        Ok(())
    }

    /// Forgets what is current without touching the device.
    pub fn abandon(self) {
        std::mem::forget((self.gl.take(), self.binding.take()));
    }

    /// Copies groups of attributes to a context that is current nowhere. The source may be current
    /// here, but nowhere else.
    pub fn copy_context(self, source: &Context, target: &Context, mask: u32) -> Result<(), Busy> {
        let mut gl = target.parked.lock().take().ok_or(Busy)?;
        let copied = self.run_on(source, |source| gl.copy_attributes(source, mask));
        *target.parked.lock() = Some(gl);
        copied
    }

    /// Has `joiner` share the objects of `other` from now on. It is false, and nothing changes, if
    /// that would lose objects. `joiner` may be current here, but nowhere else.
    pub fn share_objects(self, joiner: &Context, other: &Context) -> Result<bool, Busy> {
        let group = other.share_group();
        if Arc::ptr_eq(&group, &joiner.share_group()) {
            return Ok(true);
        }
        self.run_on(joiner, |gl| {
            let is_free = gl.has_nothing_to_share();
            if is_free {
                gl.join(&group);
                *joiner.share_group.lock() = group;
            }
            is_free
        })
    }

    /// Runs `command` on a context that is current here or nowhere.
    fn run_on<T>(
        self,
        context: &Context,
        command: impl FnOnce(&mut rigl_front::Context) -> T,
    ) -> Result<T, Busy> {
        if (self.binding()).is_some_and(|it| std::ptr::eq(&*it.context, context)) {
            return self.run(command).ok_or(Busy);
        }
        let mut parked = context.parked.lock();
        let gl = parked.as_deref_mut().ok_or(Busy)?;
        catch_unwind(AssertUnwindSafe(|| command(gl))).map_err(|_| Busy)
    }

    /// Flushes the current context, if there is one, and shows a surface's back buffer.
    pub fn swap(self, surface: &Surface) -> GpuResult {
        let swapped = self.run(|gl| gl.swap_buffers(&surface.drawable));
        swapped
            .unwrap_or_else(|| surface.drawable.swap_buffers())
            .inspect_err(|error| {
                static TOLD: Once = Once::new();
                // The back end has told of a lost device.
                if !matches!(error, GpuError::SurfaceLost | GpuError::DeviceLost) {
                    TOLD.call_once(|| log::error!("a frame could not be shown: {error}"));
                }
            })
    }

    /// Makes GL's drawing so far visible to the window system's later requests.
    pub fn wait_for_gl(self) {
        self.run(entry::finish);
        if let Some(native) = self
            .binding()
            .as_ref()
            .and_then(|it| it.draw_surface()?.native_drawable())
        {
            native.sync();
        }
    }

    /// Makes the window system's drawing and resizing so far visible to later GL commands.
    pub fn wait_for_native(self) {
        let binding = self.binding();
        let surface = binding.as_ref().and_then(Binding::draw_surface);
        let Some(surface) = surface.filter(|surface| surface.native_drawable().is_some()) else {
            return;
        };
        self.run(entry::flush);
        // Asking for the size is a round trip.
        if let Err(error) = surface
            .drawable
            .update_size()
            .and_then(|_| surface.load_pixmap())
        {
            log::warn!("the current drawable cannot be read: {error}");
        }
    }
}
