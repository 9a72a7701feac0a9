//! Specifying, changing, copying and reading texture images, and texture objects.

use bytemuck::cast_slice;
use rigl::{
    Address, Api, Context, ContextOptions, ShareGroup, SurfaceFormat,
    gl::{self, TEXTURE_2D, UNSIGNED_BYTE},
};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, WHITE, assert_color};

#[test]
fn each_base_format_keeps_its_components() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    // As modulating white gives it (table 3.22), and as it is read back (table 6.1).
    let cases = [
        ([gl::ALPHA, gl::ALPHA16], [255, 255, 255, 40], [0, 0, 0, 40]),
        ([1, gl::LUMINANCE12], [10, 10, 10, 255], [10, 0, 0, 255]),
        (
            [2, gl::LUMINANCE16_ALPHA16],
            [10, 10, 10, 40],
            [10, 0, 0, 40],
        ),
        ([gl::INTENSITY4, gl::INTENSITY16], [10; 4], [10, 0, 0, 255]),
        (
            [gl::COMPRESSED_RGB, gl::RGB10],
            [10, 20, 30, 255],
            [10, 20, 30, 255],
        ),
        ([gl::RGBA8, gl::RGBA16], [10, 20, 30, 40], [10, 20, 30, 40]),
    ];
    for (formats, sampled, read) in cases {
        for format in formats {
            gl.flat_image(TEXTURE_2D, 0, format, [1, 1], &[[10, 20, 30, 40]]);
            assert_eq!(gl.sample_at([0.5; 3]), sampled, "{format:#x}");
            assert_eq!(gl.texels(TEXTURE_2D, 0), [read], "{format:#x}");
        }
    }
}

#[test]
fn a_draw_sees_the_texels_of_its_own_time() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    gl.use_pixel_coordinates();
    gl.solid_level(0, 1, RED);
    gl.recti(0, 0, 1, 1);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, gl::RGBA, UNSIGNED_BYTE, &GREEN);
    gl.recti(1, 0, 2, 1);
    gl.solid_level(0, 1, BLUE);
    gl.recti(2, 0, 3, 1);
    gl.solid_level(0, 4, RED);
    gl.recti(3, 0, 4, 1);
    gl.delete_textures(1, &[1]);
    gl.recti(4, 0, 5, 1);
    assert_eq!(gl.color_row(0..5, 0), [RED, GREEN, BLUE, RED, WHITE]);
}

#[test]
fn levels_survive_whatever_order_and_sizes_they_come_in() {
    let mut gl = Canvas::new();
    gl.plain_texture(TEXTURE_2D);
    let levels = [(2, 1, BLUE), (0, 16, WHITE), (1, 2, GREEN), (0, 4, RED)];
    for (level, side, color) in levels {
        gl.solid_level(level, side, color);
        assert_eq!(gl.texels(TEXTURE_2D, level)[0], color);
    }
    gl.filters(TEXTURE_2D, gl::NEAREST_MIPMAP_NEAREST, gl::NEAREST);
    for (level, color) in (0..).zip([RED, GREEN, BLUE]) {
        gl.tex_parameteri(TEXTURE_2D, gl::TEXTURE_BASE_LEVEL, level);
        assert_eq!(gl.sample_at([0.5; 3]), color);
    }
}

#[test]
fn a_border_is_reported_and_addressed_but_not_sampled() {
    let mut gl = Canvas::new();
    gl.plain_texture(gl::TEXTURE_1D);
    let (outer, new) = ([RED, GREEN, BLUE, RED].concat(), [RED, WHITE].concat());
    gl.tex_image_1d(gl::TEXTURE_1D, 0, 4, 4, 1, gl::RGBA, UNSIGNED_BYTE, &outer);
    assert_eq!(
        [0.1, 0.9].map(|s| gl.sample_at([s, 7.0, 0.0])),
        [GREEN, BLUE]
    );
    gl.tex_sub_image_1d(gl::TEXTURE_1D, 0, -1, 2, gl::RGBA, UNSIGNED_BYTE, &new);
    assert_eq!(gl.texels(gl::TEXTURE_1D, 0)[1..3], [WHITE, BLUE]);
    assert_eq!(gl.level_parameter(gl::TEXTURE_1D, 0, gl::TEXTURE_BORDER), 1);
}

