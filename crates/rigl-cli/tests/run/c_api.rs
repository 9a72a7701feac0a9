//! The system's libraries. Handles are numbers here, and the tests answer for their validity.

use std::ffi::{CStr, c_char, c_long, c_ulong, c_void};

use rigl_front::gl;
use x11_dl::xlib::{XErrorEvent, XImage, XSetWindowAttributes, XVisualInfo};

pub type Handle = usize;
pub type Xid = c_ulong;
pub type Visual = &'static XVisualInfo;

#[link(name = "libX11.so.6", modifiers = "+verbatim")]
// SAFETY: the signatures are those of Xlib.h.
unsafe extern "C" {
    pub safe fn XOpenDisplay(name: *const c_char) -> Handle;
    pub safe fn XCloseDisplay(display: Handle);
    pub safe fn XGetVisualInfo(
        display: Handle,
        mask: c_long,
        template: Handle,
        count: &mut i32,
    ) -> *const XVisualInfo;
    pub safe fn XSync(display: Handle, discard: i32);
    pub safe fn XSetErrorHandler(handler: extern "C" fn(Handle, &XErrorEvent) -> i32);
    pub safe fn XDefaultRootWindow(display: Handle) -> Xid;
    pub safe fn XCreateColormap(display: Handle, window: Xid, visual: Handle, allocate: i32)
    -> Xid;
    pub safe fn XCreateWindow(
        display: Handle,
        parent: Xid,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        border: u32,
        depth: i32,
        class: u32,
        visual: Handle,
        mask: c_ulong,
        attributes: &XSetWindowAttributes,
    ) -> Xid;
    pub safe fn XMapWindow(display: Handle, window: Xid);
    pub safe fn XResizeWindow(display: Handle, window: Xid, width: u32, height: u32);
    pub safe fn XDestroyWindow(display: Handle, window: Xid);
    pub safe fn XCreatePixmap(
        display: Handle,
        like: Xid,
        width: u32,
        height: u32,
        depth: u32,
    ) -> Xid;
    pub safe fn XCreateGC(display: Handle, drawable: Xid, mask: c_ulong, values: Handle) -> Handle;
    pub safe fn XSetForeground(display: Handle, gc: Handle, pixel: c_ulong);
    pub safe fn XSetFont(display: Handle, gc: Handle, font: Xid);
    pub safe fn XLoadFont(display: Handle, name: *const c_char) -> Xid;
    pub safe fn XFillRectangle(
        display: Handle,
        to: Xid,
        gc: Handle,
        x: i32,
        y: i32,
        w: u32,
        h: u32,
    );
    pub safe fn XDrawString(
        display: Handle,
        to: Xid,
        gc: Handle,
        x: i32,
        y: i32,
        text: *const u8,
        n: i32,
    );
    pub safe fn XGetImage(
        display: Handle,
        drawable: Xid,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        planes: c_ulong,
        format: i32,
    ) -> *mut XImage;
    pub safe fn XGetPixel(image: *mut XImage, x: i32, y: i32) -> c_ulong;
}

