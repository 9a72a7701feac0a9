//! Surfaces: offscreen, exported to the host, or in a window.

use std::{
    ffi::c_void,
    num::{NonZeroIsize, NonZeroU32},
    ptr::NonNull,
    sync::Arc,
};

use rigl::{
    Surface, SurfaceFormat,
    raw_window_handle::{
        AndroidDisplayHandle, AndroidNdkWindowHandle, AppKitDisplayHandle, AppKitWindowHandle,
        DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle,
        RawWindowHandle, WaylandDisplayHandle, WaylandWindowHandle, Win32WindowHandle,
        WindowHandle, WindowsDisplayHandle, XcbDisplayHandle, XcbWindowHandle, XlibDisplayHandle,
        XlibWindowHandle,
    },
};

use crate::{
    RiglDevice,
    error::{Fallible, RiglResult, bad_argument, create, destroy, given, status},
};

/// A double-buffered default framebuffer.
pub struct RiglSurface(pub(crate) Surface);

/// The buffers of a surface. NULL in its place means alpha, 24 bits of depth and 8 of stencil.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RiglSurfaceFormat {
    pub alpha: bool,
    pub accumulation: bool,
    /// 0, 16 or 24.
    pub depth_bits: u8,
    /// 0 or 8.
    pub stencil_bits: u8,
    /// 0 or 1 for no multisampling. The device's nearest count is used.
    pub samples: u32,
}

fn surface_format(format: Option<&RiglSurfaceFormat>) -> SurfaceFormat {
    format.map_or_else(SurfaceFormat::default, |it| {
        let format = SurfaceFormat::default()
            .alpha(it.alpha)
            .accumulation(it.accumulation);
        format
            .depth_stencil(it.depth_bits, it.stencil_bits)
            .samples(it.samples)
    })
}

/// A Display * and a Window.
pub const RIGL_WINDOW_XLIB: u32 = 1;
/// An xcb_connection_t * and an xcb_window_t.
pub const RIGL_WINDOW_XCB: u32 = 2;
/// A wl_display * and a wl_surface *.
pub const RIGL_WINDOW_WAYLAND: u32 = 3;
/// An HINSTANCE and an HWND.
pub const RIGL_WINDOW_WIN32: u32 = 4;
/// No display, and an ANativeWindow *.
pub const RIGL_WINDOW_ANDROID: u32 = 5;
/// No display, and an NSView *.
pub const RIGL_WINDOW_APPKIT: u32 = 6;

/// A window. It outlives its surface, and every context that has that surface.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RiglWindow {
    /// A RIGL_WINDOW_*.
    pub system: u32,
    pub display: *mut c_void,
    pub window: usize,
    /// In pixels.
    pub width: u32,
    pub height: u32,
}

struct Handles(RawDisplayHandle, RawWindowHandle);

// SAFETY: only Vulkan uses the handles, which it may do on any thread.
unsafe impl Send for Handles {}
// SAFETY: as above.
unsafe impl Sync for Handles {}

impl Handles {
    fn new(
        &RiglWindow {
            system,
            display,
            window,
            ..
        }: &RiglWindow,
    ) -> Fallible<Arc<Self>> {
        let display = || given(NonNull::new(display));
        let pointer = || given(NonNull::new(std::ptr::with_exposed_provenance_mut(window)));
        Ok(Arc::new(match system {
            RIGL_WINDOW_XLIB => Self(
                XlibDisplayHandle::new(Some(display()?), 0).into(),
                XlibWindowHandle::new(window as _).into(),
            ),
            RIGL_WINDOW_XCB => Self(
                XcbDisplayHandle::new(Some(display()?), 0).into(),
                XcbWindowHandle::new(given(NonZeroU32::new(window as u32))?).into(),
            ),
            RIGL_WINDOW_WAYLAND => Self(
                WaylandDisplayHandle::new(display()?).into(),
                WaylandWindowHandle::new(pointer()?).into(),
            ),
            RIGL_WINDOW_WIN32 => {
                let mut handle =
                    Win32WindowHandle::new(given(NonZeroIsize::new(window.cast_signed()))?);
                handle.hinstance = Some(display()?.expose_provenance().cast_signed());
                Self(WindowsDisplayHandle::new().into(), handle.into())
            }
            RIGL_WINDOW_ANDROID => Self(
                AndroidDisplayHandle::new().into(),
                AndroidNdkWindowHandle::new(pointer()?).into(),
            ),
            RIGL_WINDOW_APPKIT => Self(
                AppKitDisplayHandle::new().into(),
                AppKitWindowHandle::new(pointer()?).into(),
            ),
            _ => return Err(bad_argument("no such window system")),
        }))
    }
}

