//! Wayland windows. The Vulkan driver speaks the protocol, through a swapchain.

use std::{
    ffi::{c_char, c_int, c_void},
    ptr::{self, NonNull},
    sync::Arc,
};

use parking_lot::Mutex;
use raw_window_handle::{WaylandDisplayHandle, WaylandWindowHandle};
use rigl_hal::{GpuError, GpuResult, ImageId, Presenter};
use rigl_platform::NativeDrawable;
use rigl_vk::Swapchain;

use crate::{ffi::guard, system::is_forked_child};

/// `struct wl_egl_window`, as `wayland-egl-backend.h` lays it out. Later versions only add to it.
#[repr(C)]
pub struct EglWindow {
    version: isize,
    size: [c_int; 2],
    _offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver_private: *const Window,
    resized: Option<unsafe extern "C" fn(*mut EglWindow, *const Window)>,
    destroyed: Option<unsafe extern "C" fn(*const Window)>,
    surface: *mut c_void,
}

/// Before version 3 the structure began with a pointer, which is never this small.
const VERSIONS: std::ops::Range<isize> = 3..4096;

/// Whether the compositor that the environment names can be reached.
pub fn has_compositor() -> bool {
    type Connect = unsafe extern "C" fn(*const c_char) -> *mut c_void;
    type Disconnect = unsafe extern "C" fn(*mut c_void);
    // Connecting would use up the one socket that this variable hands to the program.
    if std::env::var_os("WAYLAND_SOCKET").is_some() {
        return true;
    }
    // SAFETY: the library has no initialiser with preconditions, and the types are its header's.
    let connect = || unsafe {
        let library = libloading::Library::new("libwayland-client.so.0").ok()?;
        let disconnect = library.get::<Disconnect>(b"wl_display_disconnect").ok()?;
        let connect = library.get::<Connect>(b"wl_display_connect").ok()?;
        NonNull::new(connect(ptr::null())).map(|display| disconnect(display.as_ptr()))
    };
    connect().is_some()
}

#[derive(Debug, thiserror::Error)]
pub enum WindowError {
    #[error("the window is no wl_egl_window")]
    Invalid,
    #[error("the window already has a surface")]
    Taken,
    #[error(transparent)]
    Gpu(#[from] GpuError),
}

pub struct Window {
    /// `None` once the program has destroyed the window or its EGL surface.
    open: Mutex<Option<Open>>,
    /// What the program last asked for. It may do so while another thread waits to present.
    size: Mutex<[u32; 2]>,
}

struct Open {
    native: NonNull<EglWindow>,
    swapchain: Swapchain,
}

// SAFETY: the structure belongs to no thread, and its destruction waits for the window's lock.
unsafe impl Send for Open {}

impl Drop for Open {
    fn drop(&mut self) {
        let native = self.native.as_ptr();
        // SAFETY: the structure is freed only after `destroyed`, which drops this.
        unsafe {
            ((*native).resized, (*native).destroyed) = (None, None);
            (*native).driver_private = ptr::null();
        }
    }
}

impl Window {
    /// # Safety
    /// `native` is null or a `wl_egl_window` of `display`. The display and the window's
    /// `wl_surface` exist until the `wl_egl_window` is destroyed or [`Window::close`] is called.
    pub unsafe fn new(
        device: &Arc<rigl_vk::Device>,
        display: NonNull<c_void>,
        native: *mut EglWindow,
    ) -> Result<Arc<Self>, WindowError> {
        let native = NonNull::new(native).ok_or(WindowError::Invalid)?;
        // SAFETY: the caller vouches for the pointers. `Open` takes the callbacks back before the
        // window that they are given goes away.
        unsafe {
            if !VERSIONS.contains(&(*native.as_ptr()).version) {
                return Err(WindowError::Invalid);
            }
            let fields = &mut *native.as_ptr();
            if !fields.driver_private.is_null() {
                return Err(WindowError::Taken);
            }
            let surface = NonNull::new(fields.surface).ok_or(WindowError::Invalid)?;
            let (display, surface) = (
                WaylandDisplayHandle::new(display),
                WaylandWindowHandle::new(surface),
            );
            let size = fields.size.map(c_int::unsigned_abs);
            let swapchain = Swapchain::new(device, display.into(), surface.into(), size)?;
            let open = Mutex::new(Some(Open { native, swapchain }));
            let window = Arc::new(Self {
                open,
                size: Mutex::new(size),
            });
            fields.driver_private = Arc::as_ptr(&window);
            fields.resized = Some(resized);
            fields.destroyed = Some(destroyed);
            Ok(window)
        }
    }

    /// Lets go of all that is the program's. Nothing more is shown.
    pub fn close(&self) {
        *self.open.lock() = None;
    }
}

unsafe extern "C" fn resized(native: *mut EglWindow, window: *const Window) {
    // SAFETY: libwayland-egl passes its structure, and the pointer that `Window::new` stored.
    unsafe { *(*window).size.lock() = (*native).size.map(c_int::unsigned_abs) };
}

unsafe extern "C" fn destroyed(window: *const Window) {
    if !is_forked_child() {
        // SAFETY: libwayland-egl passes the pointer that `Window::new` stored.
        guard(|| unsafe { &*window }.close());
    }
}

impl NativeDrawable for Window {
    fn size(&self) -> GpuResult<[u32; 2]> {
        Ok(*self.size.lock())
    }

    /// The window takes `size`, which is the image's.
    fn present(&self, image: ImageId, size: [u32; 2], vsync: bool) -> GpuResult {
        let mut open = self.open.lock();
        let Open { native, swapchain } = open.as_mut().ok_or(GpuError::SurfaceLost)?;
        swapchain.request_size(size);
        swapchain.set_vsync(vsync);
        let attached = swapchain.size()?;
        swapchain.present(image)?;
        // SAFETY: the structure exists while the window is open.
        unsafe { (*native.as_ptr()).attached_size = attached.map(|side| side as c_int) };
        Ok(())
    }
}
