//! The texture environment and the per-fragment operations.

use rigl::{Api, SurfaceFormat, gl};

use crate::harness::{CLEAR, Canvas, GREEN, RED, WHITE, assert_color, block};

const FRAGMENT: [f64; 4] = [0.2, 0.4, 0.6, 0.8];
const TEXEL: [f64; 4] = [0.6, 0.2, 1.0, 0.4];
const CONSTANT: [f64; 4] = [1.0, 0.8, 0.2, 0.6];

fn each(channel: impl Fn(usize) -> f64) -> [f64; 4] {
    std::array::from_fn(channel)
}

fn fill_with(gl: &mut Canvas, color: [f64; 4]) {
    gl.color4dv(&color);
    gl.fill();
}

fn texture(gl: &mut Canvas, unit: u32, format: u32, texel: [f64; 4]) {
    gl.active_texture(gl::TEXTURE0 + unit);
    gl.bind_texture(gl::TEXTURE_2D, unit + 1);
    gl.enable(gl::TEXTURE_2D);
    let bytes = texel.map(|channel| (channel * 255.0).round() as u8);
    gl.tex_image_2d(
        gl::TEXTURE_2D,
        0,
        format as i32,
        1,
        1,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &bytes,
    );
    gl.tex_envfv(
        gl::TEXTURE_ENV,
        gl::TEXTURE_ENV_COLOR,
        &CONSTANT.map(|it| it as f32),
    );
}

fn env(gl: &mut Canvas, settings: &[(u32, u32)]) {
    settings
        .iter()
        .for_each(|&(pname, value)| gl.tex_envi(gl::TEXTURE_ENV, pname, value as i32));
}

#[test]
fn texture_functions_follow_tables_3_22_and_3_23() {
    let (f, t, c) = (FRAGMENT, TEXEL, CONSTANT);
    let with_alpha = |color: [f64; 4], alpha| [color[0], color[1], color[2], alpha];
    let gl = &mut Canvas::new();
    for (mode, format, expected) in [
        (gl::REPLACE, gl::RGBA, t),
        (gl::REPLACE, gl::RGB, with_alpha(t, f[3])),
        (gl::REPLACE, gl::ALPHA, with_alpha(f, t[3])),
        (
            gl::MODULATE,
            gl::LUMINANCE_ALPHA,
            with_alpha(each(|i| f[i] * t[0]), f[3] * t[3]),
        ),
        (
            gl::DECAL,
            gl::RGBA,
            with_alpha(each(|i| f[i] * (1.0 - t[3]) + t[i] * t[3]), f[3]),
        ),
        (
            gl::BLEND,
            gl::RGBA,
            with_alpha(each(|i| f[i] * (1.0 - t[i]) + c[i] * t[i]), f[3] * t[3]),
        ),
        (
            gl::BLEND,
            gl::INTENSITY,
            each(|i| f[i] * (1.0 - t[0]) + c[i] * t[0]),
        ),
        (
            gl::ADD,
            gl::LUMINANCE,
            with_alpha(each(|i| f[i] + t[0]), f[3]),
        ),
    ] {
        texture(gl, 0, format, t);
        env(gl, &[(gl::TEXTURE_ENV_MODE, mode)]);
        fill_with(gl, f);
        assert_color(gl.centre(), expected);
    }
}

#[test]
fn combiners_follow_table_3_24() {
    let (f, t, c) = (FRAGMENT, TEXEL, CONSTANT);
    let dot3: f64 = (0..3).map(|i| 4.0 * (t[i] - 0.5) * (f[i] - 0.5)).sum();
    let gl = &mut Canvas::new();
    texture(gl, 0, gl::RGBA, t);
    env(
        gl,
        &[
            (gl::TEXTURE_ENV_MODE, gl::COMBINE),
            (gl::RGB_SCALE, 2),
            (gl::ALPHA_SCALE, 2),
        ],
    );
    for (function, expected) in [
        (gl::MODULATE, each(|i| t[i] * f[i])),
        (gl::ADD_SIGNED, each(|i| t[i] + f[i] - 0.5)),
        (gl::SUBTRACT, each(|i| t[i] - f[i])),
        (gl::INTERPOLATE, each(|i| t[i] * c[3] + f[i] * (1.0 - c[3]))),
        (gl::DOT3_RGBA, [dot3; 4]),
    ] {
        let alpha = if function == gl::DOT3_RGBA {
            gl::REPLACE
        } else {
            function
        };
        env(
            gl,
            &[(gl::COMBINE_RGB, function), (gl::COMBINE_ALPHA, alpha)],
        );
        fill_with(gl, f);
        assert_color(gl.centre(), expected.map(|channel| 2.0 * channel));
    }
}

