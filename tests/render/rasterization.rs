//! Points, lines and polygons.

use rigl::{Api, SurfaceFormat, gl};

use crate::harness::{BLUE, CLEAR, Canvas, GREEN, RED, WHITE, assert_color, block};

fn canvas() -> Canvas {
    let mut gl = Canvas::new();
    gl.use_pixel_coordinates();
    gl
}

const QUAD: [[f32; 2]; 4] = [[4.5, 4.5], [20.5, 4.5], [20.5, 20.5], [4.5, 20.5]];
/// The middles of the quad's bottom, right, top and left side, and of its diagonals.
const PROBES: [[i32; 2]; 5] = [[12, 4], [20, 12], [12, 20], [4, 12], [12, 12]];

fn probe(gl: &mut Canvas) -> [u8; 5] {
    let seen = PROBES.map(|[x, y]| u8::from(gl.pixel(x, y) != CLEAR));
    gl.wipe();
    seen
}

#[test]
fn an_aliased_point_has_a_whole_size_within_its_range() {
    let gl = &mut canvas();
    gl.point_size(3.4);
    gl.primitive(gl::POINTS, &[[8.5, 8.5]]);
    assert_eq!(gl.drawn(), block(7..10, 7..10));
    gl.point_parameterf(gl::POINT_SIZE_MIN, 5.0);
    gl.primitive(gl::POINTS, &[[8.5, 8.5]]);
    assert_eq!(gl.drawn(), block(6..11, 6..11));
}

#[test]
fn a_smooth_point_is_a_disc_whose_coverage_is_its_area() {
    let gl = &mut canvas();
    gl.enable(gl::POINT_SMOOTH);
    gl.point_size(10.0);
    gl.primitive(gl::POINTS, &[[16.0, 16.0]]);
    let area: f64 = gl
        .picture()
        .iter()
        .map(|pixel| f64::from(pixel[3]) / 255.0)
        .sum();
    assert!((area - std::f64::consts::PI * 25.0).abs() < 1.5, "{area}");
    assert_eq!([gl.centre(), gl.pixel(11, 11)], [WHITE, CLEAR]);

    // The smallest size is 1.
    gl.point_size(0.25);
    gl.primitive(gl::POINTS, &[[2.5, 2.5]]);
    assert!(gl.pixel(2, 2)[3] >= 200);
}

#[test]
fn a_sprite_shows_its_texture_from_the_chosen_corner() {
    let gl = &mut canvas();
    gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST as i32);
    gl.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
    gl.tex_image_2d(
        gl::TEXTURE_2D,
        0,
        4,
        2,
        2,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        &[RED, GREEN, BLUE, WHITE].concat(),
    );
    [gl::TEXTURE_2D, gl::POINT_SPRITE]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.tex_envi(gl::POINT_SPRITE, gl::COORD_REPLACE, 1);
    gl.point_size(8.0);
    for (origin, bottom_row) in [
        (gl::UPPER_LEFT, [BLUE, WHITE]),
        (gl::LOWER_LEFT, [RED, GREEN]),
    ] {
        gl.point_parameteri(gl::POINT_SPRITE_COORD_ORIGIN, origin as i32);
        gl.primitive(gl::POINTS, &[[16.0, 16.0]]);
        assert_eq!([gl.pixel(13, 13), gl.pixel(18, 13)], bottom_row);
    }
}

#[test]
fn a_wide_line_covers_its_width() {
    let gl = &mut canvas();
    gl.line_width(3.0);
    gl.primitive(gl::LINES, &[[0.0, 8.5], [32.0, 8.5]]);
    assert_eq!(gl.drawn(), block(0..32, 7..10));
}

#[test]
fn a_smooth_line_fades_at_its_edges() {
    let gl = &mut canvas();
    gl.enable(gl::LINE_SMOOTH);
    gl.line_width(4.0);
    gl.primitive(gl::LINES, &[[0.0, 8.5], [32.0, 8.5]]);
    let alphas = [8, 10, 12].map(|y| gl.pixel(16, y)[3]);
    assert!(
        alphas[0] == 255 && (64..192).contains(&alphas[1]) && alphas[2] == 0,
        "{alphas:?}"
    );
}

