//! EGL images.

use khronos_egl::{self as egl, NONE};
use rigl_front::gl;

use crate::{c_api::*, egl::Egl, harness::without_display};

/// Binds texture 1, and turns it on.
fn use_texture() {
    function!(c"glBindTexture", fn(u32, u32))(gl::TEXTURE_2D, 1);
    glEnable(gl::TEXTURE_2D);
}

fn specify(texel: &[u8; 4]) {
    specify_target(gl::TEXTURE_2D, texel);
}

fn specify_target(target: u32, texel: &[u8; 4]) {
    let tex_image = function!(
        c"glTexImage2D",
        fn(u32, i32, u32, i32, i32, i32, u32, u32, &[u8; 4])
    );
    tex_image(
        target,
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

/// The image, and the error.
fn create_image(egl: Egl, context: Handle, target: i32, name: usize, level: i32) -> (Handle, i32) {
    let create = function!(
        c"eglCreateImageKHR",
        fn(Handle, Handle, i32, usize, &[i32; 3]) -> Handle
    );
    let image = create(
        egl.display,
        context,
        target,
        name,
        &[egl::GL_TEXTURE_LEVEL, level, NONE],
    );
    (image, eglGetError())
}

fn sample_image(image: Handle) -> u32 {
    use_texture();
    function!(c"glEGLImageTargetTexture2DOES", fn(u32, Handle))(gl::TEXTURE_2D, image);
    glRectf(-1.0, -1.0, 1.0, 1.0);
    gl_pixel(0, 0)
}

#[test]
fn siblings_share_texels_across_contexts_until_one_is_specified_again() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let (pbuffer, source, other) = (egl.pbuffer(&[]), egl.context(), egl.context());
        let create = |texture| create_image(egl, source, egl::GL_TEXTURE_2D, texture, 0);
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

#[test]
fn a_renderbuffer_and_a_face_of_a_cube_map_can_be_sampled_as_flat_textures() {
    without_display(|| {
        let egl = Egl::surfaceless();
        let context = egl.context();
        egl.bind(egl.pbuffer(&[]), context);
        function!(c"glBindTexture", fn(u32, u32))(gl::TEXTURE_CUBE_MAP, 2);
        let of_face = |face, level| {
            create_image(
                egl,
                context,
                egl::GL_TEXTURE_CUBE_MAP_POSITIVE_X + face,
                2,
                level,
            )
        };
        for face in 0..6 {
            assert_eq!(of_face(0, 0).1, egl::BAD_PARAMETER, "a face is missing");
            specify_target(
                gl::TEXTURE_CUBE_MAP_POSITIVE_X + face,
                &[0, 0, 40 * face as u8, 255],
            );
        }
        assert_eq!(of_face(0, 1).1, egl::BAD_MATCH);
        assert_eq!(
            [0, 3, 5].map(|face| sample_image(of_face(face, 0).0)),
            [0, 120, 200]
        );

        let bind_framebuffer = function!(c"glBindFramebuffer", fn(u32, u32));
        let of_renderbuffer = || create_image(egl, context, egl::GL_RENDERBUFFER, 1, 0);
        let store = |samples| {
            function!(
                c"glRenderbufferStorageMultisample",
                fn(u32, i32, u32, i32, i32)
            )(gl::RENDERBUFFER, samples, gl::RGBA8, 1, 1)
        };
        function!(c"glBindRenderbuffer", fn(u32, u32))(gl::RENDERBUFFER, 1);
        store(4);
        assert_eq!(of_renderbuffer().1, egl::BAD_PARAMETER);
        store(0);
        let (image, _) = of_renderbuffer();
        assert_eq!(of_renderbuffer().1, egl::BAD_ACCESS);
        bind_framebuffer(gl::FRAMEBUFFER, 1);
        function!(c"glFramebufferRenderbuffer", fn(u32, u32, u32, u32))(
            gl::FRAMEBUFFER,
            gl::COLOR_ATTACHMENT0,
            gl::RENDERBUFFER,
            1,
        );
        clear(GREEN);
        bind_framebuffer(gl::FRAMEBUFFER, 0);
        assert_eq!(sample_image(image), GREEN);

        clear(RED);
        function!(
            c"glCopyTexImage2D",
            fn(u32, i32, u32, i32, i32, i32, i32, i32)
        )(gl::TEXTURE_2D, 0, gl::RGBA8, 0, 0, 1, 1, 0);
        assert_eq!(
            sample_image(image),
            GREEN,
            "a copy gives the texture an image of its own"
        );
    });
}
