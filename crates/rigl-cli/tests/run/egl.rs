//! EGL.

use khronos_egl::{self as egl, NONE};
use rigl_front::gl;

use crate::{
    c_api::*,
    harness::{with_display, with_each_presenter, without_display},
    x11::{SIDE, X},
};

const PLATFORM_X11: u32 = 0x31D5;
const PLATFORM_X11_SCREEN: isize = 0x31D6;
const BUFFER_AGE: i32 = 0x313D;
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

    fn attribute(self, name: i32) -> i32 {
        let mut value = -1;
        eglGetConfigAttrib(self.display, self.config, name, &mut value);
        value
    }

    /// The same display, with the best config for these attributes.
    fn choose(self, attributes: &[i32]) -> Result<Self, i32> {
        let (list, mut config, mut count) = ([attributes, &[NONE]].concat(), 0, 0);
        eglChooseConfig(self.display, list.as_ptr(), &mut config, 1, &mut count);
        if count == 1 {
            Ok(Self { config, ..self })
        } else {
            Err(eglGetError())
        }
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
fn only_a_surface_in_the_srgb_colour_space_encodes() {
    without_display(|| {
        let egl = Egl::surfaceless();
        for (space, red) in [
            (egl::GL_COLORSPACE_LINEAR, 51),
            (egl::GL_COLORSPACE_SRGB, 124),
        ] {
            let (pbuffer, mut reported) = (egl.pbuffer(&[egl::GL_COLORSPACE, space]), 0);
            eglQuerySurface(egl.display, pbuffer, egl::GL_COLORSPACE, &mut reported);
            assert_eq!(reported, space);
            egl.bind(pbuffer, egl.context());
            assert!(red_of_srgb_clear(0.2).abs_diff(red) <= 1);
        }
        assert_eq!(
            (egl.pbuffer(&[egl::GL_COLORSPACE, 1]), eglGetError()),
            (0, egl::BAD_ATTRIBUTE)
        );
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
        for config in [config, 0] {
            assert_eq!(
                error(eglCreateWindowSurface(display, config, 1, 0)),
                (0, egl::BAD_NATIVE_WINDOW)
            );
        }
        for invalid in [[egl::NATIVE_RENDERABLE, 6], [egl::COLOR_BUFFER_TYPE, 0]] {
            assert_eq!(egl.choose(&invalid).err(), Some(egl::BAD_ATTRIBUTE));
        }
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

#[test]
fn x11_has_configs_for_rgb565_and_for_translucent_windows() {
    with_display(|| {
        let x = X::open();
        let egl = Egl::open(PLATFORM_X11, x.0, egl::WINDOW_BIT);
        let sizes = [
            egl::RED_SIZE,
            egl::GREEN_SIZE,
            egl::BLUE_SIZE,
            egl::BUFFER_SIZE,
        ];
        assert_eq!(
            sizes.map(|name| egl.attribute(name)),
            [5, 6, 5, 16],
            "the smallest is first"
        );
        egl.bind(egl.pbuffer(&[]), egl.context());
        assert_eq!(
            [gl::RED_BITS, gl::GREEN_BITS].map(|name| integers(name)[0]),
            [5, 6]
        );
        assert_eq!(
            egl.choose(&[egl::RED_SIZE, 1])
                .unwrap()
                .attribute(egl::RED_SIZE),
            8
        );

        let mut all = (1..).map_while(|id| egl.choose(&[egl::CONFIG_ID, id]).ok());
        let is_translucent = |id| {
            x.visuals()
                .iter()
                .any(|it| it.visualid as i32 == id && it.depth == 32)
        };
        let found = all.find(|it| is_translucent(it.attribute(egl::NATIVE_VISUAL_ID)));
        assert_eq!(found.unwrap().attribute(egl::ALPHA_SIZE), 8);

        let screen = [PLATFORM_X11_SCREEN, 5, NONE as isize];
        assert_eq!(
            (
                eglGetPlatformDisplay(PLATFORM_X11, x.0, screen.as_ptr().expose_provenance()),
                eglGetError()
            ),
            (0, egl::BAD_ATTRIBUTE)
        );
    });
}

#[test]
fn a_back_buffer_is_one_frame_old_after_a_swap_and_new_after_a_resize() {
    with_display(|| {
        let x = X::open();
        let egl = Egl::open(PLATFORM_X11, x.0, egl::WINDOW_BIT);
        let window = x.window(x.config());
        let surface = eglCreateWindowSurface(egl.display, egl.config, window, 0);
        let age = || {
            let mut age = -1;
            eglQuerySurface(egl.display, surface, BUFFER_AGE, &mut age);
            age
        };
        assert_eq!((age(), eglGetError()), (-1, egl::BAD_SURFACE));
        egl.bind(surface, egl.context());
        assert_eq!(age(), 0);
        draw_red_floor();
        eglSwapBuffers(egl.display, surface);
        assert_eq!((age(), gl_pixel(0, 0)), (1, RED));
        XResizeWindow(x.0, window, 2 * SIDE, SIDE);
        assert_eq!(age(), 0);
    });
}

#[test]
fn a_fence_is_signaled_when_the_commands_before_it_are_done() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let create = function!(c"eglCreateSyncKHR", fn(Handle, i32, &i32) -> Handle);
        let wait = function!(c"eglClientWaitSyncKHR", fn(Handle, Handle, i32, u64) -> i32);
        let get = function!(
            c"eglGetSyncAttribKHR",
            fn(Handle, Handle, i32, &mut i32) -> u32
        );
        let destroy = function!(c"eglDestroySyncKHR", fn(Handle, Handle) -> u32);
        let create = |kind| (create(egl.display, kind, &NONE), eglGetError());
        assert_eq!(
            create(egl::SYNC_FENCE),
            (0, egl::BAD_MATCH),
            "no context is current"
        );
        egl.bind(egl.pbuffer(&[]), egl.context());
        assert_eq!(create(egl::WIDTH), (0, egl::BAD_ATTRIBUTE));
        draw_red_floor();
        let ((fence, _), mut status) = (create(egl::SYNC_FENCE), 0);
        assert_eq!(
            wait(egl.display, fence, 0, u64::MAX),
            egl::CONDITION_SATISFIED
        );
        get(egl.display, fence, egl::SYNC_STATUS, &mut status);
        assert_eq!(status, egl::SIGNALED);
        assert_eq!(destroy(egl.display, fence), 1);
        assert_eq!(
            (wait(egl.display, fence, 0, 0), eglGetError()),
            (0, egl::BAD_PARAMETER)
        );
    });
}
