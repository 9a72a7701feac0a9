//! The imaging subset: colour tables, convolution, the histogram and minmax.

use bytemuck::{cast_slice, cast_slice_mut};
use rigl::{
    Address,
    gl::{self, CONVOLUTION_2D, FLOAT, LUMINANCE, RGBA, TEXTURE_2D, UNSIGNED_BYTE},
};

use crate::harness::{CLEAR, Canvas, Rgba};

fn greys<const N: usize>(values: [u8; N]) -> [Rgba; N] {
    values.map(|it| [it, it, it, 255])
}

impl Canvas {
    fn luminance_filter(&mut self, width: i32, weights: &[f32]) {
        let height = weights.len() as i32 / width;
        self.convolution_filter_2d(
            CONVOLUTION_2D,
            LUMINANCE,
            width,
            height,
            LUMINANCE,
            FLOAT,
            cast_slice::<_, u8>(weights),
        );
    }

    /// What these capabilities make of a row of pixels that is drawn.
    fn imaged(&mut self, capabilities: &[u32], pixels: &[Rgba]) -> Vec<Rgba> {
        self.wipe();
        self.push_attrib(gl::PIXEL_MODE_BIT);
        capabilities.iter().for_each(|&it| self.enable(it));
        self.draw_colors([0, 0], pixels.len() as i32, pixels);
        self.pop_attrib();
        self.color_row(0..pixels.len() as i32, 0)
    }
}

#[test]
fn a_table_replaces_the_components_that_it_has() {
    let entries = [[10, 20, 30, 40], [50, 60, 70, 80]];
    let mut gl = Canvas::new();
    // Table 3.13, for a pixel that selects the entries 0, 1, 0 and 1.
    let formats = [
        (gl::ALPHA, [1, 254, 2, 80]),
        (LUMINANCE, [10, 50, 10, 253]),
        (gl::LUMINANCE_ALPHA, [10, 50, 10, 80]),
        (gl::INTENSITY, [10, 50, 10, 50]),
        (gl::RGB, [10, 60, 30, 253]),
        (RGBA, [10, 60, 30, 80]),
    ];
    for (format, expected) in formats {
        gl.color_table(
            gl::COLOR_TABLE,
            format,
            2,
            RGBA,
            UNSIGNED_BYTE,
            entries.as_flattened(),
        );
        assert_eq!(
            gl.imaged(&[gl::COLOR_TABLE], &[[1, 254, 2, 253]]),
            [expected]
        );
    }

    gl.color_table_parameterfv(gl::COLOR_TABLE, gl::COLOR_TABLE_SCALE, &[2.0; 4]);
    gl.clear_to([1, 2, 3, 4]);
    gl.copy_color_table(gl::COLOR_TABLE, gl::LUMINANCE_ALPHA, 0, 0, 2);
    gl.color_sub_table(gl::COLOR_TABLE, 1, 1, RGBA, UNSIGNED_BYTE, &entries[0]);
    let mut read = [0; 8];
    gl.get_color_table(gl::COLOR_TABLE, RGBA, UNSIGNED_BYTE, &mut read);
    assert_eq!(read, [2, 0, 0, 8, 20, 0, 0, 80]);

    for (width, error) in [(3, gl::INVALID_VALUE), (1 << 20, gl::TABLE_TOO_LARGE)] {
        gl.color_table(
            gl::COLOR_TABLE,
            RGBA,
            width,
            RGBA,
            UNSIGNED_BYTE,
            Address::NULL,
        );
        gl.raised(error);
    }
    for (width, expected) in [(256, 256), (1 << 20, 0)] {
        let mut reported = -1;
        gl.color_table(
            gl::PROXY_COLOR_TABLE,
            RGBA,
            width,
            RGBA,
            UNSIGNED_BYTE,
            Address::NULL,
        );
        gl.get_color_table_parameteriv(gl::PROXY_COLOR_TABLE, gl::COLOR_TABLE_WIDTH, &mut reported);
        assert_eq!(reported, expected);
    }
}

