//! The raster position, feedback and selection go through a user's vertex shader.

use rigl::gl;

use crate::harness::Canvas;

const SHADER: &str = "
    uniform float shift;
    void main() {
        gl_Position = gl_Vertex + vec4(shift, 0.0, 0.0, 0.0);
        gl_FrontColor = gl_Color.bgra * 2.0;
        gl_TexCoord[0] = vec4(-3.0, 0.0, 0.0, 1.0);
        gl_TexCoord[7] = gl_Vertex * 100.0;
    }";

fn shifted_by_half() -> Canvas {
    let mut gl = Canvas::new();
    let program = gl.program(SHADER, "");
    let shift = gl.location(program, "shift");
    gl.uniform1f(shift, 0.5);
    gl.color4f(0.125, 0.25, 0.75, 0.5);
    gl
}

#[test]
fn the_raster_position_takes_the_shaders_results() {
    let gl = &mut shifted_by_half();
    gl.raster_pos2f(0.0, -0.5);
    gl.active_texture(gl::TEXTURE7);
    for (pname, expected) in [
        (gl::CURRENT_RASTER_POSITION, [24.0, 8.0, 0.5, 1.0]),
        (gl::CURRENT_RASTER_COLOR, [1.0, 0.5, 0.25, 1.0]),
        (gl::CURRENT_RASTER_TEXTURE_COORDS, [0.0, -50.0, 0.0, 100.0]),
    ] {
        let mut seen = [0.0; 4];
        gl.get_floatv(pname, &mut seen);
        assert_eq!(seen, expected);
    }
    assert!(gl.drawn().is_empty());
}

#[test]
fn feedback_reports_and_clips_the_shaders_vertices() {
    let gl = &mut shifted_by_half();
    let array = gl.heap.put(&[0.0f32; 32]);
    gl.feedback_buffer(32, gl::GL_3D_COLOR_TEXTURE, array);
    gl.render_mode(gl::FEEDBACK);
    gl.primitive(gl::POINTS, &[[0.75, 0.0], [-1.25, 0.5]]);
    assert_eq!(gl.render_mode(gl::RENDER), 12);
    let expected = [
        gl::POINT_TOKEN as f32,
        4.0,
        24.0,
        0.5,
        1.0,
        0.5,
        0.25,
        1.0,
        -3.0,
        0.0,
        0.0,
        1.0,
    ];
    assert_eq!(gl.heap.get::<f32>(array, 12), expected);
}
