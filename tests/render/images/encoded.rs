//! S3TC and paletted textures.

use rigl::gl::{self, TEXTURE_2D, UNSIGNED_BYTE};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, WHITE, assert_color};

/// Red and blue end points, and the codes 0 to 3 in each row.
const FOUR_COLORS: [u8; 8] = [0x00, 0xF8, 0x1F, 0x00, 0xE4, 0xE4, 0xE4, 0xE4];
/// The same with the end points exchanged, so that code 3 is transparent.
const THREE_COLORS: [u8; 8] = [0x1F, 0x00, 0x00, 0xF8, 0xE4, 0xE4, 0xE4, 0xE4];
const DXT1: u32 = gl::COMPRESSED_RGBA_S3TC_DXT1_EXT;

#[test]
fn blocks_decode_as_the_extension_says() {
    let mut gl = Canvas::new();
    let (opaque, dxt3, dxt5) = (DXT1 - 1, DXT1 + 1, DXT1 + 2);
    let third = 1.0 / 3.0;
    let cases = [
        (DXT1, FOUR_COLORS.to_vec(), [third, 0.0, 2.0 * third, 1.0]),
        (DXT1, THREE_COLORS.to_vec(), [0.0; 4]),
        (opaque, THREE_COLORS.to_vec(), [0.0, 0.0, 0.0, 1.0]),
        (
            dxt3,
            [[0x55; 8], THREE_COLORS].concat(),
            [2.0 * third, 0.0, third, third],
        ),
        (
            dxt5,
            [[51, 0, 0, 0, 0, 0, 0, 0], FOUR_COLORS].concat(),
            [third, 0.0, 2.0 * third, 0.2],
        ),
    ];
    for (format, block, fourth_texel) in cases {
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 4, 3, 0, block.len() as i32, &block);
        assert_color(gl.texels(TEXTURE_2D, 0)[11], fourth_texel);
    }
}

#[test]
fn blocks_come_back_as_they_were_given() {
    let mut gl = Canvas::new();
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, DXT1, 6, 2, 0, 16, &[FOUR_COLORS; 2].concat());
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 4, 0, 2, 2, DXT1, 8, &THREE_COLORS);
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 2, 0, 4, 2, DXT1, 8, &THREE_COLORS);
    gl.raised(gl::INVALID_OPERATION);
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, DXT1, 6, 2, 0, 8, &FOUR_COLORS);
    gl.raised(gl::INVALID_VALUE);
    let mut blocks = vec![0; 16];
    gl.get_compressed_tex_image(TEXTURE_2D, 0, &mut blocks);
    assert_eq!(blocks, [FOUR_COLORS, THREE_COLORS].concat());
    assert_eq!(gl.texels(TEXTURE_2D, 0)[4..6], [BLUE, RED]);
}

#[test]
fn pixels_are_encoded_on_request_and_lose_their_alpha_at_once() {
    let mut gl = Canvas::new();
    gl.flat_image(
        TEXTURE_2D,
        0,
        DXT1,
        [2, 1],
        &[[0, 255, 0, 200], [255, 0, 0, 100]],
    );
    let mut block = [0; 8];
    gl.get_compressed_tex_image(TEXTURE_2D, 0, &mut block);
    gl.compressed_tex_image_2d(TEXTURE_2D, 1, DXT1, 2, 1, 0, 8, &block);
    assert_eq!(
        [0, 1].map(|level| gl.texels(TEXTURE_2D, level)),
        [[GREEN, CLEAR]; 2]
    );
}

#[test]
fn es_encodes_part_of_a_row_too() {
    let mut gl = Canvas::with(
        rigl::Api::Gles2,
        rigl::SurfaceFormat::default(),
        |options| options.strict(true),
    );
    gl.pixel_storei(gl::UNPACK_SKIP_PIXELS, 1);
    gl.flat_image(TEXTURE_2D, 0, DXT1, [1, 1], &[RED, GREEN]);
    gl.raised(gl::NO_ERROR);
    gl.flat_image(TEXTURE_2D, 0, DXT1, [1, 1], &[RED]);
    gl.raised(gl::INVALID_OPERATION);
    gl.flat_image(TEXTURE_2D, 0, gl::RGB, [1, 1], &[RED, GREEN]);
    gl.raised(gl::INVALID_OPERATION);
}

#[test]
fn an_indexed_texture_follows_its_palette_or_the_shared_one() {
    let mut gl = Canvas::new();
    let shared = gl::SHARED_TEXTURE_PALETTE_EXT;
    let both = |gl: &mut Canvas| [0.25, 0.75].map(|s| gl.sample_at([s, 0.5, 0.0]));
    gl.plain_texture(TEXTURE_2D);
    let format = gl::COLOR_INDEX8_EXT as i32;
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        format,
        2,
        1,
        0,
        gl::COLOR_INDEX,
        UNSIGNED_BYTE,
        &[1, 0],
    );
    gl.color_table_ext(
        TEXTURE_2D,
        gl::RGB8,
        2,
        gl::RGBA,
        UNSIGNED_BYTE,
        &[RED, GREEN].concat(),
    );
    gl.color_table_ext(
        shared,
        gl::LUMINANCE,
        2,
        gl::LUMINANCE,
        UNSIGNED_BYTE,
        &[255, 9],
    );
    assert_eq!(both(&mut gl), [GREEN, RED]);
    gl.color_sub_table_ext(TEXTURE_2D, 1, 1, gl::RGBA, UNSIGNED_BYTE, &BLUE);
    assert_eq!(both(&mut gl), [BLUE, RED]);
    gl.enable(shared);
    assert_eq!(both(&mut gl), [[9, 9, 9, 255], WHITE]);
    gl.disable(shared);
    gl.tex_sub_image_2d(
        TEXTURE_2D,
        0,
        1,
        0,
        1,
        1,
        gl::COLOR_INDEX,
        UNSIGNED_BYTE,
        &[3],
    );
    assert_eq!(both(&mut gl), [BLUE, BLUE]);

    gl.clear_to(GREEN);
    gl.copy_color_sub_table_ext(TEXTURE_2D, 0, 0, 0, 1);
    gl.color_table_ext(TEXTURE_2D, gl::RGB8, 3, gl::RGB, UNSIGNED_BYTE, &[0; 9]);
    gl.raised(gl::INVALID_VALUE);
    let (mut indices, mut palette) = ([0; 2], vec![0; 8]);
    gl.get_tex_image(TEXTURE_2D, 0, gl::COLOR_INDEX, UNSIGNED_BYTE, &mut indices);
    gl.get_color_table_ext(TEXTURE_2D, gl::RGBA, UNSIGNED_BYTE, &mut palette);
    assert_eq!((indices, palette), ([1, 3], [GREEN, BLUE].concat()));
}

#[test]
fn a_compressed_image_reports_the_alpha_bits_of_its_blocks() {
    let mut gl = Canvas::new();
    for (format, expected) in [(DXT1 - 1, 0), (DXT1, 1), (DXT1 + 1, 4), (DXT1 + 2, 8)] {
        gl.flat_image(TEXTURE_2D, 0, format, [1, 1], &[RED]);
        let mut bits = -1;
        gl.get_tex_level_parameteriv(TEXTURE_2D, 0, gl::TEXTURE_ALPHA_SIZE, &mut bits);
        assert_eq!(bits, expected);
    }
}