#[test]
fn the_line_stipple_runs_along_a_strip_and_restarts_for_separate_lines() {
    let gl = &mut canvas();
    gl.enable(gl::LINE_STIPPLE);
    gl.line_stipple(2, 0x0F0F);
    gl.primitive(gl::LINE_STRIP, &[[0.0, 0.5], [12.0, 0.5], [24.0, 0.5]]);
    gl.primitive(
        gl::LINES,
        &[[0.0, 1.5], [12.0, 1.5], [12.0, 1.5], [24.0, 1.5]],
    );
    assert_eq!(
        gl.drawn(),
        [
            block(0..8, 0..1),
            block(16..24, 0..1),
            block(0..8, 1..2),
            block(12..20, 1..2)
        ]
        .concat()
    );
}

#[test]
fn the_polygon_stipple_is_fixed_to_the_window() {
    let gl = &mut canvas();
    let mut pattern = [0; 128];
    pattern[4 * 3 + 1] = 0b0100_0000;
    gl.polygon_stipple(&pattern);
    gl.enable(gl::POLYGON_STIPPLE);
    gl.rectf(2.0, 1.0, 30.0, 30.0);
    assert_eq!(gl.drawn(), [[9, 3]]);
}

#[test]
fn an_outline_has_no_diagonal_and_obeys_edge_flags() {
    let gl = &mut canvas();
    gl.polygon_mode(gl::FRONT_AND_BACK, gl::LINE);
    for mode in [gl::QUADS, gl::POLYGON] {
        gl.primitive(mode, &QUAD);
        assert_eq!(probe(gl), [1, 1, 1, 1, 0]);
        gl.new_list(1, gl::COMPILE);
        gl.begin(mode);
        for (corner, flag) in QUAD.iter().zip([1, 0, 0, 1]) {
            gl.edge_flag(flag);
            gl.vertex2fv(corner);
        }
        gl.end();
        gl.end_list();
        gl.call_list(1);
        assert_eq!(probe(gl), [1, 0, 0, 1, 0]);
    }
    gl.polygon_mode(gl::FRONT, gl::POINT);
    gl.call_list(1);
    assert_eq!(gl.drawn(), [[4, 4], [4, 20]]);
}

#[test]
fn each_side_has_its_own_mode_and_can_be_culled() {
    let gl = &mut canvas();
    gl.polygon_mode(gl::BACK, gl::LINE);
    for (front, culled, inside, outline) in [
        (gl::CCW, gl::BACK, 1, 1),
        (gl::CW, gl::FRONT, 0, 1),
        (gl::CW, gl::BACK, 0, 0),
    ] {
        gl.front_face(front);
        gl.cull_face(culled);
        gl.enable(gl::CULL_FACE);
        gl.primitive(gl::QUADS, &QUAD);
        let [.., left, middle] = probe(gl);
        assert_eq!([middle, left], [inside, outline]);
    }
}

#[test]
fn polygon_offset_decides_between_equal_depths() {
    let gl = &mut Canvas::new();
    gl.wipe();
    [gl::DEPTH_TEST, gl::POLYGON_OFFSET_FILL]
        .into_iter()
        .for_each(|it| gl.enable(it));
    for (units, color, shown) in [(0.0, RED, RED), (2.0, GREEN, RED), (-2.0, BLUE, BLUE)] {
        gl.polygon_offset(0.0, units);
        gl.color4ubv(&color);
        gl.fill();
        assert_eq!(gl.centre(), shown);
    }
}

#[test]
fn multisampling_blends_edges_and_obeys_sample_coverage() {
    let gl = &mut Canvas::with(Api::Gl, SurfaceFormat::default().samples(4), |options| {
        options
    });
    gl.use_pixel_coordinates();
    gl.rectf(0.0, 0.0, 4.5, 8.0);
    assert_color(gl.pixel(4, 4), [0.5; 4]);
    gl.enable(gl::SAMPLE_COVERAGE);
    gl.sample_coverage(0.25, 1);
    gl.rectf(8.0, 8.0, 24.0, 24.0);
    assert_color(gl.centre(), [0.75; 4]);
}

