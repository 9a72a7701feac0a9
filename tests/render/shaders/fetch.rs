//! EXT_shader_framebuffer_fetch.

use fastrand::Rng;
use rigl::gl;

use super::es_canvas;
use crate::harness::{Canvas, Rgba, SIZE};

const VERTEX: &str = "attribute vec4 position;
    void main() { gl_Position = position; gl_PointSize = 5.0; }";

fn draw(gl: &mut Canvas, color: &str, mode: u32, positions: &[[f32; 4]]) -> Vec<Rgba> {
    let fragment = format!(
        "#extension GL_EXT_shader_framebuffer_fetch : require
        void main() {{ gl_FragColor = {color}; }}"
    );
    gl.program(VERTEX, &fragment);
    let positions_at = gl.heap.put(positions);
    gl.vertex_attrib_pointer(0, 4, gl::FLOAT, 0, 0, positions_at);
    gl.enable_vertex_attrib_array(0);
    gl.wipe();
    gl.draw_arrays(mode, 0, positions.len() as i32);
    gl.picture()
}

#[test]
fn each_primitive_of_a_draw_sees_all_before_it_as_blending_does() {
    let (mut gl, mut rng) = (es_canvas(), Rng::with_seed(1));
    gl.blend_func(gl::ONE, gl::ONE);
    for mode in [
        gl::TRIANGLES,
        gl::TRIANGLE_STRIP,
        gl::TRIANGLE_FAN,
        gl::LINE_LOOP,
        gl::POINTS,
    ] {
        // A few vertices lie behind the eye.
        let mut vertex = |_| {
            [
                2.0 * rng.f32() - 1.0,
                2.0 * rng.f32() - 1.0,
                0.0,
                1.5 * rng.f32() - 0.1,
            ]
        };
        let positions: Vec<_> = (0..60).map(&mut vertex).collect();
        let fetched = draw(
            &mut gl,
            "gl_LastFragData[0] + 2.0 / 255.0",
            mode,
            &positions,
        );
        gl.enable(gl::BLEND);
        let blended = draw(&mut gl, "vec4(2.0 / 255.0)", mode, &positions);
        gl.disable(gl::BLEND);
        assert!(
            blended.iter().any(|it| it[0] > 2),
            "nothing overlaps in mode {mode}"
        );
        assert!(fetched == blended, "mode {mode}");
    }
}

#[test]
fn a_target_with_no_alpha_gives_one() {
    let mut gl = es_canvas();
    gl.bind_renderbuffer(gl::RENDERBUFFER, 1);
    gl.renderbuffer_storage(gl::RENDERBUFFER, gl::RGB8, SIZE, SIZE);
    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.framebuffer_renderbuffer(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::RENDERBUFFER, 1);
    gl.clear_color(0.2, 0.4, 0.6, 0.0);
    let cover = [
        [-1.0, -1.0, 0.0, 1.0],
        [3.0, -1.0, 0.0, 1.0],
        [-1.0, 3.0, 0.0, 1.0],
    ];
    let picture = draw(&mut gl, "gl_LastFragData[0].abgr", gl::TRIANGLES, &cover);
    assert!(picture.iter().all(|it| *it == [255, 153, 102, 255]));
}
