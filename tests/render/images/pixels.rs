//! Pixel rectangles and bitmaps: layouts, storage modes, transfer and zoom.

use bytemuck::{bytes_of, cast_slice};
use rigl::{
    Address,
    gl::{self, UNSIGNED_BYTE},
};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, SIZE, WHITE, assert_color, block};

#[test]
fn each_layout_is_drawn_and_read_as_the_tables_say() {
    let mut gl = Canvas::new();
    let short = |word: u16| word.to_ne_bytes().to_vec();
    let int = |word: u32| word.to_ne_bytes().to_vec();
    let third = 1.0 / 3.0;
    let cases = [
        (
            gl::ABGR_EXT,
            UNSIGNED_BYTE,
            vec![51, 102, 153, 255],
            [1.0, 0.6, 0.4, 0.2],
        ),
        (
            gl::BGR,
            UNSIGNED_BYTE,
            vec![51, 102, 153],
            [0.6, 0.4, 0.2, 1.0],
        ),
        (
            gl::GREEN,
            gl::UNSIGNED_SHORT,
            short(0x3333),
            [0.0, 0.2, 0.0, 1.0],
        ),
        (
            gl::BLUE,
            gl::INT,
            int(i32::MAX as u32),
            [0.0, 0.0, 1.0, 1.0],
        ),
        (
            gl::RGB,
            gl::UNSIGNED_BYTE_3_3_2,
            vec![0b1110_0001],
            [1.0, 0.0, third, 1.0],
        ),
        (
            gl::RGB,
            gl::UNSIGNED_BYTE_2_3_3_REV,
            vec![0b0100_0111],
            [1.0, 0.0, third, 1.0],
        ),
        (
            gl::RGB,
            gl::UNSIGNED_SHORT_5_6_5,
            short(0xF800 | 21 << 5),
            [1.0, third, 0.0, 1.0],
        ),
        (
            gl::BGRA,
            gl::UNSIGNED_SHORT_4_4_4_4,
            short(0x369F),
            [0.6, 0.4, 0.2, 1.0],
        ),
        (
            gl::BGRA,
            gl::UNSIGNED_SHORT_1_5_5_5_REV,
            short(0x801F),
            [0.0, 0.0, 1.0, 1.0],
        ),
        (
            gl::RGBA,
            gl::UNSIGNED_INT_8_8_8_8,
            int(0x3366_99FF),
            [0.2, 0.4, 0.6, 1.0],
        ),
        (
            gl::BGRA,
            gl::UNSIGNED_INT_8_8_8_8_REV,
            int(0x3366_99FF),
            [0.4, 0.6, 1.0, 0.2],
        ),
        (
            gl::RGBA,
            gl::UNSIGNED_INT_2_10_10_10_REV,
            int(1 << 30 | 1023),
            [1.0, 0.0, 0.0, third],
        ),
    ];
    for (format, element, bytes, color) in cases {
        gl.draw_pixels(1, 1, format, element, &bytes);
        assert_color(gl.pixel(0, 0), color);
        let mut read = vec![0; bytes.len()];
        gl.read_pixels(0, 0, 1, 1, format, element, &mut read);
        assert_eq!(read, bytes, "{format:#x} {element:#x}");
    }
    gl.draw_colors([0, 0], 1, &[[10, 20, 30, 40]]);
    let mut luminance_alpha = [0; 2];
    gl.read_pixels(
        0,
        0,
        1,
        1,
        gl::LUMINANCE_ALPHA,
        UNSIGNED_BYTE,
        &mut luminance_alpha,
    );
    assert_eq!(luminance_alpha, [60, 40]);
}