#[test]
fn copies_give_opaque_texels_if_the_window_has_no_alpha() {
    for samples in [1, 4] {
        let format = SurfaceFormat::default().alpha(false).samples(samples);
        let mut gl = Canvas::with(Api::Gl, format, |options| options);
        gl.clear_to([0, 255, 0, 0]);
        gl.color_mask(0, 0, 0, 0);
        gl.enable(gl::SCISSOR_TEST);
        gl.scissor(9, 9, 1, 1);
        for format in [gl::RGBA8, gl::RGBA16, gl::SRGB8_ALPHA8] {
            gl.solid_level(0, 2, RED);
            gl.copy_tex_image_2d(TEXTURE_2D, 0, format, 3, 3, 2, 2, 0);
            assert_eq!(gl.texels(TEXTURE_2D, 0), [GREEN; 4], "{format:#x}");
        }
    }
}

#[test]
fn a_copy_reaches_any_slice_and_leaves_out_what_is_off_the_window() {
    let mut gl = Canvas::new();
    gl.clear_to(GREEN);
    let red = [RED; 4].concat();
    for format in [gl::RGBA8, gl::RGBA16] {
        gl.tex_image_3d(
            gl::TEXTURE_3D,
            0,
            format as i32,
            2,
            1,
            2,
            0,
            gl::RGBA,
            UNSIGNED_BYTE,
            &red,
        );
        gl.copy_tex_sub_image_3d(gl::TEXTURE_3D, 0, 0, 0, 1, -1, 0, 2, 1);
        assert_eq!(gl.texels(gl::TEXTURE_3D, 0), [RED, RED, RED, GREEN]);
    }
}

#[test]
fn generated_mipmaps_are_averages_and_follow_the_base_level() {
    let mut gl = Canvas::new();
    gl.tex_parameteri(TEXTURE_2D, gl::GENERATE_MIPMAP, 1);
    gl.flat_image(TEXTURE_2D, 0, gl::RGBA, [2, 2], &[RED, RED, BLUE, CLEAR]);
    assert_color(gl.texels(TEXTURE_2D, 1)[0], [0.5, 0.0, 0.25, 0.75]);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 1, 1, 1, 1, gl::RGBA, UNSIGNED_BYTE, &GREEN);
    assert_color(gl.texels(TEXTURE_2D, 1)[0], [0.5, 0.25, 0.25, 1.0]);

    gl.plain_texture(TEXTURE_2D);
    let (format, depths) = (gl::DEPTH_COMPONENT, [0u8, 40, 80, 120, 0, 0, 0, 0]);
    gl.pixel_storei(gl::UNPACK_ALIGNMENT, 1);
    gl.tex_image_2d(
        TEXTURE_2D,
        0,
        format as i32,
        2,
        2,
        0,
        format,
        UNSIGNED_BYTE,
        &depths,
    );
    gl.generate_mipmap(TEXTURE_2D);
    let mut average = 0;
    gl.get_tex_image(TEXTURE_2D, 1, format, UNSIGNED_BYTE, &mut average);
    assert_eq!(average, 60);
}

#[test]
fn a_proxy_answers_at_once_even_in_a_list() {
    let mut gl = Canvas::new();
    let (proxy, largest) = (gl::PROXY_TEXTURE_2D, gl.query_integer(gl::MAX_TEXTURE_SIZE));
    gl.new_list(1, gl::COMPILE);
    gl.flat_image(proxy, 0, gl::RGB, [largest, 1], &[]);
    assert_eq!(gl.level_parameter(proxy, 0, gl::TEXTURE_WIDTH), largest);
    gl.end_list();
    gl.flat_image(proxy, 0, gl::RGB, [largest + 1, 1], &[]);
    gl.call_list(1);
    assert_eq!(gl.level_parameter(proxy, 0, gl::TEXTURE_WIDTH), 0);
}

#[test]
fn a_list_unpacks_when_it_is_compiled_and_transfers_when_it_runs() {
    let mut gl = Canvas::new();
    let data = gl.heap.put(&[RED, WHITE]);
    gl.pixel_storei(gl::UNPACK_SKIP_PIXELS, 1);
    gl.new_list(1, gl::COMPILE);
    gl.tex_image_2d(TEXTURE_2D, 0, 4, 1, 1, 0, gl::RGBA, UNSIGNED_BYTE, data);
    gl.end_list();
    gl.pixel_storei(gl::UNPACK_SKIP_PIXELS, 0);
    gl.pixel_transferf(gl::RED_SCALE, 0.0);
    gl.call_list(1);
    assert_eq!(gl.texels(TEXTURE_2D, 0), [[0, 255, 255, 255]]);
}

