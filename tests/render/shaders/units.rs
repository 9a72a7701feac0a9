//! How many textures the shaders can sample.

use rigl::gl;

use crate::harness::{Canvas, assert_color};

fn limit(gl: &mut Canvas, name: u32) -> i32 {
    let mut value = 0;
    gl.get_integerv(name, &mut value);
    value
}

fn sum_of(array: &str, count: i32, lookup: &str) -> String {
    Vec::from_iter((0..count).map(|i| lookup.replace("MAP", &format!("{array}[{i}]")))).join(" + ")
}

#[test]
fn both_stages_together_sample_every_unit() {
    let mut gl = Canvas::new();
    let all = limit(&mut gl, gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    let of_fragment = limit(&mut gl, gl::MAX_TEXTURE_IMAGE_UNITS);
    let is_least_device = crate::harness::is_disabled("high-limits");
    assert!(all >= 20 && (of_fragment >= 18 || is_least_device));
    // Unit i has red 1 and green i / 2.
    for unit in 0..all {
        gl.active_texture(gl::TEXTURE0 + unit as u32);
        gl.bind_texture(gl::TEXTURE_2D, unit as u32 + 1);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::RGBA as i32,
            1,
            1,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &[8, unit as u8 / 2, 0, 0],
        );
    }
    let sources = |of_vertex: i32| {
        [
            format!(
                "uniform sampler2D late[{of_vertex}]; varying vec4 sum;
                void main() {{ gl_Position = gl_Vertex; sum = {}; }}",
                sum_of("late", of_vertex, "texture2DLod(MAP, vec2(0), 0.0)")
            ),
            format!(
                "uniform sampler2D early[gl_MaxTextureImageUnits]; varying vec4 sum;
                void main() {{ gl_FragColor = sum + {}; }}",
                sum_of("early", of_fragment, "texture2D(MAP, vec2(0))")
            ),
        ]
    };
    let [vertex, fragment] = sources(all - of_fragment);
    let program = gl.program(&vertex, &fragment);
    for (name, units) in [("early\0", 0..of_fragment), ("late\0", of_fragment..all)] {
        let location = gl.get_uniform_location(program, name.as_bytes());
        gl.uniform1iv(location, units.len() as i32, &Vec::from_iter(units)[..]);
    }
    gl.fill();
    let [red, green] =
        [8 * all, (0..all).map(|unit| unit / 2).sum()].map(|it| f64::from(it) / 255.0);
    assert_color(gl.centre(), [red, green, 0.0, 0.0]);

    let [vertex, fragment] = sources(all - of_fragment + 1);
    let too_many = gl.create_program();
    for (kind, source) in [(gl::VERTEX_SHADER, vertex), (gl::FRAGMENT_SHADER, fragment)] {
        let shader = gl.shader(kind, &source);
        gl.attach_shader(too_many, shader);
    }
    gl.link_program(too_many);
    assert!(gl.info_log(too_many).contains("samplers"));
}
