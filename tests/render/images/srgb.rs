//! Drawing to sRGB images, and sampling them without decoding.

use rigl::{Api, SurfaceFormat, gl};

use crate::harness::{Canvas, SIZE, assert_color};

/// EXT_framebuffer_sRGB's equation, for values that are not near black.
fn encoded(linear: f64) -> f64 {
    1.055 * linear.powf(0.41666) - 0.055
}

fn grey(value: f64, alpha: f64) -> [f64; 4] {
    [value, value, value, alpha]
}

#[test]
fn colours_are_blended_and_then_encoded_while_that_is_enabled() {
    let mut gl = Canvas::with(Api::Gl, SurfaceFormat::default().srgb(true), |it| it);
    for format in [None, Some(gl::SRGB8_ALPHA8), Some(gl::RGBA8)] {
        format.into_iter().for_each(|it| gl.draw_to_format(it));
        let is_capable = format != Some(gl::RGBA8);
        let expected = |linear| grey(if is_capable { encoded(linear) } else { linear }, linear);
        assert_eq!(
            gl.query_integer(gl::FRAMEBUFFER_SRGB_CAPABLE_EXT),
            i32::from(is_capable)
        );
        gl.color4f(0.25, 0.25, 0.25, 0.25);
        gl.clear_color(0.25, 0.25, 0.25, 0.25);

        gl.push_attrib(gl::COLOR_BUFFER_BIT);
        gl.enable(gl::FRAMEBUFFER_SRGB);
        gl.wipe();
        assert_color(gl.centre(), expected(0.25));
        gl.enable(gl::BLEND);
        gl.blend_func(gl::ONE, gl::ONE);
        gl.fill();
        assert_color(gl.centre(), expected(0.5));
        gl.pop_attrib();
        gl.fill();
        assert_color(gl.centre(), [0.25; 4]);
    }
}

#[test]
fn es_always_encodes_for_an_srgb_surface() {
    for (srgb, expected) in [(false, 0.5), (true, encoded(0.5))] {
        let mut gl = Canvas::with(Api::Gles2, SurfaceFormat::default().srgb(srgb), |it| it);
        gl.clear_color(0.5, 0.5, 0.5, 0.5);
        gl.wipe();
        assert_color(gl.centre(), grey(expected, 0.5));
    }
}

#[test]
fn a_blit_converts_only_while_that_is_enabled() {
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::SRGB8_ALPHA8);
    let object = gl.query_integer(gl::DRAW_FRAMEBUFFER_BINDING) as u32;
    let blit = |gl: &mut Canvas, from, to| {
        gl.bind_framebuffer(gl::READ_FRAMEBUFFER, from);
        gl.bind_framebuffer(gl::DRAW_FRAMEBUFFER, to);
        gl.blit_framebuffer(
            0,
            0,
            8,
            8,
            0,
            0,
            SIZE,
            SIZE,
            gl::COLOR_BUFFER_BIT,
            gl::LINEAR,
        );
        gl.bind_framebuffer(gl::FRAMEBUFFER, to);
        gl.centre()
    };
    gl.clear_color(0.25, 0.25, 0.25, 0.25);
    gl.wipe();
    assert_color(blit(&mut gl, object, 0), [0.25; 4]);
    gl.enable(gl::FRAMEBUFFER_SRGB);
    assert_color(blit(&mut gl, 0, object), grey(encoded(0.25), 0.25));
    gl.bind_framebuffer(gl::FRAMEBUFFER, 0);
    gl.clear_to([0; 4]);
    assert_color(blit(&mut gl, object, 0), [0.25; 4]);
}

#[test]
fn decoding_can_be_skipped_in_lookups_and_in_mipmaps() {
    let mut gl = Canvas::new();
    for (decode, sampled, average) in [
        (gl::DECODE_EXT, 0.216, encoded(0.5)),
        (gl::SKIP_DECODE_EXT, 0.5, 0.5),
    ] {
        gl.plain_texture(gl::TEXTURE_2D);
        gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_SRGB_DECODE_EXT, decode as i32);
        gl.flat_image(gl::TEXTURE_2D, 0, gl::SRGB8, [1, 1], &[[128; 4]]);
        assert_color(gl.sample_at([0.0; 3]), grey(sampled, 1.0));
        gl.flat_image(gl::TEXTURE_2D, 0, gl::SRGB8, [2, 1], &[[0; 4], [255; 4]]);
        gl.generate_mipmap(gl::TEXTURE_2D);
        assert_color(gl.texels(gl::TEXTURE_2D, 1)[0], grey(average, 1.0));
    }
    gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_SRGB_DECODE_EXT, 1);
    gl.raised(gl::INVALID_ENUM);
}
