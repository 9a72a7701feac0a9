//! What a player is told when a program asks for something that rigl lacks.

#![allow(clippy::redundant_closure)]

use x11_dl::glx::{arb::GLX_CONTEXT_MAJOR_VERSION_ARB, *};

use crate::{
    c_api::*,
    harness::{Xvfb, reenter, rigl, text},
    x11::X,
};

fn ask_for_too_much() {
    let x = X::open();
    x.current_window(x.config());
    for _ in 0..2 {
        let version_3 = [GLX_CONTEXT_MAJOR_VERSION_ARB, 3, 0];
        assert_eq!(
            glXCreateContextAttribsARB(x.0, x.config(), 0, 1, version_3.as_ptr()),
            0
        );
        assert!(glXChooseVisual(x.0, 0, [GLX_RGBA, GLX_STEREO, 0].as_ptr()).is_none());
        function!(c"glPNTrianglesiATI", fn(u32, i32))(0, 0);

        let shader = function!(c"glCreateShader", fn(u32) -> u32)(rigl_front::gl::VERTEX_SHADER);
        let source = [c"#extension GL_EXT_geometry_shader4 : require\n".as_ptr()];
        let set_source = function!(
            c"glShaderSource",
            fn(u32, i32, *const *const std::ffi::c_char, Handle)
        );
        set_source(shader, 1, source.as_ptr(), 0);
        function!(c"glCompileShader", fn(u32))(shader);
    }
}

/// The body is a closure, as its name tells which test to run again.
fn told(flags: &[&str], body: impl FnOnce()) -> Option<String> {
    let output = reenter(body, |inner| {
        let (server, words) = (Xvfb::start(), [&["run"], flags, &["--"], inner].concat());
        rigl(&words)
            .env("DISPLAY", &server.display)
            .output()
            .unwrap()
    });
    Some(text(&output?.stderr))
}

#[test]
fn each_is_told_once_with_the_way_out() {
    let Some(told) = told(&[], || ask_for_too_much()) else {
        return;
    };
    let subjects = [
        "OpenGL 3.0",
        "stereo",
        "GL_ATI_pn_triangles",
        "GL_EXT_geometry_shader4",
    ];
    for subject in subjects {
        let lines = Vec::from_iter(told.lines().filter(|line| line.contains(subject)));
        assert!(
            matches!(lines[..], [line] if line.contains("--enabled off")),
            "{told}"
        );
    }
}

#[test]
fn nothing_is_told_with_the_log_off() {
    if let Some(told) = told(&["--log", "off"], || ask_for_too_much()) {
        assert_eq!(told, "");
    }
}

#[test]
fn a_later_glsl_version_compiles_only_once_gl_3_has_been_refused() {
    use rigl_front::gl;
    let compiles = |kind: u32, source: &std::ffi::CStr| {
        let (shader, mut status) = (function!(c"glCreateShader", fn(u32) -> u32)(kind), 9);
        let set_source = function!(
            c"glShaderSource",
            fn(u32, i32, *const *const std::ffi::c_char, Handle)
        );
        set_source(shader, 1, &source.as_ptr(), 0);
        function!(c"glCompileShader", fn(u32))(shader);
        function!(c"glGetShaderiv", fn(u32, u32, *mut i32))(
            shader,
            gl::COMPILE_STATUS,
            &mut status,
        );
        status == 1
    };
    let vertex = c"#version 330\nlayout(location = 2) in vec4 p; void main() { gl_Position = p; }";
    let first = c"#version 330 core\nlayout(location = 0) out vec4 c; void main() { c = vec4(1); }";
    let second = c"#version 330\nlayout(location = 1) out vec4 c; void main() { c = vec4(1); }";
    let outcomes = || {
        let fragment = gl::FRAGMENT_SHADER;
        [
            compiles(gl::VERTEX_SHADER, vertex),
            compiles(fragment, first),
            compiles(fragment, second),
        ]
    };
    crate::harness::with_switches(&[], || {
        let x = X::open();
        x.current_window(x.config());
        assert_eq!(outcomes(), [false; 3]);
        let version_3 = [GLX_CONTEXT_MAJOR_VERSION_ARB, 3, 0];
        glXCreateContextAttribsARB(x.0, x.config(), 0, 1, version_3.as_ptr());
        x.current_window(x.config());
        assert_eq!(outcomes(), [true, true, false]);
    });
}