#[test]
fn positions_are_identical_whichever_path_and_shader_draws_them() {
    let gl = &mut Canvas::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let corners: Vec<[f32; 3]> = (0..300)
        .map(|_| [(); 3].map(|()| rng.f32() - 0.5))
        .collect();
    gl.matrix_mode(gl::PROJECTION);
    gl.frustum(-0.3, 0.3, -0.3, 0.3, 1.1, 3.7);
    gl.matrix_mode(gl::MODELVIEW);
    gl.translatef(0.01, 0.02, -2.3);
    gl.rotatef(33.0, 0.3, 0.5, 0.7);
    gl.wipe();
    gl.enable(gl::DEPTH_TEST);
    gl.buffer(gl::ARRAY_BUFFER, &corners);
    gl.interleaved_arrays(gl::V3F, 0, rigl::Address::NULL);
    gl.draw_arrays(gl::TRIANGLES, 0, 300);
    let first_pass = gl.drawn();

    // A lit pass in immediate mode, merged with a draw under another matrix.
    gl.clear(gl::COLOR_BUFFER_BIT);
    gl.depth_func(gl::EQUAL);
    gl.enable(gl::LIGHTING);
    gl.begin(gl::TRIANGLES);
    corners.iter().for_each(|corner| gl.vertex3fv(corner));
    gl.end();
    gl.translatef(100.0, 0.0, 0.0);
    gl.fill();
    assert!(first_pass.len() > 300 && gl.drawn() == first_pass);
}

#[test]
fn a_unit_of_polygon_offset_is_a_step_of_24_bits_at_any_depth() {
    const STEP: f64 = 1.0 / (1 << 24) as f64;
    let gl = &mut Canvas::new();
    gl.enable(gl::DEPTH_TEST);
    gl.depth_func(gl::ALWAYS);
    gl.enable(gl::POLYGON_OFFSET_FILL);
    let mut depth_of = |z: f32, units: f32| {
        gl.polygon_offset(0.0, units);
        gl.wipe();
        gl.load_identity();
        gl.translatef(0.0, 0.0, z);
        gl.fill();
        let (mut depth, format) = ([0.0_f32], gl::DEPTH_COMPONENT);
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut depth);
        gl.read_pixels(0, 0, 1, 1, format, gl::FLOAT, bytes);
        f64::from(depth[0])
    };
    for (z, units) in [(-0.99, 1000.0), (-0.5, -1000.0), (0.5, 1000.0)] {
        let steps = (depth_of(z, units) - depth_of(z, 0.0)) / STEP / f64::from(units);
        // Vulkan lets a device take one or two steps.
        assert!((0.99..2.02).contains(&steps), "{steps} steps at {z}");
    }
    assert_eq!(
        depth_of(-1.0, -1000.0),
        0.0,
        "it is clamped, and not clipped"
    );
}

#[test]
fn with_multisampling_off_a_multisampled_target_gets_the_picture_of_a_plain_one() {
    let picture = |samples, mode, is_on: bool| {
        let gl = &mut Canvas::with(Api::Gl, SurfaceFormat::default().samples(samples), |it| it);
        if !is_on {
            gl.disable(gl::MULTISAMPLE);
        }
        let stripes = [RED, GREEN].repeat(16);
        gl.tex_image_1d(
            gl::TEXTURE_1D,
            0,
            gl::RGBA as i32,
            32,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            stripes.as_flattened(),
        );
        gl.tex_parameteri(gl::TEXTURE_1D, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
        if mode == gl::TRIANGLES {
            gl.enable(gl::TEXTURE_1D);
        }
        gl.begin(mode);
        // One texel falls on each pixel, so a lookup beside the centre would mix the stripes.
        for [x, y] in [[-0.9, -0.8], [0.83, -0.3], [-0.2, 0.9]] {
            gl.tex_coord1f(0.5 * x + 0.5);
            gl.vertex2f(x, y);
        }
        gl.end();
        gl.picture()
    };
    let disabled = rigl_vk::Options::from_env().unwrap().disabled;
    for (mode, feature) in [
        (gl::TRIANGLES, rigl_vk::Features::SAMPLE_SHADING),
        (gl::POINTS, rigl_vk::Features::SAMPLE_SHADING),
        (gl::LINE_LOOP, rigl_vk::Features::LINE_RASTERIZATION),
    ] {
        let plain = picture(1, mode, false);
        let differences = |is_on| {
            let other = picture(4, mode, is_on);
            let bytes = other.as_flattened().iter().zip(plain.as_flattened());
            bytes.filter(|(a, b)| a.abs_diff(**b) > 3).count()
        };
        // Without its feature, a primitive stays smooth.
        let is_smooth = differences(false) != 0;
        assert_eq!(is_smooth, disabled.contains(feature), "{mode}");
        assert_ne!(differences(true), 0, "{mode}");
    }
}
