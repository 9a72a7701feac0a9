//! Displays (3.2) and their strings (3.3).

use std::{
    collections::BTreeMap,
    ffi::c_char,
    ptr,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use khronos_egl::{self as egl, Attrib, Boolean, Enum, Error, Int};
use parking_lot::Mutex;
use rigl_egl::Configs;
use rigl_platform::System;

use super::{
    Handle, config::all_configs, context::Record, report, require, surface::EglSurface, sync::Fence,
};
use crate::{
    ffi::Out,
    wayland,
    x11::{self, Server},
};

pub type Attributes = crate::ffi::Attributes<Attrib, { egl::NONE }>;

const NO_PLATFORM: Enum = egl::NONE as Enum;
const PLATFORM_X11: Enum = 0x31D5;
const PLATFORM_X11_SCREEN: Int = 0x31D6;
const PLATFORM_WAYLAND: Enum = 0x31D8;
const PLATFORM_SURFACELESS: Enum = 0x31DD;

/// What the program asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Native {
    /// X11 if there is a server, and otherwise surfaceless.
    Any,
    /// The address of the program's `Display`, or 0 for the default.
    X11 {
        display: usize,
        screen: Option<usize>,
    },
    /// The address of the program's `wl_display`, or 0 for the default.
    Wayland {
        display: usize,
    },
    Surfaceless,
}

/// What it got.
pub enum Platform {
    X11 { server: Arc<Server> },
    Wayland { display: usize },
    Surfaceless,
}

/// Its address is the display's handle, which stays valid for ever.
struct Slot {
    native: Native,
    initialized: Mutex<Option<Arc<Display>>>,
}

static SLOTS: Mutex<Vec<&Slot>> = Mutex::new(Vec::new());

impl Slot {
    fn find(handle: Handle) -> Result<&'static Self, Error> {
        let found = SLOTS
            .lock()
            .iter()
            .copied()
            .find(|&slot| ptr::from_ref(slot).addr() == handle);
        found.ok_or(Error::BadDisplay)
    }
}

/// The contexts, the surfaces or the fences of a display. No handle is used twice.
pub struct Objects<T>(Mutex<BTreeMap<Handle, Arc<T>>>);

impl<T> Objects<T> {
    pub fn insert(&self, object: T) -> Handle {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        let handle = NEXT.fetch_add(1, Ordering::Relaxed);
        self.0.lock().insert(handle, Arc::new(object));
        handle
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().get(&handle).cloned()
    }

    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().remove(&handle)
    }

    pub fn all(&self) -> Vec<Arc<T>> {
        self.0.lock().values().cloned().collect()
    }
}

/// A display between `eglInitialize` and `eglTerminate`.
pub struct Display {
    pub system: &'static System,
    pub platform: Platform,
    pub configs: Configs,
    pub contexts: Objects<Record>,
    pub fences: Objects<Fence>,
    pub surfaces: Objects<EglSurface>,
    pub images: Mutex<BTreeMap<Handle, rigl_front::SharedImage>>,
}

impl Display {
    pub fn find(handle: Handle) -> Result<Arc<Self>, Error> {
        let slot = Slot::find(handle)?;
        require(!crate::system::is_forked_child(), Error::NotInitialized)?;
        slot.initialized.lock().clone().ok_or(Error::NotInitialized)
    }

    /// Whether any display has a context with this handle.
    pub fn is_context_of_any(context: Handle) -> bool {
        let slots = SLOTS.lock().clone();
        let mut displays = slots
            .iter()
            .filter_map(|slot| slot.initialized.lock().clone());
        displays.any(|display| display.contexts.get(context).is_some())
    }

    fn open(native: Native) -> Option<Self> {
        let on_x11 = |server: Arc<Server>, screen: Option<usize>| {
            let visuals = server.visuals(screen.unwrap_or(server.default_screen));
            (!visuals.is_empty()).then_some((Platform::X11 { server }, visuals))
        };
        let (platform, visuals) = match native {
            Native::Any => Server::connect()
                .and_then(|server| on_x11(server, None))
                .unwrap_or((Platform::Surfaceless, Vec::new())),
            Native::X11 { display, screen } => on_x11(x11_server(display)?, screen)?,
            Native::Wayland { display: 0 } if !wayland::has_compositor() => return None,
            Native::Wayland { display } => (Platform::Wayland { display }, Vec::new()),
            Native::Surfaceless => (Platform::Surfaceless, Vec::new()),
        };
        let system = crate::system::get()?;
        Some(Self {
            system,
            configs: all_configs(system, &platform, &visuals),
            platform,
            contexts: Objects(Mutex::default()),
            fences: Objects(Mutex::default()),
            surfaces: Objects(Mutex::default()),
            images: Mutex::default(),
        })
    }
}

