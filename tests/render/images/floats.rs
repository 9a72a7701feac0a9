//! Images of floats and of one or two channels, and the clamping of colours.

use bytemuck::{cast_slice, cast_slice_mut};
use rigl::gl::{self, TEXTURE_2D};

use crate::harness::{Canvas, SIZE, assert_color};

/// Half floats hold these exactly.
const WILD: [f32; 4] = [2.5, -0.75, 0.25, 3.0];
const TAMED: [f32; 4] = [1.0, 0.0, 0.25, 1.0];

#[test]
fn each_format_keeps_and_samples_its_own_components() {
    let [r, g, b, a] = WILD;
    // What `glGetTexImage` gives (table 6.1), and what replaces a white fragment (table 3.22).
    let formats = [
        ([gl::RGBA16F_ARB, gl::RGBA32F_ARB], WILD, WILD),
        (
            [gl::RGB16F_ARB, gl::RGB32F_ARB],
            [r, g, b, 1.0],
            [r, g, b, 1.0],
        ),
        ([gl::RG16F, gl::RG32F], [r, g, 0.0, 1.0], [r, g, 0.0, 1.0]),
        ([gl::R16F, gl::R32F], [r, 0.0, 0.0, 1.0], [r, 0.0, 0.0, 1.0]),
        (
            [gl::ALPHA16F_ARB, gl::ALPHA32F_ARB],
            [0.0, 0.0, 0.0, a],
            [1.0, 1.0, 1.0, a],
        ),
        (
            [gl::INTENSITY16F_ARB, gl::INTENSITY32F_ARB],
            [r, 0.0, 0.0, 1.0],
            [r; 4],
        ),
        (
            [gl::LUMINANCE16F_ARB, gl::LUMINANCE32F_ARB],
            [r, 0.0, 0.0, 1.0],
            [r, r, r, 1.0],
        ),
        (
            [gl::LUMINANCE_ALPHA16F_ARB, gl::LUMINANCE_ALPHA32F_ARB],
            [r, 0.0, 0.0, a],
            [r, r, r, a],
        ),
        (
            [gl::RG8, gl::RG16],
            [1.0, 0.0, 0.0, 1.0],
            [1.0, 0.0, 0.0, 1.0],
        ),
        (
            [gl::R8, gl::R16],
            [1.0, 0.0, 0.0, 1.0],
            [1.0, 0.0, 0.0, 1.0],
        ),
    ];
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::RGBA32F_ARB);
    gl.tex_envi(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::REPLACE as i32);
    for (names, stored, sampled) in formats {
        for format in names {
            gl.plain_texture(TEXTURE_2D);
            gl.float_row(format, &[WILD; 2]);
            gl.fill();
            assert_eq!(gl.float_pixel(), sampled, "{format:#x}");
            assert_eq!(gl.float_texels(), [stored; 2], "{format:#x}");
            gl.generate_mipmap(TEXTURE_2D);
            assert_eq!(gl.float_texels(), [stored; 2], "{format:#x}");
        }
    }
    gl.float_row(gl::RG16F, &[WILD]);
    let queries = [
        gl::TEXTURE_GREEN_SIZE,
        gl::TEXTURE_BLUE_SIZE,
        gl::TEXTURE_RED_TYPE_ARB,
        gl::TEXTURE_ALPHA_TYPE_ARB,
    ];
    assert_eq!(
        queries.map(|it| gl.level_parameter(TEXTURE_2D, 0, it) as u32),
        [16, 0, gl::FLOAT, gl::NONE]
    );
}

#[test]
fn pixels_may_be_half_floats() {
    let halves: [u16; 4] = [0x4100, 0xBA00, 0x3400, 0x4200];
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::RGBA16F_ARB);
    gl.draw_pixels(
        1,
        1,
        gl::RGBA,
        gl::HALF_FLOAT_ARB,
        cast_slice::<_, u8>(&halves),
    );
    assert_eq!(gl.float_pixel(), WILD);
    gl.window_pos2i(1, 0);
    gl.copy_pixels(0, 0, 1, 1, gl::COLOR);
    let mut read = [0_u16; 2];
    gl.read_pixels(
        1,
        0,
        1,
        1,
        gl::RG,
        gl::HALF_FLOAT_ARB,
        cast_slice_mut::<_, u8>(&mut read),
    );
    assert_eq!(read, halves[..2]);
}