#[link(name = "libGL.so.1", modifiers = "+verbatim")]
// SAFETY: the signatures are those of glx.h and gl.h.
unsafe extern "C" {
    pub safe fn glXQueryExtension(display: Handle, error: &mut i32, event: &mut i32) -> i32;
    pub safe fn glXChooseVisual(display: Handle, screen: i32, list: *const i32) -> Option<Visual>;
    pub safe fn glXGetFBConfigs(display: Handle, screen: i32, count: &mut i32) -> *const Handle;
    pub safe fn glXGetConfig(display: Handle, visual: Visual, name: i32, value: &mut i32) -> i32;
    pub safe fn glXChooseFBConfig(
        display: Handle,
        screen: i32,
        list: *const i32,
        count: &mut i32,
    ) -> Option<&'static Handle>;
    pub safe fn glXGetFBConfigAttrib(
        display: Handle,
        config: Handle,
        name: i32,
        value: &mut i32,
    ) -> i32;
    pub safe fn glXGetVisualFromFBConfig(display: Handle, config: Handle) -> Visual;
    pub safe fn glXCreateNewContext(
        display: Handle,
        config: Handle,
        kind: i32,
        share: Handle,
        direct: i32,
    ) -> Handle;
    pub safe fn glXCreateContextAttribsARB(
        display: Handle,
        config: Handle,
        share: Handle,
        direct: i32,
        list: *const i32,
    ) -> Handle;
    pub safe fn glXDestroyContext(display: Handle, context: Handle);
    pub safe fn glXCopyContext(display: Handle, from: Handle, to: Handle, mask: c_ulong);
    pub safe fn glXMakeCurrent(display: Handle, drawable: Xid, context: Handle) -> i32;
    pub safe fn glXMakeContextCurrent(
        display: Handle,
        draw: Xid,
        read: Xid,
        context: Handle,
    ) -> i32;
    pub safe fn glXCreateWindow(display: Handle, config: Handle, window: Xid, list: Handle) -> Xid;
    pub safe fn glXCreatePixmap(display: Handle, config: Handle, pixmap: Xid, list: Handle) -> Xid;
    pub safe fn glXCreatePbuffer(display: Handle, config: Handle, list: *const i32) -> Xid;
    pub safe fn glXDestroyPbuffer(display: Handle, pbuffer: Xid);
    pub safe fn glXQueryDrawable(display: Handle, drawable: Xid, name: i32, value: &mut u32);
    pub safe fn glXSwapBuffers(display: Handle, drawable: Xid);
    pub safe fn glXUseXFont(font: Xid, first: i32, count: i32, list_base: i32);
    pub safe fn glXWaitGL();
    pub safe fn glXWaitX();
    pub safe fn glXSwapIntervalSGI(interval: i32) -> i32;
    pub safe fn glXGetProcAddress(name: *const c_char) -> Option<extern "C" fn(Handle, Xid, i32)>;

    pub safe fn glGetString(name: u32) -> *const c_char;
    pub safe fn glGetError() -> u32;
    pub safe fn glGetIntegerv(name: u32, values: &mut [i32; 4]);
    pub safe fn glEnable(capability: u32);
    pub safe fn glDisable(capability: u32);
    pub safe fn glScissor(x: i32, y: i32, width: i32, height: i32);
    pub safe fn glViewport(x: i32, y: i32, width: i32, height: i32);
    pub safe fn glClearColor(red: f32, green: f32, blue: f32, alpha: f32);
    pub safe fn glClear(mask: u32);
    pub safe fn glFlush();
    pub safe fn glBindBuffer(target: u32, name: u32);
    pub safe fn glIsBuffer(name: u32) -> u8;
    pub safe fn glReadPixels(
        x: i32,
        y: i32,
        w: i32,
        h: i32,
        format: u32,
        kind: u32,
        to: *mut c_void,
    );
    pub safe fn glPixelStorei(name: u32, value: i32);
    pub safe fn glWindowPos2i(x: i32, y: i32);
    pub safe fn glCallList(list: u32);
    pub safe fn glTexCoord2f(s: f32, t: f32);
    pub safe fn glTexParameteri(target: u32, name: u32, value: u32);
    pub safe fn glRectf(left: f32, bottom: f32, right: f32, top: f32);
}