#[test]
fn the_stages_run_in_their_order() {
    let mut gl = Canvas::new();
    let tables = [
        gl::COLOR_TABLE,
        gl::POST_CONVOLUTION_COLOR_TABLE,
        gl::POST_COLOR_MATRIX_COLOR_TABLE,
    ];
    gl.new_list(1, gl::COMPILE);
    for (table, added) in tables.into_iter().zip([1, 3, 5]) {
        let entries = Vec::from_iter((0..=255_u8).map(|it| it.saturating_add(added)));
        gl.color_table(
            table,
            LUMINANCE,
            256,
            LUMINANCE,
            UNSIGNED_BYTE,
            &entries[..],
        );
    }
    gl.luminance_filter(1, &[3.0]);
    gl.end_list();
    gl.call_list(1);
    gl.pixel_transferf(gl::POST_CONVOLUTION_RED_SCALE, 2.0);
    gl.enable(CONVOLUTION_2D);
    tables.into_iter().for_each(|it| gl.enable(it));
    gl.matrix_mode(gl::COLOR);
    gl.scalef(2.0, 4.0, 1.0);
    gl.pixel_transferf(gl::BLUE_SCALE, 2.0);
    gl.plain_texture(TEXTURE_2D);
    gl.flat_image(TEXTURE_2D, 0, gl::RGBA8, [1, 1], &greys([9]));
    let expected = [
        ((9 + 1) * 3 * 2 + 3) * 2 + 5,
        ((9 + 1) * 3 + 3) * 4 + 5,
        (9 * 2 + 1) * 3 + 3 + 5,
        255,
    ];
    assert_eq!(gl.texels(TEXTURE_2D, 0), [expected]);
}

#[test]
fn each_border_mode_treats_the_edges_in_its_own_way() {
    let mut gl = Canvas::new();
    gl.luminance_filter(3, &[1.0, 2.0, -1.0]);
    gl.convolution_parameterfv(CONVOLUTION_2D, gl::CONVOLUTION_BORDER_COLOR, &[0.2; 4]);
    let [first, second] = greys([20, 40]);
    let modes = [
        (gl::REDUCE, [first, second, CLEAR, CLEAR]),
        (gl::CONSTANT_BORDER, greys([51, 20, 40, 59])),
        (gl::REPLICATE_BORDER, greys([10, 20, 40, 70])),
    ];
    for (mode, expected) in modes {
        gl.convolution_parameteri(CONVOLUTION_2D, gl::CONVOLUTION_BORDER_MODE, mode as i32);
        assert_eq!(
            gl.imaged(&[CONVOLUTION_2D], &greys([10, 20, 30, 40])),
            expected
        );
    }
    gl.convolution_parameteri(CONVOLUTION_2D, gl::CONVOLUTION_BORDER_MODE, 0);
    gl.raised(gl::INVALID_ENUM);
    gl.luminance_filter(1000, &[0.0; 1000]);
    gl.raised(gl::INVALID_VALUE);
}