#[test]
fn each_stage_clamps_as_it_is_told() {
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::RGBA16F_ARB);
    assert_eq!(gl.query_integer(gl::RGBA_FLOAT_MODE_ARB), 1);
    let drawn = |gl: &mut Canvas| {
        gl.fill();
        gl.float_pixel()
    };
    gl.color4fv(&WILD);
    assert_eq!(drawn(&mut gl), TAMED, "vertex colours start clamped");
    gl.clamp_color_arb(gl::CLAMP_VERTEX_COLOR_ARB, gl::FIXED_ONLY_ARB);
    assert_eq!(drawn(&mut gl), WILD);

    gl.push_attrib(gl::COLOR_BUFFER_BIT);
    gl.clamp_color_arb(gl::CLAMP_READ_COLOR_ARB, 1);
    assert_eq!(gl.float_pixel(), TAMED);
    gl.clamp_color_arb(gl::CLAMP_READ_COLOR_ARB, 0);
    gl.new_list(1, gl::COMPILE);
    gl.clamp_color_arb(gl::CLAMP_FRAGMENT_COLOR_ARB, 1);
    gl.end_list();
    assert_eq!(drawn(&mut gl), WILD);
    gl.call_list(1);
    assert_eq!(drawn(&mut gl), TAMED);
    gl.pop_attrib();
    assert_eq!(drawn(&mut gl), WILD);

    gl.enable(gl::ALPHA_TEST);
    gl.alpha_func(gl::GREATER, 3.5);
    gl.wipe();
    assert_eq!(drawn(&mut gl), [0.0; 4]);
    gl.alpha_func(gl::GREATER, 2.5);
    gl.enable(gl::BLEND);
    gl.blend_func(gl::ONE, gl::ONE);
    gl.fill();
    assert_eq!(drawn(&mut gl), WILD.map(|it| 2.0 * it));

    gl.clamp_color_arb(gl::CLAMP_READ_COLOR_ARB, gl::RGBA);
    gl.raised(gl::INVALID_ENUM);
    gl.clamp_color_arb(gl::RGBA, 1);
    gl.raised(gl::INVALID_ENUM);
}

#[test]
fn constants_are_clamped_when_they_are_used() {
    let mut gl = Canvas::new();
    let [r, g, b, a] = WILD;
    gl.clear_color(r, g, b, a);
    let reported = |gl: &mut Canvas| {
        let mut color = [0.0; 4];
        gl.get_floatv(gl::COLOR_CLEAR_VALUE, &mut color);
        color
    };
    assert_eq!(reported(&mut gl), TAMED);
    gl.draw_to_format(gl::RGBA32F_ARB);
    assert_eq!(reported(&mut gl), WILD);
    gl.color_mask(1, 1, 0, 0);
    gl.wipe();
    assert_eq!(gl.float_pixel(), [r, g, 0.0, 0.0]);
    gl.color_mask(1, 1, 1, 1);
    gl.wipe();
    assert_eq!(gl.float_pixel(), WILD);

    // Blending into floats clamps nothing, whatever fragments do. Every device blends those of 16 bits.
    gl.draw_to_format(gl::RGBA16F_ARB);
    gl.clamp_color_arb(gl::CLAMP_FRAGMENT_COLOR_ARB, 1);
    gl.enable(gl::BLEND);
    gl.blend_color(r, g, b, a);
    gl.blend_func(gl::CONSTANT_COLOR, gl::ZERO);
    gl.fill();
    assert_eq!(gl.float_pixel(), WILD);
}

#[test]
fn each_unit_clamps_its_result_while_fragments_are_clamped() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.float_row(gl::RGBA16F_ARB, &[WILD]);
    gl.active_texture(gl::TEXTURE1);
    gl.plain_texture(TEXTURE_2D);
    gl.float_row(gl::RGBA8, &[[0.2; 4]]);
    gl.color4f(0.5, 0.5, 0.5, 0.25);
    assert_color(gl.sample_at([0.0; 3]), [0.2, 0.0, 0.025, 0.15]);
    gl.clamp_color_arb(gl::CLAMP_FRAGMENT_COLOR_ARB, 0);
    assert_color(gl.sample_at([0.0; 3]), [0.25, 0.0, 0.025, 0.15]);
}

#[test]
fn a_shaders_results_are_clamped_only_on_request() {
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::RGBA16F_ARB);
    gl.program(
        "",
        "void main() { gl_FragColor = vec4(2.5, -0.75, 0.25, 3.0); }",
    );
    for (clamp, expected) in [(gl::FIXED_ONLY_ARB, WILD), (1, TAMED)] {
        gl.clamp_color_arb(gl::CLAMP_FRAGMENT_COLOR_ARB, clamp);
        gl.fill();
        assert_eq!(gl.float_pixel(), expected);
    }
}

#[test]
fn depth_may_be_a_float_with_stencil() {
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::R8);
    gl.bind_renderbuffer(gl::RENDERBUFFER, 100);
    gl.renderbuffer_storage(gl::RENDERBUFFER, gl::DEPTH32F_STENCIL8, SIZE, SIZE);
    gl.framebuffer_renderbuffer(
        gl::FRAMEBUFFER,
        gl::DEPTH_STENCIL_ATTACHMENT,
        gl::RENDERBUFFER,
        100,
    );
    assert_eq!(
        [gl::DEPTH_BITS, gl::RED_BITS, gl::GREEN_BITS].map(|it| gl.query_integer(it)),
        [32, 8, 0]
    );
    let (format, element) = (gl::DEPTH_STENCIL, gl::FLOAT_32_UNSIGNED_INT_24_8_REV);
    let given = [0.75_f32.to_bits(), 0x5A, 7.0_f32.to_bits(), 0xFF01];
    gl.draw_pixels(2, 1, format, element, cast_slice::<_, u8>(&given));
    let mut read = [0_u32; 4];
    gl.read_pixels(
        0,
        0,
        2,
        1,
        format,
        element,
        cast_slice_mut::<_, u8>(&mut read),
    );
    assert!((f32::from_bits(read[0]) - 0.75).abs() < 1e-7);
    assert_eq!(read[1..], [0x5A, 1.0_f32.to_bits(), 0x01]);
    gl.draw_pixels(1, 1, gl::RGBA, element, &[0; 8]);
    gl.raised(gl::INVALID_OPERATION);
}
