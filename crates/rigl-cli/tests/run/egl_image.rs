//! EGL images.

use std::ffi::{CStr, c_char};

use khronos_egl::{self as egl, NONE};
use rigl_front::gl;

use crate::{c_api::*, egl::Egl, harness::without_display};

#[link(name = "libEGL.so.1", modifiers = "+verbatim")]
// SAFETY: the signature is that of egl.h.
unsafe extern "C" {
    safe fn eglGetProcAddress(name: *const c_char) -> Option<extern "C" fn()>;
}

macro_rules! function {
    ($name:expr, fn($($parameter:ty),*) $(-> $result:ty)?) => {{
        let name: &CStr = $name;
        let address = eglGetProcAddress(name.as_ptr()).unwrap();
        // SAFETY: each use gives the signature that the function's specification does.
        unsafe { std::mem::transmute::<extern "C" fn(), extern "C" fn($($parameter),*) $(-> $result)?>(address) }
    }};
}

/// Binds texture 1, and turns it on.
fn use_texture() {
    function!(c"glBindTexture", fn(u32, u32))(gl::TEXTURE_2D, 1);
    glEnable(gl::TEXTURE_2D);
}

fn specify(texel: &[u8; 4]) {
    let tex_image = function!(
        c"glTexImage2D",
        fn(u32, i32, u32, i32, i32, i32, u32, u32, &[u8; 4])
    );
    tex_image(
        gl::TEXTURE_2D,
        0,
        gl::RGBA,
        1,
        1,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        texel,
    );
}

#[test]
fn siblings_share_texels_across_contexts_until_one_is_specified_again() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let (pbuffer, source, other) = (egl.pbuffer(&[]), egl.context(), egl.context());
        let create = |texture| {
            let create = function!(
                c"eglCreateImageKHR",
                fn(Handle, Handle, i32, usize, &i32) -> Handle
            );
            (
                create(egl.display, source, egl::GL_TEXTURE_2D, texture, &NONE),
                eglGetError(),
            )
        };
        let sample_in = |context| {
            egl.bind(pbuffer, context);
            glRectf(-1.0, -1.0, 1.0, 1.0);
            gl_pixel(0, 0)
        };
        egl.bind(pbuffer, source);
        use_texture();
        specify(&[255, 0, 0, 255]);
        let (image, error) = create(1);
        assert_eq!(
            [error, create(1).1, create(2).1],
            [egl::SUCCESS, egl::BAD_ACCESS, egl::BAD_PARAMETER]
        );

        egl.bind(pbuffer, other);
        use_texture();
        function!(c"glEGLImageTargetTexture2DOES", fn(u32, Handle))(gl::TEXTURE_2D, image);
        assert_eq!(sample_in(other), RED);

        let bind_framebuffer = function!(c"glBindFramebuffer", fn(u32, u32));
        bind_framebuffer(gl::FRAMEBUFFER, 1);
        function!(c"glBindRenderbuffer", fn(u32, u32))(gl::RENDERBUFFER, 1);
        function!(c"glEGLImageTargetRenderbufferStorageOES", fn(u32, Handle))(
            gl::RENDERBUFFER,
            image,
        );
        let attach = function!(c"glFramebufferRenderbuffer", fn(u32, u32, u32, u32));
        attach(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::RENDERBUFFER, 1);
        clear(GREEN);
        bind_framebuffer(gl::FRAMEBUFFER, 0);
        let destroy = function!(c"eglDestroyImageKHR", fn(Handle, Handle) -> u32);
        assert_eq!(
            [destroy(egl.display, image), destroy(egl.display, image)],
            [1, 0]
        );
        assert_eq!([sample_in(other), sample_in(source)], [GREEN; 2]);

        specify(&[0, 0, 255, 255]);
        assert_eq!([sample_in(source), sample_in(other)], [BLUE, GREEN]);
    });
}