#[test]
fn every_command_that_moves_colours_is_convolved() {
    let mut gl = Canvas::new();
    let source = greys([1, 2, 3, 10, 20, 30]);
    gl.draw_colors([0, 0], 3, &source);
    let (row, column) = ([1.0_f32, 2.0], [3.0_f32, 1.0]);
    let [row_bytes, column_bytes] = [&row, &column].map(|it| cast_slice::<_, u8>(it));
    gl.separable_filter_2d(
        gl::SEPARABLE_2D,
        LUMINANCE,
        2,
        2,
        LUMINANCE,
        FLOAT,
        row_bytes,
        column_bytes,
    );
    let expected = greys([3 * (1 + 2 * 2) + 10 + 2 * 20, 3 * (2 + 2 * 3) + 20 + 2 * 30]);
    gl.enable(gl::SEPARABLE_2D);

    let mut read = [0; 8];
    gl.read_pixels(0, 0, 3, 2, RGBA, UNSIGNED_BYTE, &mut read);
    assert_eq!(read, expected.as_flattened());
    gl.window_pos2i(0, 5);
    gl.copy_pixels(0, 0, 3, 2, gl::COLOR);
    gl.plain_texture(TEXTURE_2D);
    gl.flat_image(TEXTURE_2D, 0, gl::RGBA8, [3, 2], &source);
    gl.copy_tex_image_2d(TEXTURE_2D, 1, gl::RGBA8, 0, 0, 3, 2, 0);
    for level in [2, 3] {
        gl.flat_image(TEXTURE_2D, level, gl::RGBA8, [3, 2], &[CLEAR; 6]);
    }
    gl.tex_sub_image_2d(
        TEXTURE_2D,
        2,
        0,
        0,
        3,
        2,
        RGBA,
        UNSIGNED_BYTE,
        source.as_flattened(),
    );
    gl.copy_tex_sub_image_2d(TEXTURE_2D, 3, 0, 0, 0, 0, 3, 2);
    for level in 0..4 {
        assert_eq!(gl.texels(TEXTURE_2D, level), expected, "level {level}");
    }
    gl.disable(gl::SEPARABLE_2D);
    assert_eq!(gl.color_row(0..2, 5), expected);

    let mut parts = [[0.0_f32; 2]; 2];
    let [first, second] = parts.each_mut().map(|it| cast_slice_mut::<_, u8>(it));
    gl.get_separable_filter(
        gl::SEPARABLE_2D,
        LUMINANCE,
        FLOAT,
        first,
        second,
        Address::NULL,
    );
    assert_eq!(parts, [row, column]);

    gl.convolution_parameterfv(
        gl::CONVOLUTION_1D,
        gl::CONVOLUTION_FILTER_SCALE,
        &[255.0; 4],
    );
    gl.copy_convolution_filter_1d(gl::CONVOLUTION_1D, gl::RGB, 0, 0, 2);
    gl.enable(gl::CONVOLUTION_1D);
    gl.tex_image_1d(
        gl::TEXTURE_1D,
        0,
        gl::RGBA8 as i32,
        3,
        0,
        RGBA,
        UNSIGNED_BYTE,
        source.as_flattened(),
    );
    assert_eq!(gl.texels(gl::TEXTURE_1D, 0), greys([1 + 2 * 2, 2 + 2 * 3]));
}

#[test]
fn statistics_are_gathered_and_may_consume_the_pixels() {
    let mut gl = Canvas::new();
    let pixels = [[0, 90, 255, 255], [10, 170, 250, 200], [240, 80, 255, 255]];
    gl.histogram(gl::HISTOGRAM, 4, gl::RGB, 0);
    gl.minmax(gl::MINMAX, RGBA, 0);
    let both = [gl::HISTOGRAM, gl::MINMAX];
    assert_eq!(gl.imaged(&both, &pixels), pixels);
    let counts = |gl: &mut Canvas, resets| {
        let mut counts = [[9_u16; 3]; 4];
        gl.get_histogram(
            gl::HISTOGRAM,
            resets,
            gl::RGB,
            gl::UNSIGNED_SHORT,
            cast_slice_mut::<_, u8>(&mut counts),
        );
        counts
    };
    assert_eq!(
        counts(&mut gl, 1),
        [[2, 0, 0], [0, 2, 0], [0, 1, 0], [1, 0, 3]]
    );
    assert_eq!(counts(&mut gl, 0), [[0; 3]; 4]);
    let mut extremes = [0; 8];
    gl.get_minmax(gl::MINMAX, 0, RGBA, UNSIGNED_BYTE, &mut extremes);
    assert_eq!(extremes, [0, 80, 250, 200, 240, 170, 255, 255]);

    gl.histogram(gl::HISTOGRAM, 1, LUMINANCE, 1);
    gl.reset_minmax(gl::MINMAX);
    assert_eq!(gl.imaged(&both, &[pixels[0]; 300])[..3], [CLEAR; 3]);
    let mut count = [0; 2];
    gl.get_histogram(gl::HISTOGRAM, 0, gl::RG, UNSIGNED_BYTE, &mut count);
    assert_eq!(count, [255, 0], "300 is clamped");
    gl.get_minmax(gl::MINMAX, 0, RGBA, UNSIGNED_BYTE, &mut extremes);
    assert_eq!(
        extremes,
        [255, 255, 255, 255, 0, 0, 0, 0],
        "no pixel got so far"
    );

    let mistakes = [
        (3, RGBA, gl::INVALID_VALUE),
        (1 << 20, RGBA, gl::TABLE_TOO_LARGE),
        (4, gl::INTENSITY, gl::INVALID_ENUM),
    ];
    for (width, format, error) in mistakes {
        gl.histogram(gl::HISTOGRAM, width, format, 0);
        gl.raised(error);
    }
}
