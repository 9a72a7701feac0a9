//! EGL.

use khronos_egl::{self as egl, NONE};
use rigl_front::gl;

use crate::{
    c_api::*,
    harness::{with_each_presenter, without_display},
    x11::{SIDE, X},
};

const PLATFORM_X11: u32 = 0x31D5;
const PLATFORM_SURFACELESS: u32 = 0x31DD;

#[derive(Clone, Copy)]
pub struct Egl {
    pub display: Handle,
    config: Handle,
}

impl Egl {
    fn open(platform: u32, native: Handle, surface_type: i32) -> Self {
        let display = eglGetPlatformDisplay(platform, native, 0);
        let (mut major, mut minor, mut config, mut count) = (0, 0, 0, 0);
        assert_eq!(
            (eglInitialize(display, &mut major, &mut minor), major, minor),
            (1, 1, 4)
        );
        let list = [egl::SURFACE_TYPE, surface_type, NONE];
        assert_eq!(
            (
                eglChooseConfig(display, list.as_ptr(), &mut config, 1, &mut count),
                count
            ),
            (1, 1)
        );
        Self { display, config }
    }

    pub fn surfaceless() -> Self {
        Self::open(PLATFORM_SURFACELESS, 0, egl::PBUFFER_BIT)
    }

    fn try_context(self, api: u32, attributes: &[i32]) -> Result<Handle, i32> {
        eglBindAPI(api);
        let list = [attributes, &[NONE]].concat();
        Some(eglCreateContext(
            self.display,
            self.config,
            0,
            list.as_ptr(),
        ))
        .filter(|&context| context != 0)
        .ok_or_else(|| eglGetError())
    }

    pub fn context(self) -> Handle {
        self.try_context(egl::OPENGL_API, &[]).unwrap()
    }

    pub fn pbuffer(self, attributes: &[i32]) -> Handle {
        let list = [&[egl::WIDTH, 8, egl::HEIGHT, 4], attributes, &[NONE]].concat();
        eglCreatePbufferSurface(self.display, self.config, list.as_ptr())
    }

    pub fn bind(self, surface: Handle, context: Handle) {
        assert_eq!(eglMakeCurrent(self.display, surface, surface, context), 1);
        assert_rigl();
    }
}

#[test]
fn a_pbuffer_needs_no_display() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let (pbuffer, context, mut width) = (egl.pbuffer(&[]), egl.context(), 0);
        egl.bind(0, context);
        assert_eq!(integers(gl::VIEWPORT), [0; 4]);
        glClear(gl::COLOR_BUFFER_BIT);
        assert_eq!(glGetError(), gl::INVALID_FRAMEBUFFER_OPERATION);
        egl.bind(pbuffer, context);
        eglQuerySurface(egl.display, pbuffer, egl::WIDTH, &mut width);
        assert_eq!((width, integers(gl::VIEWPORT)), (8, [0, 0, 8, 4]));
        draw_red_floor();
        assert_eq!([gl_pixel(7, 0), gl_pixel(7, 3)], [RED, BLUE]);
    });
}

#[test]
fn a_window_is_swapped_and_copied_to_a_pixmap() {
    with_each_presenter(|| {
        let x = X::open();
        let egl = Egl::open(PLATFORM_X11, x.0, egl::WINDOW_BIT);
        let (window, (pixmap, _)) = (x.window(x.config()), x.pixmap(GREEN));
        let surface = eglCreateWindowSurface(egl.display, egl.config, window, 0);
        assert_eq!(
            eglCreateWindowSurface(egl.display, egl.config, window, 0),
            0
        );
        assert_eq!(eglGetError(), egl::BAD_ALLOC);
        egl.bind(surface, egl.context());
        draw_red_floor();
        assert_eq!(eglCopyBuffers(egl.display, surface, pixmap), 1);
        assert_eq!(
            [eglSwapBuffers(egl.display, surface), eglWaitClient()],
            [1, 1]
        );
        x.assert_red_floor(window, [SIDE; 2]);
        x.assert_red_floor(pixmap, [SIDE; 2]);

        XDestroyWindow(x.0, window);
        assert_eq!(
            (eglSwapBuffers(egl.display, surface), eglGetError()),
            (0, egl::BAD_NATIVE_WINDOW)
        );
        XCloseDisplay(x.0);
        assert_eq!(
            [
                eglTerminate(egl.display),
                eglMakeCurrent(egl.display, 0, 0, 0)
            ],
            [1, 1]
        );
    });
}

