//! The resolution scale: more texels, and the same sizes for the guest.

use std::ops::Range;

use rigl::{Address, Api, Device, DeviceOptions, Error, SurfaceFormat, gl};

use crate::harness::*;

fn each_scale(test: impl Fn(&mut Machine, i32)) {
    for scale in [1, 3, 8] {
        let mut gl = Machine::on(
            &device(scale),
            Api::Gl,
            NARROW,
            SurfaceFormat::default().accumulation(true),
        );
        gl.ortho(0.0, SIZE.into(), 0.0, SIZE.into(), -1.0, 1.0);
        test(&mut gl, scale as i32);
    }
}

fn block(x: Range<i32>, y: Range<i32>) -> Vec<[i32; 2]> {
    y.flat_map(|y| x.clone().map(move |x| [x, y])).collect()
}

fn white(pixels: &[Rgba], width: i32) -> Vec<[i32; 2]> {
    (0..)
        .zip(pixels)
        .filter(|it| *it.1 == WHITE)
        .map(|(i, _)| [i % width, i / width])
        .collect()
}

/// The white texels of the whole picture, from the bottom row.
fn white_texels(gl: &mut Machine) -> Vec<[i32; 2]> {
    let picture = gl.read_picture().unwrap();
    let rows: Vec<u8> = picture
        .rgba
        .rchunks(4 * picture.size[0] as usize)
        .flatten()
        .copied()
        .collect();
    white(bytemuck::cast_slice(&rows), picture.size[0] as i32)
}

/// Asserts which pixels are white, both for the guest and texel for texel, and clears them.
#[track_caller]
fn covers(gl: &mut Machine, scale: i32, x: Range<i32>, y: Range<i32>) {
    let texels = block(
        x.start * scale..x.end * scale,
        y.start * scale..y.end * scale,
    );
    assert!(white_texels(gl) == texels, "the texels at scale {scale}");
    assert_eq!(white(&gl.pixels(), SIZE), block(x, y), "at scale {scale}");
    gl.clear(gl::COLOR_BUFFER_BIT);
}

#[test]
fn edges_fall_between_the_guests_pixels() {
    each_scale(|gl, scale| {
        assert_eq!(gl.read_picture().unwrap().size, [(SIZE * scale) as u32; 2]);
        gl.rectf(0.0, 0.0, 2.0 + 1.0 / scale as f32, 1.0);
        assert_eq!(white_texels(gl), block(0..2 * scale + 1, 0..scale));
    });
}

#[test]
fn viewports_scissors_and_clears_are_in_the_guests_pixels() {
    each_scale(|gl, scale| {
        let mut viewport = [0; 4];
        gl.get_integerv(gl::VIEWPORT, &mut viewport);
        assert_eq!(viewport, [0, 0, SIZE, SIZE]);
        gl.viewport(-2, 3, 8, 4);
        gl.recti(0, 0, SIZE, SIZE);
        covers(gl, scale, 0..6, 3..7);

        gl.enable(gl::SCISSOR_TEST);
        gl.scissor(1, 5, 3, 9);
        gl.recti(0, 0, SIZE, SIZE);
        covers(gl, scale, 1..4, 5..7);
        gl.clear_color(1.0, 1.0, 1.0, 1.0);
        for mask in [[1, 0, 1, 0], [0, 1, 0, 1], [1; 4]] {
            gl.color_mask(mask[0], mask[1], mask[2], mask[3]);
            gl.clear(gl::COLOR_BUFFER_BIT);
        }
        covers(gl, scale, 1..4, 5..14);
    });
}

#[test]
fn points_and_lines_keep_their_sizes() {
    each_scale(|gl, scale| {
        gl.point_size(2.0);
        gl.begin(gl::POINTS);
        gl.vertex2i(5, 7);
        gl.end();
        let mut range = [0; 2];
        gl.get_integerv(gl::ALIASED_POINT_SIZE_RANGE, &mut range);
        let reach = (2 * scale).min(range[1]);
        assert_eq!(white_texels(gl).len() as i32, reach * reach);
        gl.clear(gl::COLOR_BUFFER_BIT);

        gl.line_width(2.0);
        gl.begin(gl::LINES);
        gl.vertex2i(-1, 4);
        gl.vertex2i(SIZE + 1, 4);
        gl.end();
        gl.get_integerv(gl::ALIASED_LINE_WIDTH_RANGE, &mut range);
        assert_eq!(
            white_texels(gl).len() as i32,
            (2 * scale).min(range[1]) * SIZE * scale
        );
    });
}

