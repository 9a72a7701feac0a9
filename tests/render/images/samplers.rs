//! Sampler objects, swizzles, wrap modes that mirror once, and seamless cubes.

use bytemuck::cast_slice;
use rigl::gl::{self, TEXTURE_2D};

use crate::harness::{BLUE, Canvas, GREEN, RED, WHITE, assert_color};

#[test]
fn a_sampler_object_stands_in_for_the_parameters_of_any_texture_on_its_unit() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.flat_image(TEXTURE_2D, 0, gl::RGBA8, [2, 1], &[RED, GREEN]);
    let past_the_edge = |gl: &mut Canvas| gl.sample_at([1.25, 0.5, 0.0]);
    let mut sampler = 0;
    gl.gen_samplers(1, &mut sampler);
    gl.bind_sampler(1, sampler);
    assert_eq!(past_the_edge(&mut gl), RED);
    gl.bind_sampler(0, sampler);
    assert_eq!(gl.query_integer(gl::SAMPLER_BINDING), sampler as i32);
    assert_eq!(
        past_the_edge(&mut gl),
        WHITE,
        "its first filter needs mipmaps"
    );

    gl.new_list(1, gl::COMPILE_AND_EXECUTE);
    gl.sampler_parameteri(sampler, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    gl.sampler_parameteri(sampler, gl::TEXTURE_WRAP_S, gl::CLAMP_TO_EDGE as i32);
    gl.end_list();
    assert_eq!(past_the_edge(&mut gl), GREEN);
    gl.sampler_parameteri(sampler, gl::TEXTURE_WRAP_S, gl::REPEAT as i32);
    assert_eq!(past_the_edge(&mut gl), RED);
    gl.call_list(1);
    assert_eq!(past_the_edge(&mut gl), GREEN);
    let mut wraps = [0; 2];
    gl.get_sampler_parameteriv(sampler, gl::TEXTURE_WRAP_S, &mut wraps[0]);
    gl.get_tex_parameteriv(TEXTURE_2D, gl::TEXTURE_WRAP_S, &mut wraps[1]);
    assert_eq!(wraps.map(|it| it as u32), [gl::CLAMP_TO_EDGE, gl::REPEAT]);

    gl.sampler_parameteri(sampler, gl::TEXTURE_BASE_LEVEL, 1);
    gl.raised(gl::INVALID_ENUM);
    gl.bind_sampler(1000, sampler);
    gl.raised(gl::INVALID_VALUE);
    gl.delete_samplers(1, &[sampler]);
    assert_eq!(past_the_edge(&mut gl), RED);
    gl.bind_sampler(0, sampler);
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn a_rectangle_is_incomplete_while_its_sampler_object_repeats_s_or_t() {
    let mut gl = Canvas::new();
    gl.plain_texture(gl::TEXTURE_RECTANGLE_ARB);
    gl.flat_image(gl::TEXTURE_RECTANGLE_ARB, 0, gl::RGBA8, [1, 1], &[RED]);
    let mut sampler = 0;
    gl.gen_samplers(1, &mut sampler);
    gl.bind_sampler(0, sampler);
    gl.sampler_parameteri(sampler, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    for (axis, expected) in [(gl::TEXTURE_WRAP_S, WHITE), (gl::TEXTURE_WRAP_T, RED)] {
        gl.sampler_parameteri(sampler, axis, gl::CLAMP_TO_EDGE as i32);
        assert_eq!(gl.sample_at([0.0; 3]), expected);
    }
}

#[test]
fn a_swizzle_follows_the_base_format_and_the_comparison() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    let swizzle = |gl: &mut Canvas, channels: [u32; 4]| {
        gl.tex_parameteriv(
            TEXTURE_2D,
            gl::TEXTURE_SWIZZLE_RGBA_EXT,
            &channels.map(|it| it as i32),
        );
    };
    swizzle(&mut gl, [gl::ALPHA, gl::ZERO, gl::ONE, gl::GREEN]);
    for (format, expected) in [
        (gl::RGBA8, [40, 0, 255, 20]),
        (gl::LUMINANCE8_ALPHA8, [40, 0, 255, 10]),
    ] {
        gl.flat_image(TEXTURE_2D, 0, format, [1, 1], &[[10, 20, 30, 40]]);
        assert_eq!(gl.sample_at([0.0; 3]), expected);
    }
    swizzle(&mut gl, [gl::RED, gl::RED, gl::RED, gl::RGB]);
    gl.raised(gl::INVALID_ENUM);
    assert_eq!(gl.sample_at([0.0; 3]), [40, 0, 255, 10]);

    let depth = gl::DEPTH_COMPONENT;
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        depth as i32,
        1,
        1,
        0,
        depth,
        gl::FLOAT,
        cast_slice::<_, u8>(&[0.5_f32]),
    );
    gl.tex_parameteri(TEXTURE_2D, gl::DEPTH_TEXTURE_MODE, gl::RED as i32);
    swizzle(&mut gl, [gl::GREEN, gl::RED, gl::BLUE, gl::ALPHA]);
    assert_color(gl.sample_at([0.0; 3]), [0.0, 0.5, 0.0, 1.0]);
    gl.tex_parameteri(
        TEXTURE_2D,
        gl::TEXTURE_COMPARE_MODE,
        gl::COMPARE_R_TO_TEXTURE as i32,
    );
    assert_eq!(gl.sample_at([0.0, 0.0, 0.25]), GREEN);
    assert_eq!(gl.sample_at([0.0, 0.0, 0.75]), [0, 0, 0, 255]);
}

