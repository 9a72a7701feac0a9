//! An X connection with windows, GLX contexts and a record of errors.

use std::{
    env, ptr,
    sync::Mutex,
    thread,
    time::{Duration, Instant},
};

use x11_dl::{glx::*, xlib};

use crate::c_api::*;

pub const SIDE: u32 = 32;

static ERRORS: Mutex<Vec<u8>> = Mutex::new(Vec::new());

extern "C" fn record(_: Handle, event: &xlib::XErrorEvent) -> i32 {
    ERRORS.lock().unwrap().push(event.error_code);
    0
}

#[derive(Clone, Copy)]
pub struct X(pub Handle);

impl X {
    pub fn open() -> Self {
        let display = XOpenDisplay(ptr::null());
        assert_ne!(display, 0);
        XSetErrorHandler(record);
        Self(display)
    }

    /// The codes of the errors since the last call.
    pub fn errors(self) -> Vec<u8> {
        XSync(self.0, 0);
        std::mem::take(&mut ERRORS.lock().unwrap())
    }

    pub fn glx_error(self, number: u8) -> u8 {
        let mut first = 0;
        glXQueryExtension(self.0, &mut first, &mut 0);
        first as u8 + number
    }

    pub fn visuals(self) -> &'static [xlib::XVisualInfo] {
        let mut count = 0;
        let visuals = XGetVisualInfo(self.0, xlib::VisualNoMask, 0, &mut count);
        // SAFETY: Xlib gave this many, which are never freed.
        unsafe { std::slice::from_raw_parts(visuals, count as usize) }
    }

    pub fn configs(self) -> &'static [Handle] {
        let mut count = 0;
        let configs = glXGetFBConfigs(self.0, 0, &mut count);
        // SAFETY: GLX gave this many, which are never freed.
        unsafe { std::slice::from_raw_parts(configs, count as usize) }
    }

    pub fn try_config(self, attributes: &[i32]) -> Option<Handle> {
        glXChooseFBConfig(self.0, 0, [attributes, &[0]].concat().as_ptr(), &mut 0).copied()
    }

    pub fn config(self) -> Handle {
        self.try_config(&[GLX_DOUBLEBUFFER, 1]).unwrap()
    }

    pub fn context(self, config: Handle, share: Handle) -> Handle {
        glXCreateNewContext(self.0, config, GLX_RGBA_TYPE, share, 1)
    }

    pub fn window(self, config: Handle) -> Xid {
        let (info, root) = (
            glXGetVisualFromFBConfig(self.0, config),
            XDefaultRootWindow(self.0),
        );
        let visual = info.visual.expose_provenance();
        // SAFETY: the structure holds only numbers.
        let mut attributes: xlib::XSetWindowAttributes = unsafe { std::mem::zeroed() };
        attributes.colormap = XCreateColormap(self.0, root, visual, xlib::AllocNone);
        let (class, mask) = (
            xlib::InputOutput as u32,
            xlib::CWColormap | xlib::CWBorderPixel,
        );
        let window = XCreateWindow(
            self.0,
            root,
            0,
            0,
            SIDE,
            SIDE,
            0,
            info.depth,
            class,
            visual,
            mask,
            &attributes,
        );
        XMapWindow(self.0, window);
        window
    }

    /// A pixmap of one colour, and a graphics context for it.
    pub fn pixmap(self, color: u32) -> (Xid, Handle) {
        let pixmap = XCreatePixmap(self.0, XDefaultRootWindow(self.0), SIDE, SIDE, 24);
        let gc = XCreateGC(self.0, pixmap, 0, 0);
        XSetForeground(self.0, gc, color.into());
        XFillRectangle(self.0, pixmap, gc, 0, 0, SIDE, SIDE);
        (pixmap, gc)
    }

    pub fn pbuffer(self) -> Xid {
        let size = [
            GLX_PBUFFER_WIDTH,
            SIDE as i32,
            GLX_PBUFFER_HEIGHT,
            SIDE as i32,
            0,
        ];
        glXCreatePbuffer(self.0, self.config(), size.as_ptr())
    }

    pub fn bind(self, drawable: Xid, context: Handle) {
        assert_eq!(glXMakeCurrent(self.0, drawable, context), 1);
        assert_rigl();
    }

    /// A new window, with a new context current on it.
    pub fn current_window(self, config: Handle) -> Xid {
        let window = self.window(config);
        self.bind(window, self.context(config, 0));
        window
    }

    pub fn query(self, drawable: Xid, name: i32) -> u32 {
        let mut value = u32::MAX;
        glXQueryDrawable(self.0, drawable, name, &mut value);
        value
    }

    /// Rows count from the top.
    pub fn pixel(self, drawable: Xid, x: i32, y: i32) -> u32 {
        self.pixel_with_alpha(drawable, x, y) & 0xffffff
    }

    pub fn pixel_with_alpha(self, drawable: Xid, x: i32, y: i32) -> u32 {
        XGetPixel(
            XGetImage(self.0, drawable, x, y, 1, 1, !0, xlib::ZPixmap),
            0,
            0,
        ) as u32
    }

    pub fn assert_red_floor(self, drawable: Xid, [width, height]: [u32; 2]) {
        let column = || {
            [0, height - 2, height - 1].map(|y| self.pixel(drawable, width as i32 - 1, y as i32))
        };
        // A copy is there at once. A swapchain may show its frame from a thread, as Mesa 26's does.
        let has_swapchains = env::var("RIGL_DISABLE").is_ok_and(|it| it.contains("window-copies"));
        let deadline = Instant::now() + Duration::from_secs(10);
        while has_swapchains && column() != [BLUE, BLUE, RED] && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(1));
        }
        assert_eq!(column(), [BLUE, BLUE, RED]);
    }
}