#[test]
fn shaders_stipples_and_queries_see_the_guests_pixels() {
    each_scale(|gl, scale| {
        let mut pattern = [0_u8; 128];
        pattern[8] = 0b0011_0000;
        gl.polygon_stipple(&pattern);
        gl.enable(gl::POLYGON_STIPPLE);
        gl.recti(0, 0, SIZE, SIZE);
        covers(gl, scale, 2..4, 2..3);
        gl.disable(gl::POLYGON_STIPPLE);

        let (program, shader) = (gl.create_program(), gl.create_shader(gl::FRAGMENT_SHADER));
        let source = "void main() {
            if (gl_FragCoord.x > 5.0 || gl_FragCoord.y < 12.0) discard;
            gl_FragColor = vec4(1.0);
        }";
        gl.shader_source_text(shader, source);
        gl.compile_shader(shader);
        gl.attach_shader(program, shader);
        gl.link_program(program);
        gl.use_program(program);
        gl.begin_query(gl::SAMPLES_PASSED, 1);
        gl.recti(0, 0, SIZE, SIZE);
        gl.end_query(gl::SAMPLES_PASSED);
        covers(gl, scale, 0..5, 12..SIZE);
        let mut samples = 0;
        gl.get_query_objectiv(1, gl::QUERY_RESULT, &mut samples);
        assert_eq!(samples, 20);
    });
}

#[test]
fn pixel_rectangles_and_copies_are_in_the_guests_pixels() {
    each_scale(|gl, scale| {
        gl.window_pos2i(3, 4);
        gl.draw_pixels(2, 3, gl::RGBA, gl::UNSIGNED_BYTE, &[255; 24]);
        gl.accum(gl::LOAD, 1.0);
        gl.copy_tex_image_2d(gl::TEXTURE_2D, 0, gl::RGBA, 2, 4, 4, 1, 0);
        let mut texels = [9; 16];
        gl.get_tex_image(gl::TEXTURE_2D, 0, gl::RGBA, gl::UNSIGNED_BYTE, &mut texels);
        assert_eq!(texels, [CLEAR, WHITE, WHITE, CLEAR].as_flattened());
        gl.window_pos2i(5, 4);
        gl.copy_pixels(3, 4, 2, 3, gl::COLOR);
        gl.blit_framebuffer(3, 4, 4, 5, 7, 4, 10, 7, gl::COLOR_BUFFER_BIT, gl::NEAREST);
        covers(gl, scale, 3..10, 4..7);
        gl.accum(gl::RETURN, 1.0);
        covers(gl, scale, 3..5, 4..7);
        gl.bitmap(3, 1, 0.0, 0.0, 0.0, 0.0, &[0b0110_0000]);
        covers(gl, scale, 6..8, 4..5);

        gl.enable(gl::DEPTH_TEST);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        gl.recti(1, 0, 2, 1);
        let mut depths = [9.0_f32; 2];
        gl.read_pixels(
            0,
            0,
            2,
            1,
            gl::DEPTH_COMPONENT,
            gl::FLOAT,
            bytemuck::cast_slice_mut::<_, u8>(&mut depths),
        );
        assert!(
            depths[0] == 1.0 && (depths[1] - 0.5).abs() < 1e-6,
            "{depths:?}"
        );
    });
}

