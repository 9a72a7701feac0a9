//! A device that is lost under a running program.

use khronos_egl::{CONTEXT_LOST, NONE};
use rigl_front::gl;

use crate::{
    c_api::*,
    egl::{PLATFORM_X11, open},
    harness::{Xvfb, reenter, rigl, text},
    loader::Loader,
    x11::X,
};

#[test]
fn a_lost_device_is_told_once_and_fails_swaps_with_context_lost() {
    let body = || {
        let (lose_device, x) = (Loader::replace().lose_device, X::open());
        let (display, config) = open(PLATFORM_X11, x.0);
        let surface = eglCreateWindowSurface(display, config, x.window(x.config()), 0);
        eglBindAPI(khronos_egl::OPENGL_API);
        eglMakeCurrent(
            display,
            surface,
            surface,
            eglCreateContext(display, config, 0, &NONE),
        );
        draw_red_floor();
        assert_eq!((gl_pixel(0, 0), eglSwapBuffers(display, surface)), (RED, 1));

        lose_device();
        draw_red_floor();
        glReadPixels(
            0,
            0,
            1,
            1,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            [0_u32].as_mut_ptr().cast(),
        );
        assert_eq!(glGetError(), gl::OUT_OF_MEMORY);
        for _ in 0..3 {
            draw_red_floor();
            assert_eq!(
                (eglSwapBuffers(display, surface), eglGetError()),
                (0, CONTEXT_LOST)
            );
        }
        assert_eq!(
            [eglMakeCurrent(display, 0, 0, 0), eglTerminate(display)],
            [1, 1]
        );
    };
    for flags in [&[][..], &["--disable", "window-copies"]] {
        let output = reenter(body, |inner| {
            let (server, mut run) = (Xvfb::start(), rigl(&["run"]));
            run.args(flags)
                .arg("--")
                .args(inner)
                .env("DISPLAY", &server.display)
                .output()
                .unwrap()
        });
        let Some(output) = output else { return };
        let said = text(&output.stderr);
        assert!(
            said.lines().count() == 1 && said.contains("restart the program"),
            "{said}"
        );
    }
}