#[test]
fn bad_calls_raise_their_errors_read_nothing_and_change_nothing() {
    let mut gl = Canvas::new();
    let name = gl.plain_texture(TEXTURE_2D);
    gl.solid_level(0, 2, RED);
    let wild = Address(1 << 40);
    let images = [
        (
            gl::TEXTURE_CUBE_MAP,
            0,
            gl::RGBA,
            [2, 2],
            0,
            gl::INVALID_ENUM,
        ),
        (TEXTURE_2D, -1, gl::RGBA, [2, 2], 0, gl::INVALID_VALUE),
        (TEXTURE_2D, 0, 5, [2, 2], 0, gl::INVALID_VALUE),
        (TEXTURE_2D, 0, gl::RGBA, [-1, 2], 0, gl::INVALID_VALUE),
        (
            TEXTURE_2D,
            0,
            gl::RGBA,
            [i32::MAX, i32::MAX],
            0,
            gl::INVALID_VALUE,
        ),
        (TEXTURE_2D, 0, gl::RGBA, [6, 6], 2, gl::INVALID_VALUE),
        (
            gl::TEXTURE_CUBE_MAP_POSITIVE_X,
            0,
            gl::RGBA,
            [2, 4],
            0,
            gl::INVALID_VALUE,
        ),
        (
            TEXTURE_2D,
            0,
            gl::DEPTH_COMPONENT,
            [2, 2],
            0,
            gl::INVALID_OPERATION,
        ),
        (TEXTURE_2D, 0, gl::RGBA, [2, 2], 0, gl::INVALID_OPERATION),
    ];
    for (target, level, format, [w, h], border, error) in images {
        gl.tex_image_2d(
            target,
            level,
            format as i32,
            w,
            h,
            border,
            gl::RGBA,
            UNSIGNED_BYTE,
            wild,
        );
        gl.raised(error);
    }
    gl.tex_sub_image_2d(
        TEXTURE_2D,
        0,
        i32::MAX,
        0,
        2,
        2,
        gl::RGBA,
        UNSIGNED_BYTE,
        wild,
    );
    gl.raised(gl::INVALID_VALUE);
    gl.bind_texture(gl::TEXTURE_3D, name);
    gl.raised(gl::INVALID_OPERATION);
    gl.tex_parameteri(
        gl::TEXTURE_RECTANGLE_ARB,
        gl::TEXTURE_WRAP_S,
        gl::REPEAT as i32,
    );
    gl.raised(gl::INVALID_ENUM);
    gl.are_textures_resident(2, &[name, 99], &mut [0; 2]);
    gl.raised(gl::INVALID_VALUE);
    assert_eq!(gl.texels(TEXTURE_2D, 0), [RED; 4]);
}

#[test]
fn the_attribute_stack_saves_bindings_and_their_parameters() {
    let mut gl = Canvas::new();
    let first = gl.plain_texture(TEXTURE_2D);
    gl.push_attrib(gl::TEXTURE_BIT);
    gl.filters(TEXTURE_2D, gl::LINEAR, gl::LINEAR);
    gl.plain_texture(TEXTURE_2D);
    gl.pop_attrib();
    let mut filter = 0;
    gl.get_tex_parameteriv(TEXTURE_2D, gl::TEXTURE_MAG_FILTER, &mut filter);
    assert_eq!(
        [gl.query_integer(gl::TEXTURE_BINDING_2D), filter],
        [first as i32, gl::NEAREST as i32]
    );

    gl.push_attrib(gl::TEXTURE_BIT);
    gl.delete_textures(1, &[first]);
    gl.pop_attrib();
    assert_eq!(gl.query_integer(gl::TEXTURE_BINDING_2D), 0);
}

#[test]
fn a_context_sees_what_another_does_to_a_shared_texture() {
    let mut gl = Canvas::new();
    let group = ShareGroup::new(&gl.device);
    let [mut drawer, mut loader] = [(); 2]
        .map(|()| Context::new(&gl.device, ContextOptions::default().share_group(&group)).unwrap());
    drawer.set_surface(Some(&gl.surface)).unwrap();
    drawer.enable(TEXTURE_2D);
    drawer.bind_texture(TEXTURE_2D, 7);
    loader.bind_texture(TEXTURE_2D, 7);
    for color in [RED, GREEN] {
        let bytes: &[u8] = cast_slice(&color);
        loader.tex_image_2d(TEXTURE_2D, 0, 4, 1, 1, 0, gl::RGBA, UNSIGNED_BYTE, bytes);
        drawer.rectf(-1.0, -1.0, 1.0, 1.0);
        drawer.flush();
        assert_eq!(gl.centre(), color);
    }
    assert_eq!(gl.is_texture(7), 0, "this context shares nothing");
}
