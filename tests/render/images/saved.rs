//! Save states of samplers, immutable textures, floats and the imaging subset.

use bytemuck::cast_slice;
use rigl::gl::{self, FLOAT, LUMINANCE, RGBA, TEXTURE_2D, UNSIGNED_BYTE};

use crate::harness::Canvas;

/// A new context that has taken over another's state.
fn restored(mut old: Canvas) -> Canvas {
    let saved = old.save_state().unwrap();
    let mut new = Canvas::new();
    new.restore_state(&saved).unwrap();
    assert!(new.save_state().unwrap() == saved, "the state has changed");
    new
}

#[test]
fn samplers_swizzles_storage_and_floats_are_restored() {
    let mut gl = Canvas::new();
    gl.draw_to_format(gl::RGBA16F_ARB);
    gl.clear_color(-4.0, 1.0, 2.0, 0.0);
    gl.wipe();
    gl.plain_texture(TEXTURE_2D);
    gl.tex_storage_2d(TEXTURE_2D, 1, gl::RG32F, 2, 1);
    gl.tex_sub_image_2d(
        TEXTURE_2D,
        0,
        0,
        0,
        2,
        1,
        gl::RG,
        FLOAT,
        cast_slice::<_, u8>(&[1.0_f32, 2.0, 3.0, -5.0]),
    );
    gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_SWIZZLE_B_EXT, gl::GREEN as i32);
    let mut sampler = 0;
    gl.gen_samplers(1, &mut sampler);
    gl.bind_sampler(0, sampler);
    gl.sampler_parameteri(
        sampler,
        gl::TEXTURE_WRAP_S,
        gl::MIRROR_CLAMP_TO_EDGE_EXT as i32,
    );
    gl.sampler_parameteri(sampler, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
    gl.clamp_color_arb(gl::CLAMP_VERTEX_COLOR_ARB, 0);
    gl.push_attrib(gl::ENABLE_BIT);
    gl.clamp_color_arb(gl::CLAMP_VERTEX_COLOR_ARB, 1);

    let mut gl = restored(gl);
    assert_eq!(gl.float_pixel(), [-4.0, 1.0, 2.0, 0.0]);
    gl.pop_attrib();
    gl.color4f(2.0, 1.0, 1.0, 1.0);
    gl.tex_coord2f(-1.75, 0.5);
    gl.fill();
    assert_eq!(gl.float_pixel(), [6.0, -5.0, -5.0, 1.0]);
    gl.float_row(gl::RG32F, &[[0.0; 4]]);
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn the_imaging_subset_is_restored() {
    let mut gl = Canvas::new();
    gl.color_table(
        gl::COLOR_TABLE,
        LUMINANCE,
        2,
        LUMINANCE,
        UNSIGNED_BYTE,
        &[10, 20],
    );
    gl.convolution_parameterfv(gl::CONVOLUTION_2D, gl::CONVOLUTION_FILTER_SCALE, &[3.0; 4]);
    gl.new_list(1, gl::COMPILE);
    gl.convolution_filter_2d(
        gl::CONVOLUTION_2D,
        LUMINANCE,
        1,
        1,
        LUMINANCE,
        UNSIGNED_BYTE,
        &[255],
    );
    gl.end_list();
    gl.histogram(gl::HISTOGRAM, 1, gl::ALPHA, 0);
    gl.minmax(gl::MINMAX, LUMINANCE, 0);
    for capability in [
        gl::COLOR_TABLE,
        gl::CONVOLUTION_2D,
        gl::HISTOGRAM,
        gl::MINMAX,
    ] {
        gl.enable(capability);
    }
    gl.draw_pixels(1, 1, RGBA, UNSIGNED_BYTE, &[0; 4]);

    let mut gl = restored(gl);
    gl.call_list(1);
    let mut gl = restored(gl);
    gl.draw_pixels(1, 1, RGBA, UNSIGNED_BYTE, &[255; 4]);
    let (mut count, mut extremes) = ([0], [0; 2]);
    gl.get_histogram(gl::HISTOGRAM, 0, gl::ALPHA, UNSIGNED_BYTE, &mut count);
    gl.get_minmax(gl::MINMAX, 0, LUMINANCE, UNSIGNED_BYTE, &mut extremes);
    assert_eq!((count, extremes), ([2], [10, 60]));
}
