//! Rules of EGL that concern threads and platforms.

use std::thread;

use khronos_egl::{self as egl, NONE};

use crate::{
    c_api::*,
    harness::{with_display, without_display},
    x11::X,
};

pub const PLATFORM_X11: u32 = 0x31D5;
const PLATFORM_SURFACELESS: u32 = 0x31DD;

#[link(name = "libEGL.so.1", modifiers = "+verbatim")]
// SAFETY: the signature is that of egl.h.
unsafe extern "C" {
    safe fn eglCreatePlatformWindowSurface(
        display: Handle,
        config: Handle,
        window: &Xid,
        list: *const isize,
    ) -> Handle;
}

/// A display and a config.
pub fn open(platform: u32, native: Handle) -> (Handle, Handle) {
    let (display, mut config) = (eglGetPlatformDisplay(platform, native, 0), 0);
    assert_eq!(eglInitialize(display, &mut 0, &mut 0), 1);
    let list = [egl::SURFACE_TYPE, egl::PBUFFER_BIT, NONE];
    assert_eq!(
        eglChooseConfig(display, list.as_ptr(), &mut config, 1, &mut 0),
        1
    );
    (display, config)
}

#[test]
fn a_surface_is_current_on_one_thread_at_a_time() {
    without_display(|| {
        let (display, config) = open(PLATFORM_SURFACELESS, 0);
        let [mine, free] = [(); 2].map(|()| eglCreatePbufferSurface(display, config, &NONE));
        let bind = move |draw, read| {
            eglMakeCurrent(
                display,
                draw,
                read,
                eglCreateContext(display, config, 0, &NONE),
            );
            eglGetError()
        };
        let elsewhere = |draw, read| thread::spawn(move || bind(draw, read)).join().unwrap();
        assert_eq!([bind(mine, mine), bind(mine, mine)], [egl::SUCCESS; 2]);
        assert_rigl();
        assert_eq!(
            [elsewhere(mine, free), elsewhere(free, mine)],
            [egl::BAD_ACCESS; 2]
        );
        assert_eq!([elsewhere(free, free), bind(free, free)], [egl::SUCCESS; 2]);
        assert_eq!(elsewhere(mine, mine), egl::SUCCESS);
    });
}

#[test]
fn each_form_of_the_platform_function_reads_its_own_type_of_attribute() {
    with_display(|| {
        let x = X::open();
        let (display, config) = open(PLATFORM_X11, x.0);
        let (narrow, window) = ([egl::RENDER_BUFFER, egl::SINGLE_BUFFER, NONE], || {
            x.window(x.config())
        });
        let wide = narrow.map(|word| word as isize);
        let extension = function!(
            c"eglCreatePlatformWindowSurfaceEXT",
            fn(Handle, Handle, *const Xid, *const i32) -> Handle
        );
        for surface in [
            eglCreatePlatformWindowSurface(display, config, &window(), wide.as_ptr()),
            extension(display, config, &window(), narrow.as_ptr()),
        ] {
            let mut buffer = 0;
            eglQuerySurface(display, surface, egl::RENDER_BUFFER, &mut buffer);
            assert_eq!(buffer, egl::SINGLE_BUFFER);
        }
    });
}
