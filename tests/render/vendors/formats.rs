//! The texture formats of NV_texture_shader and ATI_envmap_bumpmap.

use rigl::gl::*;

use super::errors::{Case, check};
use crate::harness::{Canvas, assert_color};

impl Canvas {
    fn one_texel(&mut self, internal: u32, format: u32, kind: u32, bytes: &[u8]) {
        self.tex_image_2d(TEXTURE_2D, 0, internal as i32, 1, 1, 0, format, kind, bytes);
    }

    #[track_caller]
    fn assert_texel(&mut self, format: u32, expected: &[f32], tolerance: f32) {
        let mut seen = [0f32; 4];
        self.get_tex_image(
            TEXTURE_2D,
            0,
            format,
            FLOAT,
            bytemuck::cast_slice_mut::<_, u8>(&mut seen),
        );
        let is_near = seen
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance);
        assert!(is_near, "saw {seen:?}, but expected {expected:?}");
    }
}

#[test]
fn each_component_is_clamped_by_its_sign() {
    let mut gl = Canvas::new();
    let given = [-2.0f32, -0.5, -0.25, -0.75];
    let cases: [(u32, u32, &[f32]); _] = [
        (SIGNED_RGBA_NV, RGBA, &[-1.0, -0.5, -0.25, -0.75]),
        (
            SIGNED_RGB_UNSIGNED_ALPHA_NV,
            RGBA,
            &[-1.0, -0.5, -0.25, 0.0],
        ),
        (SIGNED_ALPHA_NV, RGBA, &[0.0, 0.0, 0.0, -0.75]),
        (HILO_NV, HILO_NV, &[0.0, 0.0]),
        (SIGNED_HILO_NV, HILO_NV, &[-1.0, -0.5]),
        (DSDT_NV, DSDT_NV, &[-1.0, -0.5]),
        (DSDT_MAG_NV, DSDT_MAG_NV, &[-1.0, -0.5, 0.0]),
        (
            DSDT_MAG_INTENSITY_NV,
            DSDT_MAG_VIB_NV,
            &[-1.0, -0.5, 0.0, 0.0],
        ),
        (DUDV_ATI, DU8DV8_ATI, &[-1.0, -0.5]),
    ];
    for (internal, format, expected) in cases {
        let bytes = bytemuck::cast_slice(&given);
        gl.one_texel(internal, format, FLOAT, bytes);
        gl.assert_texel(format, expected, 0.0);
        gl.one_texel(internal, format, FLOAT, &[0; 16]);
        gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, format, FLOAT, bytes);
        gl.assert_texel(format, expected, 0.0);
    }
}

#[test]
fn integers_keep_their_bits_and_zero_stays_zero() {
    let mut gl = Canvas::new();
    let cases: [(u32, u32, u32, &[u8]); _] = [
        (
            HILO16_NV,
            HILO_NV,
            UNSIGNED_SHORT,
            &[0x31, 0x93, 0x01, 0xFE],
        ),
        (SIGNED_HILO16_NV, HILO_NV, SHORT, &[0x31, 0x13, 0x01, 0x7E]),
        (DSDT8_NV, DSDT_NV, BYTE, &[0x85, 0x00]),
        (
            DSDT8_MAG8_INTENSITY8_NV,
            DSDT_MAG_VIB_NV,
            UNSIGNED_INT_S8_S8_8_8_NV,
            &[0xF1, 0x82, 0x93, 0x7F],
        ),
    ];
    for (internal, format, kind, given) in cases {
        gl.one_texel(internal, format, kind, given);
        let mut seen = vec![0; given.len()];
        gl.get_tex_image(TEXTURE_2D, 0, format, kind, &mut seen[..]);
        // A signed short goes in by one rule and out by another.
        let slack = u8::from(kind == SHORT);
        assert!(
            seen.iter().zip(given).all(|(a, b)| a.abs_diff(*b) <= slack),
            "{seen:x?}"
        );
    }
    for (kind, word) in [
        (UNSIGNED_INT_S8_S8_8_8_NV, 0x8100_FF33u32),
        (UNSIGNED_INT_8_8_S8_S8_REV_NV, 0x33FF_0081),
    ] {
        gl.one_texel(
            DSDT_MAG_INTENSITY_NV,
            DSDT_MAG_VIB_NV,
            kind,
            &word.to_ne_bytes(),
        );
        gl.assert_texel(DSDT_MAG_VIB_NV, &[-1.0, 0.0, 1.0, 0.2], 0.0005);
    }
}