#[test]
fn renderbuffers_are_scaled_and_keep_their_contents_beside_a_texture() {
    each_scale(|gl, scale| {
        gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
        for (name, format, point) in [
            (1, gl::RGBA8, gl::COLOR_ATTACHMENT0),
            (2, gl::DEPTH_COMPONENT16, gl::DEPTH_ATTACHMENT),
        ] {
            gl.bind_renderbuffer(gl::RENDERBUFFER, name);
            gl.renderbuffer_storage(gl::RENDERBUFFER, format, SIZE, SIZE);
            gl.framebuffer_renderbuffer(gl::FRAMEBUFFER, point, gl::RENDERBUFFER, name);
        }
        let mut width = 0;
        gl.get_renderbuffer_parameteriv(gl::RENDERBUFFER, gl::RENDERBUFFER_WIDTH, &mut width);
        assert_eq!(width, SIZE);
        gl.enable(gl::DEPTH_TEST);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        gl.rectf(0.0, 0.0, 14.0, 2.0 + 1.0 / scale as f32);
        gl.copy_renderbuffer_to_surface(1);
        assert_eq!(white_texels(gl), block(0..14 * scale, 0..2 * scale + 1));

        // The depths stay, and so keep a second rectangle off the first.
        gl.bind_texture(gl::TEXTURE_2D, 1);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::RGBA as i32,
            SIZE,
            SIZE,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            Address::NULL,
        );
        gl.framebuffer_texture_2d(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::TEXTURE_2D, 1, 0);
        gl.recti(0, 0, SIZE, 2);
        assert_eq!(white(&gl.pixels(), SIZE), block(14..SIZE, 0..2));
    });
}

#[test]
fn a_scale_outside_1_to_8_is_refused() {
    for scale in [0, 9] {
        let error = Device::new(&DeviceOptions::default().scale(scale)).err();
        assert_eq!(
            error,
            Some(Error::BadSetting(format!(
                "the scale is {scale}, but has to be from 1 to 8"
            )))
        );
    }
}

#[test]
fn at_a_fraction_each_texel_belongs_to_the_pixel_that_its_centre_is_in() {
    for percent in [110, 150, 225, 333] {
        let device = device_with(|it| it.fractional_scale(percent as f32 / 100.0));
        let mut gl = Machine::on(&device, Api::Gl, NARROW, SurfaceFormat::default());
        gl.ortho(0.0, SIZE.into(), 0.0, SIZE.into(), -1.0, 1.0);
        let texels = |pixels: Range<i32>| {
            let inside =
                Vec::from_iter((0..99).filter(|it| pixels.contains(&((100 * it + 50) / percent))));
            inside[0]..inside[inside.len() - 1] + 1
        };
        let check = |gl: &mut Machine| {
            assert!(
                white_texels(gl) == block(texels(4..6), texels(2..SIZE)),
                "at {percent}"
            );
            assert_eq!(white(&gl.pixels(), SIZE), block(4..6, 2..SIZE));
            gl.clear(gl::COLOR_BUFFER_BIT);
        };
        gl.recti(4, 2, 6, SIZE);
        check(&mut gl);
        gl.window_pos2i(4, 2);
        gl.draw_pixels(2, 14, gl::RGBA, gl::UNSIGNED_BYTE, &[255; 112]);
        check(&mut gl);
        gl.enable(gl::SCISSOR_TEST);
        gl.scissor(4, 2, 2, 99);
        gl.recti(0, 0, SIZE, SIZE);
        check(&mut gl);
    }
}

#[test]
fn the_scale_changes_in_mid_frame_and_the_picture_and_its_depths_stay() {
    for samples in [1, 4] {
        let mut gl = Machine::on(
            &device(1),
            Api::Gl,
            NARROW,
            SurfaceFormat::default().samples(samples),
        );
        gl.ortho(0.0, SIZE.into(), 0.0, SIZE.into(), -1.0, 1.0);
        gl.enable(gl::DEPTH_TEST);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        for (row, scale) in (1..).zip([4.0, 2.5, 1.0, 2.0]) {
            gl.color4ubv(&WHITE);
            gl.recti(0, 2 * row - 2, 8, 2 * row);
            gl.device.set_scale(scale).unwrap();
            gl.clear(gl::STENCIL_BUFFER_BIT);
            gl.color4ubv(&RED);
            gl.push_matrix();
            gl.translatef(0.0, 0.0, -0.5);
            gl.recti(0, 0, 8, 2 * row);
            gl.pop_matrix();
            assert_eq!(
                gl.read_picture().unwrap().size,
                [(SIZE as f32 * scale) as u32; 2]
            );
            assert_eq!(
                white(&gl.pixels(), SIZE),
                block(0..8, 0..2 * row),
                "at {scale}"
            );
        }
        for bad in [0.5, 8.5, f32::NAN] {
            assert!(gl.device.set_scale(bad).is_err());
        }
        assert_eq!(gl.device.scale(), 2.0);
    }
}