impl HasDisplayHandle for Handles {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        // SAFETY: the header makes the host keep the display for as long as the surface.
        Ok(unsafe { DisplayHandle::borrow_raw(self.0) })
    }
}

impl HasWindowHandle for Handles {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: the header makes the host keep the window for as long as the surface.
        Ok(unsafe { WindowHandle::borrow_raw(self.1) })
    }
}

/// A surface that is shown nowhere.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_create_offscreen(
    device: Option<&RiglDevice>,
    format: Option<&RiglSurfaceFormat>,
    width: u32,
    height: u32,
) -> Option<Box<RiglSurface>> {
    create(|| {
        Ok(RiglSurface(Surface::offscreen(
            &given(device)?.device,
            surface_format(format),
            [width, height],
        )?))
    })
}

/// A surface whose frames the host takes as Vulkan images, with `rigl_surface_take_frame`.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_create_exported(
    device: Option<&RiglDevice>,
    format: Option<&RiglSurfaceFormat>,
    width: u32,
    height: u32,
) -> Option<Box<RiglSurface>> {
    create(|| {
        Ok(RiglSurface(Surface::exported(
            &given(device)?.device,
            surface_format(format),
            [width, height],
        )?))
    })
}

/// A surface that has its window's size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_surface_create_window(
    device: Option<&RiglDevice>,
    format: Option<&RiglSurfaceFormat>,
    window: Option<&RiglWindow>,
) -> Option<Box<RiglSurface>> {
    create(|| {
        let (device, window) = (&given(device)?.device, given(window)?);
        let (handles, size) = (Handles::new(window)?, [window.width, window.height]);
        Ok(RiglSurface(Surface::window(
            device,
            surface_format(format),
            handles,
            size,
        )?))
    })
}

/// A surface that keeps its size, such as that of a guest's screen, and is stretched over a window.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rigl_surface_create_stretched(
    device: Option<&RiglDevice>,
    format: Option<&RiglSurfaceFormat>,
    width: u32,
    height: u32,
    window: Option<&RiglWindow>,
) -> Option<Box<RiglSurface>> {
    create(|| {
        let (device, format, window) = (
            &given(device)?.device,
            surface_format(format),
            given(window)?,
        );
        let (handles, window_size) = (Handles::new(window)?, [window.width, window.height]);
        Ok(RiglSurface(Surface::stretched(
            device,
            format,
            [width, height],
            handles,
            window_size,
        )?))
    })
}

/// Tells a surface that its window has a new size. Call it between frames.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_window_resized(
    surface: Option<&RiglSurface>,
    width: u32,
    height: u32,
) -> RiglResult {
    status(|| Ok(given(surface)?.0.window_resized([width, height])?))
}

/// Whether a swap waits for the vertical blank, as it does at first.
#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_set_vsync(surface: Option<&RiglSurface>, vsync: bool) -> RiglResult {
    status(|| given(surface).map(|surface| surface.0.set_vsync(vsync)))
}

#[unsafe(no_mangle)]
pub extern "C" fn rigl_surface_destroy(surface: Option<Box<RiglSurface>>) {
    destroy(surface);
}