#[test]
fn the_alpha_of_dot3_has_its_own_scale_except_in_the_older_extension() {
    let dot3: f64 = (0..3)
        .map(|i| 4.0 * (TEXEL[i] - 0.5) * (FRAGMENT[i] - 0.5))
        .sum();
    assert!((0.02..0.5).contains(&dot3), "{dot3} would hide a scale");
    let gl = &mut Canvas::new();
    texture(gl, 0, gl::RGBA, TEXEL);
    env(
        gl,
        &[(gl::TEXTURE_ENV_MODE, gl::COMBINE), (gl::ALPHA_SCALE, 2)],
    );
    for (function, scale) in [(gl::DOT3_RGBA, 2.0), (gl::DOT3_RGBA_EXT, 1.0)] {
        env(gl, &[(gl::COMBINE_RGB, function)]);
        fill_with(gl, FRAGMENT);
        assert_color(gl.centre(), [dot3, dot3, dot3, scale * dot3]);
    }
}

#[test]
fn eight_units_chain_and_can_read_each_others_textures() {
    let gl = &mut Canvas::new();
    for unit in 0..8 {
        texture(
            gl,
            unit,
            gl::RGBA,
            [f64::from(unit) * 5.0 / 255.0, 0.0, 0.0, 1.0],
        );
        env(gl, &[(gl::TEXTURE_ENV_MODE, gl::ADD)]);
    }
    fill_with(gl, [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(gl.centre(), [140, 0, 0, 255]);
    env(
        gl,
        &[
            (gl::TEXTURE_ENV_MODE, gl::COMBINE),
            (gl::COMBINE_RGB, gl::REPLACE),
        ],
    );
    env(
        gl,
        &[
            (gl::SRC0_RGB, gl::TEXTURE2),
            (gl::OPERAND0_RGB, gl::ONE_MINUS_SRC_COLOR),
        ],
    );
    gl.fill();
    assert_eq!(gl.centre(), [245, 255, 255, 255]);
}

#[test]
fn the_scissor_viewport_and_colour_mask_limit_a_draw() {
    let gl = &mut Canvas::new();
    gl.viewport(-10, 4, 20, 100);
    gl.enable(gl::SCISSOR_TEST);
    gl.scissor(3, -5, 100, 12);
    gl.color_mask(0, 1, 0, 1);
    gl.fill();
    assert_eq!((gl.drawn(), gl.pixel(3, 4)), (block(3..10, 4..7), GREEN));
}

#[test]
fn the_alpha_depth_and_stencil_tests_have_all_eight_comparisons() {
    let gl = &mut Canvas::new();
    gl.clear_depth(0.5);
    gl.clear_stencil(128);
    for test in [gl::ALPHA_TEST, gl::DEPTH_TEST, gl::STENCIL_TEST] {
        gl.enable(test);
        // The enums' low bits say whether less, equal and greater pass.
        for (compare, outcome) in
            (gl::NEVER..=gl::ALWAYS).flat_map(|it| [0, 1, 2].map(|outcome| (it, outcome)))
        {
            gl.wipe();
            gl.alpha_func(compare, 0.5);
            gl.depth_func(compare);
            gl.stencil_func(compare, 127 + outcome, 0xFF);
            gl.depth_range(0.25 * f64::from(outcome + 1), 0.25 * f64::from(outcome + 1));
            gl.color4ub(255, 255, 255, 127 + outcome as u8);
            gl.fill();
            assert_eq!(
                gl.centre() != CLEAR,
                compare >> outcome & 1 == 1,
                "{test:#x}, {compare:#x}, {outcome}"
            );
        }
        gl.disable(test);
    }
}

#[test]
fn each_face_has_its_own_stencil_operations() {
    let stencil = |gl: &mut Canvas| {
        let mut value = [0];
        gl.read_pixels(0, 0, 1, 1, gl::STENCIL_INDEX, gl::UNSIGNED_BYTE, &mut value);
        value[0]
    };
    let gl = &mut Canvas::new();
    [gl::STENCIL_TEST, gl::STENCIL_TEST_TWO_SIDE_EXT]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.stencil_op(gl::KEEP, gl::KEEP, gl::INCR);
    gl.active_stencil_face_ext(gl::BACK);
    gl.stencil_op(gl::KEEP, gl::KEEP, gl::DECR_WRAP);
    for (front, expected) in [(gl::CW, 255), (gl::CCW, 255), (gl::CW, 254)] {
        gl.front_face(front);
        gl.fill();
        assert_eq!(stencil(gl), expected);
    }
}

#[test]
fn blending_follows_table_4_1_and_a_missing_alpha_counts_as_one() {
    let (s, d, c) = (FRAGMENT, TEXEL, CONSTANT);
    for alpha in [true, false] {
        let gl = &mut Canvas::with(Api::Gl, SurfaceFormat::default().alpha(alpha), |options| {
            options
        });
        let target_alpha = if alpha { d[3] } else { 1.0 };
        gl.clear_color(d[0] as f32, d[1] as f32, d[2] as f32, d[3] as f32);
        gl.blend_color(c[0] as f32, c[1] as f32, c[2] as f32, c[3] as f32);
        gl.enable(gl::BLEND);
        for (equation, source, target, expected) in [
            (
                gl::FUNC_ADD,
                gl::SRC_ALPHA,
                gl::ONE_MINUS_SRC_ALPHA,
                each(|i| s[i] * s[3] + d[i] * (1.0 - s[3])),
            ),
            (
                gl::FUNC_ADD,
                gl::DST_ALPHA,
                gl::ZERO,
                each(|i| s[i] * target_alpha),
            ),
            (
                gl::FUNC_SUBTRACT,
                gl::CONSTANT_COLOR,
                gl::SRC_COLOR,
                each(|i| s[i] * c[i] - d[i] * s[i]),
            ),
            (
                gl::FUNC_REVERSE_SUBTRACT,
                gl::ONE,
                gl::ONE,
                each(|i| d[i] - s[i]),
            ),
            (gl::MAX, gl::ZERO, gl::ZERO, each(|i| d[i].max(s[i]))),
        ] {
            gl.wipe();
            gl.blend_equation(equation);
            gl.blend_func(source, target);
            fill_with(gl, s);
            assert_color(
                gl.centre(),
                each(|i| if i == 3 && !alpha { 1.0 } else { expected[i] }),
            );
        }
    }
}

#[test]
fn a_logic_operation_replaces_blending() {
    let gl = &mut Canvas::new();
    [gl::BLEND, gl::COLOR_LOGIC_OP]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.blend_func(gl::ZERO, gl::ZERO);
    gl.logic_op(gl::XOR);
    for color in [WHITE, RED] {
        gl.color4ubv(&color);
        gl.fill();
    }
    assert_eq!(gl.centre(), [0, 255, 255, 0]);
}

#[test]
fn a_query_counts_the_samples_between_its_begin_and_end() {
    let gl = &mut Canvas::new();
    gl.use_pixel_coordinates();
    gl.recti(0, 0, 32, 32);
    gl.begin_query(gl::SAMPLES_PASSED, 1);
    gl.recti(0, 0, 4, 5);
    gl.wipe();
    gl.recti(30, 30, 40, 40);
    gl.end_query(gl::SAMPLES_PASSED);
    gl.recti(0, 0, 32, 32);
    let mut samples = 0;
    gl.get_query_objectuiv(1, gl::QUERY_RESULT, &mut samples);
    assert_eq!(samples, 24);
}

#[test]
fn a_masked_clear_ignores_a_program_that_is_not_valid() {
    let gl = &mut Canvas::new();
    gl.enable(gl::VERTEX_PROGRAM_ARB);
    gl.color_mask(1, 0, 1, 1);
    gl.clear_color(1.0, 1.0, 1.0, 1.0);
    gl.clear(gl::COLOR_BUFFER_BIT);
    assert_eq!(gl.centre(), [255, 0, 255, 255]);
}