#[test]
fn vectors_have_scales_and_biases_of_their_own() {
    let mut gl = Canvas::new();
    gl.pixel_transferf(RED_SCALE, 0.0);
    for (name, value) in [
        (LO_SCALE_NV, 0.5),
        (HI_BIAS_NV, 0.25),
        (DS_SCALE_NV, -1.0),
        (VIBRANCE_BIAS_NV, -0.25),
    ] {
        gl.pixel_transferf(name, value);
    }
    let halves = bytemuck::cast_slice(&[0.5f32; 4]);
    gl.one_texel(SIGNED_HILO_NV, HILO_NV, FLOAT, halves);
    gl.assert_texel(HILO_NV, &[0.75, 0.25], 0.0);
    gl.one_texel(DSDT_MAG_INTENSITY_NV, DSDT_MAG_VIB_NV, FLOAT, halves);
    gl.assert_texel(DSDT_MAG_VIB_NV, &[-0.5, 0.5, 0.5, 0.25], 0.0);

    let names = [
        TEXTURE_DS_SIZE_NV,
        TEXTURE_MAG_SIZE_NV,
        TEXTURE_INTENSITY_SIZE,
        TEXTURE_HI_SIZE_NV,
        TEXTURE_RED_SIZE,
    ];
    let sizes = names.map(|name| {
        let mut bits = -1;
        gl.get_tex_level_parameteriv(TEXTURE_2D, 0, name, &mut bits);
        bits
    });
    assert_eq!(sizes, [8, 8, 8, 0, 0]);
}

#[test]
fn a_border_can_be_negative() {
    let mut gl = Canvas::new();
    gl.one_texel(SIGNED_RGB_UNSIGNED_ALPHA_NV, RGBA, UNSIGNED_BYTE, &[0; 4]);
    gl.tex_parameterfv(
        TEXTURE_2D,
        TEXTURE_BORDER_VALUES_NV,
        &[-0.25, -3.0, 0.0, -0.5],
    );
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_WRAP_S, CLAMP_TO_BORDER as i32);
    gl.tex_envi(TEXTURE_ENV, TEXTURE_ENV_MODE, ADD as i32);
    gl.enable(TEXTURE_2D);
    gl.tex_coord1f(5.0);
    gl.fill();
    // The fallback takes the nearest of Vulkan's fixed borders, which adds nothing.
    let expected = match crate::harness::is_disabled("custom-border-color") {
        true => [1.0, 1.0, 1.0, 0.0],
        false => [0.75, 0.0, 1.0, 0.0],
    };
    assert_color(gl.centre(), expected);
}

#[test]
fn vectors_go_only_to_and_from_textures_of_their_kind() {
    let mut gl = Canvas::new();
    gl.one_texel(DSDT_NV, DSDT_NV, BYTE, &[127, 0]);
    let cases: [Case; _] = [
        (INVALID_OPERATION, |gl| {
            gl.one_texel(HILO_NV, RGBA, BYTE, &[0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.one_texel(RGBA, HILO_NV, BYTE, &[0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.one_texel(DSDT_MAG_NV, DSDT_NV, BYTE, &[0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.one_texel(RGBA, RGBA, UNSIGNED_INT_S8_S8_8_8_NV, &[0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.one_texel(
                DSDT_MAG_INTENSITY_NV,
                DSDT_MAG_VIB_NV,
                UNSIGNED_INT_8_8_8_8,
                &[0; 4],
            )
        }),
        (INVALID_OPERATION, |gl| {
            gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGB, BYTE, &[0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.get_tex_image(TEXTURE_2D, 0, RGBA, BYTE, &mut [0; 4])
        }),
        (INVALID_OPERATION, |gl| {
            gl.copy_tex_image_2d(TEXTURE_2D, 0, HILO_NV, 0, 0, 1, 1, 0)
        }),
        (INVALID_OPERATION, |gl| {
            gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1)
        }),
        (INVALID_ENUM, |gl| {
            gl.draw_pixels(1, 1, HILO_NV, BYTE, &[0; 4])
        }),
        (INVALID_ENUM, |gl| {
            gl.read_pixels(0, 0, 1, 1, RGBA, UNSIGNED_INT_S8_S8_8_8_NV, &mut [0; 4])
        }),
        (INVALID_ENUM, |gl| {
            gl.bind_renderbuffer(RENDERBUFFER, 1);
            gl.renderbuffer_storage(RENDERBUFFER, SIGNED_RGBA8_NV, 1, 1);
        }),
    ];
    check(&mut gl, &cases);
    gl.assert_texel(DSDT_NV, &[1.0, 0.0], 0.0);
}