/// `display` is as in [`Native::X11`].
fn x11_server(display: usize) -> Option<Arc<Server>> {
    if display == 0 {
        return Server::connect();
    }
    // SAFETY: EGL requires that a native display be open when it is passed, and while it is
    // initialised.
    Server::of(unsafe { x11::Display::from_address(display) })
}

pub extern "C" fn get_platform_display(
    platform: Enum,
    display: usize,
    attributes: Attributes,
) -> Handle {
    report(|| {
        let mut native = match (platform, display) {
            (NO_PLATFORM, 0) => Native::Any,
            (PLATFORM_X11, _) => Native::X11 {
                display,
                screen: None,
            },
            (PLATFORM_WAYLAND, _) => Native::Wayland { display },
            (PLATFORM_SURFACELESS, 0) => Native::Surfaceless,
            _ => return Err(Error::BadParameter),
        };
        for (name, value) in attributes.pairs() {
            match (&mut native, name, usize::try_from(value)) {
                (Native::X11 { screen, .. }, PLATFORM_X11_SCREEN, Ok(value)) => {
                    // A server that cannot be reached is for `eglInitialize` to report.
                    let exists = x11_server(display).is_none_or(|it| value < it.screens.len());
                    require(exists, Error::BadAttribute)?;
                    *screen = Some(value)
                }
                _ => return Err(Error::BadAttribute),
            }
        }
        let mut slots = SLOTS.lock();
        let slot = slots
            .iter()
            .copied()
            .find(|slot| slot.native == native)
            .unwrap_or_else(|| {
                let slot = &*Box::leak(Box::new(Slot {
                    native,
                    initialized: Mutex::new(None),
                }));
                slots.push(slot);
                slot
            });
        Ok(ptr::from_ref(slot).addr())
    })
}

pub extern "C" fn initialize(display: Handle, major: Out<'_, Int>, minor: Out<'_, Int>) -> Boolean {
    report(|| {
        let slot = Slot::find(display)?;
        let mut initialized = slot.initialized.lock();
        if initialized.is_none() {
            *initialized = Some(Arc::new(
                Display::open(slot.native).ok_or(Error::NotInitialized)?,
            ));
        }
        major.set(1);
        minor.set(4);
        Ok(egl::TRUE)
    })
}

/// What is current lives on until it is released.
pub extern "C" fn terminate(display: Handle) -> Boolean {
    report(|| {
        let terminated = Slot::find(display)?.initialized.lock().take();
        if crate::system::is_forked_child() {
            std::mem::forget(terminated);
        }
        Ok(egl::TRUE)
    })
}

pub extern "C" fn query_string(display: Handle, name: Int) -> *const c_char {
    report(|| {
        if (display, name) == (0, egl::EXTENSIONS) {
            return Ok(c"EGL_EXT_client_extensions EGL_EXT_platform_base \
                        EGL_KHR_client_get_all_proc_addresses"
                .as_ptr());
        }
        Display::find(display)?;
        let text = match name {
            egl::VENDOR => c"rigl",
            egl::VERSION => c"1.4 rigl",
            egl::CLIENT_APIS => c"OpenGL OpenGL_ES",
            // Contexts need no config. Khronos's tests allow its own name for that,
            // EGL_KHR_no_config_context, only with ES 3.0, so Mesa's is listed.
            egl::EXTENSIONS => {
                c"EGL_EXT_buffer_age EGL_KHR_create_context EGL_KHR_fence_sync \
                  EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image \
                  EGL_KHR_gl_texture_2D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base \
                  EGL_KHR_surfaceless_context EGL_KHR_wait_sync EGL_MESA_configless_context"
            }
            _ => return Err(Error::BadParameter),
        };
        Ok(text.as_ptr())
    })
}