#[test]
fn storage_modes_place_rows_and_leave_the_gaps_alone() {
    let mut gl = Canvas::new();
    gl.push_client_attrib(gl::CLIENT_PIXEL_STORE_BIT);
    let modes = [
        (gl::UNPACK_ROW_LENGTH, gl::PACK_ROW_LENGTH, 3),
        (gl::UNPACK_ALIGNMENT, gl::PACK_ALIGNMENT, 8),
        (gl::UNPACK_SKIP_PIXELS, gl::PACK_SKIP_PIXELS, 1),
        (gl::UNPACK_SKIP_ROWS, gl::PACK_SKIP_ROWS, 1),
        (gl::UNPACK_SWAP_BYTES, gl::PACK_SWAP_BYTES, 1),
    ];
    for (unpack, pack, value) in modes {
        gl.pixel_storei(unpack, value);
        gl.pixel_storei(pack, value);
    }
    let [red, green, blue] = [0xF800u16, 0x07E0, 0x001F].map(u16::swap_bytes);
    let words = [7, 7, 7, 7, 7, red, green, 7, 7, blue, 0xFFFF];
    gl.draw_pixels(
        2,
        2,
        gl::RGB,
        gl::UNSIGNED_SHORT_5_6_5,
        cast_slice::<u16, u8>(&words),
    );
    let out = gl.heap.put(&[7u16; 11]);
    gl.read_pixels(0, 0, 2, 2, gl::RGB, gl::UNSIGNED_SHORT_5_6_5, out);
    assert_eq!(gl.heap.get::<u16>(out, 11), words);
    gl.pop_client_attrib();
    assert_eq!(
        [0, 1].map(|y| gl.color_row(0..2, y)),
        [[RED, GREEN], [BLUE, WHITE]]
    );
}

#[test]
fn reading_keeps_what_lies_off_the_window_and_fails_whole() {
    let mut gl = Canvas::new();
    gl.clear_to(RED);
    let mut reds = [7; 8];
    gl.read_pixels(-2, SIZE - 1, 4, 2, gl::RED, UNSIGNED_BYTE, &mut reds);
    assert_eq!(reds, [7, 7, 255, 255, 7, 7, 7, 7]);
    gl.read_pixels(0, 0, 1, 3, gl::RED, UNSIGNED_BYTE, &mut reds);
    gl.raised(gl::INVALID_OPERATION);
    gl.read_pixels(
        i32::MIN,
        i32::MAX,
        i32::MAX,
        i32::MAX,
        gl::RED,
        UNSIGNED_BYTE,
        &mut reds,
    );
    assert_eq!(reds, [7, 7, 255, 255, 7, 7, 7, 7]);
}

#[test]
fn pixel_buffers_take_offsets_and_refuse_overruns() {
    let mut gl = Canvas::new();
    gl.clear_to(GREEN);
    let buffer = gl.buffer(gl::PIXEL_PACK_BUFFER, &[RED, RED]);
    gl.read_pixels(0, 0, 1, 1, gl::RGBA, UNSIGNED_BYTE, Address(4));
    gl.read_pixels(0, 0, 2, 1, gl::RGBA, UNSIGNED_BYTE, Address(4));
    gl.raised(gl::INVALID_OPERATION);
    gl.bind_buffer(gl::PIXEL_PACK_BUFFER, 0);
    gl.bind_buffer(gl::PIXEL_UNPACK_BUFFER, buffer);
    gl.clear_to(CLEAR);
    gl.draw_pixels(2, 1, gl::RGBA, UNSIGNED_BYTE, Address::NULL);
    gl.draw_pixels(1, 1, gl::RED, gl::FLOAT, Address(1));
    gl.raised(gl::INVALID_OPERATION);
    assert_eq!(gl.color_row(0..3, 0), [RED, GREEN, CLEAR]);
}

#[test]
fn colours_pass_scale_then_maps_then_the_colour_matrix() {
    let mut gl = Canvas::new();
    gl.push_attrib(gl::PIXEL_MODE_BIT);
    gl.pixel_transferf(gl::RED_SCALE, 0.25);
    gl.pixel_transferf(gl::RED_BIAS, 0.25);
    gl.pixel_transferi(gl::MAP_COLOR, 1);
    gl.pixel_mapfv(gl::PIXEL_MAP_R_TO_R, 3, &[0.0, 0.8, 0.1]);
    gl.pixel_mapusv(gl::PIXEL_MAP_A_TO_A, 1, &[u16::MAX]);
    gl.pixel_transferf(gl::POST_COLOR_MATRIX_BLUE_SCALE_SGI, 0.5);
    gl.matrix_mode(gl::COLOR);
    let red_to_blue = [
        [0.0f32; 4],
        [0.0; 4],
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 1.0],
    ];
    gl.load_transpose_matrixf(red_to_blue.as_flattened());
    gl.draw_colors([0, 0], 1, &[RED]);
    gl.load_identity();
    gl.pop_attrib();
    assert_color(gl.pixel(0, 0), [0.0, 0.0, 0.4, 1.0]);
}

