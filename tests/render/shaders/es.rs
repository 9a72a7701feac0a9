//! What ES 2.0 adds, and what it takes away.

use rigl::gl;

use super::{PLAIN_VERTEX, es_canvas};
use crate::harness::{CLEAR, Canvas, GREEN, RED, assert_color, block};

impl Canvas {
    fn separable(&mut self, kind: u32, source: &str) -> u32 {
        let header = "#extension GL_EXT_separate_shader_objects : require
            #extension GL_NV_non_square_matrices : require
            precision highp float;";
        let text = self.heap.put(format!("{header}{source}\0").as_bytes());
        let program = self.create_shader_programv_ext(kind, 1, &[text]);
        assert_eq!(self.info_log(program), "");
        program
    }
}

#[test]
fn desktop_commands_and_enums_are_refused() {
    let mut gl = es_canvas();
    gl.load_identity();
    gl.raised(gl::INVALID_OPERATION);
    for capability in [
        gl::LIGHTING,
        gl::TEXTURE_2D,
        gl::ALPHA_TEST,
        gl::VERTEX_PROGRAM_POINT_SIZE,
    ] {
        gl.enable(capability);
        gl.raised(gl::INVALID_ENUM);
    }
    gl.draw_arrays(gl::QUADS, 0, 4);
    gl.raised(gl::INVALID_ENUM);
    gl.get_floatv(gl::MODELVIEW_MATRIX, &mut [0.0; 16]);
    gl.raised(gl::INVALID_ENUM);
    gl.cover();
    assert_eq!(gl.centre(), CLEAR, "there is no fixed function");

    let program = gl.create_program();
    for _ in 0..2 {
        let shader = gl.shader(gl::VERTEX_SHADER, PLAIN_VERTEX);
        gl.attach_shader(program, shader);
    }
    gl.raised(gl::INVALID_OPERATION);
    gl.link_program(program);
    assert!(gl.info_log(program).contains("no fragment shader"));
}

#[test]
fn a_point_is_a_sprite_and_needs_no_array() {
    let mut gl = es_canvas();
    gl.program(
        "attribute vec4 position; void main() { gl_Position = position; gl_PointSize = 4.0; }",
        "void main() { gl_FragColor = vec4(gl_PointCoord, 0, 1); }",
    );
    gl.vertex_attrib2f(0, 0.5, 0.0);
    gl.draw_arrays(gl::POINTS, 0, 1);
    assert_eq!(gl.drawn(), block(22..26, 14..18));
    assert_color(gl.pixel(22, 14), [0.125, 0.875, 0.0, 1.0]);
}

#[test]
fn a_pipeline_matches_varyings_by_name_or_location() {
    let mut gl = es_canvas();
    let vertex = gl.separable(
        gl::VERTEX_SHADER,
        "layout(location = 0) attribute vec4 position; uniform mat2x3 colors;
        varying vec3 named; layout(location = 3) varying vec3 placed;
        void main() { named = colors[0]; placed = colors[1]; gl_Position = position; }",
    );
    let mut pipeline = 0;
    gl.gen_program_pipelines_ext(1, &mut pipeline);
    gl.bind_program_pipeline_ext(pipeline);
    gl.use_program_stages_ext(pipeline, gl::VERTEX_SHADER_BIT_EXT, vertex);
    gl.cover();
    gl.raised(gl::INVALID_OPERATION);

    let colors = gl.location(vertex, "colors");
    gl.program_uniform_matrix2x3fv_ext(vertex, colors, 1, 0, &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    for (declaration, name, color) in [
        ("varying", "named", RED),
        ("layout(location = 3) varying", "renamed", GREEN),
    ] {
        let source = format!(
            "{declaration} vec3 {name}; uniform float alpha; void main() {{ gl_FragColor = vec4({name}, alpha); }}"
        );
        let fragment = gl.separable(gl::FRAGMENT_SHADER, &source);
        gl.use_program_stages_ext(pipeline, gl::FRAGMENT_SHADER_BIT_EXT, fragment);
        gl.active_shader_program_ext(pipeline, fragment);
        let alpha = gl.location(fragment, "alpha");
        gl.uniform1f(alpha, 1.0);
        gl.cover();
        assert_eq!(gl.centre(), color);
    }

    let whole = gl.program(PLAIN_VERTEX, "void main() {}");
    gl.use_program_stages_ext(pipeline, gl::ALL_SHADER_BITS_EXT, whole);
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn an_image_keeps_the_format_that_it_comes_in_if_strict() {
    let mut gl = Canvas::with(rigl::Api::Gles2, Default::default(), |it| it.strict(true));
    for (internal_format, format, element, error) in [
        (gl::RGBA12, gl::RGBA, gl::UNSIGNED_BYTE, gl::INVALID_VALUE),
        (gl::RGB, gl::RGBA, gl::UNSIGNED_BYTE, gl::INVALID_OPERATION),
        (gl::RGBA, gl::RGBA, gl::INT, gl::INVALID_ENUM),
        (gl::BGRA_EXT, gl::BGRA_EXT, gl::UNSIGNED_BYTE, gl::NO_ERROR),
    ] {
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            internal_format as i32,
            1,
            1,
            0,
            format,
            element,
            &[0, 0, 255, 255],
        );
        gl.raised(error);
    }
    gl.program(
        PLAIN_VERTEX,
        "uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0)); }",
    );
    gl.cover();
    assert_eq!(gl.centre(), RED);
}
