//! The few things that need Xlib itself, which is loaded at run time.

use std::{
    ffi::{CStr, CString, c_int, c_ulong},
    ptr::{self, NonNull},
    sync::{LazyLock, OnceLock},
};

use x11_dl::{
    xlib::{self, XErrorEvent, XExtCodes, XVisualInfo, Xlib},
    xlib_xcb::Xlib_xcb,
};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use crate::{ffi::guard, system::is_forked_child};

type ErrorHandler = unsafe extern "C" fn(*mut xlib::Display, *mut XErrorEvent) -> c_int;

struct Libraries {
    xlib: Xlib,
    xlib_xcb: Xlib_xcb,
    /// libX11 again, for the symbols that `Xlib` leaves out.
    internals: libloading::Library,
}

impl Libraries {
    fn load() -> Result<Self, Box<dyn std::error::Error>> {
        load_libxcb()?;
        // SAFETY: libX11 has no initialiser with preconditions.
        let internals = unsafe { libloading::Library::new("libX11.so.6") }?;
        Ok(Self {
            xlib: Xlib::open()?,
            xlib_xcb: Xlib_xcb::open()?,
            internals,
        })
    }

    /// The program's error handler, or Xlib's own.
    fn error_handler(&self) -> Option<ErrorHandler> {
        // SAFETY: Xlibint.h declares both symbols, with these types.
        unsafe {
            let variable = self
                .internals
                .get::<*const Option<ErrorHandler>>(b"_XErrorFunction");
            let default = self.internals.get::<ErrorHandler>(b"_XDefaultError");
            variable.ok()?.read().or(Some(*default.ok()?))
        }
    }
}

static LIBRARIES: LazyLock<Option<Libraries>> = LazyLock::new(|| {
    let advice = "install libX11 and libX11-xcb (Debian: libx11-6 libx11-xcb1)";
    Libraries::load()
        .inspect_err(|error| log::error!("{error}; {advice}"))
        .ok()
});

/// A `Display *` that is open, or null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Display(Option<NonNull<xlib::Display>>);

impl Display {
    /// # Safety
    /// The display is open whenever a method of the result, other than `address`, is called.
    pub unsafe fn from_address(address: usize) -> Self {
        Self(NonNull::new(ptr::with_exposed_provenance_mut(address)))
    }

    pub fn address(self) -> usize {
        self.0
            .map_or(0, |display| display.as_ptr().expose_provenance())
    }

    fn open(self) -> Option<(&'static Libraries, *mut xlib::Display)> {
        Some((LIBRARIES.as_ref()?, self.0?.as_ptr()))
    }

    /// Borrows the display's connection. `on_close` is the same for all displays.
    ///
    /// # Safety
    /// The connection is not used once `on_close` has returned.
    pub(super) unsafe fn connection(self, on_close: fn(Self)) -> Option<XCBConnection> {
        static ON_CLOSE: OnceLock<fn(Display)> = OnceLock::new();
        extern "C" fn closing(display: *mut xlib::Display, _: *mut XExtCodes) -> c_int {
            if let Some(on_close) = ON_CLOSE.get().filter(|_| !is_forked_child()) {
                guard(|| on_close(Display(NonNull::new(display))));
            }
            0
        }
        ON_CLOSE.get_or_init(|| on_close);
        let (libraries, display) = self.open()?;
        // SAFETY: the display is open, and this library is never unloaded. `XExtCodes` begins
        // with the extension's number.
        unsafe {
            let codes = NonNull::new((libraries.xlib.XAddExtension)(display))?;
            (libraries.xlib.XESetCloseDisplay)(display, codes.cast().read(), Some(closing));
            let connection = (libraries.xlib_xcb.XGetXCBConnection)(display);
            XCBConnection::from_raw_xcb_connection(connection, false).ok()
        }
    }

    pub(super) fn name(self) -> Option<CString> {
        let (libraries, display) = self.open()?;
        // SAFETY: the display is open, and its name is a C string.
        Some(unsafe { CStr::from_ptr((libraries.xlib.XDisplayString)(display)) }.to_owned())
    }

    pub(super) fn default_screen(self) -> Option<usize> {
        let (libraries, display) = self.open()?;
        // SAFETY: the display is open.
        usize::try_from(unsafe { (libraries.xlib.XDefaultScreen)(display) }).ok()
    }

    /// The program frees the result, which is null if there is no such visual.
    pub fn visual_info(self, screen: usize, visual: u32) -> *mut XVisualInfo {
        let Some((libraries, display)) = self.open() else {
            return ptr::null_mut();
        };
        // SAFETY: the display is open, and a structure of numbers and a pointer may be all zeros.
        unsafe {
            let (screen, visualid) = (screen as c_int, visual.into());
            let mut template = XVisualInfo {
                screen,
                visualid,
                ..std::mem::zeroed()
            };
            let mask = xlib::VisualScreenMask | xlib::VisualIDMask;
            (libraries.xlib.XGetVisualInfo)(display, mask, &mut template, &mut 0)
        }
    }

    /// Reports an error to the program, as if the server had sent it for a request.
    pub fn raise(self, error_code: u8, [request_code, minor_code]: [u8; 2], resourceid: c_ulong) {
        let Some((libraries, display)) = self.open() else {
            return;
        };
        let Some(handler) = libraries.error_handler() else {
            return;
        };
        // SAFETY: the display is open, and no lock of it is held, as a handler expects.
        unsafe {
            // Toolkits trap errors by serial number, so the error needs a request of its own.
            let serial = (libraries.xlib.XNextRequest)(display);
            (libraries.xlib.XNoOp)(display);
            let mut event = XErrorEvent {
                type_: 0,
                display,
                resourceid,
                serial,
                error_code,
                request_code,
                minor_code,
            };
            handler(display, &mut event);
        }
    }
}