#[test]
fn three_wrap_modes_mirror_once() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.filters(TEXTURE_2D, gl::LINEAR, gl::LINEAR);
    gl.flat_image(TEXTURE_2D, 0, gl::RGBA8, [2, 1], &[WHITE, GREEN]);
    // Every device has this border.
    gl.tex_parameterfv(TEXTURE_2D, gl::TEXTURE_BORDER_COLOR, &[0.0; 4]);
    let modes = [
        (gl::MIRROR_CLAMP_TO_EDGE_EXT, 1.0),
        (gl::MIRROR_CLAMP_EXT, 0.5),
        (gl::MIRROR_CLAMP_TO_BORDER_EXT, 0.0),
    ];
    for (mode, share_of_edge) in modes {
        gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_WRAP_S, mode as i32);
        assert_color(gl.sample_at([0.0, 0.5, 0.0]), [1.0; 4]);
        assert_color(gl.sample_at([-0.5, 0.5, 0.0]), [0.5, 1.0, 0.5, 1.0]);
        for s in [-1.75, 2.25] {
            assert_color(
                gl.sample_at([s, 0.5, 0.0]),
                [0.0, share_of_edge, 0.0, share_of_edge],
            );
        }
        gl.tex_parameteri(gl::TEXTURE_RECTANGLE_ARB, gl::TEXTURE_WRAP_S, mode as i32);
        gl.raised(gl::INVALID_ENUM);
    }
}

#[test]
fn a_seamless_cube_is_filtered_across_its_edges() {
    let mut gl = Canvas::new();
    gl.plain_texture(gl::TEXTURE_CUBE_MAP);
    gl.filters(gl::TEXTURE_CUBE_MAP, gl::LINEAR, gl::LINEAR);
    for face in 0..6 {
        let color = if face == 0 { RED } else { BLUE };
        gl.flat_image(
            gl::TEXTURE_CUBE_MAP_POSITIVE_X + face,
            0,
            gl::RGBA8,
            [2; 2],
            &[color; 4],
        );
    }
    assert_eq!(gl.is_enabled(gl::TEXTURE_CUBE_MAP_SEAMLESS), 0);
    gl.fill();
    gl.enable(gl::TEXTURE_CUBE_MAP_SEAMLESS);
    // A quarter of a texel from the edge.
    assert_color(gl.sample_at([1.0, 0.0, 0.75]), [0.75, 0.0, 0.25, 1.0]);
}