#[link(name = "libEGL.so.1", modifiers = "+verbatim")]
// SAFETY: the signatures are those of egl.h.
unsafe extern "C" {
    pub safe fn eglGetProcAddress(name: *const c_char) -> Option<extern "C" fn()>;
    pub safe fn eglGetError() -> i32;
    pub safe fn eglGetPlatformDisplay(platform: u32, native: Handle, list: Handle) -> Handle;
    pub safe fn eglInitialize(display: Handle, major: &mut i32, minor: &mut i32) -> u32;
    pub safe fn eglTerminate(display: Handle) -> u32;
    pub safe fn eglBindAPI(api: u32) -> u32;
    pub safe fn eglChooseConfig(
        display: Handle,
        list: *const i32,
        config: &mut Handle,
        room: i32,
        count: &mut i32,
    ) -> u32;
    pub safe fn eglGetConfigAttrib(
        display: Handle,
        config: Handle,
        name: i32,
        value: &mut i32,
    ) -> u32;
    pub safe fn eglCreateContext(
        display: Handle,
        config: Handle,
        share: Handle,
        list: *const i32,
    ) -> Handle;
    pub safe fn eglCreatePbufferSurface(
        display: Handle,
        config: Handle,
        list: *const i32,
    ) -> Handle;
    pub safe fn eglCreateWindowSurface(
        display: Handle,
        config: Handle,
        window: Xid,
        list: Handle,
    ) -> Handle;
    pub safe fn eglQuerySurface(
        display: Handle,
        surface: Handle,
        name: i32,
        value: &mut i32,
    ) -> u32;
    pub safe fn eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle)
    -> u32;
    pub safe fn eglSwapBuffers(display: Handle, surface: Handle) -> u32;
    pub safe fn eglCopyBuffers(display: Handle, surface: Handle, pixmap: Xid) -> u32;
    pub safe fn eglBindTexImage(display: Handle, surface: Handle, buffer: i32) -> u32;
    pub safe fn eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> u32;
    pub safe fn eglWaitClient() -> u32;
}

/// Colours are 0xRRGGBB, as on the test's X server.
pub const RED: u32 = 0xff0000;
pub const GREEN: u32 = 0x00ff00;
pub const BLUE: u32 = 0x0000ff;

pub fn string(name: u32) -> String {
    let text = glGetString(name);
    assert!(!text.is_null(), "no context is current");
    // SAFETY: GL's strings end with a NUL.
    unsafe { CStr::from_ptr(text) }.to_str().unwrap().to_owned()
}

/// libglvnd falls back to another GL in silence.
pub fn assert_rigl() {
    assert!(
        string(gl::RENDERER).starts_with("rigl"),
        "{}",
        string(gl::RENDERER)
    );
}

pub fn integers(name: u32) -> [i32; 4] {
    let mut values = [0; 4];
    glGetIntegerv(name, &mut values);
    values
}

pub fn clear(color: u32) {
    let [_, red, green, blue] = color.to_be_bytes().map(|byte| f32::from(byte) / 255.0);
    glClearColor(red, green, blue, 1.0);
    glClear(gl::COLOR_BUFFER_BIT);
}

/// Blue, but for a red bottom row.
pub fn draw_red_floor() {
    clear(BLUE);
    glEnable(gl::SCISSOR_TEST);
    glScissor(0, 0, 1000, 1);
    clear(RED);
    glDisable(gl::SCISSOR_TEST);
}

/// Rows count from the bottom.
pub fn gl_pixel(x: i32, y: i32) -> u32 {
    let mut rgba = [0_u8; 4];
    glReadPixels(
        x,
        y,
        1,
        1,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        rgba.as_mut_ptr().cast(),
    );
    assert_eq!(glGetError(), gl::NO_ERROR);
    u32::from_be_bytes(rgba) >> 8
}

/// A function that only `eglGetProcAddress` has, or that one test needs.
macro_rules! function {
    ($name:expr, fn($($parameter:ty),*) $(-> $result:ty)?) => {{
        let name: &std::ffi::CStr = $name;
        let address = eglGetProcAddress(name.as_ptr()).unwrap();
        // SAFETY: each use gives the signature that the function's specification does.
        unsafe { std::mem::transmute::<*const (), extern "C" fn($($parameter),*) $(-> $result)?>(address as *const ()) }
    }};
}
pub(crate) use function;

/// What a clear to this linear red stores while `GL_FRAMEBUFFER_SRGB` is enabled.
pub fn red_of_srgb_clear(red: f32) -> u8 {
    glEnable(gl::FRAMEBUFFER_SRGB);
    glClearColor(red, 0.0, 0.0, 1.0);
    glClear(gl::COLOR_BUFFER_BIT);
    (gl_pixel(0, 0) >> 16) as u8
}