#[test]
fn what_is_current_outlives_termination() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let (pbuffer, context) = (egl.pbuffer(&[]), egl.context());
        egl.bind(pbuffer, context);
        assert_eq!(eglTerminate(egl.display), 1);
        clear(GREEN);
        assert_eq!(gl_pixel(0, 0), GREEN);
        assert_eq!((egl.pbuffer(&[]), eglGetError()), (0, egl::NOT_INITIALIZED));
        assert_eq!(eglMakeCurrent(egl.display, 0, 0, 0), 1);
        let egl = Egl::surfaceless();
        assert_eq!(
            (eglMakeCurrent(egl.display, 0, 0, context), eglGetError()),
            (0, egl::BAD_CONTEXT)
        );
    });
}

#[test]
fn each_api_gives_its_own_kind_of_context() {
    without_display(|| {
        let egl = Egl::surfaceless();
        for (api, major, prefix) in [
            (rigl_front::Api::Gles1, 1, "OpenGL ES-CM 1.1"),
            (rigl_front::Api::Gles2, 2, "OpenGL ES 2.0"),
        ] {
            let context =
                egl.try_context(egl::OPENGL_ES_API, &[egl::CONTEXT_CLIENT_VERSION, major]);
            if api.version().is_none() {
                assert_eq!(context, Err(egl::BAD_MATCH));
                continue;
            }
            egl.bind(0, context.unwrap());
            assert!(string(gl::VERSION).starts_with(prefix));
        }
        for api in [egl::OPENGL_API, egl::OPENGL_ES_API] {
            assert_eq!(
                egl.try_context(api, &[egl::CONTEXT_MAJOR_VERSION, 3]),
                Err(egl::BAD_MATCH)
            );
            assert_eq!(
                egl.try_context(api, &[egl::WIDTH, 3]),
                Err(egl::BAD_ATTRIBUTE)
            );
        }
    });
}

#[test]
fn bad_arguments_give_their_errors() {
    without_display(|| {
        let egl @ Egl { display, config } = Egl::surfaceless();
        let error = |result: usize| (result, eglGetError());
        assert_eq!(
            error(egl.pbuffer(&[egl::WIDTH, -1])),
            (0, egl::BAD_PARAMETER)
        );
        assert_eq!(
            error(egl.pbuffer(&[egl::WIDTH, i32::MAX])),
            (0, egl::BAD_ALLOC)
        );
        assert_eq!(
            error(egl.pbuffer(&[egl::TEXTURE_TARGET, egl::TEXTURE_2D])),
            (0, egl::BAD_MATCH)
        );
        assert_eq!(
            error(eglCreateWindowSurface(display, config, 1, 0)),
            (0, egl::BAD_NATIVE_WINDOW)
        );
        assert_eq!(
            error(eglSwapBuffers(display, egl.pbuffer(&[])) as usize),
            (0, egl::BAD_SURFACE)
        );
        assert_eq!(
            error(eglMakeCurrent(display, egl.pbuffer(&[]), 0, egl.context()) as usize),
            (0, egl::BAD_MATCH)
        );
        assert_eq!(
            error(eglGetConfigAttrib(display, 9999, egl::LEVEL, &mut 0) as usize),
            (0, egl::BAD_CONFIG)
        );
        assert_eq!(eglGetError(), egl::SUCCESS);
    });
}

#[test]
fn a_pbuffer_serves_as_a_texture() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let source = egl.pbuffer(&[
            egl::TEXTURE_TARGET,
            egl::TEXTURE_2D,
            egl::TEXTURE_FORMAT,
            egl::TEXTURE_RGB,
        ]);
        let (plain, context) = (egl.pbuffer(&[]), egl.context());
        egl.bind(source, context);
        draw_red_floor();
        egl.bind(plain, context);
        let bind = |surface| {
            (
                eglBindTexImage(egl.display, surface, egl::BACK_BUFFER),
                eglGetError(),
            )
        };
        assert_eq!(
            [plain, source, source].map(bind),
            [(0, egl::BAD_MATCH), (1, egl::SUCCESS), (0, egl::BAD_ACCESS)]
        );
        glEnable(gl::TEXTURE_2D);
        glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST);
        let sample = |t| {
            glTexCoord2f(0.5, t);
            glRectf(-1.0, -1.0, 1.0, 1.0);
            gl_pixel(0, 0)
        };
        assert_eq!([0.125, 0.625].map(sample), [RED, BLUE]);
        assert_eq!(eglReleaseTexImage(egl.display, source, egl::BACK_BUFFER), 1);
        assert_eq!(sample(0.125), 0xffffff, "a texture with no image is off");
    });
}
