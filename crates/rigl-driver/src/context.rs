//! Contexts, and which of them is current on a thread.
//!
//! Making a context current moves its state into the thread, so a GL call needs no lock.

use std::{
    cell::Cell,
    ffi::c_void,
    mem::ManuallyDrop,
    sync::{Arc, OnceLock},
};

use parking_lot::Mutex;
use rigl_front::{Api, ContextOptions, ShareGroup};

use crate::{
    current::{self, State},
    ffi::guard,
    gl::HostMemory,
    surface::Surface,
    system::System,
};

// It has no destructor. Rust would run that before the program's exit handlers, which call GL.
thread_local! {
    static BINDING: ManuallyDrop<Cell<Option<Binding>>> =
        const { ManuallyDrop::new(Cell::new(None)) };
}

/// Runs `command` on the current context. `None` if there is none, or if the command panics.
///
/// The state leaves its cell meanwhile, so a debug callback that calls GL finds no context.
#[inline(always)]
pub fn with_current<T>(command: impl FnOnce(&mut rigl_front::Context) -> T) -> Option<T> {
    let cell = current::cell();
    let mut state = cell.take()?;
    let outcome = guard(|| command(&mut state));
    // The cell is still empty: `make_current` refuses while the state is out.
    std::mem::forget(cell.replace(Some(state)));
    outcome
}

/// Tries one of the front end's shortcuts, which are worth sparing the cell's round trip.
#[inline(always)]
pub fn try_shortcut(shortcut: impl FnOnce(&mut rigl_front::Context) -> bool) -> bool {
    // SAFETY: only this thread reaches the cell, and a shortcut calls nothing that could.
    let state = unsafe { &mut *current::cell().as_ptr() };
    state
        .as_deref_mut()
        .and_then(|state| guard(|| shortcut(state)))
        == Some(true)
}

pub struct Context {
    /// `None` while the context is current.
    parked: Mutex<Option<State>>,
    pub share_group: Arc<ShareGroup>,
    pub api: Api,
}

impl Context {
    pub fn new(system: &System, api: Api, share: Option<&Self>, debug: bool) -> Arc<Self> {
        let share_group = share
            .map(|other| Arc::clone(&other.share_group))
            .unwrap_or_default();
        let memory = Box::new(HostMemory);
        let options = ContextOptions {
            api,
            share_group: Arc::clone(&share_group),
            memory,
            debug,
        };
        let state = Box::new(rigl_front::Context::new(&system.device, options));
        Arc::new(Self {
            parked: Mutex::new(Some(state)),
            share_group,
            api,
        })
    }

    /// This context is current nowhere, and `source` on no other thread.
    pub fn copy_from(&self, source: &Self, mask: u32) -> Result<(), Busy> {
        let mut state = self.parked.lock().take().ok_or(Busy)?;
        let mut copy = |source: &mut rigl_front::Context| state.copy_attributes(source, mask);
        let copied = match binding().is_some_and(|it| std::ptr::eq(&*it.context, source)) {
            true => with_current(copy),
            false => source
                .parked
                .lock()
                .as_deref_mut()
                .and_then(|source| guard(|| copy(source))),
        };
        *self.parked.lock() = Some(state);
        copied.ok_or(Busy)
    }
}

/// Whether a context of `api` can stand in for the version that a program asks for.
pub fn offers(api: Api, wanted: (i32, i32)) -> bool {
    api.version()
        .is_some_and(|(major, minor)| wanted <= (major as i32, minor as i32))
}

/// The ES API of a version that exists, up to ES 2.0.
pub fn es_api(version: (i32, i32)) -> Option<Api> {
    match version {
        (1, 0 | 1) => Some(Api::Gles1),
        (2, 0) => Some(Api::Gles2),
        _ => None,
    }
}

/// Whether there is such a version of desktop GL, whether or not rigl offers it.
pub fn is_gl_version(version: (i32, i32)) -> bool {
    matches!(version, (1, 0..=5) | (2, 0..=1) | (3, 0..=3) | (4, 0..=6))
}

/// What is current on a thread. It keeps alive what the program has destroyed meanwhile.
#[derive(Clone)]
pub struct Binding {
    pub context: Arc<Context>,
    /// For drawing, then for reading.
    pub surfaces: Option<[Arc<Surface>; 2]>,
    pub _claims: Vec<Arc<Claim>>,
}

/// Shows that something is current on the thread that made this.
pub struct Claim(usize);

impl Default for Claim {
    fn default() -> Self {
        Self(this_thread())
    }
}

impl Claim {
    pub fn is_this_threads(&self) -> bool {
        self.0 == this_thread()
    }
}

/// Unlike Rust's name for a thread, this can be had while the thread ends.
fn this_thread() -> usize {
    BINDING.with(|cell| std::ptr::from_ref(cell).addr())
}

impl Binding {
    pub fn draw_surface(&self) -> Option<&Arc<Surface>> {
        self.surfaces.as_ref().map(|[draw, _]| draw)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the context is in use")]
pub struct Busy;

pub fn binding() -> Option<Binding> {
    BINDING.with(|cell| {
        let binding = cell.take();
        cell.set(binding.clone());
        binding
    })
}

/// On an error, what was current stays so.
pub fn make_current(new: Option<Binding>) -> Result<(), Busy> {
    let old = binding();
    if old.is_some() {
        with_current(|_| ()).ok_or(Busy)?;
    }
    let [old_context, new_context] = [&old, &new].map(|it| it.as_ref().map(|it| &it.context));
    if old_context.map(Arc::as_ptr) != new_context.map(Arc::as_ptr) {
        let claimed = new_context
            .map(|context| context.parked.lock().take().ok_or(Busy))
            .transpose()?;
        with_current(|state| state.set_drawables(None, None));
        let released = current::cell().replace(claimed);
        if let Some(context) = old_context {
            *context.parked.lock() = released;
        }
    }
    if let Some(Binding { surfaces, .. }) = &new {
        release_when_thread_ends();
        crate::exit::finish_when_thread_ends();
        let drawable = |role: usize| surfaces.as_ref().map(|it| Arc::clone(&it[role].drawable));
        with_current(|state| state.set_drawables(drawable(0), drawable(1)));
    }
    BINDING.with(|cell| cell.set(new));
    Ok(())
}

/// Forgets what is current without touching the device.
pub fn abandon_current() {
    std::mem::forget((current::cell().take(), BINDING.with(|cell| cell.take())));
}

/// A pthread key's destructor runs when a thread ends, but not when the process exits.
fn release_when_thread_ends() {
    extern "C" fn release(_: *mut c_void) {
        guard(|| make_current(None));
    }
    static KEY: OnceLock<Option<libc::pthread_key_t>> = OnceLock::new();
    let key = KEY.get_or_init(|| {
        let mut key = 0;
        // SAFETY: the library is never unloaded, so the destructor stays valid.
        (unsafe { libc::pthread_key_create(&mut key, Some(release)) } == 0).then_some(key)
    });
    if let Some(key) = *key {
        // SAFETY: the key exists. Its value is never read: it only has to be other than null.
        unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
    }
}