#[test]
fn indices_are_shifted_offset_and_mapped() {
    let mut gl = Canvas::new();
    gl.pixel_transferi(gl::INDEX_SHIFT, 1);
    gl.pixel_transferi(gl::INDEX_OFFSET, 1);
    gl.pixel_mapfv(gl::PIXEL_MAP_I_TO_G, 4, &[0.0, 0.2, 0.0, 1.0]);
    gl.pixel_mapfv(gl::PIXEL_MAP_I_TO_G, 3, &[0.0; 3]);
    gl.raised(gl::INVALID_VALUE);
    gl.draw_pixels(2, 1, gl::COLOR_INDEX, gl::BITMAP, &[0b0100_0000]);
    assert_eq!(gl.color_row(0..2, 0), [[0, 51, 0, 0], [0, 255, 0, 0]]);

    gl.stencil_mask(0xF7);
    gl.draw_pixels(1, 1, gl::STENCIL_INDEX, UNSIGNED_BYTE, &[0x2D]);
    gl.pixel_transferi(gl::INDEX_SHIFT, 0);
    gl.pixel_transferi(gl::INDEX_OFFSET, 0);
    assert_eq!(gl.depth_and_stencil(0, 0).1, (2 * 0x2D + 1) & 0xF7);
    let mut map = [0; 4];
    gl.get_pixel_mapusv(gl::PIXEL_MAP_I_TO_G, &mut map);
    assert_eq!(map, [0, 0x3333, 0, 0xFFFF]);
}

#[test]
fn depth_pixels_are_tested_unless_they_come_with_stencil() {
    let mut gl = Canvas::new();
    gl.wipe();
    gl.enable(gl::DEPTH_TEST);
    gl.draw_pixels(
        2,
        1,
        gl::DEPTH_COMPONENT,
        gl::FLOAT,
        cast_slice::<f32, u8>(&[0.0, 1.0]),
    );
    assert_eq!(gl.drawn(), [[0, 0]]);
    gl.draw_pixels(
        1,
        1,
        gl::DEPTH_STENCIL,
        gl::UNSIGNED_INT_24_8,
        bytes_of(&0x1234_5678u32),
    );
    gl.window_pos2i(5, 0);
    gl.copy_pixels(0, 0, 1, 1, gl::DEPTH_STENCIL);
    assert_eq!(gl.depth_and_stencil(5, 0), (0x12_3456, 0x78));
    assert_eq!(gl.drawn(), [[0, 0]]);
}

#[test]
fn zoom_stretches_and_mirrors_and_a_copy_may_overlap_itself() {
    let mut gl = Canvas::new();
    gl.pixel_zoom(-2.0, 3.0);
    gl.draw_colors([4, 1], 2, &[RED, GREEN]);
    assert_eq!(gl.drawn(), block(0..4, 1..4));
    gl.pixel_zoom(1.0, 1.0);
    gl.window_pos2i(1, 1);
    gl.copy_pixels(0, 1, 4, 1, gl::COLOR);
    assert_eq!(
        gl.color_row(0..6, 1),
        [GREEN, GREEN, GREEN, RED, RED, CLEAR]
    );
}

