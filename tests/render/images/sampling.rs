//! What sampling a texture gives: targets, completeness, wrapping, levels of detail and depth.

use bytemuck::cast_slice;
use rigl::gl::{self, TEXTURE_2D};

use crate::harness::{BLUE, Canvas, GREEN, RED, WHITE, assert_color, is_disabled};

#[test]
fn the_enabled_target_of_highest_priority_is_sampled() {
    let mut gl = Canvas::new();
    gl.plain_texture(gl::TEXTURE_RECTANGLE_ARB);
    gl.flat_image(
        gl::TEXTURE_RECTANGLE_ARB,
        0,
        gl::RGB,
        [3, 1],
        &[RED, GREEN, BLUE],
    );
    assert_eq!(gl.sample_at([1.5, 0.5, 0.0]), GREEN);

    gl.plain_texture(gl::TEXTURE_3D);
    gl.tex_image_3d(
        gl::TEXTURE_3D,
        0,
        3,
        1,
        1,
        2,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &[RED, BLUE].concat(),
    );
    assert_eq!(gl.sample_at([0.5, 0.5, 0.75]), BLUE);

    gl.plain_texture(gl::TEXTURE_CUBE_MAP);
    for face in 0..6 {
        assert_eq!(
            gl.sample_at([1.0, 0.0, 0.0]),
            WHITE,
            "a cube needs all of its faces"
        );
        let target = gl::TEXTURE_CUBE_MAP_POSITIVE_X + u32::from(face);
        gl.flat_image(target, 0, gl::RGB, [1, 1], &[[face, 0, 0, 255]]);
    }
    for face in 0..6 {
        let mut direction = [0.0; 3];
        direction[face / 2] = if face % 2 == 0 { 1.0 } else { -1.0 };
        assert_eq!(gl.sample_at(direction), [face as u8, 0, 0, 255]);
    }
}

#[test]
fn mipmaps_must_all_be_there_and_agree() {
    let mut gl = Canvas::new();
    gl.enable(TEXTURE_2D);
    gl.solid_level(0, 2, RED);
    assert_eq!(gl.sample_at([0.5; 3]), WHITE);
    gl.flat_image(TEXTURE_2D, 1, gl::LUMINANCE, [1, 1], &[RED]);
    assert_eq!(gl.sample_at([0.5; 3]), WHITE);
    gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_MAX_LEVEL, 0);
    assert_eq!(gl.sample_at([0.5; 3]), RED);
    gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_BASE_LEVEL, i32::MAX);
    assert_eq!(gl.sample_at([0.5; 3]), WHITE);
}

#[test]
fn wrap_modes_follow_their_formulas() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.filters(TEXTURE_2D, gl::LINEAR, gl::LINEAR);
    gl.flat_image(TEXTURE_2D, 0, gl::RGBA, [2, 1], &[RED, GREEN]);
    gl.tex_parameterfv(TEXTURE_2D, gl::TEXTURE_BORDER_COLOR, &[1.0; 4]);
    let cases = [
        (gl::REPEAT, [1.0, 0.0, 0.0, 1.0]),
        (gl::MIRRORED_REPEAT, [0.0, 1.0, 0.0, 1.0]),
        (gl::CLAMP_TO_EDGE, [0.0, 1.0, 0.0, 1.0]),
        (gl::CLAMP, [0.5, 1.0, 0.5, 1.0]),
        (gl::CLAMP_TO_BORDER, [1.0; 4]),
    ];
    for (mode, expected) in cases {
        gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_WRAP_S, mode as i32);
        assert_color(gl.sample_at([1.25, 0.5, 0.0]), expected);
    }
}

#[test]
fn biases_add_up_and_the_limits_of_detail_hold() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.filters(TEXTURE_2D, gl::NEAREST_MIPMAP_NEAREST, gl::NEAREST);
    gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_MAX_LEVEL, 2);
    (0..)
        .zip([RED, GREEN, BLUE])
        .for_each(|(level, color)| gl.solid_level(level, 32 >> level, color));
    let one_to_one = |gl: &mut Canvas| {
        gl.begin(gl::TRIANGLES);
        for [s, t] in [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]] {
            gl.tex_coord2f(s, t);
            gl.vertex2f(2.0 * s - 1.0, 2.0 * t - 1.0);
        }
        gl.end();
        gl.centre()
    };
    assert_eq!(one_to_one(&mut gl), RED);
    gl.tex_parameterf(TEXTURE_2D, gl::TEXTURE_LOD_BIAS, 1.0);
    let biases = !is_disabled("sampler-lod-bias");
    assert_eq!(gl.offers("GL_EXT_texture_lod_bias"), biases);
    if !biases {
        // The bias is clamped to the limit (3.8.8).
        let mut limit = 1.0;
        gl.get_floatv(gl::MAX_TEXTURE_LOD_BIAS, &mut limit);
        assert_eq!((limit, one_to_one(&mut gl)), (0.0, RED));
        return;
    }
    assert_eq!(one_to_one(&mut gl), GREEN);
    gl.tex_envf(gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS, 1.0);
    assert_eq!(one_to_one(&mut gl), BLUE);
    gl.tex_parameterf(TEXTURE_2D, gl::TEXTURE_MAX_LOD, 1.0);
    assert_eq!(one_to_one(&mut gl), GREEN);
}

#[test]
fn depth_is_shown_or_compared_in_each_mode() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    let (format, depth) = (gl::DEPTH_COMPONENT, cast_slice::<f32, u8>(&[0.4]));
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        format as i32,
        1,
        1,
        0,
        format,
        gl::FLOAT,
        depth,
    );
    type Spread = fn(f64) -> [f64; 4];
    let modes: [(u32, Spread); 3] = [
        (gl::LUMINANCE, |d| [d, d, d, 1.0]),
        (gl::INTENSITY, |d| [d; 4]),
        (gl::ALPHA, |d| [1.0, 1.0, 1.0, d]),
    ];
    for (mode, spread) in modes {
        gl.tex_parameteri(TEXTURE_2D, gl::DEPTH_TEXTURE_MODE, mode as i32);
        gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_COMPARE_MODE, gl::NONE as i32);
        assert_color(gl.sample_at([0.5; 3]), spread(0.4));
        gl.tex_parameteri(
            TEXTURE_2D,
            gl::TEXTURE_COMPARE_MODE,
            gl::COMPARE_R_TO_TEXTURE as i32,
        );
        assert_color(gl.sample_at([0.5, 0.5, 0.3]), spread(1.0));
        assert_color(gl.sample_at([0.5, 0.5, 0.5]), spread(0.0));
    }
}

#[test]
fn srgb_colour_is_decoded_only_when_sampled() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.flat_image(TEXTURE_2D, 0, gl::SRGB8_ALPHA8, [1, 1], &[[153; 4]]);
    let linear = ((0.6f64 + 0.055) / 1.055).powf(2.4);
    assert_color(gl.sample_at([0.5; 3]), [linear, linear, linear, 0.6]);
    assert_eq!(gl.texels(TEXTURE_2D, 0), [[153; 4]]);
}