#[test]
fn a_bitmap_sets_its_bits_and_moves_the_raster_position() {
    let mut gl = Canvas::new();
    gl.pixel_storei(gl::UNPACK_ALIGNMENT, 1);
    gl.pixel_storei(gl::UNPACK_LSB_FIRST, 1);
    gl.pixel_storei(gl::UNPACK_SKIP_PIXELS, 1);
    gl.new_list(1, gl::COMPILE);
    gl.bitmap(3, 2, 1.0, 0.0, 10.0, 0.0, &[0b1111_1011, 0b0000_0100]);
    gl.end_list();
    gl.window_pos2i(4, 2);
    gl.call_lists(2, UNSIGNED_BYTE, &[1, 1]);
    assert_eq!(
        gl.drawn(),
        [[3, 2], [5, 2], [13, 2], [15, 2], [4, 3], [14, 3]]
    );
}

#[test]
fn the_polygon_stipple_is_unpacked_packed_and_applied() {
    let mut gl = Canvas::new();
    let (mut pattern, mut read) = ([0; 128], [0; 128]);
    pattern[5] = 0b0100_0000;
    gl.polygon_stipple(&pattern);
    gl.enable(gl::POLYGON_STIPPLE);
    gl.fill();
    assert_eq!(gl.drawn(), [[9, 1]]);
    gl.pixel_storei(gl::PACK_LSB_FIRST, 1);
    gl.get_polygon_stipple(&mut read);
    assert_eq!(read, pattern.map(u8::reverse_bits));
}

#[test]
fn a_bitmap_of_many_tiles_covers_exactly_its_bits_also_from_a_list() {
    let mut gl = Canvas::new();
    let mut rows = [[0_u8; 4]; 37];
    fastrand::Rng::with_seed(3).fill(rows.as_flattened_mut());
    // It starts left of the canvas and below it.
    let (width, origin) = (29, [3, 2]);
    let is_set =
        |[x, y]: [i32; 2]| x < width && rows[y as usize][x as usize / 8] << (x % 8) >= 0x80;
    let mut expected = crate::harness::block(0..32, 0..32);
    expected.retain(|[x, y]| is_set([x + origin[0], y + origin[1]]));
    let draw = |gl: &mut Canvas| {
        gl.window_pos2i(0, 0);
        gl.bitmap(
            width,
            37,
            origin[0] as f32,
            origin[1] as f32,
            0.0,
            0.0,
            rows.as_flattened(),
        );
    };
    draw(&mut gl);
    assert_eq!(gl.drawn(), expected);
    gl.wipe();
    gl.new_list(1, gl::COMPILE);
    draw(&mut gl);
    gl.end_list();
    gl.call_list(1);
    assert_eq!(gl.drawn(), expected);
}

#[test]
fn a_texture_and_the_window_get_what_was_read_into_a_buffer_unless_that_was_written_since() {
    let gl = &mut Canvas::new();
    let (format, kind, start) = (gl::RGBA, gl::UNSIGNED_BYTE, rigl::Address::NULL);
    let buffer = gl.buffer(gl::PIXEL_UNPACK_BUFFER, &[0_u8; 4]);
    for (frame, is_overwritten) in (1..).zip([false, false, false, true, false]) {
        gl.color4ub(10 * frame, 20, 30, 40);
        gl.fill();
        gl.bind_buffer(gl::PIXEL_PACK_BUFFER, buffer);
        gl.read_pixels(3, 4, 1, 1, format, kind, start);
        gl.bind_buffer(gl::PIXEL_PACK_BUFFER, 0);
        gl.wipe();
        if is_overwritten {
            gl.buffer_sub_data(gl::PIXEL_UNPACK_BUFFER, 1, 1, &[99_u8]);
        }
        gl.tex_image_2d(gl::TEXTURE_2D, 0, 4, 1, 1, 0, format, kind, start);
        let mut texel = [0_u8; 4];
        gl.get_tex_image(gl::TEXTURE_2D, 0, format, kind, &mut texel);
        let green = if is_overwritten { 99 } else { 20 };
        assert_eq!(texel, [10 * frame, green, 30, 40]);
        gl.window_pos2i(5, 6);
        gl.draw_pixels(1, 1, format, kind, start);
        assert_eq!(gl.drawn(), [[5, 6]]);
        assert_eq!(gl.pixel(5, 6), [10 * frame, green, 30, 40]);
    }
}
